# For the sample: run `citygrowth init study`, then Snakemake in the same folder.
# For a study of your own, copy this file and give it with `--configfile`.

study: study/citygrowth.toml
# data: downloads            # the folder that the study's paths start from; by default, its own
out: results
program: citygrowth          # the same version on every node

# A population grid per year or source, by a name for its folder. Paths start where the study's do.
# The sample has one grid, so the second is that grid scaled.
populations:
  sample: population.tif
  scaled: population.tif,scale=1.25

shards: 4                    # for each grid
retries: 2                   # for each job
tables_by: [iso3]            # fields of the outlines to group the ecozone tables by
run: [sample]                # the grids on whose sums the whole study is run
