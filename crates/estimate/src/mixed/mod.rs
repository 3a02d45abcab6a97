//! Models whose errors have up to two nested levels of effects, and may be spatially filtered.
//!
//! The filtered errors have covariance σ²V, where V = I + φ₁D₁D₁′ + φ₂D₂D₂′, each D holds a level's
//! indicators, and each ratio φ is that level's variance over σ².

mod forms;
mod information;
mod levels;
mod likelihood;
mod nesting;
mod products;
mod results;

pub(crate) use forms::Forms;
pub(crate) use levels::{Levels, Ratios};
pub(crate) use products::Products;
pub(crate) use results::{gls_fit, maximize_likelihood};
