//! The program as a user runs it.

mod linking;
mod models;
mod pipeline;
mod support;
mod zonal;
