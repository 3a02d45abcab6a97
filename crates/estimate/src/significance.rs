use serde::{Deserialize, Serialize};
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, Normal, StudentsT};

/// A test statistic and its p-value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Test {
    /// Chi-squared, or F if there is a `df_denominator`.
    pub statistic: f64,
    /// The degrees of freedom.
    pub df: usize,
    /// The second degrees of freedom of an F statistic.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub df_denominator: Option<usize>,
    /// The chance of a greater statistic under the null hypothesis.
    pub p: f64,
}

impl Test {
    /// `None` if the data leave the statistic undefined.
    pub(crate) fn chi_squared(statistic: f64, df: usize) -> Option<Self> {
        let distribution = ChiSquared::new(df as f64).ok().filter(|_| statistic.is_finite())?;
        Some(Self { statistic, df, df_denominator: None, p: distribution.sf(statistic) })
    }

    pub(crate) fn f(statistic: f64, df: usize, df_denominator: usize) -> Option<Self> {
        let distribution =
            FisherSnedecor::new(df as f64, df_denominator as f64).ok().filter(|_| statistic.is_finite())?;
        Some(Self { statistic, df, df_denominator: Some(df_denominator), p: distribution.sf(statistic) })
    }
}

/// The two-sided p-value of an estimate over its standard error: by t if there are degrees of freedom.
pub(crate) fn two_sided(ratio: f64, degrees_of_freedom: Option<usize>) -> f64 {
    if !ratio.is_finite() {
        return if ratio.is_nan() { f64::NAN } else { 0.0 };
    }
    let student = degrees_of_freedom.and_then(|df| StudentsT::new(0.0, 1.0, df as f64).ok());
    2.0 * student.map_or_else(|| Normal::standard().sf(ratio.abs()), |student| student.sf(ratio.abs()))
}
