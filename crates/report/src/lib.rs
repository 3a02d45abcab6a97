//! The results of a run as one HTML page that works offline, with each figure also as SVG.
//!
//! ```
//! use std::collections::BTreeMap;
//!
//! let folder = tempfile::tempdir()?;
//! let records = folder.path().join("records.csv");
//! std::fs::write(&records, "city_id,name,country,year,population,concept\n1,Kano,NGA,2006,2828861,proper\n")?;
//!
//! let written = citygrowth_report::render(&BTreeMap::from([("city_records.csv".into(), records)]), None)?;
//! let (name, page) = &written[0];
//! assert!(name == "report.html" && page.contains("2.83 million"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod base_map;
mod document;
mod error;
mod figure;
mod folder;
mod page;
mod past_growth;
mod results;
mod sections;
mod words;

use std::collections::BTreeMap;
use std::path::PathBuf;

pub use error::{Error, Result};
pub use folder::RunFolder;

/// The name and content of `report.html`, and then of each `figures/NAME.svg`.
///
/// `files` maps a result's name within the run's folder, such as `tables/shares.csv`, to where it lies now. Any
/// result may be absent. The same results always give the same bytes.
pub fn render(files: &BTreeMap<String, PathBuf>, manifest_json: Option<&str>) -> Result<Vec<(String, String)>> {
    let run = results::Run::read(files, manifest_json)?;
    let sections = sections::all(&run)?;
    let mut written = vec![("report.html".to_owned(), page::html(&run.manifest, &sections)?)];
    sections.iter().for_each(|section| document::collect_figures(&section.blocks, &mut written));
    Ok(written)
}
