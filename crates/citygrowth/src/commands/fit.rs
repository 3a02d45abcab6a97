use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use citygrowth_estimate::{Comparison, Method, Specification};
use citygrowth_table::TableSource;
use clap::Args;

use super::model_data::read_data;
use crate::config::ModelOptions;
use crate::console;
use crate::files::{check_table_output, read_table, refuse_overwriting, refuse_repeated_outputs, write_text};
use crate::stages::fit::{Fitted, fit_each, write_comparison, write_draws};

const AFTER_HELP: &str = "\
Examples:
  citygrowth fit --data out/panel.csv --formula 'growth ~ tfr + lecz' --unit city_id --time year \\
    --model re --out re.json
  citygrowth fit --data out/panel.csv --formula 'growth ~ tfr' --unit city_id --time year \\
    --model spatial-error --method bayes --lon longitude --lat latitude --out spatial.json";

/// Fit a panel or spatial regression to any table
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Fit {
    /// A table with a row per unit and period
    #[arg(long, value_name = "F")]
    data: TableSource,
    /// The column that identifies a city; with --weights, by default `id`
    #[arg(long, value_name = "C")]
    unit: Option<String>,
    /// The column that identifies a period
    #[arg(long, value_name = "C")]
    time: Option<String>,
    /// The column of longitudes, for weights by distance
    #[arg(long, value_name = "C", requires = "lat")]
    lon: Option<String>,
    /// The column of latitudes
    #[arg(long, value_name = "C", requires = "lon")]
    lat: Option<String>,
    /// The fit, as JSON. With --by, each value is added to the name
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// Also write a regression table: .txt, .csv, .md or .tex
    #[arg(long, value_name = "F")]
    table: Option<PathBuf>,
    /// Write every draw: .json for ArviZ, or .csv for R's posterior
    #[arg(long = "save-draws", value_name = "F")]
    draws_file: Option<PathBuf>,
    #[command(flatten)]
    options: ModelOptions,
}

impl Fit {
    pub fn run(self) -> Result<()> {
        let inputs = || [&self.data].into_iter().chain(self.options.weights.as_deref()).map(TableSource::path);
        refuse_overwriting(&self.out, inputs())?;
        self.table.iter().chain(&self.draws_file).try_for_each(|path| check_table_output(path, inputs()))?;
        refuse_repeated_outputs(self.table.iter().chain(&self.draws_file).chain([&self.out]))?;
        let (formula, model) =
            self.options.formula.as_deref().zip(self.options.model).context("give `--formula` and `--model`")?;
        let mut specification = Specification::new(formula.clone(), model);
        (specification.unit, specification.time) = (self.unit.clone(), self.time.clone());
        specification.coordinates = self.lon.clone().zip(self.lat.clone());
        self.options.apply(&mut specification)?;
        ensure!(self.lon.is_some() || !self.options.has_scheme(), "weights by distance need `--lon` and `--lat`");
        ensure!(
            self.draws_file.is_none() || specification.method() == Method::Bayes,
            "`--save-draws` needs `--method bayes`"
        );

        let table = read_table(&self.data)?;
        self.options.read_weights(&mut specification)?;
        if specification.pairs.is_some() && self.unit.is_none() {
            specification.unit = table.column("id").ok().map(|ids| ids.name().to_owned());
        }
        let by = self.options.by.as_deref();
        let data = read_data(&table, &specification, by)?;
        let fits = fit_each(&data, &specification, by).with_context(|| self.data.path().display().to_string())?;
        for Fitted { part, fit, draws } in &fits {
            let place =
                |path: &Path| refuse_overwriting(&with_part(path, part), inputs()).map(|()| with_part(path, part));
            write_text(&place(&self.out)?, &fit.to_json())?;
            if let Some((draws, path)) = draws.as_ref().zip(self.draws_file.as_deref()) {
                write_draws(draws, &place(path)?)?;
            }
        }
        let name = self.options.name();
        let comparison = Comparison::new(&Vec::from_iter(
            fits.iter().map(|each| (each.part.as_deref().unwrap_or(&name), &each.fit)),
        ));
        self.table.iter().try_for_each(|path| write_comparison(&comparison, path))?;
        console::say(if by.is_some() { comparison.to_string() } else { fits[0].fit.to_string() }.trim_end());
        Ok(())
    }
}

/// `fit.json` for Asia is `fit-Asia.json`.
fn with_part(path: &Path, part: &Option<String>) -> PathBuf {
    let Some(part) = part else { return path.to_owned() };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (stem, extensions) = name.split_at(name.find('.').unwrap_or(name.len()));
    path.with_file_name(format!("{stem}-{part}{extensions}"))
}
