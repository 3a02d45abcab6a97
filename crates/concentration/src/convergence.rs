//! Whether the imputation chain has settled.

use citygrowth_estimate::{Draws, Summary};
use indexmap::IndexMap;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::Result;

/// How many points of the CUMSUM path are kept.
const PATH_POINTS: usize = 100;

/// The diagnostics of one moment of the completed data, along the chain.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The gap between the means of the first tenth and the last half of the chain, in standard errors.
    pub geweke_z: Option<f64>,
    /// The number of independent draws that the chain is worth.
    pub effective_size: Option<f64>,
    /// The greatest size of the CUMSUM statistic in the second half of the chain.
    pub late_cumsum: f64,
    /// The running mean less the final mean, in standard deviations, after each hundredth of the chain.
    pub cumsum: Vec<f64>,
}

impl Convergence {
    pub(crate) fn of(names: Vec<String>, traces: Vec<Vec<f64>>) -> Result<IndexMap<String, Self>> {
        let summaries = Draws::new(names, vec![traces.clone()])?.summaries();
        Ok(summaries
            .into_iter()
            .zip(traces)
            .map(|((name, summary), trace)| (name, Self::new(&trace, &summary)))
            .collect())
    }

    fn new(trace: &[f64], summary: &Summary) -> Self {
        let mut sum = 0.0;
        let standardized = |(draw, count): (&f64, u32)| {
            sum += draw - summary.mean;
            sum / f64::from(count) / summary.sd.max(f64::MIN_POSITIVE)
        };
        let path: Vec<f64> = trace.iter().zip(1..).map(standardized).collect();
        Self {
            geweke_z: summary.geweke_z[0],
            effective_size: summary.ess_spectral,
            late_cumsum: path[path.len() / 2..].iter().fold(0.0, |most, value| value.abs().max(most)),
            cumsum: (1..=PATH_POINTS).map(|point| path[point * path.len() / PATH_POINTS - 1]).collect(),
        }
    }

    /// Geweke's test is at 1% over all `tested` moments. A CUMSUM of 0.25 is 2.5 standard errors for a chain worth 100
    /// draws; a chain worth fewer draws than there are imputations cannot make them independent.
    pub(crate) fn is_doubtful(&self, tested: usize, sets: usize) -> bool {
        let critical = Normal::standard().inverse_cdf(1.0 - 0.005 / tested as f64);
        self.geweke_z.is_some_and(|z| z.abs() > critical)
            || self.effective_size.is_some_and(|size| size < sets as f64)
            || self.late_cumsum > 0.25
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drifting_chain_is_doubted_and_a_level_one_is_not() {
        let noise = |t: u32| f64::from(t * t % 1009) / 1009.0;
        let traces = vec![(1..=1000).map(f64::from).collect(), (1..=1000).map(noise).collect()];
        let found = Convergence::of(vec!["drift".into(), "level".into()], traces).unwrap();
        // The mean of 1 to 500 is 250 below that of 1 to 1000, whose variance is 1000 × 1001 / 12.
        assert!((found["drift"].cumsum[49] + 250.0 / (1000.0 * 1001.0 / 12.0_f64).sqrt()).abs() < 1e-12);
        assert!(found["drift"].cumsum[99].abs() < 1e-12);
        assert!(found["drift"].is_doubtful(2, 20) && !found["level"].is_doubtful(2, 20));
    }
}
