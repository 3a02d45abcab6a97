//! The one pass over the grids.
//!
//! Threads take bands of rows. In a band, outlines become runs of cells; the runs are sorted by
//! block and cut into batches of bounded size; each layer is read once for a batch. An outline's
//! runs are always added in the same order, so sums do not depend on the number of threads,
//! nor on outlines that it shares no cell with.

mod batch;
mod overlap;
mod own_cells;
mod people;
mod plan;
mod sampler;
mod tally;
mod zones;

use std::ops::Range;

use self::batch::{Batch, Run};
use self::own_cells::OwnCells;
use self::people::PeopleReader;
pub(crate) use self::plan::Plan;
use self::plan::ZoneSource;
use self::sampler::Sampler;
use self::tally::{BatchValues, Tally};
use crate::bands::{bands, map_with_handles};
use crate::grid::Grid;
use crate::project::project;
use crate::rasterize::GridShape;
use crate::{Coverage, Outlines, Progress, Result, Settings, Status, Summary, limits};

/// Sums people and land in each outline, in total and in each zone.
pub fn summarize(outlines: &Outlines, settings: &Settings, progress: Progress) -> Result<Summary> {
    let plan = Plan::new(settings)?;
    sum(&plan, outlines, &place(outlines, &plan.grid)?, &vec![true; outlines.len()], progress)
}

pub(crate) fn place(outlines: &Outlines, grid: &Grid) -> Result<Vec<GridShape>> {
    project(&outlines.shapes, &outlines.crs, &grid.crs, |shape| {
        shape.map(|shape| GridShape::new(&shape, grid)).unwrap_or_default()
    })
}

/// The shapes marked in `is_own` are those of `outlines`. The others only count where they overlap one.
pub(crate) fn sum(
    plan: &Plan,
    outlines: &Outlines,
    shapes: &[GridShape],
    is_own: &[bool],
    progress: Progress,
) -> Result<Summary> {
    let settings = plan.settings;
    let own = || (0..shapes.len()).filter(|&index| is_own[index]);
    limits::CELLS_UNDER_OUTLINES.check(&outlines.path, own().map(|index| shapes[index].most_cells()).sum())?;
    let mut work: Vec<Band> = bands(plan.grid.y.count, plan.band_height)
        .into_iter()
        .map(|rows| Band { rows, outlines: Vec::new() })
        .collect();
    for (index, shape) in shapes.iter().enumerate().filter(|(_, shape)| !shape.rows.is_empty()) {
        let reached =
            (shape.rows.start / plan.band_height) as usize..=((shape.rows.end - 1) / plan.band_height) as usize;
        work[reached].iter_mut().for_each(|band| band.outlines.push(index));
    }
    work.retain(|band| band.outlines.iter().any(|&index| is_own[index]));

    let in_bands =
        map_with_handles(&work, || Worker::new(plan), |worker, band| worker.tally(band, shapes, is_own), progress)?;
    let mut tallies = vec![Tally::new(settings); shapes.len()];
    for (band, parts) in work.iter().zip(in_bands) {
        band.outlines.iter().zip(parts).for_each(|(&index, part)| tallies[index].absorb(&part));
    }
    let rows: Vec<_> = own()
        .zip(&outlines.shapes)
        .map(|(index, shape)| tallies[index].finish(&shapes[index], shape.polygons.is_empty()))
        .collect();

    let mut warnings = Vec::new();
    let population = settings.population.path().display();
    let off_grid = match [outlines.crs.name(), plan.grid.crs.name()] {
        [theirs, its] if theirs == its => format!("are off {population}"),
        [theirs, its] => format!("in {theirs} are off {population}, which is in {its}"),
    };
    for (status, fault) in [
        (Status::Empty, "have no area".to_owned()),
        (Status::OffGrid, off_grid),
        (Status::Partial, "are partly off the population or area grid".to_owned()),
        (Status::NoData, format!("cover only nodata in {population}")),
        (Status::NoCells, "hold no cell's centre (exact coverage would count them)".to_owned()),
    ] {
        warnings.extend(outlines.describe_fault(&fault, |index| rows[index].status == status));
    }
    let summed = || own().zip(&rows).filter(|(_, row)| row.population.is_some());
    let small = summed().filter(|(index, _)| shapes[*index].area < f64::from(plan.subdivision).powi(2)).count();
    if 2 * small > summed().count() {
        warnings.push(format!(
            "{population}: its cells are larger than {small} of the outlines. People are spread evenly over a cell, so those sums may be far too low. Use a finer grid"
        ));
    }
    Ok(Summary { rows, subdivision: plan.subdivision as u32, warnings })
}

struct Band {
    rows: Range<i32>,
    outlines: Vec<usize>,
}

/// One thread's open layers.
struct Worker<'a> {
    plan: &'a Plan<'a>,
    people: PeopleReader<'a>,
    /// Per zone source: its grid and any divisor, or nothing for features.
    zones: Vec<Vec<Sampler<'a>>>,
    means: Vec<Sampler<'a>>,
}

impl<'a> Worker<'a> {
    fn new(plan: &'a Plan) -> Result<Self> {
        let samplers = |source: &'a ZoneSource| source.grids().map(Sampler::new).collect();
        Ok(Self {
            plan,
            people: PeopleReader::new(plan)?,
            zones: plan.zone_sources.iter().map(samplers).collect::<Result<_>>()?,
            means: plan.means.iter().map(Sampler::new).collect::<Result<_>>()?,
        })
    }

    /// A tally for each of the band's outlines.
    fn tally(&self, band: &Band, shapes: &[GridShape], is_own: &[bool]) -> Result<Vec<Tally>> {
        let plan = self.plan;
        let shapes: Vec<&GridShape> = band.outlines.iter().map(|&index| &shapes[index]).collect();
        let mut tallies = vec![Tally::new(plan.settings); shapes.len()];
        let mut runs: Vec<Run> = Vec::new();
        let (own, neighbours): (Vec<_>, Vec<_>) =
            shapes.iter().enumerate().partition(|&(outline, _)| is_own[band.outlines[outline]]);
        for (outline, shape) in own {
            shape.cover(band.rows.clone(), plan.settings.coverage, |span, coverage| {
                plan.tiling.add_runs(outline as u32, span, coverage, &mut runs);
            });
            if !shape.within_grid {
                shape.cover(band.rows.clone(), Coverage::Exact, |span, coverage| {
                    tallies[outline].cells_on_grid += coverage * f64::from(span.len);
                });
            }
        }
        if !neighbours.is_empty() {
            let own_cells = OwnCells::new(&runs);
            for (outline, shape) in neighbours {
                shape.cover(band.rows.clone(), plan.settings.coverage, |span, coverage| {
                    own_cells
                        .within(span)
                        .for_each(|part| plan.tiling.add_runs(outline as u32, part, coverage, &mut runs));
                });
            }
        }
        runs.sort_by_key(|run| (run.tile, run.span.row, run.span.col));
        for batch in plan.tiling.batches(&runs) {
            let values = self.read(&batch)?;
            for (run, cells) in batch.runs_with_cells() {
                tallies[run.outline as usize].add(&values, cells, run.coverage);
            }
            overlap::for_each_shared_cell(&batch, &shapes, |outline, cell, shared| {
                tallies[outline].add_overlap(values.people[cell], shared);
            });
        }
        Ok(tallies)
    }

    fn read(&self, batch: &Batch) -> Result<BatchValues> {
        let (people, area) = self.people.read(&batch.spans)?;
        let zones = zones::read(self.plan, &self.zones, &batch.spans)?;
        let mean =
            |sampler: &Sampler| sampler.sample(&batch.spans).map(|sampled| (sampled.known_part(), sampled.unknown()));
        let means: Vec<_> = self.means.iter().map(mean).collect::<Result<_>>()?;
        Ok(BatchValues { people, area, zones, means })
    }
}
