//! What a single command and `run` both do: call the libraries, and lay their results out as tables.

pub mod backtest;
pub mod database;
pub mod fit;
pub mod forecast;
pub mod link;
pub mod panel;
pub mod tables;
pub mod weights;
pub mod weights_file;
pub mod zonal;
