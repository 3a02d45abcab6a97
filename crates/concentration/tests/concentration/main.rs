//! The estimators against reference results, dense algebra and simulated data.

mod dense;
mod faults;
mod measures;
mod reference;
mod simulation;
mod support;
