//! Opens every input table, and keeps outputs off inputs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use citygrowth_table::{Table, TableSource, write_atomically};
use citygrowth_zonal::{Layer, read_attributes};

use crate::console;

const GIS_EXTENSIONS: [&str; 5] = ["shp", "dbf", "gpkg", "fgb", "gdb"];

/// Reads a table in any format, and shows what the reader inferred.
pub fn read_table(source: &TableSource) -> Result<Table> {
    let table = read_table_quietly(source)?;
    console::warn(table.notices());
    Ok(table)
}

pub fn read_table_quietly(source: &TableSource) -> Result<Table> {
    if GIS_EXTENSIONS.iter().any(|extension| has_extension(source.path(), extension)) {
        return read_gis_table(source);
    }
    let content = match source.content() {
        Err(error) if has_extension(source.path(), "zip") => return read_gis_table(source).map_err(|_| error.into()),
        content => content?,
    };
    Ok(citygrowth_sources::read_geonames_dump(source, &content)
        .unwrap_or_else(|| Table::from_bytes(source, &content))?)
}

/// A GIS file's layer is its sheet.
fn read_gis_table(source: &TableSource) -> Result<Table> {
    let options = [("layer", source.sheet()), ("encoding", source.encoding()), ("crs", source.option("crs"))];
    let options: String = options.iter().filter_map(|(key, value)| Some(format!(",{key}={}", (*value)?))).collect();
    let attributes = read_attributes(&options.parse::<Layer>()?.at(source.path()))?;
    Ok(Table::from_rows(source, &attributes.names, &attributes.rows)?)
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    Ok(write_atomically(path, |file| file.write_all(text.as_bytes()))?)
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

pub fn refuse_overwriting<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    // A run's folder stands for the tables in it.
    let is_read = |input: &Path| {
        is_same_file(input, output)
            || ["cities.gpkg", "cities.csv", "city_records.csv"]
                .iter()
                .any(|name| is_same_file(&input.join(name), output))
    };
    if inputs.into_iter().any(is_read) {
        bail!("{}: is an input, and would be overwritten. Choose another place for the output", output.display());
    }
    Ok(())
}

/// Checks, before any work, that a table can go to `output`.
pub fn check_table_output<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    citygrowth_table::Frame::check_path(output)?;
    refuse_overwriting(output, inputs)
}

pub fn refuse_repeated_outputs<'a>(outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let mut seen = HashSet::new();
    let place = |output: &Path| output.canonicalize().or_else(|_| std::path::absolute(output)).ok();
    match outputs.into_iter().find(|output| !seen.insert(place(output))) {
        Some(output) => bail!("{}: is named for two outputs. Give each its own file", output.display()),
        None => Ok(()),
    }
}
