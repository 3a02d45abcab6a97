//! From outlines and grids to sums and ecozone tables.

use std::cell::OnceCell;
use std::collections::HashMap;

use anyhow::{Result, ensure};
use citygrowth_sources::{Country, Resolved};
use citygrowth_table::{Frame, TableSource, Values};
use citygrowth_zonal::{Layer, Outlines, Zone};

use super::ledger::{Ledger, Needs, Stage};
use crate::config::{Config, Extents};
use crate::console::{self, count};
use crate::files::read_table;
use crate::stages::tables;
use crate::stages::zonal::{Sums, derive_lecz, field, lecz_settings, outline_settings, read_outlines, zonal_settings};

pub const SUMS: &str = "outlines.csv";

/// The outlines, read when a stage first needs them.
pub struct Shapes<'a> {
    pub extents: &'a Extents,
    outlines: OnceCell<Outlines>,
}

impl<'a> Shapes<'a> {
    pub fn new(extents: &'a Extents) -> Self {
        Self { extents, outlines: OnceCell::new() }
    }

    pub fn get(&self) -> Result<&Outlines> {
        match self.outlines.get() {
            Some(outlines) => Ok(outlines),
            None => {
                read_outlines(&outline_settings(self.extents)).map(|outlines| self.outlines.get_or_init(|| outlines))
            }
        }
    }
}

pub fn measure(config: &Config, shapes: &Shapes, ledger: &mut Ledger) -> Result<()> {
    if let Some(lecz) = lecz_settings(config) {
        ledger.stage("lecz", Needs { sections: &["lecz", "grids"], ..Needs::default() }, |stage| {
            derive_lecz(&lecz, &stage.folder.join("lecz.tif"))
        })?;
    }
    let sections = &["extents", "grids", "zones", "aridity"];
    let needs = Needs { sections, results: &["lecz.tif"], ignores: Some("within_km"), ..Needs::default() };
    ledger.stage("sums", needs, |stage| sum(config, shapes, stage))?;
    ledger.stage("tables", Needs { sections: &["tables"], results: &[SUMS], ..Needs::default() }, |stage| {
        let by = config.tables.by.as_ref().map(|by| by.to_vec());
        tables::write(&read_sums(stage)?, by.as_deref(), &stage.folder.join("tables"), &[])
    })
}

pub fn read_sums(stage: &Stage) -> Result<citygrowth_cities::Outlines> {
    Ok(citygrowth_cities::Outlines::from_table(&stage.table(SUMS)?)?)
}

fn sum(config: &Config, shapes: &Shapes, stage: &Stage) -> Result<String> {
    let (extents, outlines) = (shapes.extents, shapes.get()?);
    let countries = extents.country.as_ref().map(|name| field(outlines, name)).transpose()?;
    let id_field = outlines.attributes().position(extents.id.as_deref().unwrap_or("id"));
    let others = outlines.attributes().names.iter().enumerate().filter(|(index, _)| Some(*index) != id_field);
    let (ids, fields): (_, Vec<String>) = (unique_ids(outlines.ids()), others.map(|(_, name)| name.clone()).collect());
    let (frame, summary) = match (extents.sums.as_deref(), &config.grids) {
        (Some(source), _) => (
            given_sums(source, outlines, ids, &fields)?,
            format!("Sums for {} outlines, as given", count(outlines.ids().len())),
        ),
        (None, Some(grids)) => {
            let mut settings = zonal_settings(config, grids)?;
            settings.zones.splice(..0, stage.result("lecz.tif").map(|path| Zone::new("lecz", Layer::new(path))));
            let sums = Sums::new(outlines, &settings)?;
            (sums.frame(&ids, &fields)?, sums.summary())
        }
        (None, None) => anyhow::bail!("[extents] needs [grids], or `sums`"),
    };
    let sums = citygrowth_cities::Outlines::new(
        countries.iter().fold(frame, |frame, countries| with_regions(frame, countries)),
    )?;
    stage.write(SUMS, sums.frame())?;
    Ok(summary)
}

/// A table from `zonal` or `merge`, laid out as if the run had made it.
fn given_sums(source: &TableSource, outlines: &Outlines, ids: Vec<String>, fields: &[String]) -> Result<Frame> {
    let table = read_table(source)?;
    let mismatch = table.column("id")?.texts().zip(outlines.ids()).position(|(given, id)| given != id.trim());
    ensure!(
        table.len() == ids.len() && mismatch.is_none(),
        "{source}: has {} rows for {} outlines{}. Give the merged sums of the same outlines, with the same id field",
        table.len(),
        ids.len(),
        mismatch.map_or(String::new(), |row| format!(", and row {} is not `{}`", table.row_number(row), ids[row]))
    );
    let given = citygrowth_cities::Outlines::from_table(&table)?;
    // Other text is copied fields, which the outlines supply; `dryland` is derived again later.
    let is_sum = |name: &str, values: &Values| {
        (name == "status" || !matches!(values, Values::Text(_))) && table.column(name).is_ok()
    };
    let sums = given.frame().columns().iter().filter(|(name, values)| is_sum(name, values));
    let frame = sums.fold(Frame::new().text("id", ids), |frame, (name, values)| frame.with(name, values.clone()));
    fields
        .iter()
        .try_fold(frame, |frame, name| Ok(frame.with_free_name(name, "source_", Values::Text(field(outlines, name)?))))
}

/// The second outline with the id `7` becomes `7#2`, so that cities can refer to it.
fn unique_ids(ids: &[String]) -> Vec<String> {
    let mut seen: HashMap<&str, usize> = HashMap::new();
    let numbered = ids.iter().map(|id| (id, *seen.entry(id).and_modify(|count| *count += 1).or_insert(1)));
    numbered.map(|(id, count)| if count == 1 { id.clone() } else { format!("{id}#{count}") }).collect()
}

/// Adds `country`, `region` and `subregion`, with the prefix `un_` where the outlines have a field of that name.
fn with_regions(mut frame: Frame, written: &[String]) -> Frame {
    let known = |text: &String| if let Resolved::One(country) = Country::resolve(text) { Some(country) } else { None };
    let countries: Vec<Option<&Country>> = written.iter().map(known).collect();
    let unknown = console::tally(
        written.iter().zip(&countries).filter(|(_, country)| country.is_none()).map(|(text, _)| format!("in `{text}`")),
    );
    console::warn(
        (!unknown.is_empty())
            .then(|| format!("outlines whose country is not recognised have no region: {}", unknown.join(", "))),
    );
    let column = |part: fn(&Country) -> &'static str| {
        Values::Text(countries.iter().map(|country| country.map_or("", part).to_owned()).collect())
    };
    for (name, values) in [
        ("country", column(|country| country.iso3)),
        ("region", column(|country| country.region)),
        ("subregion", column(|country| country.subregion)),
    ] {
        frame = frame.with_free_name(name, "un_", values);
    }
    frame
}
