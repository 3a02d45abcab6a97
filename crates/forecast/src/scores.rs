//! A backtest's errors, in all and by horizon, size and region.

use std::collections::BTreeMap;

use citygrowth_panel::{City, SizeClass};

use crate::paths::median;
use crate::{Backtest, Outcome};

/// One predictor's errors on a set of records. All are in percent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The origin.
    pub origin: i32,
    /// `all`, or `projected` for the records that the outside series projected.
    pub sample: &'static str,
    /// The predictor's name.
    pub model: String,
    /// `all`, `horizon` (years since the last record), `size` or `region`.
    pub by: &'static str,
    /// The class within that.
    pub group: String,
    /// The records scored.
    pub records: usize,
    /// The mean of |forecast / actual − 1|.
    pub mean_error: f64,
    /// Its median.
    pub median_error: f64,
    /// The median of forecast / actual − 1.
    pub bias: f64,
    /// The mean continuous ranked probability score of the log population. For a point rule, the mean absolute error.
    pub crps: f64,
    /// The records within the 80% and the 95% intervals.
    pub coverage: Option<[f64; 2]>,
}

impl Backtest {
    /// By origin, sample, class and then predictor. `cities` are those that were tested.
    pub fn scores(&self, cities: &[City]) -> Vec<Score> {
        let mut models: Vec<&str> = Vec::new();
        let mut sets: BTreeMap<_, Vec<&Outcome>> = BTreeMap::new();
        for outcome in &self.outcomes {
            let model = models.iter().position(|known| *known == outcome.model).unwrap_or(models.len());
            models.extend((model == models.len()).then_some(&outcome.model[..]));
            for sample in
                ["all"].into_iter().filter(|_| !outcome.is_outside).chain(outcome.is_projected.then_some("projected"))
            {
                for (order, (by, place, group)) in classes(outcome, &cities[outcome.city]).into_iter().enumerate() {
                    sets.entry((outcome.origin, sample, order, by, place, group, model)).or_default().push(outcome);
                }
            }
        }
        let score =
            |((origin, sample, _, by, _, group, model), outcomes): ((_, _, _, _, _, &str, usize), Vec<&Outcome>)| {
                let mean = |value: &dyn Fn(&Outcome) -> f64| {
                    outcomes.iter().map(|outcome| value(outcome)).sum::<f64>() / outcomes.len() as f64
                };
                let error = |outcome: &Outcome| 100.0 * (outcome.median / outcome.actual.population - 1.0);
                let is_within = |outcome: &Outcome, level: usize| {
                    outcome.intervals.is_some_and(|intervals| {
                        (intervals[level][0]..=intervals[level][1]).contains(&outcome.actual.population)
                    })
                };
                Score {
                    origin,
                    sample,
                    model: models[model].to_owned(),
                    by,
                    group: group.to_owned(),
                    records: outcomes.len(),
                    mean_error: mean(&|outcome| error(outcome).abs()),
                    median_error: median(outcomes.iter().map(|outcome| error(outcome).abs())).unwrap_or(0.0),
                    bias: median(outcomes.iter().map(|outcome| error(outcome))).unwrap_or(0.0),
                    crps: mean(&|outcome| outcome.crps),
                    coverage: outcomes[0]
                        .intervals
                        .map(|_| [0, 1].map(|level| 100.0 * mean(&|outcome| f64::from(is_within(outcome, level))))),
                }
            };
        sets.into_iter().map(score).collect()
    }
}

/// Each way to class a record, with the class's place and name.
fn classes<'a>(outcome: &Outcome, city: &'a City) -> [(&'static str, usize, &'a str); 4] {
    let horizon = [5, 10, 15, 20].iter().filter(|&&years| outcome.actual.year - outcome.last.year > years).count();
    let size = SizeClass::of(outcome.last.population);
    [
        ("all", 0, "all"),
        ("horizon", horizon, ["1 to 5", "6 to 10", "11 to 15", "16 to 20", "over 20"][horizon]),
        ("size", size as usize, size.name()),
        ("region", 0, city.region.as_deref().unwrap_or("unknown")),
    ]
}

/// E|X − actual| − ½ E|X − X′| over sorted draws.
pub(crate) fn crps(sorted: &[f64], actual: f64) -> f64 {
    let count = sorted.len() as f64;
    let term = |(rank, draw): (usize, &f64)| (draw - actual).abs() - draw * (2.0 * rank as f64 + 1.0 - count) / count;
    sorted.iter().enumerate().map(term).sum::<f64>() / count
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_score_equals_its_definition() {
        let draws = [-1.5, -0.2, 0.1, 0.1, 3.0];
        let gaps = |from: f64| draws.iter().map(|draw| (draw - from).abs()).sum::<f64>() / 5.0;
        let expected = gaps(0.7) - draws.map(gaps).iter().sum::<f64>() / 10.0;
        assert!((super::crps(&draws, 0.7) - expected).abs() < 1e-12);
    }
}
