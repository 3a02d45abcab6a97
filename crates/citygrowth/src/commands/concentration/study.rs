use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use citygrowth_concentration::{EqualityTest, Estimates, Fit, fit};
use citygrowth_estimate::Data;
use citygrowth_table::{Frame, TableSource};
use clap::Args;
use indexmap::IndexMap;
use rayon::prelude::*;

use super::charts;
use super::study_config::{Config, ModelConfig, file_name};
use super::study_panel::{self, LARGE_CITY_SHARE};
use crate::console;
use crate::files::{refuse_overwriting, write_text};

const AFTER_HELP: &str = "\
Example:
  citygrowth concentration study config/concentration.toml --data economy --out study";

/// Run the study of concentration and productivity growth, and set its results beside the paper's
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Study {
    /// The study's countries, years and models, in TOML
    config: PathBuf,
    /// The folder of the files that it names; by default, its own
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// City populations by year, for the models of the share in large cities
    #[arg(long, value_name = "F")]
    cities: Option<TableSource>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// A model's fits, one for each grouping.
type Fitted<'a> = (&'a ModelConfig, Vec<Fit>);

impl Study {
    pub fn run(self) -> Result<()> {
        let config = Config::load(&self.config)?;
        let files = config.files_in(self.data.as_deref().or(self.config.parent()).unwrap_or(Path::new("")))?;
        let tables = [&files.penn_world_table, &files.barro_lee, &files.primacy_percent, &files.urban_population];
        let inputs: Vec<&Path> =
            tables.into_iter().chain(&self.cities).map(TableSource::path).chain([&*self.config]).collect();
        let place = |name: &str| refuse_overwriting(&self.out.join(name), inputs.clone()).map(|()| self.out.join(name));
        let (panel_path, coefficients_path, tests_path) =
            (place("panel.csv")?, place("coefficients.csv")?, place("tests.csv")?);

        let panel = study_panel::build(&config, &files, self.cities.as_ref())?;
        let (models, skipped): (Vec<_>, Vec<_>) =
            config.models.iter().partition(|model| self.cities.is_some() || !model.mentions(LARGE_CITY_SHARE));
        console::warn(
            skipped.iter().map(|model| format!("{}: is not fitted, because it needs `--cities`", model.name)),
        );
        let data = study_panel::as_data(&panel);
        let fitted: Vec<Result<Fitted>> = console::with_spinner("Fitting", || {
            let name = |model: &ModelConfig| format!("{}: the model `{}`", self.config.display(), model.name);
            models.par_iter().map(|model| fit_model(&config, model, &data).with_context(|| name(model))).collect()
        });
        let fitted: Vec<Fitted> = fitted.into_iter().collect::<Result<_>>()?;

        panel.write(&panel_path)?;
        for (model, fit) in fitted.iter().flat_map(|(model, fits)| fits.iter().map(move |fit| (model, fit))) {
            let name = fit.group.as_ref().map_or(model.name.clone(), |group| format!("{}.{group}", model.name));
            console::warn(fit.notes.iter().map(|note| format!("{name}: {note}")));
            write_text(&place(&format!("fits/{name}.json"))?, &fit.to_json())?;
            for curve in &fit.curves {
                let part = curve.group.as_deref().map_or("all".into(), file_name);
                let chart = charts::curves(fit, std::slice::from_ref(curve));
                write_text(&place(&format!("curves/{name}.{part}.svg"))?, &chart.to_svg())?;
            }
        }
        let coefficients: Vec<Coefficient> = fitted.iter().flat_map(coefficients).collect();
        coefficient_frame(&coefficients).write(&coefficients_path)?;
        test_frame(&fitted).write(&tests_path)?;
        console::say(summary(&coefficients));
        Ok(())
    }
}

fn fit_model<'a>(config: &Config, model: &'a ModelConfig, data: &Data) -> Result<Fitted<'a>> {
    let fits: Vec<Fit> = config.specifications(model)?.iter().map(|each| fit(data, each)).collect::<Result<_, _>>()?;
    let is_term = |key: &String| key == "n" || fits[0].estimates.coefficients.contains_key(key);
    if let Some(key) = model.paper.keys().chain(model.paper_listwise.keys()).find(|key| !is_term(key)) {
        bail!("the paper's `{key}` is not one of its terms. Correct the name, or remove it");
    }
    let known: Vec<String> = fits.iter().flat_map(tests).map(|(comparison, _)| comparison).collect();
    if let Some(key) = model.paper_tests.keys().find(|key| !known.contains(key)) {
        bail!("the paper's `{key}` is not one of its tests. They are: {}", known.join(", "));
    }
    Ok((model, fits))
}

struct Coefficient<'a> {
    model: &'a str,
    missing: &'static str,
    term: &'a str,
    ours: &'a Estimates,
    paper: &'a IndexMap<String, f64>,
}

impl Coefficient<'_> {
    fn paper(&self, key: &str) -> Option<f64> {
        self.paper.get(key).copied()
    }
}

/// From the fit of the first grouping.
fn coefficients<'a>((model, fits): &'a Fitted) -> Vec<Coefficient<'a>> {
    let listwise = fits[0].imputation.as_ref().map_or(Some(&fits[0].estimates), |imputed| imputed.listwise.as_ref());
    let mut rows = Vec::new();
    for (missing, ours, paper) in
        [("imputed", Some(&fits[0].estimates), &model.paper), ("listwise", listwise, &model.paper_listwise)]
    {
        let Some(ours) = ours else { continue };
        rows.extend(ours.coefficients.keys().map(|term| Coefficient {
            model: &model.name,
            missing,
            term,
            ours,
            paper,
        }));
    }
    rows
}

fn coefficient_frame(rows: &[Coefficient]) -> Frame {
    Frame::new()
        .text("model", rows.iter().map(|row| row.model))
        .text("missing", rows.iter().map(|row| row.missing))
        .text("term", rows.iter().map(|row| row.term))
        .numbers("estimate", rows.iter().map(|row| row.ours.coefficients[row.term]))
        .numbers("std_error", rows.iter().map(|row| row.ours.std_errors[row.term]))
        .integers("n", rows.iter().map(|row| row.ours.n as i64))
        .numbers("paper_estimate", rows.iter().map(|row| row.paper(row.term)))
        .numbers("paper_n", rows.iter().map(|row| row.paper("n")))
}

/// Each test under its name: the grouping's for all groups, and `A / B` for a pair.
fn tests(fit: &Fit) -> impl Iterator<Item = (String, &EqualityTest)> {
    let overall = fit.group.clone().zip(fit.equality_test.as_ref());
    overall.into_iter().chain(fit.pairwise_tests.iter().map(|test| (test.groups.join(" / "), test)))
}

fn test_frame(fitted: &[Fitted]) -> Frame {
    let rows = || {
        fitted.iter().flat_map(|(model, fits)| fits.iter().flat_map(tests).map(move |(name, test)| (model, name, test)))
    };
    Frame::new()
        .text("model", rows().map(|(model, ..)| &model.name))
        .text("comparison", rows().map(|(_, name, _)| name))
        .integers("n", rows().map(|(.., test)| test.n as i64))
        .numbers("z", rows().map(|(.., test)| test.z))
        .numbers("p", rows().map(|(.., test)| test.p))
        .numbers("paper_p", rows().map(|(model, name, _)| model.paper_tests.get(&name).copied()))
}

/// The coefficients that the paper reports.
fn summary(rows: &[Coefficient]) -> String {
    let line = |[model, missing, term, estimate, error, n, paper]: [&str; 7]| {
        format!("{model:18} {missing:9} {term:15} {estimate:>9} {error:>10} {n:>5} {paper:>8}")
    };
    let reported = rows.iter().filter_map(|row| {
        let figures = [row.ours.coefficients[row.term], row.ours.std_errors[row.term], row.paper(row.term)?];
        let [estimate, error, paper] = figures.map(|figure| format!("{figure:.4}"));
        Some(line([row.model, row.missing, row.term, &estimate, &error, &row.ours.n.to_string(), &paper]))
    });
    let header = line(["model", "missing", "term", "estimate", "std. error", "n", "paper"]);
    [header].into_iter().chain(reported).collect::<Vec<_>>().join("\n")
}
