//! The program as a user runs it.

mod completions;
mod linking;
mod models;
mod pipeline;
mod reruns;
mod report;
mod shards;
mod support;
mod zonal;
