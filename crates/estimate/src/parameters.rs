//! Draws that carry a fit's uncertainty into a forecast.

use faer::{Mat, Side};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::{Error, Fit, Result, Variances};

/// One plausible value of a model's parameters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// In the order of the design's regressors.
    pub coefficients: Vec<f64>,
    /// The variances of the errors.
    pub variances: Variances,
}

impl Fit {
    /// Draws the coefficients from their sampling distribution, in pairs mirrored about the estimate.
    pub fn draw_parameters(&self, count: usize, seed: u64) -> Result<Vec<Parameters>> {
        let estimates: Vec<f64> =
            self.design.regressors.iter().map(|regressor| self.coefficients[&regressor.name]).collect();
        let size = estimates.len();
        let covariance = Mat::from_fn(size, size, |row, column| self.covariance[row][column]);
        let root = match covariance.llt(Side::Lower) {
            Ok(factor) => factor.L().to_owned(),
            Err(_) if covariance.norm_max() == 0.0 => covariance,
            Err(_) => {
                return Err(Error::Data(
                    "the covariance of the coefficients is singular. Remove a nearly collinear term".into(),
                ));
            }
        };
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let steps = root * Mat::from_fn(size, count.div_ceil(2), |_, _| random.sample::<f64, _>(StandardNormal));
        let draw = |index: usize| {
            let sign = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
            let coefficients =
                estimates.iter().zip(steps.col_as_slice(index / 2)).map(|(estimate, step)| estimate + sign * step);
            Parameters { coefficients: coefficients.collect(), variances: self.variances }
        };
        Ok((0..count).map(draw).collect())
    }
}
