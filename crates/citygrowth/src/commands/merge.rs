use std::path::PathBuf;

use anyhow::Result;
use citygrowth_table::TableSource;
use clap::Args;

use crate::console::{self, amount, count, tally};
use crate::files::check_table_output;
use crate::shards::merge;

/// Join the shards from `zonal --shard` into the table that a single run gives
#[derive(Args)]
#[command(after_help = "Example:\n  citygrowth merge shards/*.csv --out sums.csv")]
pub struct Merge {
    /// Every shard of one run, in any order
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<TableSource>,
    /// The sums, a row per outline
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Merge {
    pub fn run(self) -> Result<()> {
        check_table_output(&self.out, self.shards.iter().map(TableSource::path))?;
        let sums = merge(&self.shards)?;
        sums.write(&self.out)?;
        let cells =
            |name| sums.column(name).into_iter().flat_map(|values| (0..sums.len()).map(move |row| (values, row)));
        let total = |name| amount(cells(name).filter_map(|(values, row)| values.number(row)).sum());
        console::say(format!(
            "Sums for {} outlines from {} shard(s): {}\n  {} people on {} km²",
            count(sums.len()),
            count(self.shards.len()),
            tally(cells("status").map(|(values, row)| values.text(row))).join(", "),
            total("population"),
            total("area_km2")
        ));
        Ok(())
    }
}
