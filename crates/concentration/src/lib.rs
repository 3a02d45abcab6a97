//! Urban concentration: how to [`measure`] it, and how to [`fit`] the partial linear model y = Zβ + f(x) + ε, in
//! which its effect may have any smooth shape.
//!
//! ```
//! use citygrowth_concentration::{Specification, fit};
//! use citygrowth_estimate::Data;
//!
//! let x = |row: u32| f64::from(row) / 200.0;
//! let z = |row: u32| f64::from(row * row % 17);
//! let data = Data::new(200)
//!     .with_numbers("x", (0..200).map(x))
//!     .with_numbers("z", (0..200).map(z))
//!     .with_numbers("y", (0..200).map(|row| 2.0 * z(row) + (6.0 * x(row)).sin()));
//! let fitted = fit(&data, &Specification::new("y ~ z".parse()?, "x"))?;
//! assert!((fitted.estimates.coefficients["z"] - 2.0).abs() < 0.01);
//! # Ok::<(), citygrowth_concentration::Error>(())
//! ```

mod algebra;
mod analysis;
mod augmentation;
mod convergence;
mod curve;
mod differencing;
mod equality;
mod measures;
mod pooling;
mod predictors;
mod presentation;
mod regression;
mod results;
mod sample;
mod specification;

pub use analysis::fit;
pub use citygrowth_estimate::{Error, Result};
pub use convergence::Convergence;
pub use differencing::differencing_weights;
pub use measures::{Measures, Series, measure};
pub use results::{Curve, EqualityTest, Estimates, Fit, Imputed};
pub use specification::{Imputation, Specification};
