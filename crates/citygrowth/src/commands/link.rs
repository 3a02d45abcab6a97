use std::path::{Path, PathBuf};

use anyhow::Result;
use citygrowth_sources::read_cities_to_link;
use citygrowth_table::TableSource;
use clap::Args;

use super::panel::RecordOptions;
use crate::console;
use crate::files::{check_table_output, read_table, read_table_quietly};
use crate::stages::link::{Linked, free_review_path, load_gazetteer, only_repeats};

/// Link cities to a gazetteer's settlements by name, size and place
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth link --cities un.csv --gazetteer grump.json --review review.csv --out links.csv"
)]
pub struct Link {
    /// Cities with a name and a country: a row each, or their records
    #[arg(long, value_name = "F")]
    cities: TableSource,
    /// Settlements: a table, GRUMP's points or a GeoNames dump
    #[arg(long, value_name = "F")]
    gazetteer: TableSource,
    /// The year of the gazetteer's populations; by default 2000 for GRUMP, else each city's last
    #[arg(long, value_name = "YEAR")]
    year: Option<i32>,
    /// A review file with your decisions
    #[arg(long, value_name = "F")]
    overrides: Option<TableSource>,
    /// Where to list the candidates of doubtful cities. A file with decisions is never replaced
    #[arg(long, value_name = "F")]
    review: Option<PathBuf>,
    #[command(flatten)]
    records: RecordOptions,
    /// The links, a row per city
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Link {
    pub fn run(self) -> Result<()> {
        let inputs =
            || [&self.cities, &self.gazetteer].into_iter().chain(&self.records.data_sources).map(TableSource::path);
        check_table_output(
            &self.out,
            inputs().chain(self.overrides.iter().map(TableSource::path)).chain(self.review.as_deref()),
        )?;
        self.review.iter().try_for_each(|review| check_table_output(review, inputs()))?;

        let gazetteer = load_gazetteer(&self.gazetteer, self.year)?;
        let cities = read_cities_to_link(&read_table(&self.cities)?, &self.records.settings()?, &gazetteer)?;
        console::warn(&cities.warnings);
        let linked = Linked::new(cities, gazetteer, self.overrides.as_ref())?;
        linked.frame().write(&self.out)?;
        let frame = linked.review_frame();
        let is_copy =
            |path: &Path| read_table_quietly(&TableSource::new(path)).is_ok_and(|old| only_repeats(&old, &frame));
        let review = self.review.map(|path| free_review_path(&path, self.overrides.as_ref(), is_copy));
        review.iter().try_for_each(|path| frame.write(path))?;
        console::say(linked.summary(review.as_deref()));
        Ok(())
    }
}
