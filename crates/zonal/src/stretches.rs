//! Grids as stretches of equal cells, and which stretches touch.

use std::str::FromStr;

use crate::{Error, Result};

/// Which cells count as adjacent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Neighbours {
    /// Those that share a side.
    Four,
    /// Those that share a side or a corner.
    Eight,
}

impl FromStr for Neighbours {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "4" => Ok(Self::Four),
            "8" => Ok(Self::Eight),
            _ => Err(Error::Setting(format!("`{text}` is not a number of neighbours. Give 4 or 8"))),
        }
    }
}

/// Columns `start..end` of one row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stretch<T> {
    pub start: i32,
    pub end: i32,
    pub value: T,
}

/// The stretches of equal cells in a row that begins at column `first`.
pub(crate) fn stretches<T: Copy + PartialEq>(first: i32, cells: &[T]) -> impl Iterator<Item = Stretch<T>> + '_ {
    cells.chunk_by(PartialEq::eq).scan(first, |next, equal| {
        let start = std::mem::replace(next, *next + equal.len() as i32);
        Some(Stretch { start, end: *next, value: equal[0] })
    })
}

/// Labels each stretch, in row order, with the number of the first stretch that it is connected to.
/// `around` is the width of a grid whose last column touches its first.
pub(crate) fn components<T>(rows: &[Vec<Stretch<T>>], neighbours: Neighbours, around: Option<i32>) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..rows.iter().map(Vec::len).sum::<usize>() as u32).collect();
    let reach = i32::from(neighbours == Neighbours::Eight);
    let (mut above, mut first_above, mut first): (&[Stretch<T>], usize, usize) = (&[], 0, 0);
    for row in rows {
        let mut candidate = 0;
        for (index, stretch) in row.iter().enumerate() {
            if index > 0 && row[index - 1].end == stretch.start {
                unite(&mut parents, first + index - 1, first + index);
            }
            candidate += above[candidate..].iter().take_while(|other| other.end + reach <= stretch.start).count();
            for touching in (candidate..above.len()).take_while(|&other| above[other].start < stretch.end + reach) {
                unite(&mut parents, first_above + touching, first + index);
            }
        }
        if let Some(width) = around {
            let west = |row: &[Stretch<T>], first: usize| row.first().filter(|edge| edge.start == 0).map(|_| first);
            let east = |row: &[Stretch<T>], first: usize| {
                row.last().filter(|edge| edge.end >= width).map(|_| first + row.len() - 1)
            };
            let diagonals =
                [west(row, first).zip(east(above, first_above)), west(above, first_above).zip(east(row, first))];
            let level = west(row, first).zip(east(row, first));
            for (a, b) in diagonals.into_iter().filter(|_| reach == 1).chain([level]).flatten() {
                unite(&mut parents, a, b);
            }
        }
        (above, first_above, first) = (row, first, first + row.len());
    }
    // A parent always comes before its child, so one pass in order reaches every root.
    for index in 0..parents.len() {
        parents[index] = parents[parents[index] as usize];
    }
    parents
}

fn unite(parents: &mut [u32], a: usize, b: usize) {
    let mut root = |mut index: usize| {
        while parents[index] as usize != index {
            parents[index] = parents[parents[index] as usize];
            index = parents[index] as usize;
        }
        index
    };
    let (a, b) = (root(a), root(b));
    parents[a.max(b)] = a.min(b) as u32;
}
