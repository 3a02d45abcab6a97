//! The estimators against their peers' results, and on data that should trouble them.

mod bayes;
mod cases;
mod faults;
mod formulas;
mod least_squares;
mod likelihood;
mod simulation;
mod spatial;
