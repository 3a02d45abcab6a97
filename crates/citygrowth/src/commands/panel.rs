use std::path::{Path, PathBuf};

use anyhow::Result;
use citygrowth_forecast::UrbanModel;
use citygrowth_panel::{City, Rates};
use citygrowth_sources::RecordSettings;
use citygrowth_table::TableSource;
use clap::Args;

use crate::console;
use crate::files::check_table_output;
use crate::stages::{database, panel};

/// Build the growth spells with their covariates
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth panel --records records.csv --rates rates.csv --cities out --out panel.csv"
)]
pub struct Panel {
    #[command(flatten)]
    inputs: PanelInputs,
    /// The panel, a row per spell
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Panel {
    pub fn run(self) -> Result<()> {
        check_table_output(&self.out, self.inputs.paths())?;
        let (cities, rates) = self.inputs.load()?;
        let spells = citygrowth_panel::Panel::build(&cities, &rates);
        panel::frame(&cities, &spells).write(&self.out)?;
        console::say(panel::summary(&cities, &rates, &spells));
        Ok(())
    }
}

#[derive(Args)]
pub struct PanelInputs {
    /// City populations, with a row per record or a column per year
    #[arg(long, value_name = "F")]
    records: TableSource,
    #[command(flatten)]
    options: RecordOptions,
    /// Tables of fertility and mortality, by country, state or city
    #[arg(long, value_name = "F", num_args = 1..)]
    rates: Vec<TableSource>,
    /// Surveys of urban rates, such as the DHS, from which to turn national rates into urban ones
    #[arg(long, value_name = "F", num_args = 1.., requires = "rates")]
    urban_rates: Vec<TableSource>,
    /// What urban rates are regressed on: level, trend or interaction [default: level]
    #[arg(long, value_name = "MODEL", requires = "urban_rates")]
    urban_model: Option<UrbanModel>,
    /// A run's folder or cities database, for the ecozones and coordinates
    #[arg(long, value_name = "F")]
    cities: Option<TableSource>,
}

impl PanelInputs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.records]
            .into_iter()
            .chain(&self.options.data_sources)
            .chain(&self.rates)
            .chain(&self.urban_rates)
            .chain(&self.cities)
            .map(TableSource::path)
    }

    pub fn load(&self) -> Result<(Vec<City>, Rates)> {
        let mut cities = panel::load_records(&self.records, &self.options.settings()?)?.cities;
        if let Some(source) = &self.cities {
            console::warn(database::apply(&database::read(source, database::CITIES)?, &mut cities)?);
        }
        let (rates, _) =
            panel::load_rates(&self.rates, &self.urban_rates, self.urban_model.unwrap_or_default(), &cities)?;
        Ok((cities, rates))
    }
}

#[derive(Args)]
pub struct RecordOptions {
    /// The UN's data-source workbook, to keep only observed years and take each city's concept
    #[arg(long, value_name = "F")]
    pub data_sources: Option<TableSource>,
    /// Leave out records after this year, as projections
    #[arg(long, value_name = "YEAR")]
    last_year: Option<i32>,
}

impl RecordOptions {
    pub fn settings(&self) -> Result<RecordSettings> {
        panel::record_settings(self.data_sources.as_ref(), self.last_year)
    }
}
