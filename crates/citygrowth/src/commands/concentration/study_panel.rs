//! The study's panel: a row per country and growth spell, from the files as published.

use anyhow::Result;
use citygrowth_concentration::measure;
use citygrowth_estimate::Data;
use citygrowth_table::{Frame, Role, Table, TableSource, Values};

use super::cities::read_cities;
use super::measure::LARGE_CITY;
use super::national::{COUNTRY, Figures, YEAR, figures, positive, read_indicator, read_urban_totals, years};
use super::study_config::{Config, Files};
use crate::files::read_table;

pub const LARGE_CITY_SHARE: &str = "large_city_share";
/// Barro and Lee give Moldova the old code of Romania, so their names come first.
const COUNTRY_BY_NAME: Role = Role::new("country", &["country", "wbcode"]);

/// Levels are those at the start of a spell. Lags reach back no further than the study's first year.
pub fn build(config: &Config, files: &Files<TableSource>, cities: Option<&TableSource>) -> Result<Frame> {
    let (output, capital) = read_log_per_worker(&files.penn_world_table)?;
    let mut primacy = read_indicator(&files.primacy_percent)?;
    primacy.values_mut().flat_map(|years| years.values_mut()).for_each(|percent| *percent /= 100.0);
    let mut levels =
        vec![("log_capital", capital), ("schooling", read_schooling(&files.barro_lee)?), ("primacy", primacy)];
    if let Some(cities) = cities {
        levels.push((LARGE_CITY_SHARE, read_large_city_shares(cities, &files.urban_population)?));
    }

    let (first, step, countries) = (i32::from(config.first_year), i32::from(config.step), config.countries()?);
    let starts = || (first..i32::from(config.last_year)).step_by(config.step.into());
    let rows: Vec<_> =
        countries.iter().flat_map(|&(country, region)| starts().map(move |year| (country, region, year))).collect();
    let shifted = |figures: &Figures, steps: i32| -> Vec<Option<f64>> {
        let at = |iso3: &str, year: i32| figures.get(iso3)?.get(&year).copied().filter(|_| year >= first);
        rows.iter().map(|(country, _, year)| at(country.iso3, year + steps * step)).collect()
    };
    let change =
        |figures| shifted(figures, 1).into_iter().zip(shifted(figures, 0)).map(|(end, start)| Some(end? - start?));
    let mut frame = Frame::new()
        .text("country", rows.iter().map(|row| row.0.iso3))
        .text("region", rows.iter().map(|row| row.1))
        .text("development", rows.iter().map(|row| if row.0.is_less_developed() { "developing" } else { "developed" }))
        .integers("year", rows.iter().map(|row| i64::from(row.2)))
        .numbers("growth", change(&output))
        .numbers("capital_growth", change(&levels[0].1));
    for (name, figures) in &levels {
        for (suffix, steps) in [("", 0), ("_lag1", -1), ("_lag2", -2)] {
            frame = frame.numbers(format!("{name}{suffix}"), shifted(figures, steps));
        }
    }
    Ok(frame)
}

/// Rows are numbered as in the written table, under its header.
pub fn as_data(frame: &Frame) -> Data {
    let add = |data: Data, (name, values): &(String, Values)| match values {
        Values::Text(labels) => data.with_labels(name, labels),
        numbers => data.with_numbers(name, (0..frame.len()).map(|row| numbers.number(row))),
    };
    frame.columns().iter().fold(Data::with_row_numbers((2..frame.len() + 2).collect()), add)
}

/// Real output and the capital stock, at national prices.
fn read_log_per_worker(source: &TableSource) -> Result<(Figures, Figures)> {
    let table = read_table(source)?;
    let workers = positive(table.column("emp")?)?;
    let per_worker = |name| {
        combine(&table, &COUNTRY, &positive(table.column(name)?)?, &workers, |total, workers| (total / workers).ln())
    };
    Ok((per_worker("rgdpna")?, per_worker("rnna")?))
}

/// Mean years of secondary and tertiary schooling.
fn read_schooling(source: &TableSource) -> Result<Figures> {
    let table = read_table(source)?;
    combine(
        &table,
        &COUNTRY_BY_NAME,
        &table.column("yr_sch_sec")?.numbers()?,
        &table.column("yr_sch_ter")?.numbers()?,
        |a, b| a + b,
    )
}

fn combine(
    table: &Table,
    country: &Role,
    a: &[Option<f64>],
    b: &[Option<f64>],
    join: fn(f64, f64) -> f64,
) -> Result<Figures> {
    table.allow_roles(&[country, &YEAR])?;
    figures(
        table,
        country,
        years(table)?.into_iter().enumerate().filter_map(|(row, year)| Some((row, year, join(a[row]?, b[row]?)))),
    )
}

fn read_large_city_shares(cities: &TableSource, totals: &TableSource) -> Result<Figures> {
    let (countries, totals) = (read_cities(Some(cities), None)?, read_urban_totals(totals)?);
    let shares = countries.into_iter().filter_map(|(country, cities)| {
        let total = totals.get(&country)?;
        let share =
            |year| Some((year, measure(&cities.populations, year, LARGE_CITY)?.large_city_share(total.at(year)?)?));
        Some((country, total.years().filter_map(share).collect()))
    });
    Ok(shares.collect())
}
