//! Every stage in turn, as a configuration describes them.

mod cities;
mod ecozones;
mod growth;

use std::path::{Path, PathBuf};

use anyhow::Result;
use citygrowth_sources::Places;
use citygrowth_table::Frame;

use self::ecozones::Ecozones;
use crate::config::Config;
use crate::console::say;
use crate::files::refuse_overwriting;
use crate::stages::link::{Linked, load_gazetteer};
use crate::stages::panel::{load_rates, load_records, record_settings};

/// The folder of results. Nothing is written over an input.
struct Results<'a> {
    folder: &'a Path,
    inputs: Vec<&'a Path>,
}

impl Results<'_> {
    fn path(&self, name: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        refuse_overwriting(&path, self.inputs.iter().copied())?;
        Ok(path)
    }

    fn write(&self, name: &str, frame: &Frame) -> Result<()> {
        Ok(frame.write(&self.path(name)?)?)
    }
}

pub fn run(config: &Config, out: &Path) -> Result<()> {
    let results = Results { folder: out, inputs: config.input_paths.iter().map(PathBuf::as_path).collect() };
    config.title.iter().for_each(say);
    let width = config.provenance.keys().map(|layer| layer.chars().count()).max().unwrap_or(0);
    config.provenance.iter().for_each(|(layer, nature)| say(format!("  {layer:width$}  {nature}")));
    say("");

    // The tables come first, so that a fault in one is found before the grids are read.
    let load = |records: &crate::config::Records| {
        load_records(&records.file, &record_settings(records.data_sources.as_deref(), records.last_year)?)
    };
    let records = config.records.as_ref().map(load).transpose()?;
    let rates = load_rates(&config.rates.as_ref().map(|rates| rates.files.to_vec()).unwrap_or_default())?;
    let mut linked = None;
    if let (Some(records), Some(section)) = (&records, &config.gazetteer) {
        let gazetteer = load_gazetteer(&section.file, section.year)?;
        let links = linked.insert(Linked::new(
            Places::of_records(records, &gazetteer),
            gazetteer,
            section.overrides.as_deref(),
        )?);
        results.write("links.csv", &links.frame())?;
        say(links.summary(Some(&links.write_review(&out.join("review.csv"), section.overrides.as_deref())?)));
    }

    let sections = config.extents.as_ref().zip(config.grids.as_ref());
    let ecozones = sections.map(|(extents, grids)| Ecozones::measure(config, extents, grids, &results)).transpose()?;
    match (records, &ecozones) {
        (Some(records), _) => {
            let mut cities = records.cities;
            let unplaced = cities::place(&mut cities, linked.as_ref(), ecozones.as_ref(), &results)?;
            growth::model(config, &cities, &rates, &unplaced, &results)?;
        }
        (None, Some(ecozones)) => cities::from_outlines(ecozones, &results)?,
        (None, None) => {}
    }
    say(format!("\nResults are in {}", out.display()));
    Ok(())
}
