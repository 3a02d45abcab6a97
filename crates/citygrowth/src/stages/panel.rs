use anyhow::Result;
use citygrowth_panel::{City, Column, Panel, Rate, Rates, variables};
use citygrowth_sources::{RecordSettings, Records, read_rates, read_records};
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

pub fn load_rates(sources: &[TableSource]) -> Result<Rates> {
    let read = read_rates(&sources.iter().map(read_table).collect::<Result<Vec<_>>>()?)?;
    console::warn(&read.warnings);
    Ok(read.rates)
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
            .filter(|spell| rates.at(&cities[spell.city].country, rate, spell.start.year).is_none())
            .count();
        match lacking {
            0 => {}
            _ if !rates.has(rate) => lines.push(format!("the rates have no {name}, so the default model goes without")),
            _ => lines.push(format!("{} spells have no {name} for their country and first year", count(lacking))),
        }
    }
    lines.join("\n  ")
}
