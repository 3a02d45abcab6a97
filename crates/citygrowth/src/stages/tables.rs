use std::path::Path;

use anyhow::{Result, anyhow};
use citygrowth_cities::{Error, Outlines, ecozone_tables};

use crate::files::{refuse_overwriting, write_text};

/// Writes each table as CSV and Markdown. Without a grouping, it is by region if the outlines have one.
pub fn write(outlines: &Outlines, by: Option<&[String]>, folder: &Path, inputs: &[&Path]) -> Result<String> {
    let names = outlines.frame().columns().iter().map(|(name, _)| name.to_lowercase());
    let by_region: Vec<String> = names.filter(|name| name == "region").take(1).collect();
    let tables = ecozone_tables(outlines, by.unwrap_or(&by_region)).map_err(|error| match error {
        Error::NoColumn { .. } => anyhow!(
            "{error}\nThe outlines' own fields come with `zonal --keep`, and `region` with `country` in [extents]"
        ),
        _ => error.into(),
    })?;
    let path = |name: &str, extension: &str| folder.join(name).with_extension(extension);
    tables.iter().try_for_each(|table| refuse_overwriting(&path(table.name, "csv"), inputs.iter().copied()))?;
    for table in &tables {
        table.frame.write(&path(table.name, "csv"))?;
        write_text(&path(table.name, "md"), &table.to_markdown())?;
    }
    Ok(format!("Tables: {}", tables.iter().map(|table| table.name).collect::<Vec<_>>().join(", ")))
}
