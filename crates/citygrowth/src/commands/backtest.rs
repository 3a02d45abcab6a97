use std::path::PathBuf;

use anyhow::Result;
use citygrowth_estimate::Filter;
use citygrowth_forecast::{BacktestSettings, backtest};
use citygrowth_panel::Panel;
use citygrowth_table::TableSource;
use clap::Args;

use super::growth_model::GrowthModel;
use super::panel::PanelInputs;
use crate::console;
use crate::files::{check_table_output, refuse_repeated_outputs};
use crate::stages::backtest::{outcomes_frame, predictors, scores_frame, summary};

/// Forecast from past years, and score against the records that followed
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth backtest --records records.csv --rates rates.csv --origins 1995,2005 --out backtest.csv"
)]
pub struct Backtest {
    #[command(flatten)]
    inputs: PanelInputs,
    /// The years to forecast from; no model sees a later record
    #[arg(long, alias = "origin", value_name = "YEARS", value_delimiter = ',', default_value = "1985,1995,2005")]
    origins: Vec<i32>,
    /// Tested beside no-growth and last-growth. A method may follow a colon, as in spatial-error:gm
    #[arg(long, alias = "model", value_delimiter = ',', default_value = "pooled,fe,re,dynamic")]
    models: Vec<String>,
    /// The cities to fit and score, such as 'less_developed == 1'
    #[arg(long, value_name = "CONDITIONS")]
    filter: Option<Filter>,
    /// Score the records up to this many years after each origin
    #[arg(long, value_name = "YEARS", default_value_t = 25)]
    horizon: i32,
    /// Someone else's series (city_id, year, population), to score at the latest origin
    #[arg(long, value_name = "F")]
    projections: Option<TableSource>,
    /// The last year that those projections could have seen; by default, the origin
    #[arg(long, value_name = "YEAR", requires = "projections")]
    projected_after: Option<i32>,
    /// Simulated paths per city
    #[arg(long, value_name = "N", default_value_t = 2000)]
    draws: usize,
    /// The seed of the simulations
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Where to write every forecast beside its record
    #[arg(long, value_name = "F")]
    outcomes: Option<PathBuf>,
    /// The scores, in all and by horizon, size and region
    #[arg(long, value_name = "F")]
    out: PathBuf,
    #[command(flatten)]
    growth: GrowthModel,
}

impl Backtest {
    pub fn run(self) -> Result<()> {
        let (outputs, projections) = (|| self.outcomes.iter().chain([&self.out]), self.projections.as_ref());
        outputs().try_for_each(|output| {
            check_table_output(output, self.inputs.paths().chain(projections.map(TableSource::path)))
        })?;
        refuse_repeated_outputs(outputs())?;
        let (cities, rates) = self.inputs.load()?;
        let panel = Panel::build(&cities, &rates);
        let predictors =
            predictors(&self.models, projections, |name| self.growth.specify(name, &cities, &panel, self.seed))?;
        let mut settings = BacktestSettings::new(self.origins.clone(), predictors);
        (settings.filter, settings.horizon, settings.projected_after) =
            (self.filter.clone(), self.horizon, self.projected_after);
        (settings.draws, settings.seed) = (self.draws, self.seed);
        let result = console::with_spinner("Backtesting", || backtest(&cities, &rates, &settings))?;
        let scores = result.scores(&cities);
        scores_frame(&scores).write(&self.out)?;
        self.outcomes.iter().try_for_each(|path| outcomes_frame(&cities, &result).write(path))?;
        console::say(summary(&scores, &result));
        Ok(())
    }
}
