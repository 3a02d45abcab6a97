use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use citygrowth_zonal::{
    Coverage, Layer, Mean, Neighbours, OutlineSettings, PopulationKind, Resolution, Settings, Shard, ShardWork, Zone,
};
use clap::Args;

use crate::config::Config;
use crate::console;
use crate::files::check_table_output;
use crate::shards::ShardFile;
use crate::stages::zonal::{
    Sums, aridity_zones, derive_lecz, field, lecz_settings, outline_settings, population_kind, read_outlines,
    zonal_settings, zones,
};

const AFTER_HELP: &str = "\
A RULE is a list of classes (1,2,3), an interval such as (0.2,0.5], or a preset: hyper-arid, arid, semiarid, \
dry-subhumid, drylands, glwd-lake, glwd-reservoir, glwd-river, glwd-water, glwd-wetland, glwd-any. Without one, \
any value but zero is in the zone.

Examples:
  citygrowth zonal --extents cities.gpkg --id id --population people.tif \\
    --zone lecz=lecz.tif --zone water=glwd3.tif@glwd-any --aridity ai.tif,scale=0.0001 --out sums.csv
  citygrowth zonal --config study.toml --zone lecz=lecz.tif --shard 3/16 --out shards/3.csv";

/// What a configuration settles by itself.
const CONFIGURED: [&str; 16] = [
    "extents",
    "id",
    "population_kind",
    "area",
    "land",
    "aridity",
    "precipitation",
    "pet",
    "mean",
    "slope",
    "coverage",
    "resolution",
    "crs",
    "only",
    "dissolve",
    "neighbours",
];

/// Sum people and land in each outline, in total and by zone
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Zonal {
    /// Polygons, a grid of ids, or a mask (add @2 for GRUMP's, where 2 is urban)
    #[arg(long, value_name = "F", required_unless_present = "config")]
    extents: Option<Layer>,
    /// The field that names each outline; by default `id`, else its position
    #[arg(long, value_name = "FIELD")]
    id: Option<String>,
    /// People per cell, or per km² if so declared
    #[arg(long, value_name = "GRID", required_unless_present = "config")]
    population: Option<Layer>,
    /// count or density [default: count]
    #[arg(long, value_name = "KIND")]
    population_kind: Option<PopulationKind>,
    /// Land in km² per cell (add ,scale=1e-6 for m²); by default, true cell areas
    #[arg(long, value_name = "GRID")]
    area: Option<Layer>,
    /// A land mask. A finer one confines each cell's people to its land
    #[arg(long, value_name = "GRID")]
    land: Option<Layer>,
    /// A zone, from a grid or from polygons and lines. Layers under one name are joined
    #[arg(long, value_name = "NAME=GRID[@RULE]", value_parser = named_layer)]
    zone: Vec<(String, Layer)>,
    /// An aridity index, for the zones hyper_arid, arid, semiarid and dry_subhumid
    #[arg(long, value_name = "GRID", conflicts_with = "precipitation")]
    aridity: Option<Layer>,
    /// Annual precipitation, to divide by --pet for the same zones
    #[arg(long, value_name = "GRID", requires = "pet")]
    precipitation: Option<Layer>,
    /// Annual potential evapotranspiration, in the unit of --precipitation
    #[arg(long, value_name = "GRID", requires = "precipitation")]
    pet: Option<Layer>,
    /// A grid to average over each outline
    #[arg(long, value_name = "NAME=GRID", value_parser = named_layer)]
    mean: Vec<(String, Layer)>,
    /// Elevations in metres, for `slope_mean` in degrees
    #[arg(long, value_name = "GRID")]
    slope: Option<Layer>,
    /// How cells on an edge count: exact, center or touched
    #[arg(long, value_name = "RULE", default_value = "exact")]
    coverage: Coverage,
    /// Split population cells down to this size, such as 30arcsec or 100m
    #[arg(long, value_name = "SIZE")]
    resolution: Option<Resolution>,
    /// The coordinate system of any file that names none, such as EPSG:4326
    #[arg(long)]
    crs: Option<String>,
    /// Use only the outlines with these values of a field
    #[arg(long, value_name = "FIELD=A,B", value_parser = field_values)]
    only: Vec<(String, Vec<String>)>,
    /// Join features that have one id; otherwise each keeps its row
    #[arg(long)]
    dissolve: bool,
    /// How the cells of an extents mask join: 4 or 8
    #[arg(long, value_name = "N", default_value = "4")]
    neighbours: Neighbours,
    /// Fields of the outlines to copy into the result, for `tables --by`
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    keep: Vec<String>,
    /// Take the outlines, grids and zones of a study; --population replaces its grid, and --zone adds to it
    #[arg(long, value_name = "F", conflicts_with_all = CONFIGURED)]
    config: Option<PathBuf>,
    /// The folder that the configuration's paths start from; by default, its own
    #[arg(long, value_name = "DIR", conflicts_with = "extents")]
    data: Option<PathBuf>,
    /// Sum only the I-th of N compact shares of the outlines, for `merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The sums, a row per outline
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

fn named_layer(text: &str) -> Result<(String, Layer)> {
    let (name, layer) = text
        .split_once('=')
        .filter(|(name, _)| !name.contains(','))
        .context("it needs a name first, as in lecz=lecz.tif")?;
    Ok((name.to_owned(), layer.parse()?))
}

fn field_values(text: &str) -> Result<(String, Vec<String>)> {
    let (name, values) = text.split_once('=').context("it needs a field and values, as in iso3=NGA,GHA")?;
    Ok((name.to_owned(), values.split(',').map(String::from).collect()))
}

impl Zonal {
    pub fn run(self) -> Result<()> {
        let scratch;
        let (extents, settings) = match &self.config {
            Some(path) => {
                scratch = tempfile::tempdir()?;
                self.configured(path, scratch.path())?
            }
            None => self.flagged()?,
        };
        self.check_output(layers(&extents, &settings).filter_map(Layer::file))?;
        let check_fields = |outlines| self.keep.iter().try_for_each(|name| field(outlines, name).map(drop));
        let Some(shard) = self.shard else {
            let outlines = read_outlines(&extents)?;
            check_fields(&outlines)?;
            let sums = Sums::new(&outlines, &settings)?;
            sums.frame(outlines.ids(), &self.keep)?.write(&self.out)?;
            console::say(sums.summary());
            return Ok(());
        };
        let work = ShardWork::read(&extents, &settings, shard)?;
        console::warn(work.outlines().warnings());
        check_fields(work.outlines())?;
        let sums = Sums::of_shard(&work, &settings)?;
        ShardFile::new(shard, &work, sums.frame(work.outlines().ids(), &self.keep)?).write(&self.out)?;
        let (own, all) = (console::count(work.positions().len()), console::count(work.total()));
        console::say(format!("Shard {shard} has {own} of the {all} outlines"));
        if !work.positions().is_empty() {
            console::say(sums.summary());
        }
        Ok(())
    }

    fn check_output<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        check_table_output(&self.out, inputs)?;
        if self.shard.is_some() { ShardFile::check_path(&self.out) } else { Ok(()) }
    }

    fn flagged(&self) -> Result<(OutlineSettings, Settings)> {
        let Some((extents, population)) = self.extents.as_ref().zip(self.population.as_ref()) else {
            bail!("give --extents and --population, or --config");
        };
        let placed = |layer: &Layer| layer.assuming_crs(self.crs.as_deref());
        let [area, land, aridity, precipitation, pet, slope] =
            [&self.area, &self.land, &self.aridity, &self.precipitation, &self.pet, &self.slope]
                .map(|layer| layer.as_ref().map(placed));
        let mut settings = Settings::new(placed(population));
        settings.population_kind = population_kind(self.population_kind, &settings.population);
        (settings.area, settings.land) = (area, land);
        (settings.coverage, settings.resolution) = (self.coverage, self.resolution);
        settings.zones = zones(self.zone.iter().map(|(name, layer)| (name.clone(), placed(layer))))?;
        settings.zones.extend(aridity_zones(aridity, precipitation, pet)?);
        settings.means = self.mean.iter().map(|(name, layer)| Mean::of_values(name, placed(layer))).collect();
        settings.means.extend(slope.map(|layer| Mean::of_slope("slope", layer)));

        let mut extents = OutlineSettings::new(placed(extents));
        (extents.id_field, extents.only, extents.dissolve, extents.neighbours) =
            (self.id.clone(), self.only.clone(), self.dissolve, self.neighbours);
        Ok((extents, settings))
    }

    /// What `run` would sum. A coastal zone that has to be derived goes to `scratch`.
    fn configured(&self, path: &Path, scratch: &Path) -> Result<(OutlineSettings, Settings)> {
        let mut config = Config::load(path, self.data.as_deref(), Vec::new())?;
        self.check_output(config.input_paths().chain([path]))?;
        let crs = config.grids.as_ref().and_then(|grids| grids.crs.clone());
        let placed = |layer: &Layer| layer.assuming_crs(crs.as_deref());
        if let Some((grids, population)) = config.grids.as_mut().zip(self.population.as_ref()) {
            grids.population.0 = placed(population);
        }
        let Some((extents, grids)) = config.extents.as_ref().zip(config.grids.as_ref()) else {
            bail!("{}: has nothing to sum. It needs [grids], and [extents] without `sums`", path.display());
        };
        let mut first = zones(self.zone.iter().map(|(name, layer)| (name.clone(), placed(layer))))?;
        if let Some(lecz) = lecz_settings(&config).filter(|_| first.iter().all(|zone| zone.name != "lecz")) {
            if self.shard.is_some() {
                bail!(
                    "{}: every shard would derive the whole [lecz]. Derive it once with `citygrowth lecz`, and add `--zone lecz=GRID`",
                    path.display()
                );
            }
            let grid = scratch.join("lecz.tif");
            console::say(derive_lecz(&lecz, &grid)?);
            first.insert(0, Zone::new("lecz", Layer::new(grid)));
        }
        let mut settings = zonal_settings(&config, grids)?;
        settings.zones.splice(..0, first);
        Ok((outline_settings(extents), settings))
    }
}

fn layers<'a>(extents: &'a OutlineSettings, settings: &'a Settings) -> impl Iterator<Item = &'a Layer> {
    let zones =
        settings.zones.iter().flat_map(|zone| zone.joined_with.iter().chain(&zone.divisor).chain([&zone.layer]));
    let means = settings.means.iter().map(|mean| &mean.layer);
    [&extents.layer, &settings.population]
        .into_iter()
        .chain(&settings.area)
        .chain(&settings.land)
        .chain(zones)
        .chain(means)
}
