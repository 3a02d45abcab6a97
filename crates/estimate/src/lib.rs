//! Regression on panels of cities, or of anything else.
//!
//! ```
//! use citygrowth_estimate::{Data, Model, Specification, fit};
//!
//! let data = Data::new(4).with_numbers("x", [0.0, 1.0, 2.0, 3.0]).with_numbers("y", [1.0, 3.0, 4.0, 8.0]);
//! let line = fit(&data, &Specification::new("y ~ x".parse()?, Model::Pooled))?;
//! assert!((line.coefficients["x"] - 2.2).abs() < 1e-12);
//! # Ok::<(), citygrowth_estimate::Error>(())
//! ```

mod classical;
mod data;
mod design;
mod error;
mod filter;
mod fit;
mod formula;
mod grouping;
mod least_squares;
mod observations;
mod parameters;
mod presentation;
mod significance;
mod specification;
mod tokens;

pub use data::{Cell, Data};
pub use design::{Design, Part, Regressor};
pub use error::{Error, Result};
pub use filter::Filter;
pub use fit::{DroppedRows, Effects, Fit, Named, Variances};
pub use formula::Formula;
pub use parameters::Parameters;
pub use significance::Test;
pub use specification::{Method, Model, Specification};

/// Fits a model to the rows of `data` that pass its filter and have all its variables.
pub fn fit(data: &Data, specification: &Specification) -> Result<Fit> {
    specification.check()?;
    let observations = observations::Observations::select(data, specification)?;
    match specification.model {
        Model::Pooled => classical::pooled(observations),
        Model::FixedEffects => classical::within(observations),
        Model::RandomEffects => classical::swamy_arora(observations),
    }
}
