//! The engine on grids small enough to sum by hand, and against slow polygon clipping.

mod arithmetic;
mod clipping;
mod coastal_zone;
mod code_pages;
mod damage;
mod fixtures;
mod geometry;
mod grids;
mod limits;
mod offline;
mod outlines;
mod shards;
mod zones;
