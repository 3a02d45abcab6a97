//! The share of each cell that is in each zone.

use std::rc::Rc;

use super::plan::{Plan, ZoneSource};
use super::sampler::Sampler;
use crate::grid::{Span, cell_count};
use crate::rasterize::GridShape;
use crate::resample::Sampled;
use crate::{Coverage, Result};

pub(super) struct ZoneShares {
    pub inside: Vec<f64>,
    /// Shared by the zones of one grid.
    pub unknown: Rc<[f64]>,
}

/// One entry per zone, in the settings' order. Zones on one grid share its reading.
pub(super) fn read(plan: &Plan, samplers: &[Vec<Sampler>], spans: &[Span]) -> Result<Vec<ZoneShares>> {
    let mut zones: Vec<Option<ZoneShares>> = plan.settings.zones.iter().map(|_| None).collect();
    for (index, (source, samplers)) in plan.zone_sources.iter().zip(samplers).enumerate() {
        let sampled = match (source, &samplers[..]) {
            (ZoneSource::Features(shapes), _) => Sampled::of_cells(cover(shapes, spans)),
            (_, [dividend, divisor]) => {
                let means = dividend.sample(spans)?.known_mean().into_iter().zip(divisor.sample(spans)?.known_mean());
                Sampled::of_cells(means.map(|(dividend, divisor)| dividend / divisor).collect())
            }
            _ => samplers[0].sample(spans)?,
        };
        let unknown: Rc<[f64]> = sampled.unknown().into();
        for part in plan.zone_parts.iter().filter(|part| part.source == index) {
            let inside = match source {
                ZoneSource::Features(_) => sampled.values.clone(),
                ZoneSource::Grids(_) => sampled.average(|value| part.rule.holds(value).into()),
            };
            let shares = ZoneShares { inside, unknown: unknown.clone() };
            zones[part.zone] = zones[part.zone].take().into_iter().chain([shares]).reduce(join);
        }
    }
    Ok(zones.into_iter().flatten().collect())
}

/// Ground that one layer does not know is unknown, unless the other puts it in the zone.
fn join(a: ZoneShares, b: ZoneShares) -> ZoneShares {
    let inside: Vec<f64> = a.inside.iter().zip(&b.inside).map(|(a, b)| a.max(*b)).collect();
    let unknown = inside
        .iter()
        .enumerate()
        .map(|(cell, inside)| a.unknown[cell].max(b.unknown[cell]).min(1.0 - inside))
        .collect();
    ZoneShares { inside, unknown }
}

/// A polygon gives a cell the share that it covers; a line takes every cell that it passes through.
fn cover(shapes: &[GridShape], spans: &[Span]) -> Vec<f64> {
    let mut shares = vec![0.0; cell_count(spans)];
    let starts = spans.iter().scan(0, |next, span| Some(std::mem::replace(next, *next + span.len as usize)));
    let mut sorted: Vec<(Span, usize)> = spans.iter().copied().zip(starts).collect();
    sorted.sort_unstable();
    let (Some((first, _)), Some((last, _))) = (sorted.first(), sorted.last()) else { return shares };
    let rows = first.row..last.row + 1;
    let mut add = |covered: Span, share: f64| {
        let first = sorted.partition_point(|(span, _)| (span.row, span.end()) <= (covered.row, covered.col));
        for (span, start) in
            sorted[first..].iter().take_while(|(span, _)| span.row == covered.row && span.col < covered.end())
        {
            for col in span.col.max(covered.col)..span.end().min(covered.end()) {
                let cell: &mut f64 = &mut shares[start + (col - span.col) as usize];
                *cell = (*cell + share).min(1.0);
            }
        }
    };
    for shape in shapes.iter().filter(|shape| shape.rows.start < rows.end && rows.start < shape.rows.end) {
        shape.cover(rows.clone(), Coverage::Exact, &mut add);
        shape.trace_lines(rows.clone(), |span| add(span, 1.0));
    }
    shares
}
