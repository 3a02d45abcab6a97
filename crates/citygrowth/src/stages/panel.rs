use std::collections::BTreeSet;

use anyhow::Result;
use citygrowth_estimate::Fit;
use citygrowth_forecast::{UrbanModel, impute_urban_rates};
use citygrowth_panel::{Area, City, Column, Panel, Rate, Rates, variables};
use citygrowth_sources::{RecordSettings, Records, read_rates, read_records, read_surveys};
use citygrowth_table::{Frame, TableSource};

use crate::console::{self, count};
use crate::files::read_table;

pub fn record_settings(data_sources: Option<&TableSource>, last_year: Option<i32>) -> Result<RecordSettings> {
    let mut settings = RecordSettings::default();
    (settings.data_sources, settings.last_year) = (data_sources.map(read_table).transpose()?, last_year);
    Ok(settings)
}

pub fn load_records(source: &TableSource, settings: &RecordSettings) -> Result<Records> {
    let records = read_records(&read_table(source)?, settings)?;
    console::warn(&records.warnings);
    Ok(records)
}

/// National rates, made urban if there are surveys, with the regressions that did so.
pub fn load_rates(
    sources: &[TableSource],
    surveys: &[TableSource],
    model: UrbanModel,
    cities: &[City],
) -> Result<(Rates, Vec<(String, Fit)>)> {
    let read = read_rates(&sources.iter().map(read_table).collect::<Result<Vec<_>>>()?)?;
    console::warn(&read.warnings);
    let inhabited: BTreeSet<Area> = cities.iter().flat_map(Area::around).collect();
    let name = |area: &Area| match area {
        Area::City(name) | Area::Admin(_, name) => format!("`{name}`"),
        other => format!("{other:?}"),
    };
    let unused: Vec<String> = read.rates.areas().filter(|area| !inhabited.contains(area)).map(name).collect();
    console::warn((!unused.is_empty()).then(|| {
        format!("the rates of {} place(s) match no city's id or state: {}", unused.len(), console::some_of(&unused))
    }));
    if surveys.is_empty() {
        return Ok((read.rates, Vec::new()));
    }
    let observed = surveys.iter().map(|source| Ok(read_surveys(&read_table(source)?)?)).collect::<Result<Vec<_>>>()?;
    let imputed = impute_urban_rates(&read.rates, &observed.concat(), model)?;
    console::warn(&imputed.notes);
    Ok((imputed.rates, imputed.fits))
}

pub fn records_frame(cities: &[City]) -> Frame {
    let rows = || cities.iter().flat_map(|city| city.records.iter().map(move |record| (city, record)));
    Frame::new()
        .text("city_id", rows().map(|(city, _)| &city.id))
        .text("name", rows().map(|(city, _)| &city.name))
        .text("country", rows().map(|(city, _)| &city.country))
        .integers("year", rows().map(|(_, record)| i64::from(record.year)))
        .numbers("population", rows().map(|(_, record)| record.population))
        .text("concept", rows().map(|(_, record)| record.concept.name()))
}

/// A row per spell: its growth beside the start year and population, then the other covariates.
pub fn frame(cities: &[City], panel: &Panel) -> Frame {
    let spells = &panel.spells;
    let mut frame = Frame::new();
    for variable in variables() {
        frame = match variable.column(cities, panel) {
            Column::Numbers(numbers) => frame.numbers(variable.name(), numbers),
            Column::Labels(labels) => frame.text(variable.name(), labels),
        };
        if variable.name() == "population" {
            frame = frame
                .integers("end_year", spells.iter().map(|spell| i64::from(spell.end_year)))
                .numbers("end_population", spells.iter().map(|spell| spell.end_population))
                .numbers("growth", spells.iter().map(|spell| spell.growth));
        }
    }
    frame
}

pub fn summary(cities: &[City], rates: &Rates, panel: &Panel) -> String {
    let without_spells = cities.iter().filter(|city| city.records.len() < 2).count();
    let mut lines =
        vec![format!("Panel: {} spells of {} cities", count(panel.spells.len()), count(cities.len() - without_spells))];
    lines.extend((without_spells > 0).then(|| format!("{} more have fewer than two records", count(without_spells))));
    for (rate, name) in [(Rate::Tfr, "TFR"), (Rate::Q5, "Q5")] {
        let lacking = panel
            .spells
            .iter()
            .filter(|spell| rates.of_city(&cities[spell.city], rate, spell.start.year).is_none())
            .count();
        match lacking {
            0 => {}
            _ if !rates.has(rate) => lines.push(format!("the rates have no {name}, so the default model goes without")),
            _ => lines.push(format!("{} spells have no {name} for their country and first year", count(lacking))),
        }
    }
    lines.join("\n  ")
}
