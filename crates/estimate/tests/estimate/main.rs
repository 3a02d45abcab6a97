//! The estimators against their peers' results, and on data that should trouble them.

mod cases;
mod faults;
mod formulas;
mod least_squares;
