use std::path::{Path, PathBuf};

use anyhow::Result;
use citygrowth_cities::read_ecozones;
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
    /// Tables of national fertility and mortality
    #[arg(long, value_name = "F", num_args = 1..)]
    rates: Vec<TableSource>,
    /// A run's folder or cities database, for the ecozones
    #[arg(long, value_name = "F")]
    cities: Option<TableSource>,
}

impl PanelInputs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.records]
            .into_iter()
            .chain(&self.options.data_sources)
            .chain(&self.rates)
            .chain(&self.cities)
            .map(TableSource::path)
    }

    pub fn load(&self) -> Result<(Vec<City>, Rates)> {
        let mut cities = panel::load_records(&self.records, &self.options.settings()?)?.cities;
        if let Some(source) = &self.cities {
            let ecozones = read_ecozones(&database::read(source, database::CITIES)?)?;
            let absent = cities.iter().filter(|city| !ecozones.contains_key(&city.id)).count();
            console::warn(
                (absent > 0).then(|| format!("{source}: lacks {absent} of the cities, which so have no ecozones")),
            );
            cities.iter_mut().for_each(|city| city.ecozones = ecozones.get(&city.id).copied().unwrap_or_default());
        }
        Ok((cities, panel::load_rates(&self.rates)?))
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
