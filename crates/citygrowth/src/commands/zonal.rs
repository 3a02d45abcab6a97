use std::path::PathBuf;

use anyhow::{Context, Result};
use citygrowth_zonal::{Coverage, Layer, Mean, Neighbours, OutlineSettings, PopulationKind, Resolution, Settings};
use clap::Args;

use crate::console;
use crate::files::check_table_output;
use crate::stages::zonal::{Sums, aridity_zones, field, population_kind, read_outlines, zones};

const AFTER_HELP: &str = "\
A RULE is a list of classes (1,2,3), an interval such as (0.2,0.5], or a preset: hyper-arid, arid, semiarid, \
dry-subhumid, drylands, glwd-lake, glwd-reservoir, glwd-river, glwd-water, glwd-wetland, glwd-any. Without one, \
any value but zero is in the zone.

Example:
  citygrowth zonal --extents cities.gpkg --id id --population people.tif \\
    --zone lecz=lecz.tif --zone water=glwd3.tif@glwd-any --aridity ai.tif,scale=0.0001 --out sums.csv";

/// Sum people and land in each outline, in total and by zone
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Zonal {
    /// Polygons, a grid of ids, or a mask (add @2 for GRUMP's, where 2 is urban)
    #[arg(long, value_name = "F")]
    extents: Layer,
    /// The field that names each outline; by default `id`, else its position
    #[arg(long, value_name = "FIELD")]
    id: Option<String>,
    /// People per cell, or per km² if so declared
    #[arg(long, value_name = "GRID")]
    population: Layer,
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
        let single =
            [&self.area, &self.land, &self.aridity, &self.precipitation, &self.pet, &self.slope].into_iter().flatten();
        let named = self.zone.iter().chain(&self.mean).map(|(_, layer)| layer);
        check_table_output(
            &self.out,
            [&self.extents, &self.population].into_iter().chain(single).chain(named).map(Layer::path),
        )?;

        let placed = |layer: Layer| layer.assuming_crs(self.crs.as_deref());
        let mut settings = Settings::new(placed(self.population));
        settings.population_kind = population_kind(self.population_kind, &settings.population);
        (settings.area, settings.land) = (self.area.map(placed), self.land.map(placed));
        (settings.coverage, settings.resolution) = (self.coverage, self.resolution);
        settings.zones = zones(self.zone.into_iter().map(|(name, layer)| (name, placed(layer))))?;
        settings.zones.extend(aridity_zones(
            self.aridity.map(placed),
            self.precipitation.map(placed),
            self.pet.map(placed),
        )?);
        settings.means = self.mean.into_iter().map(|(name, layer)| Mean::of_values(name, placed(layer))).collect();
        settings.means.extend(self.slope.map(|layer| Mean::of_slope("slope", placed(layer))));

        let mut extents = OutlineSettings::new(placed(self.extents));
        (extents.id_field, extents.only, extents.dissolve, extents.neighbours) =
            (self.id, self.only, self.dissolve, self.neighbours);
        let outlines = read_outlines(&extents)?;
        self.keep.iter().try_for_each(|name| field(&outlines, name).map(drop))?;
        let sums = Sums::new(&outlines, &settings)?;
        sums.frame(outlines.ids(), &self.keep)?.write(&self.out)?;
        console::say(sums.summary());
        Ok(())
    }
}
