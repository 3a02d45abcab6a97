# Submits each job with sbatch. The data, the results and the program must be on a file system that all nodes share.
executor: slurm
jobs: 200
latency-wait: 60
keep-going: true
rerun-incomplete: true

# Each retry asks for more, in case the job was stopped for its memory or its time. Times are in minutes.
default-resources:
  mem_mb: 2000 * attempt
  runtime: 60 * attempt
  # slurm_account: my-project
  # slurm_partition: short

set-resources:
  lecz:
    mem_mb: 8000 * attempt
  study:
    mem_mb: 4000 * attempt

set-threads:
  lecz: 2
  shard: 1
  study: 2
