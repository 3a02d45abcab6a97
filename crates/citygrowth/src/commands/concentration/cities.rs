//! Each country's cities through time, from records, a forecast or both.

use std::collections::BTreeMap;

use anyhow::Result;
use citygrowth_concentration::Series;
use citygrowth_panel::City;
use citygrowth_sources::{RecordSettings, read_records};
use citygrowth_table::{Role, TableSource};
use indexmap::IndexMap;

use super::national::{COUNTRY, YEAR, country_code, years};
use crate::console::{self, count};
use crate::files::{has_extension, read_table};
use crate::stages::database;

const ID: Role = Role::new("id", &["city_id", "id"]);
const NAME: Role = Role::new("name", &[]);
const POPULATION: Role = Role::new("population", &["median", "population"]);

#[derive(Default)]
pub struct CountryCities {
    pub names: Vec<String>,
    pub populations: Vec<Series>,
}

struct Listed {
    name: String,
    country: String,
    populations: BTreeMap<i32, f64>,
}

pub fn read_cities(
    records: Option<&TableSource>,
    forecast: Option<&TableSource>,
) -> Result<BTreeMap<String, CountryCities>> {
    let mut cities = IndexMap::new();
    if let Some(source) = records {
        for city in read_city_records(source)? {
            let populations = city.records.iter().map(|record| (record.year, record.population)).collect();
            cities.insert(city.id, Listed { name: city.name, country: city.country, populations });
        }
    }
    forecast.into_iter().try_for_each(|source| add_forecast(source, &mut cities))?;

    let (usable, unusable): (Vec<Listed>, Vec<Listed>) =
        cities.into_values().partition(|city| !city.populations.is_empty() && !city.country.is_empty());
    console::warn(unusable.first().map(|city| {
        format!(
            "{} cities, such as {}, have no record or no country and are left out",
            count(unusable.len()),
            city.name
        )
    }));
    let mut countries: BTreeMap<String, CountryCities> = BTreeMap::new();
    for city in usable {
        let country = countries.entry(city.country).or_default();
        country.names.push(city.name);
        country.populations.push(Series::new(city.populations)?);
    }
    Ok(countries)
}

/// A run's folder has all records. Its cities database has each city's last, beside the grid's `population`.
fn read_city_records(source: &TableSource) -> Result<Vec<City>> {
    let path = source.path();
    let mut table = match path.is_dir() {
        true => read_table(&source.at(path.join("city_records.csv")))?,
        false => database::read(source, database::CITIES)?,
    };
    if table.column("last_population").is_ok() {
        let layer = if has_extension(path, "gpkg") { ",sheet=cities" } else { "" };
        let roles = format!("{layer},year=last_year,population=last_population");
        table = read_table(&roles.parse::<TableSource>().map_err(anyhow::Error::msg)?.at(path))?;
    }
    let records = read_records(&table, &RecordSettings::default())?;
    console::warn(&records.warnings);
    Ok(records.cities)
}

fn add_forecast(source: &TableSource, cities: &mut IndexMap<String, Listed>) -> Result<()> {
    let table = read_table(source)?;
    table.allow_roles(&[&ID, &NAME, &COUNTRY, &YEAR, &POPULATION])?;
    if table.is_empty() {
        return Err(table.error("has a header but no forecasts").into());
    }
    let (ids, names, countries) = (table.require(&ID)?, table.find(&NAME)?, table.find_all(&COUNTRY)?);
    let people = table.require(&POPULATION)?;
    for (row, (year, population)) in years(&table)?.into_iter().zip(people.required_numbers()?).enumerate() {
        let id = ids.required_text(row)?;
        if population <= 0.0 {
            return Err(people.error(row, "is not above zero. Correct it, or remove the row").into());
        }
        if !cities.contains_key(id) {
            if countries.is_empty() {
                return Err(ids
                    .error(row, "has no country. Add a `country` column, or give `--records` that list it")
                    .into());
            }
            let (name, country) = (names.map_or(id, |names| names.text(row)).into(), country_code(&countries, row)?);
            cities.insert(id.to_owned(), Listed { name, country, populations: BTreeMap::new() });
        }
        if cities[id].populations.insert(year, population).is_some() {
            return Err(ids.error(row, format!("already has a population for {year}. Keep one")).into());
        }
    }
    Ok(())
}
