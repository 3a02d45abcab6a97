//! Rank-normalized R-hat and effective sizes on split chains (Vehtari and others 2021).

use statrs::distribution::{ContinuousCDF, Normal};

use super::spectrum::{centred, mean, variance};
use crate::least_squares::dot;

/// Correlation that outlasts this many lags is taken to last for good.
const MOST_LAGS: usize = 5000;

pub(super) struct Convergence {
    pub rhat: f64,
    pub ess_bulk: f64,
    pub ess_tail: f64,
}

/// The normal score of each rank among `count` draws, at every half rank so that ties can share one.
pub(super) fn normal_scores(count: usize) -> Vec<f64> {
    let score =
        |half_ranks: usize| Normal::standard().inverse_cdf((half_ranks as f64 / 2.0 + 0.625) / (count as f64 + 0.25));
    (0..2 * count - 1).map(score).collect()
}

/// `tails` are the 5th and 95th percentiles.
pub(super) fn assess(chains: &[&[f64]], tails: [f64; 2], scores: &[f64]) -> Convergence {
    let length = chains[0].len() / 2;
    let halves: Vec<f64> =
        chains.iter().flat_map(|chain| [&chain[..length], &chain[chain.len() - length..]]).flatten().copied().collect();
    let (bulk, median) = normalized(&halves, scores);
    let (folded, _) = normalized(&Vec::from_iter(halves.iter().map(|value| (value - median).abs())), scores);
    let below =
        |limit: f64| effective_size(&Vec::from_iter(halves.iter().map(|&value| f64::from(value <= limit))), length);
    let rhat = |values: &[f64]| {
        let (within, pooled) = variances(values, length);
        (pooled / within).sqrt()
    };
    Convergence {
        rhat: rhat(&bulk).max(rhat(&folded)),
        ess_bulk: effective_size(&bulk, length),
        ess_tail: below(tails[0]).min(below(tails[1])),
    }
}

/// Each value's normal score, and the median.
fn normalized(values: &[f64], scores: &[f64]) -> (Vec<f64>, f64) {
    let mut ranked: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut normalized, mut rank) = (vec![0.0; values.len()], 0);
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        tied.iter().for_each(|&(_, place)| normalized[place] = scores[2 * rank + tied.len() - 1]);
        rank += tied.len();
    }
    (normalized, (ranked[values.len() / 2 - 1].0 + ranked[values.len() / 2].0) / 2.0)
}

/// Within chains, and pooled over them.
fn variances(values: &[f64], length: usize) -> (f64, f64) {
    let (means, variances): (Vec<f64>, Vec<f64>) =
        values.chunks(length).map(|chain| (mean(chain), variance(chain))).unzip();
    let within = mean(&variances);
    (within, within * (length - 1) as f64 / length as f64 + variance(&means))
}

/// Geyer's initial monotone sequence.
fn effective_size(values: &[f64], length: usize) -> f64 {
    let ((within, pooled), total) = (variances(values, length), values.len() as f64);
    let chains: Vec<Vec<f64>> = values.chunks(length).map(centred).collect();
    let correlation = |lag: usize| {
        1.0 - (within - chains.iter().map(|chain| dot(chain, &chain[lag..])).sum::<f64>() / total) / pooled
    };
    let (mut even, mut pair, mut ceiling, mut time, mut lag) = (1.0, 1.0 + correlation(1), f64::INFINITY, -1.0, 2);
    while pair > 0.0 && lag + 2 < length {
        ceiling = pair.min(ceiling);
        time += 2.0 * ceiling;
        if lag > MOST_LAGS {
            return total / (time + ceiling * (length - lag) as f64);
        }
        even = correlation(lag);
        pair = even + correlation(lag + 1);
        lag += 2;
    }
    total / (time + if pair >= 0.0 { even } else { even.max(0.0) }).max(1.0 / total.log10())
}
