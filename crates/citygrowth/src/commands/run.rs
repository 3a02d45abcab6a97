use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::config::Config;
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
    overrides: Option<citygrowth_table::TableSource>,
}

impl Run {
    pub fn run(self) -> Result<()> {
        let sample_folder;
        let path = match self.config {
            Some(path) => path,
            None => {
                sample_folder = tempfile::tempdir()?;
                sample::write_to(sample_folder.path())?
            }
        };
        let mut config = Config::load(&path, self.data.as_deref())?;
        if let Some(overrides) = self.overrides {
            config.set_overrides(overrides)?;
        }
        crate::run::run(&config, &self.out)
    }
}
