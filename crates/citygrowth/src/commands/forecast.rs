use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use citygrowth_estimate::{Filter, Formula, Model, fit};
use citygrowth_forecast::{Settings, growth_specification, panel_data};
use citygrowth_panel::Panel;
use clap::Args;

use super::panel::PanelInputs;
use crate::console;
use crate::files::check_table_output;
use crate::stages::forecast;

/// Forecast city populations, with intervals
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth forecast --records records.csv --rates rates.csv --to 2050 --out forecast.csv"
)]
pub struct Forecast {
    #[command(flatten)]
    inputs: PanelInputs,
    /// pooled, fe or re
    #[arg(long, default_value = "re")]
    model: Model,
    /// A model of `growth` in the panel's columns; by default, Kim's terms
    #[arg(long)]
    formula: Option<Formula>,
    /// The spells to fit, and so the cities to forecast, such as 'less_developed == 1'
    #[arg(long, value_name = "CONDITIONS")]
    filter: Option<Filter>,
    /// A saved fit to forecast from, in place of fitting anew
    #[arg(long, value_name = "F", conflicts_with_all = ["model", "formula", "filter"])]
    fit: Option<PathBuf>,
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
    /// The forecast, a row per city and year
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Forecast {
    pub fn run(self) -> Result<()> {
        for output in self.dropped.iter().chain([&self.out]) {
            check_table_output(output, self.inputs.paths().chain(self.fit.as_deref()))?;
        }
        let mut settings = Settings::until(self.to);
        (settings.step, settings.draws, settings.seed) = (self.step, self.draws, self.seed);
        settings.check()?;
        let (cities, rates) = self.inputs.load()?;
        let fitted = match &self.fit {
            Some(path) => crate::stages::fit::read(path)?,
            None => {
                let panel = Panel::build(&cities, &rates);
                let mut specification = growth_specification(&cities, &panel, self.formula, self.model)?;
                specification.filter = self.filter;
                fit(&panel_data(&cities, &panel), &specification).context("the growth model")?
            }
        };
        let made = forecast::within_filter(&cities, &rates, &fitted, &settings)?;
        let summary = forecast::summary(&cities, &made, &settings);
        if made.cities.is_empty() {
            bail!("no city can be forecast. {summary}");
        }
        forecast::frame(&cities, &made).write(&self.out)?;
        self.dropped.iter().try_for_each(|path| forecast::dropped_frame(&cities, &made).write(path))?;
        console::say(format!("{fitted}\n{summary}"));
        Ok(())
    }
}
