use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use citygrowth_estimate::{Filter, fit};
use citygrowth_forecast::{Settings, forecast_dynamic, panel_data};
use citygrowth_panel::Panel;
use citygrowth_table::TableSource;
use clap::Args;

use super::growth_model::GrowthModel;
use super::panel::PanelInputs;
use crate::console;
use crate::files::{check_table_output, refuse_repeated_outputs};
use crate::stages::forecast::{self, DYNAMIC, Scenario};
use crate::stages::weights_file::read_pairs;

/// Forecast city populations, with intervals
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth forecast --records records.csv --rates rates.csv --to 2050 --out forecast.csv"
)]
pub struct Forecast {
    #[command(flatten)]
    inputs: PanelInputs,
    /// dynamic, pooled, fe, re or spatial-error
    #[arg(long, default_value = DYNAMIC)]
    model: String,
    /// The projection of fertility: low, medium or high
    #[arg(long, default_value = "medium")]
    scenario: Scenario,
    /// The spells to fit, and so the cities to forecast, such as 'less_developed == 1'
    #[arg(long, value_name = "CONDITIONS")]
    filter: Option<Filter>,
    /// A saved fit to forecast from, in place of fitting anew
    #[arg(long, value_name = "F", conflicts_with_all = ["model", "filter"])]
    fit: Option<PathBuf>,
    /// The weights file that the saved fit was given
    #[arg(long, value_name = "F", requires = "fit")]
    weights: Option<TableSource>,
    /// The last year
    #[arg(long, value_name = "YEAR")]
    to: i32,
    /// Years between the years reported
    #[arg(long, value_name = "YEARS", default_value_t = 5)]
    step: i32,
    /// Simulated paths per city
    #[arg(long, value_name = "N", default_value_t = 2000)]
    draws: usize,
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Where to list the cities that have no forecast, with the reasons
    #[arg(long, value_name = "F")]
    dropped: Option<PathBuf>,
    /// Where to write growth and people by region, country, size and ecozone
    #[arg(long, value_name = "F")]
    summary: Option<PathBuf>,
    /// The forecast, a row per city and year
    #[arg(long, value_name = "F")]
    out: PathBuf,
    #[command(flatten)]
    growth: GrowthModel,
}

impl Forecast {
    pub fn run(self) -> Result<()> {
        let outputs = || self.dropped.iter().chain(&self.summary).chain([&self.out]);
        let inputs =
            || self.inputs.paths().chain(self.fit.as_deref()).chain(self.weights.iter().map(TableSource::path));
        outputs().try_for_each(|output| check_table_output(output, inputs()))?;
        refuse_repeated_outputs(outputs())?;
        ensure!(
            self.model != DYNAMIC || !self.growth.is_given(),
            "a formula, method, group or weights need a model to fit, such as `--model re`"
        );
        let mut settings = Settings::until(self.to);
        (settings.step, settings.draws, settings.seed) = (self.step, self.draws, self.seed);
        settings.check()?;
        settings.pairs = self.weights.as_ref().map(read_pairs).transpose()?;
        let (cities, rates) = self.inputs.load()?;
        let rates = self.scenario.apply(&rates)?;
        let fitted = match &self.fit {
            Some(path) => Some(crate::stages::fit::read(path)?),
            None if self.model == DYNAMIC => None,
            None => {
                let panel = Panel::build(&cities, &rates);
                let mut specification = self.growth.specify(&self.model, &cities, &panel, self.seed)?;
                specification.filter.clone_from(&self.filter);
                Some(fit(&panel_data(&cities, &panel), &specification).context("the growth model")?)
            }
        };
        console::warn(fitted.iter().filter_map(|fitted| fitted.warning()));
        let made = console::with_spinner("Forecasting", || match &fitted {
            Some(fitted) => citygrowth_forecast::forecast(&cities, &rates, fitted, &settings),
            None => forecast_dynamic(&cities, &rates, self.filter.as_ref(), &settings),
        })?;
        let summary = forecast::summary(&cities, &made, &settings);
        if made.cities.is_empty() {
            bail!("no city can be forecast. {summary}");
        }
        forecast::frame(&cities, &made).write(&self.out)?;
        self.dropped.iter().try_for_each(|path| forecast::dropped_frame(&cities, &made).write(path))?;
        self.summary
            .iter()
            .try_for_each(|path| forecast::groups_frame(&cities, &rates, &made, &settings).write(path))?;
        fitted.iter().for_each(console::say);
        console::say(summary);
        Ok(())
    }
}
