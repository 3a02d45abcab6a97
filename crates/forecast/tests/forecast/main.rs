//! Forecasts against paths worked out step by step, against simulated futures, and against hindsight.

mod backtest;
mod dynamic;
mod recursive;
mod world;
