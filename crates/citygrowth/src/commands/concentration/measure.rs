use std::collections::BTreeSet;
use std::num::NonZeroU16;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use citygrowth_concentration::{Measures, measure};
use citygrowth_table::{Frame, TableSource};
use clap::Args;

use super::cities::{CountryCities, read_cities};
use super::national::read_urban_totals;
use crate::console::{self, count};
use crate::files::check_table_output;

pub const LARGE_CITY: f64 = 750_000.0;

const AFTER_HELP: &str = "\
Example:
  citygrowth concentration measure --records out/city_records.csv --forecast out/forecast.csv \\
    --step 5 --out primacy.csv";

/// Tabulate primacy and the share of urban people in large cities, by country and year
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Measure {
    /// City populations by year, in any layout that `panel` reads; or a run's folder or cities database
    #[arg(long, value_name = "F", required_unless_present = "forecast")]
    records: Option<TableSource>,
    /// A forecast, whose medians continue the records
    #[arg(long, value_name = "F")]
    forecast: Option<TableSource>,
    /// National urban populations, in people. Without them, shares are of the listed cities' total
    #[arg(long, value_name = "F")]
    urban: Option<TableSource>,
    /// A city is large above this many people
    #[arg(long, value_name = "N", default_value_t = LARGE_CITY)]
    threshold: f64,
    /// Keep the years that are multiples of this
    #[arg(long, value_name = "N", default_value = "1")]
    step: NonZeroU16,
    /// The table
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

struct Row<'a> {
    country: &'a str,
    year: i32,
    cities: &'a CountryCities,
    measures: Measures,
    urban_population: Option<f64>,
}

impl Measure {
    pub fn run(self) -> Result<()> {
        check_table_output(
            &self.out,
            [&self.records, &self.forecast, &self.urban].into_iter().flatten().map(TableSource::path),
        )?;
        let threshold = self.threshold;
        ensure!(threshold.is_finite() && threshold >= 0.0, "`--threshold` is {threshold}. Give a number of people");
        let countries = read_cities(self.records.as_ref(), self.forecast.as_ref())?;
        let totals = self.urban.as_ref().map(read_urban_totals).transpose()?;

        let mut rows = Vec::new();
        for (country, cities) in &countries {
            let years: BTreeSet<i32> = cities.populations.iter().flat_map(|city| city.years()).collect();
            for year in years.into_iter().filter(|year| year % i32::from(self.step.get()) == 0) {
                let Some(measures) = measure(&cities.populations, year, threshold) else { continue };
                let urban_population = match &totals {
                    Some(totals) => totals.get(country).and_then(|total| total.at(year)),
                    None => Some(measures.listed_population),
                };
                rows.push(Row { country, year, cities, measures, urban_population });
            }
        }
        ensure!(
            !rows.is_empty(),
            "no city has a population in a year that is a multiple of {}. Lower `--step`",
            self.step
        );
        frame(&rows, if totals.is_some() { "national" } else { "listed" }).write(&self.out)?;
        warn_of_gaps(&rows);
        let basis =
            if totals.is_some() { "national urban totals" } else { "the listed cities, not of all urban people" };
        let measured = BTreeSet::from_iter(rows.iter().map(|row| row.country)).len();
        console::say(format!(
            "Concentration: {} rows for {} countries. Shares are of {basis}",
            count(rows.len()),
            count(measured)
        ));
        Ok(())
    }
}

fn frame(rows: &[Row], basis: &str) -> Frame {
    let share =
        |of: fn(&Measures, f64) -> Option<f64>| rows.iter().map(move |row| of(&row.measures, row.urban_population?));
    Frame::new()
        .text("country", rows.iter().map(|row| row.country))
        .integers("year", rows.iter().map(|row| i64::from(row.year)))
        .numbers("primacy", share(Measures::primacy))
        .numbers("large_city_share", share(Measures::large_city_share))
        .text("largest_city", rows.iter().map(|row| &row.cities.names[row.measures.largest]))
        .numbers("largest_population", rows.iter().map(|row| row.measures.largest_population))
        .numbers("large_city_population", rows.iter().map(|row| row.measures.large_city_population))
        .numbers("urban_population", rows.iter().map(|row| row.urban_population))
        .text("basis", rows.iter().map(|_| basis))
        .integers("cities", rows.iter().map(|row| row.measures.cities as i64))
        .integers("cities_missing", rows.iter().map(|row| (row.cities.names.len() - row.measures.cities) as i64))
}

fn warn_of_gaps(rows: &[Row]) {
    let warn = |problem: &str, applies: fn(&Row) -> bool| {
        let found: Vec<&Row> = rows.iter().filter(|row| applies(row)).collect();
        let describe =
            |row: &&Row| format!("{} row(s), such as {} in {}, {problem}", count(found.len()), row.country, row.year);
        console::warn(found.first().map(describe));
    };
    warn("have no urban total, so their shares are empty", |row| row.urban_population.is_none());
    warn("lie outside the records of the largest city, so their shares are empty", |row| row.measures.lacks_largest);
    warn("lie outside the records of a large city, so their share in large cities is empty", |row| {
        !row.measures.lacks_largest && row.measures.lacks_large_city
    });
    warn("lie outside the records of smaller cities, which are not counted", |row| {
        !row.measures.lacks_largest && !row.measures.lacks_large_city && row.measures.cities < row.cities.names.len()
    });
    warn("have a share above 1. Check that the urban totals are in people, on like boundaries", |row| {
        row.urban_population
            .is_some_and(|urban| row.measures.largest_population.max(row.measures.large_city_population) > urban)
    });
}
