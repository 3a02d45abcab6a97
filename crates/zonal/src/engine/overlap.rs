//! The ground that outlines have in common, cell by cell.

use std::collections::HashMap;

use super::batch::Batch;
use crate::rasterize::{GridShape, Point, x_at};

/// A cell with more vertices than this is swept at only some of them. Its overlap is then an
/// estimate, but outlines that are apart still show none.
const MOST_SLABS: usize = 64;
/// Neighbours whose common border was rounded differently overlap by less than this.
const SLIVER: f64 = 1e-9;

/// One outline's part in the overlaps of one cell, as fractions of the cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shared {
    pub with_others: f64,
    /// Its share of the amount by which the outlines' sum exceeds their union.
    pub excess: f64,
}

struct Claim {
    cell: u32,
    row: i32,
    col: i32,
    outline: u32,
    coverage: f64,
}

/// Visits each outline in each cell that it overlaps another in.
pub(super) fn for_each_shared_cell(batch: &Batch, shapes: &[&GridShape], mut visit: impl FnMut(usize, usize, Shared)) {
    let mut sweep = Sweep { shapes, row: 0, edges_in_row: HashMap::new() };
    for claims in contested_claims(batch).chunk_by(|a, b| a.cell == b.cell) {
        let partial: Vec<&Claim> = claims.iter().filter(|claim| claim.coverage < 1.0).collect();
        let whole = claims.len() - partial.len();
        // Only when several outlines cut through a cell does it matter where they lie in it.
        let (among_partial, partial_excess) =
            if partial.len() > 1 && whole < 2 { sweep.measure(&partial) } else { (Vec::new(), 0.0) };
        let claimed: f64 = claims.iter().map(|claim| claim.coverage).sum();
        let excess = if whole > 0 { claimed - 1.0 } else { partial_excess };
        if excess < SLIVER {
            continue;
        }
        for (index, claim) in claims.iter().enumerate() {
            let with_others = match whole {
                0 => among_partial[index].min(claim.coverage),
                1 if claim.coverage == 1.0 => (claimed - 1.0 - partial_excess).clamp(0.0, 1.0),
                _ => claim.coverage,
            };
            let weight = if whole == 0 {
                among_partial[index] / among_partial.iter().sum::<f64>()
            } else {
                claim.coverage / claimed
            };
            visit(claim.outline as usize, claim.cell as usize, Shared { with_others, excess: excess * weight });
        }
    }
}

fn contested_claims(batch: &Batch) -> Vec<Claim> {
    let mut claimants = vec![0u8; batch.cell_count];
    for (_, cells) in batch.runs_with_cells() {
        claimants[cells].iter_mut().for_each(|count| *count = count.saturating_add(1));
    }
    let mut claims = Vec::new();
    for (run, cells) in batch.runs_with_cells() {
        for (cell, col) in cells.zip(run.span.cols()).filter(|&(cell, _)| claimants[cell] > 1) {
            claims.push(Claim {
                cell: cell as u32,
                row: run.span.row,
                col,
                outline: run.outline,
                coverage: run.coverage,
            });
        }
    }
    claims.sort_by_key(|claim| (claim.cell, claim.outline));
    claims
}

struct Sweep<'a> {
    shapes: &'a [&'a GridShape],
    row: i32,
    edges_in_row: HashMap<u32, Vec<(Point, Point)>>,
}

impl Sweep<'_> {
    /// The area of the cell that each claimant shares, and the excess of their sum over their union.
    ///
    /// The cell is cut into level slabs wherever edges end or cross. Within a slab every width is
    /// linear in height, so measuring along its middle is exact.
    fn measure(&mut self, claims: &[&Claim]) -> (Vec<f64>, f64) {
        let (row, left) = (claims[0].row, f64::from(claims[0].col));
        if std::mem::replace(&mut self.row, row) != row {
            self.edges_in_row.clear();
        }
        let mut edges: Vec<(usize, Point, Point)> = Vec::new();
        for (claimant, claim) in claims.iter().enumerate() {
            let in_row = self
                .edges_in_row
                .entry(claim.outline)
                .or_insert_with(|| self.shapes[claim.outline as usize].edges(row..row + 1).collect());
            edges.extend(
                in_row
                    .iter()
                    .filter(|(from, to)| from[0].min(to[0]) < left + 1.0)
                    .map(|&(from, to)| (claimant, from, to)),
            );
        }
        let (mut shared, mut excess) = (vec![0.0; claims.len()], 0.0);
        let (mut crossings, mut inside) = (Vec::new(), Vec::<usize>::new());
        for slab in slab_edges(&edges, row.into(), left).windows(2) {
            let (y, height) = ((slab[0] + slab[1]) / 2.0, slab[1] - slab[0]);
            let crossing = edges.iter().filter(|(_, from, to)| (from[1] <= y) != (to[1] <= y));
            crossings.clear();
            crossings
                .extend(crossing.map(|&(claimant, from, to)| ((x_at(from, to, y) - left).clamp(0.0, 1.0), claimant)));
            crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            inside.clear();
            for (index, &(x, claimant)) in crossings.iter().enumerate() {
                match inside.iter().position(|&other| other == claimant) {
                    Some(place) => drop(inside.swap_remove(place)),
                    None => inside.push(claimant),
                }
                let area = (crossings.get(index + 1).map_or(1.0, |next| next.0) - x) * height;
                if inside.len() > 1 && area > 0.0 {
                    inside.iter().for_each(|&claimant| shared[claimant] += area);
                    excess += area * (inside.len() - 1) as f64;
                }
            }
        }
        (shared, excess)
    }
}

/// The heights at which edges end, cross each other, or pass through a side of the cell.
fn slab_edges(edges: &[(usize, Point, Point)], top: f64, left: f64) -> Vec<f64> {
    let mut heights = vec![top];
    let near: Vec<_> = edges.iter().filter(|(_, from, to)| from[0].max(to[0]) >= left).collect();
    for (index, &&(claimant, from, to)) in near.iter().enumerate() {
        let others = near[..index].iter().filter(|other| other.0 != claimant).take(MOST_SLABS);
        let crossings = others.filter_map(|other| height_of_crossing((from, to), (other.1, other.2)));
        let sides = [left, left + 1.0].into_iter().filter(|&side| (from[0] < side) != (to[0] < side));
        let through_sides = sides.map(|side| x_at([from[1], from[0]], [to[1], to[0]], side));
        heights.extend(through_sides.chain(crossings).chain([from[1], to[1]]).filter(|&y| top < y && y < top + 1.0));
    }
    heights.sort_unstable_by(f64::total_cmp);
    heights.dedup();
    let stride = heights.len().div_ceil(MOST_SLABS);
    heights.into_iter().step_by(stride).chain([top + 1.0]).collect()
}

fn height_of_crossing(first: (Point, Point), second: (Point, Point)) -> Option<f64> {
    let top = first.0[1].min(first.1[1]).max(second.0[1].min(second.1[1]));
    let bottom = first.0[1].max(first.1[1]).min(second.0[1].max(second.1[1]));
    let [above, below] = [top, bottom].map(|y| x_at(first.0, first.1, y) - x_at(second.0, second.1, y));
    (top < bottom && above * below < 0.0).then(|| top + (bottom - top) * above / (above - below))
}
