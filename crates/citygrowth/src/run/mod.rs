//! Every stage in turn, as a configuration describes them.
//!
//! Stages hand on their results as files, so that a resumed run works from exactly what a fresh one does.

mod checksums;
mod cities;
mod ecozones;
mod forecasts;
mod ledger;
pub mod manifest;
mod models;

use std::path::Path;

use anyhow::{Context, Result};
use citygrowth_sources::{Places, Records};

use self::ecozones::Shapes;
use self::ledger::{Ledger, Needs};
use self::manifest::Status;
use self::models::Study;
use crate::config::Config;
use crate::console::{self, count, say};
use crate::stages::link::{Linked, load_gazetteer};
use crate::stages::panel::{load_rates, load_records, record_settings, records_frame};

pub fn run(config: &Config, out: &Path, afresh: bool) -> Result<()> {
    let mut ledger = Ledger::open(config, out, afresh)?;
    config.title.iter().for_each(say);
    let width = config.provenance.keys().map(|layer| layer.chars().count()).max().unwrap_or(0);
    config.provenance.iter().for_each(|(layer, nature)| say(format!("  {layer:width$}  {nature}")));
    say("");

    let Err(error) = run_stages(config, &mut ledger).and_then(|()| report(&mut ledger)) else {
        ledger.publish()?;
        say(format!("\nResults are in {}. Start with {}", out.display(), out.join("report.html").display()));
        return Ok(());
    };
    if ledger.may_publish_part() {
        (ledger.manifest.status, ledger.manifest.error) =
            (Status::Incomplete, Some(config.shorten(&format!("{error:#}"))));
        console::warn(report(&mut ledger).err().map(|cause| format!("{cause:#}")));
        match ledger.publish() {
            Ok(()) => say(format!("\nThe stages that finished are in {}, marked as incomplete", out.display())),
            Err(cause) => console::warn([format!("{cause:#}")]),
        }
    }
    Err(error)
}

fn run_stages(config: &Config, ledger: &mut Ledger) -> Result<()> {
    // The tables come first, so that a fault in one is found before the grids are read.
    let loaded = read_records(config, ledger)?;
    loaded.iter().try_for_each(|(records, _)| link(config, records, ledger))?;
    let shapes = config.extents.as_ref().map(Shapes::new);
    shapes.iter().try_for_each(|shapes| ecozones::measure(config, shapes, ledger))?;
    let (cities, rates) = loaded.map(|(records, rates)| (records.cities, rates)).unzip();
    cities::place(cities.as_deref(), shapes.as_ref(), ledger)?;
    if let Some((cities, rates)) = cities.zip(rates) {
        let study = Study::new(config, cities, rates, ledger)?;
        study.fit(ledger)?;
        study.forecast(ledger)?;
        study.backtest(ledger)?;
    }
    Ok(())
}

fn read_records(config: &Config, ledger: &mut Ledger) -> Result<Option<(Records, citygrowth_panel::Rates)>> {
    let Some(section) = &config.records else { return Ok(None) };
    let mut loaded = None;
    ledger.stage("records", Needs { sections: &["records", "rates"], always: true, ..Needs::default() }, |stage| {
        let records =
            load_records(&section.file, &record_settings(section.data_sources.as_deref(), section.last_year)?)?;
        let (files, surveys, model) = config.rates.as_ref().map(|rates| rates.parts()).unwrap_or_default();
        let (rates, regressions) = load_rates(&files, &surveys, model, &records.cities)?;
        let frame = records_frame(&records.cities);
        stage.write("city_records.csv", &frame)?;
        models::write_regressions(stage, "urban_rates", &regressions)?;
        let summary = format!("Records: {} for {} cities", count(frame.len()), count(records.cities.len()));
        loaded = Some((records, rates));
        Ok(summary)
    })?;
    Ok(loaded)
}

fn link(config: &Config, records: &Records, ledger: &mut Ledger) -> Result<()> {
    let Some(section) = &config.gazetteer else { return Ok(()) };
    ledger.stage("links", Needs { sections: &["records", "gazetteer"], ..Needs::default() }, |stage| {
        let gazetteer = load_gazetteer(&section.file, section.year)?;
        let linked = Linked::new(Places::of_records(records, &gazetteer), gazetteer, config.overrides())?;
        stage.write("links.csv", &linked.frame())?;
        stage.write("review.csv", &linked.review_frame())?;
        Ok(linked.summary(Some(Path::new("review.csv"))))
    })
}

fn report(ledger: &mut Ledger) -> Result<()> {
    let manifest = ledger.manifest.to_json()?;
    // The manifest has every result's checksum.
    ledger.stage("report", Needs { settings: manifest.clone().into(), ..Needs::default() }, |stage| {
        let written = citygrowth_report::render(&stage.ledger.files, Some(&manifest)).context("the report")?;
        written.iter().try_for_each(|(name, content)| stage.write_text(name, content))?;
        Ok(String::new())
    })
}
