//! The engine on grids small enough to sum by hand, and against slow polygon clipping.

mod arithmetic;
mod clipping;
mod coastal_zone;
mod fixtures;
mod geometry;
mod grids;
mod outlines;
mod zones;
