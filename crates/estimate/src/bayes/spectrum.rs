//! The diagnostics of R's coda, which rest on a chain's spectral density at zero.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use crate::least_squares::dot;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

pub(super) fn covariance(a: &[f64], b: &[f64]) -> f64 {
    dot(&centred(a), &centred(b)) / (a.len() - 1) as f64
}

pub(super) fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

/// From the Yule–Walker autoregression with the least AIC.
pub(super) fn density_at_zero(chain: &[f64]) -> f64 {
    let (values, n) = (centred(chain), chain.len() as f64);
    let most = ((10.0 * n.log10()) as usize).min(chain.len().saturating_sub(2));
    let autocovariances: Vec<f64> = (0..=most).map(|lag| dot(&values, &values[lag..]) / n).collect();
    let (mut weights, mut error) = (Vec::<f64>::new(), autocovariances[0]);
    let mut best = (n * error.ln(), error * n / (n - 1.0));
    for order in 1..=most {
        let explained: f64 = weights.iter().zip(autocovariances[1..order].iter().rev()).map(|(a, b)| a * b).sum();
        let partial = (autocovariances[order] - explained) / error;
        weights = weights.iter().zip(weights.iter().rev()).map(|(a, b)| a - partial * b).chain([partial]).collect();
        error *= 1.0 - partial * partial;
        let criterion = n * error.ln() + 2.0 * order as f64;
        if criterion < best.0 {
            best = (criterion, error * n / (n - order as f64 - 1.0) / (1.0 - weights.iter().sum::<f64>()).powi(2));
        }
    }
    best.1
}

/// The gap between the means of the first tenth and the last half, in standard errors.
pub(super) fn geweke(chain: &[f64]) -> f64 {
    let span = (chain.len() - 1) as f64;
    let (early, late) = (&chain[..=(0.1 * span).ceil() as usize], &chain[(0.5 * span) as usize..]);
    let error = |part: &[f64]| density_at_zero(part) / part.len() as f64;
    (mean(early) - mean(late)) / (error(early) + error(late)).sqrt()
}

/// Gelman and Rubin's factor with Brooks and Gelman's correction, and its 97.5th percentile.
pub(super) fn scale_reduction(chains: &[&[f64]]) -> Option<[f64; 2]> {
    let (m, n) = (chains.len() as f64, chains.get(1)?.len() as f64);
    let (means, variances): (Vec<f64>, Vec<f64>) = chains.iter().map(|chain| (mean(chain), variance(chain))).unzip();
    let (within, between, growth) = (mean(&variances), n * variance(&means), 1.0 + 1.0 / m);
    let squared_gaps: Vec<f64> = centred(&means).iter().map(|gap| gap * gap).collect();
    let doubt_within = variance(&variances) / m;
    let doubt = (n - 1.0).powi(2) * doubt_within
        + growth.powi(2) * 2.0 * between.powi(2) / (m - 1.0)
        + 2.0 * (n - 1.0) * growth * n / m * covariance(&variances, &squared_gaps);
    let freedom = 2.0 * ((n - 1.0) * within + growth * between).powi(2) / doubt;
    let quantile =
        FisherSnedecor::new(m - 1.0, (2.0 * within * within / doubt_within).min(1e7)).ok()?.inverse_cdf(0.975);
    let factor =
        |times: f64| ((freedom + 3.0) / (freedom + 1.0) * (n - 1.0 + times * growth * between / within) / n).sqrt();
    Some([factor(1.0), factor(quantile)]).filter(|factors| factors.iter().all(|factor| factor.is_finite()))
}
