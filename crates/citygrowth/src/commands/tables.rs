use std::path::PathBuf;

use anyhow::{Result, bail};
use citygrowth_cities::Outlines;
use citygrowth_table::TableSource;
use clap::Args;

use crate::console;
use crate::stages::{database, tables};

/// Write the ecozone tables from a saved database, without the grids
#[derive(Args)]
#[command(after_help = "Example:\n  citygrowth tables --database out --by country --out by-country")]
pub struct Tables {
    /// A run's folder, its cities.gpkg or outlines.csv, or a table from `zonal`
    #[arg(long, value_name = "F")]
    database: TableSource,
    /// The columns to group by; by default `region`, if there is one
    #[arg(long, value_name = "COLUMN", value_delimiter = ',')]
    by: Option<Vec<String>>,
    /// The folder for the tables, each as CSV and Markdown
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Tables {
    pub fn run(self) -> Result<()> {
        let table = database::read(&self.database, database::OUTLINES)?;
        if table.column("cities_in_outline").is_ok() {
            bail!(
                "{}: has a row per city, so it repeats some outlines and lacks others. Give the run's folder, or its outlines.csv",
                self.database
            );
        }
        console::say(tables::write(
            &Outlines::from_table(&table)?,
            self.by.as_deref(),
            &self.out,
            &[self.database.path()],
        )?);
        Ok(())
    }
}
