//! The forecast in each scenario, and the backtest.

use anyhow::{Context, Result};
use citygrowth_forecast::{BacktestSettings, Forecast, backtest, forecast, forecast_dynamic};
use citygrowth_panel::Rates;
use serde_json::json;

use super::cities::{self, why_unplaced};
use super::ledger::{Ledger, Needs, Stage};
use super::models::{Study, saved_fit};
use crate::config::NO_FORECAST;
use crate::console::with_spinner;
use crate::stages::backtest::{outcomes_frame, predictors, scores_frame};
use crate::stages::forecast::{DYNAMIC, dropped_frame, frame, groups_frame, summary, terms_frame};
use crate::stages::weights_file::read_pairs;

impl Study<'_> {
    /// The first scenario's files have no suffix.
    pub fn forecast(&self, ledger: &mut Ledger) -> Result<()> {
        let (model, settings) = (self.config.forecast.model(), self.config.forecast_settings());
        let fit_file = format!("fits/{model}.json");
        for (index, scenario) in
            self.config.forecast.scenarios().into_iter().enumerate().filter(|_| model != NO_FORECAST)
        {
            let suffix = if index == 0 { String::new() } else { format!("-{}", scenario.0) };
            let needs = Needs {
                sections: &["records", "rates", "model", "forecast", "seed"],
                results: &[cities::TABLE, &fit_file],
                settings: json!(scenario.0),
                ignores: Some("scenarios"),
                ..Needs::default()
            };
            ledger.stage(&format!("forecast{suffix}"), needs, |stage| {
                let rates = scenario.apply(&self.rates)?;
                let made = with_spinner("Forecasting", || self.simulate(stage, &rates)).context("[forecast]")?;
                stage.write(&format!("forecast{suffix}.csv"), &frame(&self.cities, &made))?;
                stage.write(
                    &format!("forecast_summary{suffix}.csv"),
                    &groups_frame(&self.cities, &rates, &made, &settings),
                )?;
                if index > 0 {
                    return Ok(format!("  with {} fertility in forecast{suffix}.csv", scenario.0));
                }
                stage.write("dropped.csv", &dropped_frame(&self.cities, &made))?;
                if model == DYNAMIC {
                    stage.write("fits/dynamic.csv", &terms_frame(&made))?;
                }
                Ok(format!(
                    "{}\n  by the model `{model}`, with {} fertility",
                    summary(&self.cities, &made, &settings),
                    scenario.0
                ))
            })?;
        }
        Ok(())
    }

    pub fn backtest(&self, ledger: &mut Ledger) -> Result<()> {
        let Some(section) = &self.config.backtest else { return Ok(()) };
        let sections = &["records", "rates", "model", "weights", "fit", "backtest", "seed"];
        ledger.stage("backtest", Needs { sections, results: &[cities::TABLE], ..Needs::default() }, |stage| {
            let fitted = |name: &str| self.specify(self.config.fit_named(name).context("there is no such fit")?);
            let mut settings = BacktestSettings::new(
                section.origins.clone(),
                predictors(&section.models(), section.projections.as_deref(), fitted)?,
            );
            (settings.filter, settings.seed) = (self.config.model.filter.as_deref().cloned(), self.config.seed());
            (settings.horizon, settings.projected_after) =
                (section.horizon.unwrap_or(settings.horizon), section.projected_after);
            let result =
                with_spinner("Backtesting", || backtest(&self.cities, &self.rates, &settings)).context("[backtest]")?;
            let scores = result.scores(&self.cities);
            stage.write("backtest.csv", &scores_frame(&scores))?;
            stage.write("backtest_outcomes.csv", &outcomes_frame(&self.cities, &result))?;
            Ok(crate::stages::backtest::summary(&scores, &result))
        })
    }

    fn simulate(&self, stage: &Stage, rates: &Rates) -> Result<Forecast> {
        let (model, mut settings) = (self.config.forecast.model(), self.config.forecast_settings());
        if model == DYNAMIC {
            return Ok(forecast_dynamic(&self.cities, rates, self.config.model.filter.as_deref(), &settings)?);
        }
        settings.pairs =
            self.config.fit_named(model).and_then(|options| options.weights.as_deref()).map(read_pairs).transpose()?;
        let mut made = forecast(&self.cities, rates, &saved_fit(stage, model)?, &settings)?;
        if let Some(extents) = &self.config.extents {
            let table = stage.table(cities::TABLE)?;
            let (outlines, points) = (table.column("outline_id")?, table.column("point_source")?);
            for (city, reason) in made
                .dropped
                .iter_mut()
                .filter(|(city, reason)| reason.starts_with("no `") && outlines.text(*city).is_empty())
            {
                *reason += &format!(", {}", why_unplaced(!points.text(*city).is_empty(), extents.within_km));
            }
        }
        Ok(made)
    }
}
