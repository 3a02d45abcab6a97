//! The people and the land in each cell being worked on.

use super::plan::{AreaSource, Plan};
use super::sampler::{Sampler, read_amounts};
use crate::cell_size::CellSizes;
use crate::gdal_io::raster_reader::RasterReader;
use crate::grid::{Span, cells};
use crate::{PopulationKind, Result};

/// Bounds the cells held while measuring the land in split population cells.
const CELLS_MEASURED_AT_ONCE: usize = 1 << 20;

pub(super) struct PeopleReader<'a> {
    plan: &'a Plan<'a>,
    population: RasterReader<'a>,
    area: Option<Sampler<'a>>,
    land: Option<Sampler<'a>>,
    sizes: CellSizes<'a>,
}

/// The km² of some cells: all of each, and the part that the land mask leaves.
struct Ground {
    whole: Vec<f64>,
    dry: Vec<f64>,
}

impl<'a> PeopleReader<'a> {
    pub fn new(plan: &'a Plan) -> Result<Self> {
        let area = plan
            .area
            .as_ref()
            .map(|(AreaSource::WithPopulation(placed) | AreaSource::Elsewhere(placed))| Sampler::new(placed));
        Ok(Self {
            plan,
            population: RasterReader::new(&plan.population)?,
            area: area.transpose()?,
            land: plan.land.as_ref().map(|(placed, _)| Sampler::new(placed)).transpose()?,
            sizes: CellSizes::new(&plan.grid)?,
        })
    }

    /// People, then land in km², for each cell. NaN is unknown.
    pub fn read(&self, spans: &[Span]) -> Result<(Vec<f64>, Vec<f64>)> {
        let ground = self.ground(spans)?;
        let split = (self.plan.subdivision > 1).then(|| self.split(spans, &ground)).transpose()?;
        let parents = split.as_ref().map_or(spans, |split| &split.parents);
        let share_out = |amounts: Vec<f64>| match &split {
            Some(split) => split.parts.iter().map(|&(parent, share)| amounts[parent] * share).collect(),
            None => amounts,
        };
        let area: Vec<f64> = match (&self.plan.area, &self.area) {
            (Some(AreaSource::WithPopulation(_)), Some(area)) => share_out(area.sample(parents)?.values),
            (_, Some(area)) => {
                let shares = area.sample(spans)?;
                let known = shares.known_part().into_iter().zip(shares.unknown());
                known
                    .zip(ground.whole)
                    .map(|((share, unknown), whole)| if unknown < 1.0 { share * whole } else { f64::NAN })
                    .collect()
            }
            (_, None) => ground.dry,
        };
        let amounts = read_amounts(&self.population, parents)?;
        let people = match self.plan.settings.population_kind {
            PopulationKind::Count => share_out(amounts),
            PopulationKind::Density => {
                let density = |cell: usize| amounts[split.as_ref().map_or(cell, |split| split.parts[cell].0)];
                area.iter().enumerate().map(|(cell, area)| density(cell) * area).collect()
            }
        };
        Ok((people, area))
    }

    /// Where the mask has no cells, the ground is taken to be land.
    fn ground(&self, spans: &[Span]) -> Result<Ground> {
        let whole = self.sizes.areas(spans);
        let mut dry = whole.clone();
        if let (Some(mask), Some((_, rule))) = (&self.land, &self.plan.land) {
            let shares = mask.sample(spans)?.average(|value| f64::from(value.is_nan() || rule.holds(value)));
            dry.iter_mut().zip(shares).for_each(|(area, share)| *area *= share);
        }
        Ok(Ground { whole, dry })
    }

    /// A population cell is shared out by land, or by area if the mask gives it none: its people
    /// live on some island that the mask misses.
    fn split(&self, spans: &[Span], ground: &Ground) -> Result<Split> {
        let parts = self.plan.subdivision;
        let parent_of = |(row, col): (i32, i32)| (row / parts, col / parts);
        let mut parents: Vec<(i32, i32)> = Vec::new();
        for span in spans {
            parents.extend((span.col / parts..=(span.end() - 1) / parts).map(|col| (span.row / parts, col)));
        }
        parents.sort_unstable();
        parents.dedup();
        let cells_per_parent = (parts * parts) as usize;
        let land_reads = self.plan.land.as_ref().map_or(1, |(placed, _)| placed.resampler.reads_per_cell());
        let mut totals: Vec<(f64, f64)> = Vec::with_capacity(parents.len());
        for some in parents.chunks((CELLS_MEASURED_AT_ONCE / land_reads / cells_per_parent).max(1)) {
            let rows_of = |&(row, col): &(i32, i32)| {
                (0..parts).map(move |part| Span { row: row * parts + part, col: col * parts, len: parts })
            };
            let Ground { whole, dry } = self.ground(&some.iter().flat_map(rows_of).collect::<Vec<_>>())?;
            let sum = |areas: &[f64]| areas.iter().sum::<f64>();
            totals.extend(whole.chunks(cells_per_parent).map(sum).zip(dry.chunks(cells_per_parent).map(sum)));
        }
        let part = |(cell, place): (usize, (i32, i32))| {
            let parent = parents.partition_point(|&other| other < parent_of(place));
            let share = match totals[parent] {
                (_, dry) if dry > 0.0 => ground.dry[cell] / dry,
                (whole, _) if whole > 0.0 => ground.whole[cell] / whole,
                _ => 1.0 / cells_per_parent as f64,
            };
            (parent, share)
        };
        let parts = cells(spans).enumerate().map(part).collect();
        Ok(Split { parents: parents.into_iter().map(|(row, col)| Span { row, col, len: 1 }).collect(), parts })
    }
}

/// The population cells that some split cells belong to.
struct Split {
    parents: Vec<Span>,
    /// Per split cell: its place in `parents`, and its share of that cell.
    parts: Vec<(usize, f64)>,
}
