//! Checks the layers, and settles the grid to work on and how each layer falls on it.

use super::batch::Tiling;
use super::sampler::{Placed, Quantity};
use crate::gdal_io::features::read_shapes;
use crate::gdal_io::raster::Raster;
use crate::gdal_io::{Kind, kind_of};
use crate::grid::Grid;
use crate::project::project;
use crate::rasterize::GridShape;
use crate::resample::Resampler;
use crate::soundness::make_sound;
use crate::{Error, Layer, Result, Rule, Settings, Zone};

const MOST_SUBDIVISION: i32 = 2000;

pub(crate) struct Plan<'a> {
    pub settings: &'a Settings,
    /// The population grid, with each cell split `subdivision` times along a side.
    pub grid: Grid,
    pub subdivision: i32,
    pub population: Raster,
    pub(super) area: Option<AreaSource>,
    pub(super) land: Option<(Placed, Rule)>,
    pub(super) zone_sources: Vec<ZoneSource>,
    pub(super) zone_parts: Vec<ZonePart>,
    pub(super) means: Vec<Placed>,
    pub(super) band_height: i32,
    pub(super) tiling: Tiling,
}

pub(super) enum AreaSource {
    /// On the population grid's own cells, so that it is split as people are.
    WithPopulation(Placed),
    /// On other cells, so read as the share of the ground that is land.
    Elsewhere(Placed),
}

/// One layer of one zone.
pub(super) struct ZonePart {
    pub zone: usize,
    pub source: usize,
    pub rule: Rule,
}

pub(super) enum ZoneSource {
    /// A grid, and any divisor after it.
    Grids(Vec<Placed>),
    Features(Vec<GridShape>),
}

impl<'a> Plan<'a> {
    pub fn new(settings: &'a Settings) -> Result<Self> {
        check_names(settings)?;
        let population = Raster::open(&settings.population)?;
        let land = settings.land.as_ref().map(|layer| Raster::open(&layer.as_land_mask())).transpose()?;
        let (grid, subdivision) = working_grid(settings, &population, land.as_ref())?;
        let land_rule = settings.land.as_ref().and_then(|layer| layer.rule.clone()).unwrap_or_default();
        let area = settings.area.as_ref().map(Raster::open).transpose()?.map(|raster| {
            let with_population = Resampler::by_overlap(&population.grid, &raster.grid);
            if with_population.is_same_cells() {
                AreaSource::WithPopulation(Placed { raster, resampler: with_population, quantity: Quantity::LandArea })
            } else {
                let resampler = Resampler::by_overlap(&grid, &raster.grid);
                AreaSource::Elsewhere(Placed { raster, resampler, quantity: Quantity::LandShare })
            }
        });
        let (zone_sources, zone_parts) = open_zones(&settings.zones, &grid)?;
        let mut means = Vec::new();
        for mean in &settings.means {
            let quantity = if mean.of_slope { Quantity::Slope } else { Quantity::Value };
            means.push(Placed { quantity, ..Placed::on(&grid, Raster::open(&mean.layer)?) });
        }
        let land = land.map(|raster| (Placed::on(&grid, raster), land_rule));

        let area_layer = area.iter().map(|(AreaSource::WithPopulation(placed) | AreaSource::Elsewhere(placed))| placed);
        let placed: Vec<&Placed> = zone_sources
            .iter()
            .flat_map(ZoneSource::grids)
            .chain(&means)
            .chain(land.iter().map(|(placed, _)| placed))
            .chain(area_layer)
            .collect();
        let band_height = band_height(&population, subdivision, &placed);
        let reads_per_cell = placed.iter().map(|placed| placed.resampler.reads_per_cell()).max().unwrap_or(1);
        let tiling =
            Tiling::new(population.block_width.saturating_mul(subdivision), grid.x.count, band_height, reads_per_cell);
        Ok(Self {
            settings,
            grid,
            subdivision,
            population,
            area,
            land,
            zone_sources,
            zone_parts,
            means,
            band_height,
            tiling,
        })
    }
}

/// Layers that differ only in their rule share a source.
fn open_zones(zones: &[Zone], grid: &Grid) -> Result<(Vec<ZoneSource>, Vec<ZonePart>)> {
    let (mut sources, mut opened, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for (index, zone) in zones.iter().enumerate() {
        let joined = zone.joined_with.iter().map(|layer| (layer, None));
        for (layer, divisor) in [(&zone.layer, zone.divisor.as_ref())].into_iter().chain(joined) {
            let values = (layer.values(), divisor);
            let source = opened.iter().position(|earlier| *earlier == values).unwrap_or(opened.len());
            if source == opened.len() {
                sources.push(ZoneSource::open(&values.0, divisor, grid)?);
                opened.push(values);
            }
            sources[source].check_rule(layer)?;
            parts.push(ZonePart { zone: index, source, rule: layer.rule.clone().unwrap_or_default() });
        }
    }
    Ok((sources, parts))
}

fn check_names(settings: &Settings) -> Result<()> {
    let zones: Vec<&str> = settings.zones.iter().map(|zone| zone.name.as_str()).collect();
    let means: Vec<&str> = settings.means.iter().map(|mean| mean.name.as_str()).collect();
    for names in [zones, means] {
        if let Some(index) = (0..names.len()).find(|&index| names[..index].contains(&names[index])) {
            return Err(Error::Setting(format!("the name `{}` is given twice. Give each layer its own", names[index])));
        }
    }
    let summed =
        [&settings.population].into_iter().chain(&settings.area).chain(settings.means.iter().map(|mean| &mean.layer));
    match summed.into_iter().find(|layer| layer.rule.is_some()) {
        Some(layer) => {
            Err(Error::file(layer.path(), "takes no `@RULE` here. Rules are for zones, land masks and extents"))
        }
        None => Ok(()),
    }
}

fn working_grid(settings: &Settings, population: &Raster, land: Option<&Raster>) -> Result<(Grid, i32)> {
    let grid = &population.grid;
    let subdivision = match settings.resolution {
        Some(resolution) => ((grid.nominal_cell_metres() / resolution.metres - 1e-3).ceil() as i32).max(1),
        None => land.map_or(1, |land| grid.cells_spanned(&land.grid)),
    };
    let split = grid.split(subdivision).filter(|_| subdivision <= MOST_SUBDIVISION).ok_or_else(|| {
        Error::file(
            &population.path,
            format!("would need each cell split {subdivision} times along a side. Ask for a coarser resolution"),
        )
    })?;
    Ok((split, subdivision))
}

/// Bands end where blocks do, so that no block is decoded for two of them.
fn band_height(population: &Raster, subdivision: i32, others: &[&Placed]) -> i32 {
    const LEAST: i32 = 256;
    const MOST: i32 = 2048;
    let same_cells = others.iter().filter(|placed| placed.resampler.is_same_cells());
    let wanted = same_cells.map(|placed| placed.raster.block_height).fold(LEAST, i32::max).min(MOST);
    let step = [population.block_height.saturating_mul(subdivision), subdivision]
        .into_iter()
        .find(|&step| step <= MOST)
        .unwrap_or(1);
    (wanted + step - 1) / step * step
}

impl ZoneSource {
    fn open(layer: &Layer, divisor: Option<&Layer>, grid: &Grid) -> Result<Self> {
        if kind_of(layer)? == Kind::Raster {
            let layers = [layer].into_iter().chain(divisor);
            return layers
                .map(|layer| Ok(Placed::on(grid, Raster::open(layer)?)))
                .collect::<Result<_>>()
                .map(Self::Grids);
        }
        let (mut shapes, crs) = read_shapes(layer, |_| true)?;
        if shapes.iter().any(|shape| !shape.points.is_empty()) {
            return Err(Error::file(layer.path(), "holds points, which cover no land. A zone needs polygons or lines"));
        }
        make_sound(&mut shapes, &crs)
            .map_err(|(index, problem)| Error::file(layer.path(), format!("feature {} {problem}", index + 1)))?;
        let placed = project(&shapes, &crs, &grid.crs, |shape| shape.map(|shape| GridShape::new(&shape, grid)))?;
        Ok(Self::Features(placed.into_iter().flatten().filter(|shape| !shape.rows.is_empty()).collect()))
    }

    pub fn grids(&self) -> impl Iterator<Item = &Placed> {
        match self {
            Self::Grids(grids) => grids.iter(),
            Self::Features(_) => [].iter(),
        }
    }

    fn check_rule(&self, layer: &Layer) -> Result<()> {
        let problem = match (self, &layer.rule) {
            (Self::Features(_), Some(_)) => "holds features, and all of them are in the zone. Leave out the `@RULE`",
            (Self::Grids(grids), Some(rule))
                if rule.is_aridity_preset() && grids.len() == 1 && grids[0].raster.holds_whole_numbers() =>
            {
                "holds whole numbers, so it is not an aridity index as it stands. Add `,scale=0.0001` for an index times 10,000, or give its classes as the rule"
            }
            _ => return Ok(()),
        };
        Err(Error::file(layer.path(), problem))
    }
}
