//! The built-in sample, which is the folder `data/`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use citygrowth_table::write_atomically;

const CONFIGURATION: &str = "citygrowth.toml";

macro_rules! embed {
    ($($name:literal),+) => {
        [$(($name, include_bytes!(concat!("../../../data/", $name)) as &[u8])),+]
    };
}

const FILES: [(&str, &[u8]); 12] = embed!(
    "citygrowth.toml",
    "README.md",
    "records.csv",
    "gazetteer.csv",
    "fertility.csv",
    "outlines.geojson",
    "population.tif",
    "land.tif",
    "elevation.tif",
    "aridity.tif",
    "lakes.geojson",
    "rivers.geojson"
);

/// Writes the files and returns the configuration's path. A file that differs is never replaced.
pub fn write_to(folder: &Path) -> Result<PathBuf> {
    let differs =
        |(name, content): &&(&str, &[u8])| std::fs::read(folder.join(name)).is_ok_and(|found| found != *content);
    if let Some((name, _)) = FILES.iter().find(differs) {
        bail!("{}: already exists. Choose an empty folder", folder.join(name).display());
    }
    for (name, content) in FILES {
        write_atomically(&folder.join(name), |file| file.write_all(content))?;
    }
    Ok(folder.join(CONFIGURATION))
}
