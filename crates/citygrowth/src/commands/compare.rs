use std::path::PathBuf;

use anyhow::{Result, ensure};
use citygrowth_estimate::{Comparison, Fit};
use clap::Args;

use crate::console;
use crate::files::check_table_output;
use crate::stages::fit::{read, write_comparison};

/// Set saved fits side by side
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth compare out/fits/pooled.json out/fits/re.json --names OLS,RE --out table.tex"
)]
pub struct Compare {
    /// Fits from `fit` or `run`
    #[arg(value_name = "FIT", required = true)]
    fits: Vec<PathBuf>,
    /// A heading for each; by default, its file's name
    #[arg(long, value_delimiter = ',')]
    names: Option<Vec<String>>,
    /// The table: .txt, .csv, .md or .tex
    #[arg(long, value_name = "F")]
    out: Option<PathBuf>,
}

impl Compare {
    pub fn run(self) -> Result<()> {
        self.out.iter().try_for_each(|out| check_table_output(out, self.fits.iter().map(PathBuf::as_path)))?;
        let stem = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let names = self.names.unwrap_or_else(|| self.fits.iter().map(stem).collect());
        let are_distinct = names.iter().enumerate().all(|(index, name)| !names[..index].contains(name));
        ensure!(
            are_distinct && names.len() == self.fits.len(),
            "give `--names` a different name for each of the {} fits",
            self.fits.len()
        );
        let fits: Vec<Fit> = self.fits.iter().map(|path| read(path)).collect::<Result<_>>()?;
        let comparison = Comparison::new(&Vec::from_iter(names.iter().map(String::as_str).zip(&fits)));
        self.out.iter().try_for_each(|out| write_comparison(&comparison, out))?;
        console::say(comparison.to_string().trim_end());
        Ok(())
    }
}
