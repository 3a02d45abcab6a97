//! Gathers what each file says about a city.

use indexmap::IndexMap;
use serde::Serialize;

use super::{Files, Interval, Sheet};
use crate::Result;

/// Text is empty where it is unknown.
#[derive(Default)]
pub struct City {
    pub id: String,
    pub name: String,
    pub country: String,
    pub region: String,
    /// Longitude and latitude.
    pub place: Option<(f64, f64)>,
    /// The year and population of its last record.
    pub latest: Option<(i32, f64)>,
    pub in_lecz: Option<bool>,
    pub aridity: String,
    /// From the grid.
    pub outline_people: Option<f64>,
    pub lecz_people: Option<f64>,
    pub link: Option<Link>,
    /// Year, population and statistical concept, in order of year, as are the spells and the forecast.
    pub records: Vec<(i32, f64, String)>,
    pub spells: Vec<Spell>,
    pub forecast: Vec<(i32, Interval)>,
    /// Why it has no forecast.
    pub dropped: String,
}

#[derive(Serialize)]
pub struct Link {
    pub status: String,
    pub match_name: String,
    pub score: Option<f64>,
    pub reason: String,
}

pub struct Spell {
    pub start: i32,
    pub end: i32,
    /// In percent a year.
    pub growth: f64,
    pub tfr: Option<f64>,
}

impl City {
    /// Its people at the last record, or else in its outline.
    pub fn size(&self) -> f64 {
        self.latest.map(|(_, people)| people).or(self.outline_people).unwrap_or(0.0)
    }

    pub fn title(&self) -> String {
        let name = if self.name.is_empty() { format!("No. {}", self.id) } else { self.name.clone() };
        if self.country.is_empty() { name } else { format!("{name}, {}", self.country) }
    }

    pub fn is_dryland(&self) -> Option<bool> {
        (!self.aridity.is_empty()).then(|| self.aridity != "humid")
    }
}

type Reader = fn(&Sheet, &mut [City], &[usize]) -> Result<()>;

/// The largest first.
pub fn read(files: Files) -> Result<Vec<City>> {
    let readers: [(&str, Reader); 6] = [
        ("cities.csv", read_database),
        ("links.csv", read_links),
        ("city_records.csv", read_records),
        ("panel.csv", read_spells),
        ("forecast.csv", read_forecast),
        ("dropped.csv", read_dropped),
    ];
    let (mut cities, mut known) = (Vec::new(), IndexMap::new());
    for (name, reader) in readers {
        let Some(sheet) = files.sheet(name)? else { continue };
        let index_of = |id: &str| {
            *known.entry(id.to_owned()).or_insert_with(|| {
                cities.push(City { id: id.into(), ..City::default() });
                cities.len() - 1
            })
        };
        let owners: Vec<usize> = sheet.texts("city_id")?.into_iter().map(index_of).collect();
        read_identity(&sheet, &mut cities, &owners)?;
        reader(&sheet, &mut cities, &owners)?;
    }
    for city in &mut cities {
        city.records.sort_by_key(|record| record.0);
        city.spells.sort_by_key(|spell| spell.start);
        city.forecast.sort_by_key(|(year, _)| *year);
        city.latest = city.records.last().map(|record| (record.0, record.1)).or(city.latest);
    }
    cities.sort_by(|a, b| b.size().total_cmp(&a.size()));
    Ok(cities)
}

/// The first file that has a name, a country, a region or a place settles it.
fn read_identity(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let (names, countries, regions) =
        (sheet.any_texts("name")?, sheet.any_texts("country")?, sheet.any_texts("region")?);
    let (longitudes, latitudes) = (sheet.any_numbers("longitude")?, sheet.any_numbers("latitude")?);
    for (row, &owner) in owners.iter().enumerate() {
        let City { name, country, region, place, .. } = &mut cities[owner];
        for (known, given) in [(name, names[row]), (country, countries[row]), (region, regions[row])] {
            if known.is_empty() {
                known.push_str(given);
            }
        }
        let given = longitudes[row].zip(latitudes[row]).filter(|(x, y)| x.abs() <= 360.0 && y.abs() <= 90.0);
        *place = place.or(given);
    }
    Ok(())
}

fn read_database(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let (years, populations) = (sheet.any_numbers("last_year")?, sheet.any_numbers("last_population")?);
    let (in_lecz, aridity) = (sheet.any_numbers("lecz")?, sheet.any_texts("aridity")?);
    let (people, lecz_people) = (sheet.any_numbers("population")?, sheet.any_numbers("lecz_population")?);
    for (row, &owner) in owners.iter().enumerate() {
        let city = &mut cities[owner];
        city.latest = years[row].map(|year| year as i32).zip(populations[row]);
        (city.in_lecz, city.aridity) = (in_lecz[row].map(|flag| flag != 0.0), aridity[row].into());
        (city.outline_people, city.lecz_people) = (people[row], lecz_people[row]);
    }
    Ok(())
}

fn read_links(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let (statuses, matches, reasons) = (sheet.texts("status")?, sheet.texts("match_name")?, sheet.texts("reason")?);
    for (row, score) in sheet.any_numbers("score")?.into_iter().enumerate() {
        let (status, match_name, reason) = (statuses[row].into(), matches[row].into(), reasons[row].into());
        cities[owners[row]].link = Some(Link { status, match_name, score, reason });
    }
    Ok(())
}

fn read_records(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let (years, people, concepts) = (sheet.years("year")?, sheet.numbers("population")?, sheet.any_texts("concept")?);
    sheet.rows().for_each(|row| cities[owners[row]].records.push((years[row], people[row], concepts[row].into())));
    Ok(())
}

fn read_spells(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let (starts, ends) = (sheet.years("year")?, sheet.years("end_year")?);
    let (growth, tfr) = (sheet.numbers("growth")?, sheet.any_numbers("tfr")?);
    for row in sheet.rows() {
        cities[owners[row]].spells.push(Spell {
            start: starts[row],
            end: ends[row],
            growth: growth[row],
            tfr: tfr[row],
        });
    }
    Ok(())
}

fn read_forecast(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    let predictions = sheet.years("year")?.into_iter().zip(sheet.required_intervals("")?);
    owners.iter().zip(predictions).for_each(|(&owner, prediction)| cities[owner].forecast.push(prediction));
    Ok(())
}

fn read_dropped(sheet: &Sheet, cities: &mut [City], owners: &[usize]) -> Result<()> {
    owners.iter().zip(sheet.texts("reason")?).for_each(|(&owner, reason)| cities[owner].dropped = reason.into());
    Ok(())
}
