//! Divides the outlines by halving the ground, again and again, where it halves the work.

use std::collections::HashMap;

use super::Shard;
use super::footprint::{CellBox, Footprints};
use crate::engine::Plan;

// Work is counted in the time to decode one stored cell, as measured on 30″ grids of the world.
const WORK_PER_CELL_IN_BOX: u64 = 4;
const WORK_PER_VERTEX: u64 = 60;
const WORK_PER_OUTLINE: u64 = 1000;
/// An outline over more blocks than this is charged for them all, without asking who shares them.
const MOST_BLOCKS_SHARED: u64 = 4096;

/// Whole numbers, so that every machine arrives at the same division.
struct Task {
    outline: usize,
    centre: [u64; 2],
    work: u64,
}

/// The positions of the shard's outlines, rising. `vertices` has a count for every outline.
pub(super) fn outlines_of(shard: Shard, footprints: &Footprints, vertices: &[u64], plan: &Plan) -> Vec<usize> {
    let stored = [plan.population.block_width, plan.population.block_height].map(|side| side as u64);
    let block = stored.map(|side| side * plan.subdivision as u64);
    let mut tasks = tasks(footprints, vertices, block, stored[0] * stored[1]);
    let (mut tasks, mut shards) = (&mut tasks[..], 1..shard.count + 1);
    while shards.len() > 1 {
        let middle = shards.start + shards.len() as u32 / 2;
        let cut = cut(tasks, block, middle - shards.start, shards.len() as u32);
        let (before, after) = tasks.split_at_mut(cut);
        (tasks, shards) =
            if shard.number < middle { (before, shards.start..middle) } else { (after, middle..shards.end) };
    }
    let mut outlines: Vec<usize> = tasks.iter().map(|task| task.outline).collect();
    outlines.sort_unstable();
    outlines
}

/// A block is decoded once, so the outlines on it share that work.
fn tasks(footprints: &Footprints, vertices: &[u64], block: [u64; 2], work_per_block: u64) -> Vec<Task> {
    let corners = |cells: &CellBox| [cells.lower(), cells.upper()].map(|corner| corner.map(|index| index as u64));
    let count = |cells: &CellBox, unit: [u64; 2]| {
        let [first, last] = corners(cells);
        (last[0] / unit[0] - first[0] / unit[0] + 1) * (last[1] / unit[1] - first[1] / unit[1] + 1)
    };
    let is_small = |cells: &&CellBox| count(cells, block) <= MOST_BLOCKS_SHARED;
    let blocks = |cells: &CellBox| {
        let [first, last] = corners(cells).map(|[col, row]| [col / block[0], row / block[1]]);
        (first[1]..=last[1]).flat_map(move |row| (first[0]..=last[0]).map(move |col| (col, row)))
    };
    let mut visitors: HashMap<(u64, u64), u64> = HashMap::new();
    for visited in (0..vertices.len()).flat_map(|outline| footprints.of(outline)).filter(is_small).flat_map(blocks) {
        *visitors.entry(visited).or_default() += 1;
    }
    let work_in = |cells: &CellBox| {
        let decoding = if is_small(&cells) {
            blocks(cells).map(|visited| work_per_block / visitors[&visited]).sum()
        } else {
            count(cells, block) * work_per_block
        };
        decoding + WORK_PER_CELL_IN_BOX * count(cells, [1, 1])
    };
    let task = |(outline, vertices): (usize, &u64)| {
        let largest = footprints.of(outline).max_by_key(|cells| count(cells, [1, 1]));
        let [first, last] = largest.map(corners).unwrap_or_default();
        let fixed = WORK_PER_OUTLINE + WORK_PER_VERTEX * vertices;
        let work = footprints.of(outline).map(work_in).fold(fixed, u64::saturating_add);
        Task { outline, centre: [0, 1].map(|axis| first[axis].midpoint(last[axis])), work }
    };
    vertices.iter().enumerate().map(task).collect()
}

/// Sorts along the longer side, and returns how many tasks make `part` in `whole` of the work.
///
/// Sides are measured in blocks, so that a grid stored in strips is cut between them, not across.
fn cut(tasks: &mut [Task], block: [u64; 2], part: u32, whole: u32) -> usize {
    let side = |axis: usize| {
        let places = || tasks.iter().map(|task| task.centre[axis]);
        u128::from(places().max().unwrap_or(0) - places().min().unwrap_or(0)) * u128::from(block[1 - axis])
    };
    let axis = usize::from(side(1) >= side(0));
    tasks.sort_unstable_by_key(|task| (task.centre[axis], task.centre[1 - axis], task.outline));
    let wanted = tasks.iter().map(|task| u128::from(task.work)).sum::<u128>() * u128::from(part) / u128::from(whole);
    let mut done = 0;
    let is_mostly_before = |task: &&Task| {
        done += u128::from(task.work);
        done - u128::from(task.work / 2) <= wanted
    };
    tasks.iter().take_while(is_mostly_before).count()
}
