use std::path::PathBuf;

use anyhow::{Result, bail};
use citygrowth_table::TableSource;
use clap::Args;

use crate::config::Config;
use crate::run::manifest::Manifest;
use crate::sample;

/// Run every stage that a configuration describes
#[derive(Args)]
#[command(after_help = "Example:\n  citygrowth run config/world.toml --data downloads --out world")]
pub struct Run {
    /// A TOML configuration; without one, the built-in sample
    config: Option<PathBuf>,
    /// The folder that the configuration's paths start from; by default, its own
    #[arg(long, value_name = "DIR", requires = "config")]
    data: Option<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// A marked review file, in place of the configuration's
    #[arg(long, value_name = "F")]
    overrides: Option<TableSource>,
    /// City records, in place of the configuration's
    #[arg(long, value_name = "F")]
    records: Option<TableSource>,
    /// Sums from `zonal` or `merge`, in place of reading the grids
    #[arg(long, value_name = "F")]
    sums: Option<TableSource>,
    /// Redo every stage, even those whose inputs and settings have not changed
    #[arg(long)]
    force: bool,
}

impl Run {
    pub fn run(self) -> Result<()> {
        let sample_folder;
        let is_sample = self.config.is_none();
        let path = match self.config {
            Some(path) => path,
            None => {
                sample_folder = tempfile::tempdir()?;
                sample::write_to(sample_folder.path())?
            }
        };
        let given = [
            ("gazetteer", "overrides", self.overrides),
            ("records", "file", self.records),
            ("extents", "sums", self.sums),
        ];
        let replacements =
            given.into_iter().filter_map(|(section, key, source)| Some((section, key, source?))).collect();
        let config = Config::load(&path, self.data.as_deref(), replacements)?;
        if is_sample && !self.force && Manifest::read(&self.out)?.is_some_and(|earlier| earlier.title != config.title) {
            bail!(
                "{}: holds another study's results, which the sample would replace. Name your configuration, or give another `--out`",
                self.out.display()
            );
        }
        crate::run::run(&config, &self.out, self.force)
    }
}
