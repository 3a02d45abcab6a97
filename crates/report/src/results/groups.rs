//! Forecasts for groups of cities.

use indexmap::IndexMap;

use super::{Files, Interval};
use crate::Result;

pub struct Group {
    /// `all`, `region`, `country`, `size`, `lecz` or `aridity`.
    pub grouping: String,
    pub name: String,
    /// In order of year, and never empty.
    pub steps: Vec<Step>,
}

pub struct Step {
    pub year: i32,
    pub cities: f64,
    pub tfr: Option<f64>,
    /// The quartiles across cities, in percent a year.
    pub growth: Option<[f64; 3]>,
    pub people: Interval,
    pub lecz: Option<Interval>,
    pub dryland: Option<Interval>,
}

impl Group {
    pub fn last(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }
}

pub fn read(files: Files, name: &str) -> Result<Vec<Group>> {
    let Some(sheet) = files.sheet(name)? else { return Ok(Vec::new()) };
    let (groupings, names) = (sheet.texts("grouping")?, sheet.texts("group")?);
    let (years, cities, tfr) = (sheet.years("year")?, sheet.numbers("cities")?, sheet.any_numbers("tfr")?);
    let (lower, middle, upper) =
        (sheet.any_numbers("growth_q25")?, sheet.any_numbers("growth_median")?, sheet.any_numbers("growth_q75")?);
    let (people, lecz, dryland) =
        (sheet.required_intervals("people_")?, sheet.intervals("lecz_")?, sheet.intervals("dryland_")?);
    let quartiles = |row: usize| Some([lower[row]?, middle[row]?, upper[row]?]);

    let mut steps: IndexMap<(&str, &str), Vec<Step>> = IndexMap::new();
    for row in sheet.rows() {
        steps.entry((groupings[row], names[row])).or_default().push(Step {
            year: years[row],
            cities: cities[row],
            tfr: tfr[row],
            growth: quartiles(row),
            people: people[row],
            lecz: lecz[row],
            dryland: dryland[row],
        });
    }
    steps.values_mut().for_each(|steps| steps.sort_by_key(|step| step.year));
    Ok(steps.into_iter().map(|((by, name), steps)| Group { grouping: by.into(), name: name.into(), steps }).collect())
}
