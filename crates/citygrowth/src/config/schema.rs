//! The sections and keys, which docs/configuration.md describes.

use std::path::PathBuf;

use anyhow::{Context, Result};
use citygrowth_estimate::{Filter, Formula, Model, Specification};
use citygrowth_forecast::UrbanModel;
use citygrowth_table::TableSource;
use citygrowth_weights::Scheme;
use citygrowth_zonal::{Coverage, Layer, Neighbours, PopulationKind, Resolution};
use indexmap::IndexMap;
use serde::Deserialize;

use super::ModelOptions;
use super::values::{OneOrMore, Text};
use crate::stages::forecast::{DYNAMIC, Scenario};

/// In the place of a model to forecast by.
pub const NO_FORECAST: &str = "none";

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    pub title: Option<String>,
    seed: Option<u64>,
    /// Who made the data, for the report.
    #[serde(default)]
    pub credits: Vec<String>,
    /// What each layer is, in the user's words, for the summary.
    #[serde(default)]
    pub provenance: IndexMap<String, String>,
    pub records: Option<Records>,
    pub gazetteer: Option<Gazetteer>,
    pub rates: Option<Rates>,
    pub extents: Option<Extents>,
    pub grids: Option<Grids>,
    pub lecz: Option<Lecz>,
    pub aridity: Option<Aridity>,
    #[serde(default)]
    pub zones: IndexMap<String, OneOrMore<Layer>>,
    #[serde(default)]
    pub tables: Tables,
    #[serde(default)]
    pub weights: Weights,
    #[serde(default)]
    pub model: ModelSection,
    #[serde(default, rename = "fit")]
    pub fits: Vec<ModelOptions>,
    #[serde(default)]
    pub forecast: Forecast,
    pub backtest: Option<Backtest>,
    /// The configuration as the user gave it.
    #[serde(skip)]
    pub as_written: serde_json::Value,
    /// The folder that its paths start from.
    #[serde(skip)]
    pub(super) base: PathBuf,
    /// Every input, with its section.
    #[serde(skip)]
    pub inputs: Vec<(&'static str, PathBuf)>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Records {
    pub file: Text<TableSource>,
    pub data_sources: Option<Text<TableSource>>,
    pub last_year: Option<i32>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gazetteer {
    pub file: Text<TableSource>,
    pub year: Option<i32>,
    pub overrides: Option<Text<TableSource>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rates {
    files: OneOrMore<TableSource>,
    urban: Option<OneOrMore<TableSource>>,
    urban_model: Option<Text<UrbanModel>>,
}

impl Rates {
    /// The tables of rates, the surveys, and how to impute from them.
    pub fn parts(&self) -> (Vec<TableSource>, Vec<TableSource>, UrbanModel) {
        let surveys = self.urban.as_ref().map(OneOrMore::to_vec).unwrap_or_default();
        (self.files.to_vec(), surveys, self.urban_model.as_deref().copied().unwrap_or_default())
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Extents {
    pub file: Text<Layer>,
    pub id: Option<String>,
    pub country: Option<String>,
    pub sums: Option<Text<TableSource>>,
    #[serde(default)]
    pub only: IndexMap<String, OneOrMore<String>>,
    #[serde(default)]
    pub dissolve: bool,
    pub neighbours: Option<Text<Neighbours>>,
    #[serde(default = "default_within_km")]
    pub within_km: f64,
}

fn default_within_km() -> f64 {
    10.0
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grids {
    pub population: Text<Layer>,
    pub population_kind: Option<Text<PopulationKind>>,
    pub area: Option<Text<Layer>>,
    pub land: Option<Text<Layer>>,
    pub elevation: Option<Text<Layer>>,
    pub coverage: Option<Text<Coverage>>,
    pub resolution: Option<Text<Resolution>>,
    pub crs: Option<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lecz {
    pub max_elevation: Option<f64>,
    pub neighbours: Option<Text<Neighbours>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Aridity {
    pub index: Option<Text<Layer>>,
    pub precipitation: Option<Text<Layer>>,
    pub pet: Option<Text<Layer>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tables {
    pub by: Option<OneOrMore<String>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Weights {
    pub power: Option<f64>,
    pub neighbours: Option<usize>,
    pub within_km: Option<f64>,
    pub min_distance_km: Option<f64>,
}

impl Weights {
    /// Gazetteers round coordinates, so two cities may share a point: distances have a floor of 1 km.
    pub fn scheme(&self) -> Result<Scheme> {
        crate::stages::weights::scheme(
            self.power.unwrap_or(1.0),
            self.neighbours,
            self.within_km,
            self.min_distance_km.unwrap_or(1.0),
        )
    }
}

/// What all fits share unless they say otherwise.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModelSection {
    pub formula: Option<Text<Formula>>,
    pub filter: Option<Text<Filter>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Forecast {
    model: Option<String>,
    scenarios: Option<OneOrMore<Scenario>>,
    to: Option<i32>,
    step: Option<i32>,
    draws: Option<usize>,
}

impl Forecast {
    pub fn model(&self) -> &str {
        self.model.as_deref().unwrap_or(DYNAMIC)
    }

    pub fn scenarios(&self) -> Vec<Scenario> {
        self.scenarios.as_ref().map_or(vec![Scenario::MEDIUM], OneOrMore::to_vec)
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Backtest {
    pub origins: Vec<i32>,
    models: Option<OneOrMore<String>>,
    pub horizon: Option<i32>,
    pub projections: Option<Text<TableSource>>,
    pub projected_after: Option<i32>,
}

impl Backtest {
    pub fn models(&self) -> Vec<String> {
        self.models.as_ref().map_or(vec![DYNAMIC.into()], OneOrMore::to_vec)
    }
}

impl Config {
    /// Completes a fit's specification from its own keys and the shared sections.
    pub fn specify(
        &self,
        options: &ModelOptions,
        base: impl FnOnce(Option<Formula>, Model) -> Result<Specification>,
    ) -> Result<Specification> {
        let formula = options.formula.as_deref().or(self.model.formula.as_deref()).cloned();
        let mut specification = base(formula, options.model.context("it has no `model`")?)?;
        (specification.filter, specification.scheme) = (self.model.filter.as_deref().cloned(), self.weights.scheme()?);
        specification.sampling.seed = self.seed();
        if specification.model.is_spatial() || options.has_scheme() {
            specification.coordinates = Some(("longitude".into(), "latitude".into()));
        }
        options.apply(&mut specification)?;
        Ok(specification)
    }

    pub fn forecast_settings(&self) -> citygrowth_forecast::Settings {
        let mut settings = citygrowth_forecast::Settings::until(self.forecast.to.unwrap_or(2050));
        settings.step = self.forecast.step.unwrap_or(settings.step);
        settings.draws = self.forecast.draws.unwrap_or(settings.draws);
        settings.seed = self.seed();
        settings
    }

    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    pub fn fit_named(&self, name: &str) -> Option<&ModelOptions> {
        self.fits.iter().find(|options| options.name() == name)
    }

    pub fn overrides(&self) -> Option<&TableSource> {
        self.gazetteer.as_ref()?.overrides.as_deref()
    }

    /// Every input table, with its section.
    pub(super) fn tables_mut(&mut self) -> Vec<(&'static str, &mut Text<TableSource>)> {
        let records = self
            .records
            .iter_mut()
            .flat_map(|records| [&mut records.file].into_iter().chain(&mut records.data_sources));
        let gazetteer = self
            .gazetteer
            .iter_mut()
            .flat_map(|gazetteer| [&mut gazetteer.file].into_iter().chain(&mut gazetteer.overrides));
        let rates = self
            .rates
            .iter_mut()
            .flat_map(|rates| [&mut rates.files].into_iter().chain(&mut rates.urban))
            .flat_map(|files| &mut files.0);
        in_section("records", records)
            .chain(in_section("gazetteer", gazetteer))
            .chain(in_section("rates", rates))
            .chain(in_section("extents", self.extents.iter_mut().flat_map(|extents| &mut extents.sums)))
            .chain(in_section("backtest", self.backtest.iter_mut().flat_map(|backtest| &mut backtest.projections)))
            .chain(in_section("fit", self.fits.iter_mut().flat_map(|fit| &mut fit.weights)))
            .collect()
    }

    /// Every input grid and vector layer, with its section.
    pub(super) fn layers_mut(&mut self) -> Vec<(&'static str, &mut Text<Layer>)> {
        let grids = self.grids.iter_mut().flat_map(|grids| {
            [&mut grids.population]
                .into_iter()
                .chain(&mut grids.area)
                .chain(&mut grids.land)
                .chain(&mut grids.elevation)
        });
        let aridity = self
            .aridity
            .iter_mut()
            .flat_map(|aridity| [&mut aridity.index, &mut aridity.precipitation, &mut aridity.pet])
            .flatten();
        in_section("extents", self.extents.iter_mut().map(|extents| &mut extents.file))
            .chain(in_section("grids", grids))
            .chain(in_section("aridity", aridity))
            .chain(in_section("zones", self.zones.values_mut().flat_map(|layers| &mut layers.0)))
            .collect()
    }
}

fn in_section<T>(section: &'static str, items: impl Iterator<Item = T>) -> impl Iterator<Item = (&'static str, T)> {
    items.map(move |item| (section, item))
}
