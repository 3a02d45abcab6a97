//! What is particular to models with weights.

mod dependence;
mod factorization;
mod impacts;
mod log_determinant;
mod moments;
mod neighbours;
mod pairs;
mod results;

pub use dependence::Moran;
pub(crate) use dependence::test_dependence;
pub(crate) use impacts::impacts;
pub(crate) use log_determinant::LogDeterminant;
pub(crate) use moments::fit_moments;
pub(crate) use neighbours::{Neighbours, Period, locations};
pub use pairs::Pairs;
pub use results::{ByPeriod, Hierarchy, Impacts, MomentSystem, Spatial, WeightsUsed};

/// Spatial coefficients stay within this of zero. At 1, row-standardized weights make I − ρW singular.
pub(crate) const BOUND: f64 = 0.999;
