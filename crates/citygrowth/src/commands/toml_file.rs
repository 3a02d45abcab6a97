//! Reads a scenario or a study.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use serde::de::DeserializeOwned;

use crate::config::explain;

pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || {
        let bytes = std::fs::read(path).map_err(|cause| anyhow!("cannot be read ({cause}). Check the path"))?;
        let text = str::from_utf8(&bytes).map_err(|_| anyhow!("is not UTF-8, as TOML must be. Save it as UTF-8"))?;
        let text = text.trim_start_matches('\u{feff}');
        toml::from_str(text).map_err(|error| explain(&error, text))
    };
    read().with_context(|| path.display().to_string())
}
