use anyhow::{Context, Result};
use citygrowth_forecast::{Backtest, Predictor, Score};
use citygrowth_panel::City;
use citygrowth_sources::read_projections;
use citygrowth_table::{Frame, TableSource};

use super::forecast::DYNAMIC;
use crate::console::count;
use crate::files::read_table;

/// The naive rules, then the models, then any outside series. `fitted` resolves every name but `dynamic`.
pub fn predictors(
    models: &[String],
    projections: Option<&TableSource>,
    fitted: impl Fn(&str) -> Result<citygrowth_estimate::Specification>,
) -> Result<Vec<(String, Predictor)>> {
    let mut predictors = vec![("no-growth".into(), Predictor::NoGrowth), ("last-growth".into(), Predictor::LastGrowth)];
    for name in models {
        if predictors.iter().all(|(known, _)| known != name) {
            let model = || fitted(name).map(Box::new).with_context(|| format!("the model `{name}`"));
            predictors
                .push((name.clone(), if name == DYNAMIC { Predictor::Dynamic } else { Predictor::Fitted(model()?) }));
        }
    }
    if let Some(source) = projections {
        predictors.push(("outside".into(), Predictor::Outside(read_projections(&read_table(source)?)?)));
    }
    Ok(predictors)
}

pub fn scores_frame(scores: &[Score]) -> Frame {
    Frame::new()
        .integers("origin", scores.iter().map(|score| i64::from(score.origin)))
        .text("sample", scores.iter().map(|score| score.sample))
        .text("model", scores.iter().map(|score| &score.model))
        .text("by", scores.iter().map(|score| score.by))
        .text("group", scores.iter().map(|score| &score.group))
        .integers("records", scores.iter().map(|score| score.records as i64))
        .numbers("mean_error", scores.iter().map(|score| score.mean_error))
        .numbers("median_error", scores.iter().map(|score| score.median_error))
        .numbers("bias", scores.iter().map(|score| score.bias))
        .numbers("crps", scores.iter().map(|score| score.crps))
        .numbers("cover80", scores.iter().map(|score| Some(score.coverage?[0])))
        .numbers("cover95", scores.iter().map(|score| Some(score.coverage?[1])))
}

pub fn outcomes_frame(cities: &[City], backtest: &Backtest) -> Frame {
    let outcomes = || backtest.outcomes.iter();
    let frame = Frame::new()
        .integers("origin", outcomes().map(|outcome| i64::from(outcome.origin)))
        .text("model", outcomes().map(|outcome| &outcome.model))
        .text("city_id", outcomes().map(|outcome| &cities[outcome.city].id))
        .integers("last_year", outcomes().map(|outcome| i64::from(outcome.last.year)))
        .integers("year", outcomes().map(|outcome| i64::from(outcome.actual.year)))
        .numbers("actual", outcomes().map(|outcome| outcome.actual.population))
        .numbers("median", outcomes().map(|outcome| outcome.median.round()));
    ["lo80", "hi80", "lo95", "hi95"].into_iter().enumerate().fold(frame, |frame, (index, name)| {
        frame.numbers(name, outcomes().map(|outcome| Some(outcome.intervals?[index / 2][index % 2].round())))
    })
}

pub fn summary(scores: &[Score], backtest: &Backtest) -> String {
    let width = scores.iter().map(|score| score.model.chars().count()).max().unwrap_or(0);
    let overall: Vec<&Score> = scores.iter().filter(|score| score.by == "all").collect();
    let mut lines =
        vec![format!("Backtest, in percent\n    {:width$}    mean  median    bias    CRPS  in 80%  in 95%", "")];
    for set in overall.chunk_by(|a, b| (a.origin, a.sample) == (b.origin, b.sample)) {
        let which = if set[0].sample == "all" { "later records" } else { "of them that the outside series projected" };
        lines.push(format!("from {}: {} {which}", set[0].origin, count(set[0].records)));
        for score in set {
            let figures = [score.mean_error, score.median_error, score.bias, score.crps]
                .into_iter()
                .chain(score.coverage.into_iter().flatten());
            lines.push(format!(
                "  {:width$}{}",
                score.model,
                figures.map(|figure| format!("{figure:8.1}")).collect::<String>()
            ));
        }
    }
    lines.extend_from_slice(&backtest.notes);
    lines.join("\n  ")
}
