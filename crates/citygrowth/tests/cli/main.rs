//! The program as a user runs it.

mod linking;
mod models;
mod pipeline;
mod reruns;
mod report;
mod support;
mod zonal;
