//! The cities database as a GeoPackage, with a layer of cities and one of all outlines.

use std::path::Path;

use anyhow::{Result, bail};
use citygrowth_table::{Frame, Table, TableSource, Values, write_path_atomically};
use citygrowth_zonal::{Field, GeoPackage, geopackage_metadata};
use geo_types::MultiPolygon;

use crate::files::{has_extension, read_table};

/// Raised whenever a release could not read an earlier file as it stands.
const FORMAT_VERSION: u32 = 1;
const VERSION_KEY: &str = "CITYGROWTH_FORMAT_VERSION";
pub const CITIES: &str = "cities";
pub const OUTLINES: &str = "outlines";

/// A layer's name, its fields, and a shape for each of its rows.
pub type DatabaseLayer<'a> = (&'static str, &'a Frame, Vec<Option<&'a MultiPolygon>>);

pub fn write(path: &Path, layers: &[DatabaseLayer]) -> Result<()> {
    write_path_atomically(path, |scratch| {
        let mut package = GeoPackage::create(scratch, &[(VERSION_KEY, &FORMAT_VERSION.to_string())])?;
        for (name, frame, shapes) in layers {
            let fields: Vec<(&str, Field)> =
                frame.columns().iter().filter_map(|(name, values)| Some((&name[..], field(values)?))).collect();
            package.add_layer(name, &fields, shapes)?;
        }
        Ok(package.finish()?)
    })
}

fn field(values: &Values) -> Option<Field<'_>> {
    match values {
        Values::Text(cells) => Some(Field::Text(cells)),
        Values::Number(cells) => Some(Field::Number(cells)),
        Values::Integer(cells) => Some(Field::Integer(cells)),
        _ => None,
    }
}

/// Reads one layer from a run's folder or its GeoPackage. Any other file is that layer's table itself.
pub fn read(source: &TableSource, layer: &str) -> Result<Table> {
    let path = if source.path().is_dir() { source.path().join("cities.gpkg") } else { source.path().to_owned() };
    let version = if has_extension(&path, "gpkg") { geopackage_metadata(&path, VERSION_KEY)? } else { None };
    match version {
        None => read_table(&source.at(path)),
        Some(version) if version.parse().is_ok_and(|version: u32| version <= FORMAT_VERSION) => {
            read_table(&format!(",sheet={layer}").parse::<TableSource>().map_err(anyhow::Error::msg)?.at(path))
        }
        Some(version) => bail!(
            "{}: has format version {version}, and this release reads up to {FORMAT_VERSION}. Upgrade citygrowth",
            path.display()
        ),
    }
}
