//! One share of the outlines, summed exactly as in a run over them all.
//!
//! Every shard surveys all the outlines, keeping only their bounds, and so arrives at the same
//! division. It then reads its own outlines, and the neighbours that may share a cell with them.

mod catalog;
mod division;
mod footprint;
mod identity;

use std::fmt;
use std::str::FromStr;

use self::catalog::Catalog;
use self::footprint::Footprints;
use crate::engine::{self, Plan};
use crate::rasterize::GridShape;
use crate::{Error, OutlineSettings, Outlines, Progress, Result, Settings, Summary};

const MOST_SHARDS: u32 = 100_000;

/// One of several shares of the outlines, written as `3/16` and counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// Which share it is, from 1.
    pub fn number(self) -> u32 {
        self.number
    }

    /// How many shares there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |(number, count): (&str, &str)| number.trim().parse().ok().zip(count.trim().parse().ok());
        match text.split_once('/').and_then(parse) {
            Some((number, count)) if (1..=count).contains(&number) && count <= MOST_SHARDS => {
                Ok(Self { number, count })
            }
            _ => Err(Error::Setting(format!(
                "`{text}` is not a shard. Give I/N, such as 3/16, with I from 1 to N and N at most {MOST_SHARDS}"
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

/// A shard's outlines, ready to be summed.
pub struct ShardWork<'a> {
    plan: Plan<'a>,
    outlines: Outlines,
    /// Its own outlines and their neighbours, in the file's order.
    shapes: Vec<GridShape>,
    is_own: Vec<bool>,
    positions: Vec<usize>,
    total: usize,
    identity: Vec<(String, String)>,
}

impl<'a> ShardWork<'a> {
    /// Divides the outlines into compact shares of even work, and reads one of them.
    pub fn read(extents: &OutlineSettings, settings: &'a Settings, shard: Shard) -> Result<Self> {
        let plan = Plan::new(settings)?;
        let catalog = Catalog::read(extents)?;
        let footprints = Footprints::new(&catalog, &plan.grid)?;
        let positions = division::outlines_of(shard, &footprints, &catalog.vertices, &plan);
        let needed = footprints.with_neighbours(&positions);
        let mut outlines = catalog.load(&needed)?;
        let shapes = engine::place(&outlines, &plan.grid)?;
        if let Some(index) = (0..needed.len()).find(|&index| !footprints.holds(needed[index], &shapes[index])) {
            let problem = "reaches beyond its own bounds on the grid, so a shard could miss its neighbours. Move the outlines to the grid's system with `ogr2ogr -t_srs`";
            return Err(outlines.fault(index, problem));
        }
        let is_own: Vec<bool> = needed.iter().map(|outline| positions.binary_search(outline).is_ok()).collect();
        outlines.keep(&is_own);
        let identity = identity::of_run(&catalog.digest, settings)?;
        Ok(Self { plan, outlines, shapes, is_own, positions, total: catalog.vertices.len(), identity })
    }

    /// The shard's own outlines. There may be none.
    pub fn outlines(&self) -> &Outlines {
        &self.outlines
    }

    /// Their places among all the outlines, from 0 and rising.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// The number of outlines in all shards together.
    pub fn total(&self) -> usize {
        self.total
    }

    /// Each input and setting by name, with a value or digest that all shards of one run have in common.
    pub fn identity(&self) -> &[(String, String)] {
        &self.identity
    }

    /// The rows that [`summarize`](crate::summarize) gives these outlines in a run over all, to the last bit.
    pub fn summarize(&self, progress: Progress) -> Result<Summary> {
        engine::sum(&self.plan, &self.outlines, &self.shapes, &self.is_own, progress)
    }
}
