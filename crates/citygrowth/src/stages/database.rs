//! The cities database as a GeoPackage, with a layer of cities and one of all outlines.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};
use citygrowth_cities::read_ecozones;
use citygrowth_panel::City;
use citygrowth_table::{Frame, Table, TableSource, Values, write_path_atomically};
use citygrowth_weights::Location;
use citygrowth_zonal::{Field, GeoPackage, geopackage_metadata};
use geo_types::MultiPolygon;

use crate::console;
use crate::files::{has_extension, read_table};
use crate::run::manifest::{Manifest, Status};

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
    let mut path = source.path().to_owned();
    if path.is_dir() {
        if Manifest::read(&path)?.is_some_and(|manifest| manifest.status == Status::Incomplete) {
            console::warn([format!("{source}: holds a run that did not finish")]);
        }
        // A run without outlines has no GeoPackage.
        let is_plain = layer == CITIES && !path.join("cities.gpkg").exists();
        path.push(if is_plain { "cities.csv" } else { "cities.gpkg" });
    }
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

/// Gives cities their ecozones from a database, and its coordinates where they have none. Returns any warning.
pub fn apply(table: &Table, cities: &mut [City]) -> Result<Option<String>> {
    let has_points = table.column("longitude").is_ok() && table.column("point_source").is_ok();
    let has_zones = ["lecz", "inland_water", "aridity"].iter().any(|name| table.column(name).is_ok());
    let ecozones = (has_zones || !has_points).then(|| read_ecozones(table)).transpose()?;
    let mut points = HashMap::new();
    if has_points {
        points.extend(table.column("city_id")?.texts().zip(read_points(table)?));
    }
    for city in cities.iter_mut() {
        city.ecozones = ecozones.as_ref().and_then(|known| known.get(&city.id).copied()).unwrap_or_default();
        city.location = city.location.or(points.get(&city.id[..]).copied().flatten());
    }
    let absent =
        cities.iter().filter(|city| ecozones.as_ref().is_some_and(|known| !known.contains_key(&city.id))).count();
    Ok((absent > 0).then(|| format!("{}: lacks {absent} of the cities, which so have no ecozones", table.source())))
}

pub fn read_points(table: &Table) -> Result<Vec<Option<Location>>> {
    let coordinates = table.column("longitude")?.numbers()?.into_iter().zip(table.column("latitude")?.numbers()?);
    Ok(coordinates.map(|(longitude, latitude)| Location::new(longitude?, latitude?).ok()).collect())
}
