//! From outlines and grids to sums and ecozone tables.

use std::collections::HashMap;

use anyhow::Result;
use citygrowth_sources::{Country, Resolved};
use citygrowth_table::{Frame, Values};
use citygrowth_zonal::{Layer, LeczSettings, Mean, OutlineSettings, Settings, Zone};
use geo_types::MultiPolygon;

use super::Results;
use crate::config::{Config, Extents, Grids};
use crate::console::{self, say};
use crate::stages::tables;
use crate::stages::zonal::{Sums, aridity_zones, derive_lecz, field, population_kind, read_outlines, zones};

/// Every outline, measured.
pub struct Ecozones {
    pub sums: citygrowth_cities::Outlines,
    /// In longitude and latitude.
    pub shapes: Vec<MultiPolygon>,
    /// How far from its outline a city's point may be.
    pub within_km: f64,
}

impl Ecozones {
    pub fn measure(config: &Config, extents: &Extents, grids: &Grids, results: &Results) -> Result<Self> {
        let outlines = read_outlines(&outline_settings(extents))?;
        let countries = extents.country.as_ref().map(|name| field(&outlines, name)).transpose()?;
        let mut settings = zonal_settings(config, grids)?;
        if let (Some(section), Some(elevation), Some(land)) = (&config.lecz, &grids.elevation, &grids.land) {
            let mut lecz = LeczSettings::new(elevation.0.clone(), land.0.clone());
            lecz.max_elevation = section.max_elevation.unwrap_or(lecz.max_elevation);
            lecz.neighbours = section.neighbours.as_deref().copied().unwrap_or(lecz.neighbours);
            let path = results.path("lecz.tif")?;
            say(derive_lecz(&lecz, &path)?);
            settings.zones.insert(0, Zone::new("lecz", Layer::new(path)));
        }
        let sums = Sums::new(&outlines, &settings)?;
        say(sums.summary());

        let attributes = &outlines.attributes().names;
        let id_field = outlines.attributes().position(extents.id.as_deref().unwrap_or("id"));
        let fields: Vec<String> = (0..attributes.len())
            .filter(|&index| Some(index) != id_field)
            .map(|index| attributes[index].clone())
            .collect();
        let frame = sums.frame(&unique_ids(outlines.ids()), &fields)?;
        let sums = citygrowth_cities::Outlines::new(
            countries.iter().fold(frame, |frame, countries| with_regions(frame, countries)),
        )?;
        results.write("outlines.csv", sums.frame())?;
        let by = config.tables.by.as_ref().map(|by| by.to_vec());
        say(tables::write(&sums, by.as_deref(), &results.folder.join("tables"), &results.inputs)?);
        Ok(Self { sums, shapes: outlines.in_degrees()?, within_km: extents.within_km })
    }
}

fn outline_settings(extents: &Extents) -> OutlineSettings {
    let mut settings = OutlineSettings::new(extents.file.0.clone());
    (settings.id_field, settings.dissolve) = (extents.id.clone(), extents.dissolve);
    settings.only = extents.only.iter().map(|(name, values)| (name.clone(), values.to_vec())).collect();
    settings.neighbours = extents.neighbours.as_deref().copied().unwrap_or(settings.neighbours);
    settings
}

fn zonal_settings(config: &Config, grids: &Grids) -> Result<Settings> {
    let mut settings = Settings::new(grids.population.0.clone());
    settings.population_kind = population_kind(grids.population_kind.as_deref().copied(), &grids.population);
    (settings.area, settings.land) = (grids.area.as_deref().cloned(), grids.land.as_deref().cloned());
    (settings.coverage, settings.resolution) =
        (grids.coverage.as_deref().copied().unwrap_or_default(), grids.resolution.as_deref().copied());
    settings.zones = zones(
        config.zones.iter().flat_map(|(name, layers)| layers.to_vec().into_iter().map(|layer| (name.clone(), layer))),
    )?;
    if let Some(aridity) = &config.aridity {
        let [index, precipitation, pet] =
            [&aridity.index, &aridity.precipitation, &aridity.pet].map(|layer| layer.as_deref().cloned());
        settings.zones.extend(aridity_zones(index, precipitation, pet)?);
    }
    if let Some(elevation) = grids.elevation.as_deref() {
        settings.means =
            vec![Mean::of_values("elevation", elevation.clone()), Mean::of_slope("slope", elevation.clone())];
    }
    Ok(settings)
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
