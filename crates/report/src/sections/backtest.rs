//! Forecasts from past years, set against the records that followed.

use citygrowth_plot::RowChart;
use indexmap::IndexMap;

use super::trust::{horizon_order, pooled};
use crate::document::{Block, Table};
use crate::figure::Figure;
use crate::results::{Run, Score};
use crate::words::{cell, decimal, label};

const OPENING: &str = "Each model saw only the city records up to the year of origin, and forecast those that \
    followed. Fertility was taken as known. An error is the gap between forecast and record, in percent of the \
    record. A positive bias means forecasts that were too high. CRPS scores the whole range of a forecast, and lower \
    is better. Honest intervals hold 80% and 95% of the records.";

pub fn blocks(run: &Run) -> Vec<Block> {
    if run.scores.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::Text(OPENING.into())];
    blocks.extend(by_horizon(run).map(Block::from));
    let table = |caption: &str, by: &str, is_projected: bool| {
        let scores = run.scores.iter().filter(|score| score.by == by && score.is_projected == is_projected);
        table(caption, scores.collect(), run.forecast_model())
    };
    blocks.extend(table("All later records, in percent", "all", false));
    blocks.extend(table("Only the records that the outside series projected, in percent", "all", true));
    for (by, title) in [("horizon", "By years ahead"), ("size", "By size of city"), ("region", "By region")] {
        blocks.extend(table("In percent", by, false).map(|table| Block::Fold(title.into(), vec![table])));
    }
    blocks
}

fn model_name(model: &str) -> &str {
    match model {
        "no-growth" => "No growth",
        "last-growth" => "Last growth, continued",
        "outside" => "Outside series",
        other => other,
    }
}

fn table(caption: &str, scores: Vec<&Score>, chosen: Option<&str>) -> Option<Block> {
    let has_groups = scores.first()?.by != "all";
    let labels = ["Origin"].into_iter().chain(has_groups.then_some("Class")).chain(["Model"]);
    let headers = labels.chain(["Records", "Mean error", "Median error", "Bias", "CRPS", "In 80%", "In 95%"]);
    let row = |score: &Score| {
        let labels = [score.origin.to_string()].into_iter().chain(has_groups.then(|| label(&score.group)));
        let figures = [
            Some(score.mean_error),
            Some(score.median_error),
            Some(score.bias),
            score.crps,
            score.cover80,
            score.cover95,
        ];
        let cells = labels.chain([model_name(&score.model).into(), decimal(score.records, 0)]);
        cells.chain(figures.map(|figure| cell(figure, 1))).collect()
    };
    let model_column = 1 + usize::from(has_groups);
    let table = Table::new(caption, headers, scores.into_iter().map(row)).text_columns(0..=model_column);
    Some(table.stress(|cells| Some(&cells[model_column][..]) == chosen).into())
}

fn by_horizon(run: &Run) -> Option<Figure> {
    let mut sets: IndexMap<(&str, &str), Vec<&Score>> = IndexMap::new();
    for score in run.scores.iter().filter(|score| score.by == "horizon" && !score.is_projected) {
        sets.entry((&score.group, &score.model)).or_default().push(score);
    }
    sets.first()?;
    sets.sort_by_key(|(horizon, model), _| (horizon_order(horizon), Some(*model) != run.forecast_model()));
    let title = "Mean error, by years ahead";
    let chart = sets.iter().fold(RowChart::new(title, "Percent"), |chart, ((horizon, model), scores)| {
        let error = pooled(scores, |score| Some(score.mean_error));
        chart.bars(model_name(model), error.map(|error| (format!("{horizon} years"), error)))
    });
    Some(Figure::single("backtest", title, "Over all origins. Shorter bars are better.", |size| chart.draw(size)))
}
