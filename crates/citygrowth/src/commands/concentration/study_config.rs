//! The configuration of a study, checked before any data are read.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use citygrowth_concentration::Specification;
use citygrowth_sources::{Country, Resolved};
use citygrowth_table::TableSource;
use indexmap::IndexMap;
use serde::Deserialize;

use super::model::imputation;
use crate::config::read_toml;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    pub first_year: u16,
    pub last_year: u16,
    pub step: u16,
    order: Option<usize>,
    imputations: Option<usize>,
    iterations: Option<usize>,
    seed: Option<u64>,
    files: Files<String>,
    regions: IndexMap<String, Vec<String>>,
    #[serde(rename = "model")]
    pub models: Vec<ModelConfig>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Files<T> {
    pub penn_world_table: T,
    pub barro_lee: T,
    pub primacy_percent: T,
    pub urban_population: T,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModelConfig {
    pub name: String,
    formula: String,
    smooth: Option<String>,
    roughness: Option<f64>,
    #[serde(default)]
    groups: Vec<String>,
    #[serde(default)]
    endogenous: Vec<String>,
    #[serde(default)]
    instruments: Vec<String>,
    /// The paper's coefficients with imputation, and its `n`.
    #[serde(default)]
    pub paper: IndexMap<String, f64>,
    #[serde(default)]
    pub paper_listwise: IndexMap<String, f64>,
    /// The paper's p-values, under the name of a grouping or of two groups as `A / B`.
    #[serde(default)]
    pub paper_tests: IndexMap<String, f64>,
}

impl Config {
    pub fn load(path: &Path) -> Result<Self> {
        let config: Self = read_toml(path)?;
        config.check().with_context(|| path.display().to_string())?;
        Ok(config)
    }

    fn check(&self) -> Result<()> {
        let span = self.last_year.saturating_sub(self.first_year);
        ensure!(
            (1..=200).contains(&span) && span.is_multiple_of(self.step),
            "`last_year` must be a whole number of steps after `first_year`, and at most 200 years"
        );
        self.countries()?;
        let mut names = HashSet::new();
        for model in &self.models {
            let name = &model.name;
            ensure!(
                !name.is_empty() && *name == file_name(name),
                "the model `{name}` cannot name a file. Use a-z, 0-9 and `-`"
            );
            ensure!(names.insert(name), "two models are called `{name}`. Give each its own `name`");
            self.specifications(model).with_context(|| format!("the model `{name}`"))?;
        }
        Ok(())
    }

    /// Each country with its region.
    pub fn countries(&self) -> Result<Vec<(&'static Country, &str)>> {
        let mut countries: Vec<(&Country, &str)> = Vec::new();
        for (region, name) in
            self.regions.iter().flat_map(|(region, names)| names.iter().map(move |name| (region, name)))
        {
            let Resolved::One(country) = Country::resolve(name) else {
                bail!("`{name}` in [regions] is not one present-day country. Give its ISO3 code");
            };
            ensure!(countries.iter().all(|(known, _)| *known != country), "`{name}` is in [regions] twice. Keep one");
            countries.push((country, region));
        }
        Ok(countries)
    }

    /// One for each of the model's groupings, or one without.
    pub fn specifications(&self, model: &ModelConfig) -> Result<Vec<Specification>> {
        let settings = imputation(self.imputations, self.iterations, self.seed);
        let mut base = Specification::linear(model.formula.parse()?);
        (base.smooth, base.order, base.imputation) =
            (model.smooth.clone(), self.order.unwrap_or(base.order), Some(settings));
        (base.endogenous, base.instruments) = (model.endogenous.clone(), model.instruments.clone());
        base.roughness = model.roughness;
        let grouped = |index: usize| {
            let mut specification = base.clone();
            specification.group = model.groups.get(index).cloned();
            specification.check()?;
            Ok(specification)
        };
        (0..model.groups.len().max(1)).map(grouped).collect()
    }

    pub fn files_in(&self, folder: &Path) -> Result<Files<TableSource>> {
        let place = |text: &String| {
            let source: TableSource = text.parse().map_err(anyhow::Error::msg)?;
            let path = folder.join(source.path());
            ensure!(
                path.exists(),
                "{}: does not exist. Correct [files], or give its folder with `--data`",
                path.display()
            );
            Ok(source.at(path))
        };
        Ok(Files {
            penn_world_table: place(&self.files.penn_world_table)?,
            barro_lee: place(&self.files.barro_lee)?,
            primacy_percent: place(&self.files.primacy_percent)?,
            urban_population: place(&self.files.urban_population)?,
        })
    }
}

impl ModelConfig {
    pub fn mentions(&self, variable: &str) -> bool {
        [&self.formula].into_iter().chain(&self.smooth).chain(&self.instruments).any(|text| text.contains(variable))
    }
}

pub fn file_name(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "-")
}
