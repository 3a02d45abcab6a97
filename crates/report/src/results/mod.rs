//! Reads a run's files.

mod cities;
mod groups;
mod manifest;
mod scores;
mod sheet;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use citygrowth_estimate::Fit;

pub use self::cities::{City, Link, Spell};
pub use self::groups::{Group, Step};
pub use self::manifest::{MANIFEST, Manifest};
pub use self::scores::Score;
pub use self::sheet::{Files, Interval, Sheet};
use crate::{Error, Result};

/// What several sections draw on. Each is empty if the run lacks its files.
pub struct Run<'a> {
    pub files: Files<'a>,
    pub manifest: Manifest,
    /// The largest first.
    pub cities: Vec<City>,
    /// Under the first scenario of fertility.
    pub groups: Vec<Group>,
    /// All cities under each other scenario of fertility, by its name.
    pub scenarios: Vec<(&'static str, Group)>,
    pub scores: Vec<Score>,
    pub fits: Vec<(String, Fit)>,
}

impl<'a> Run<'a> {
    pub fn read(paths: &'a BTreeMap<String, PathBuf>, manifest_json: Option<&str>) -> Result<Self> {
        let files = Files(paths);
        let mut scenarios = Vec::new();
        for name in ["low", "medium", "high"] {
            let groups = groups::read(files, &format!("forecast_summary-{name}.csv"))?;
            scenarios.extend(groups.into_iter().find(|group| group.grouping == "all").map(|all| (name, all)));
        }
        Ok(Self {
            files,
            manifest: manifest_json
                .map_or(Ok(Manifest::default()), |text| Manifest::parse(text, Path::new(MANIFEST)))?,
            cities: cities::read(files)?,
            groups: groups::read(files, "forecast_summary.csv")?,
            scenarios,
            scores: scores::read(files)?,
            fits: read_fits(files)?,
        })
    }

    /// The forecast for all cities together.
    pub fn total(&self) -> Option<&Group> {
        self.groups_by("all").next()
    }

    pub fn groups_by(&self, grouping: &'static str) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(move |group| group.grouping == grouping)
    }

    pub fn forecast_cities(&self) -> impl Iterator<Item = &City> {
        self.cities.iter().filter(|city| !city.forecast.is_empty())
    }

    pub fn last_forecast_year(&self) -> Option<i32> {
        self.cities.iter().filter_map(|city| Some(city.forecast.last()?.0)).max()
    }

    /// The scenario of fertility behind the files that have plain names.
    pub fn first_scenario(&self) -> &str {
        let given = &self.manifest.configuration["forecast"]["scenarios"];
        given[0].as_str().or(given.as_str()).unwrap_or("medium")
    }

    /// The name of the model that made the forecast, if the run says.
    pub fn forecast_model(&self) -> Option<&str> {
        let configured = self.manifest.configuration["forecast"]["model"].as_str();
        configured.or(self.files.0.contains_key("fits/dynamic.csv").then_some("dynamic"))
    }
}

fn read_fits(files: Files) -> Result<Vec<(String, Fit)>> {
    let read = |(name, path): (&str, &Path)| {
        let text = std::fs::read_to_string(path).map_err(|cause| Error::unreadable(path, cause))?;
        Ok((name.to_owned(), Fit::from_json(&text).map_err(|problem| Error::file(path, problem))?))
    };
    let mut fits: Vec<(String, Fit)> = files.matching("fits/", ".json").map(read).collect::<Result<_>>()?;
    // The run's own table has them in the order of the configuration.
    if let Some(table) = files.sheet("tables/regressions.csv")? {
        fits.sort_by_key(|(name, _)| table.0.columns().position(|column| column.name() == name).unwrap_or(usize::MAX));
    }
    Ok(fits)
}
