//! LeSage and Pace's summary effects in a lag model.

use super::{LogDeterminant, Period};
use crate::{Fit, Impacts};

/// Averaged over `rows` rows: those of `periods`, and any others, which have no neighbours.
///
/// `doubt` is the variance of λ, and its covariance with each coefficient.
pub(crate) fn impacts(
    fit: &Fit,
    periods: &[&Period],
    rows: usize,
    determinant: &LogDeterminant,
    lambda: f64,
    doubt: (f64, &[f64]),
) -> Impacts {
    let rows = rows as f64;
    // The trace of (I − λW)⁻¹ is n − λ d ln|I − λW| / dλ.
    let [_, first, second] = determinant.with_derivatives(lambda);
    let direct = [1.0 - lambda * first / rows, -(first + lambda * second) / rows];
    let total = periods
        .iter()
        .map(|period| spillover(period, lambda))
        .fold([1.0, 0.0], |sum, part| [0, 1].map(|at| sum[at] + part[at] / rows));

    let mut impacts = Impacts::default();
    for (kind, values, [multiplier, slope]) in [
        ("direct", &mut impacts.direct, direct),
        ("indirect", &mut impacts.indirect, [total[0] - direct[0], total[1] - direct[1]]),
        ("total", &mut impacts.total, total),
    ] {
        for (index, regressor) in
            fit.design.regressors.iter().enumerate().filter(|(_, regressor)| !regressor.parts.is_empty())
        {
            let by_lambda = fit.coefficients[index] * slope;
            let variance = multiplier.powi(2) * fit.covariance[index][index]
                + 2.0 * multiplier * by_lambda * doubt.1[index]
                + by_lambda.powi(2) * doubt.0;
            values.insert(regressor.name.clone(), fit.coefficients[index] * multiplier);
            impacts.std_errors.entry(kind.into()).or_default().insert(regressor.name.clone(), variance.max(0.0).sqrt());
        }
    }
    impacts
}

/// How far the entries of (I − λW)⁻¹ sum to more than the rows, and the derivative of that.
fn spillover(Period { weights, .. }: &Period, lambda: f64) -> [f64; 2] {
    let rows = weights.len() as f64;
    if weights.islands().next().is_none() {
        return [rows * lambda / (1.0 - lambda), rows / (1.0 - lambda).powi(2)];
    }
    let spread = weights.spread(lambda, &vec![1.0; weights.len()]);
    [spread.iter().sum::<f64>() - rows, weights.spread(lambda, &weights.lag(&spread)).iter().sum()]
}
