use std::path::Path;

use anyhow::{Result, bail};
use citygrowth_panel::Aridity;
use citygrowth_table::{Frame, write_path_atomically};
use citygrowth_zonal::{
    Layer, LeczSettings, Mean, OutlineSettings, OutlineSums, Outlines, PopulationKind, Settings, ShardWork, Summary,
    Zone, summarize, write_lecz,
};

use crate::config::{Config, Extents, Grids};
use crate::console::{self, amount, count, tally, with_progress};

/// Layers under one name make one zone.
pub fn zones(named: impl IntoIterator<Item = (String, Layer)>) -> Result<Vec<Zone>> {
    let mut zones: Vec<Zone> = Vec::new();
    for (name, layer) in named {
        if name.is_empty() || name == "overlap" || name.ends_with("_outside") || name.ends_with("_unknown") {
            bail!("`{name}` cannot name a zone, because its columns would be mistaken for others. Choose another name");
        }
        match zones.iter_mut().find(|zone| zone.name == name) {
            Some(zone) => zone.joined_with.push(layer),
            None => zones.push(Zone::new(name, layer)),
        }
    }
    Ok(zones)
}

/// UNEP's four dry classes, from an index or from precipitation over PET.
pub fn aridity_zones(index: Option<Layer>, precipitation: Option<Layer>, pet: Option<Layer>) -> Result<Vec<Zone>> {
    let (layer, divisor) = match (index, precipitation, pet) {
        (None, None, None) => return Ok(Vec::new()),
        (Some(index), None, None) => (index, None),
        (None, Some(precipitation), Some(pet)) => (precipitation, Some(pet)),
        _ => bail!("aridity needs either an index, or both precipitation and PET"),
    };
    if layer.rule().is_some() {
        bail!("{layer}: an aridity index takes no `@RULE`. For a grid of classes, give each class as a zone");
    }
    let zone = |class: &Aridity| {
        let mut zone = Zone::new(class.name(), layer.with_rule(class.name().replace('_', "-").parse()?));
        zone.divisor = divisor.clone();
        Ok(zone)
    };
    Aridity::ALL.iter().filter(|class| **class != Aridity::Humid).map(zone).collect()
}

/// A grid's kind cannot be told from its values, but its name may betray a mistake.
pub fn population_kind(declared: Option<PopulationKind>, population: &Layer) -> PopulationKind {
    let name = population.path().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if declared.is_none() && name.contains("dens") {
        console::warn([format!(
            "{population}: is summed as counts, though its name suggests densities. Declare the population kind"
        )]);
    }
    declared.unwrap_or_default()
}

pub fn outline_settings(extents: &Extents) -> OutlineSettings {
    let mut settings = OutlineSettings::new(extents.file.0.clone());
    (settings.id_field, settings.dissolve) = (extents.id.clone(), extents.dissolve);
    settings.only = extents.only.iter().map(|(name, values)| (name.clone(), values.to_vec())).collect();
    settings.neighbours = extents.neighbours.as_deref().copied().unwrap_or(settings.neighbours);
    settings
}

pub fn zonal_settings(config: &Config, grids: &Grids) -> Result<Settings> {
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

/// How the configuration derives the coastal zone, if it does.
pub fn lecz_settings(config: &Config) -> Option<LeczSettings> {
    let (section, grids) = config.lecz.as_ref().zip(config.grids.as_ref())?;
    let mut lecz = LeczSettings::new(grids.elevation.as_deref()?.clone(), grids.land.as_deref()?.clone());
    lecz.max_elevation = section.max_elevation.unwrap_or(lecz.max_elevation);
    lecz.neighbours = section.neighbours.as_deref().copied().unwrap_or(lecz.neighbours);
    Some(lecz)
}

pub fn derive_lecz(settings: &LeczSettings, out: &Path) -> Result<String> {
    let write =
        |scratch: &Path| with_progress("Coastal zone", |progress| anyhow::Ok(write_lecz(settings, scratch, progress)?));
    let zone = write_path_atomically(out, write)?;
    let (height, area, cut_off) = (settings.max_elevation, amount(zone.area_km2), amount(zone.cut_off_km2));
    let unknown = if zone.unknown_km2 > 0.0 {
        format!("; {} km² have no elevation or mask", amount(zone.unknown_km2))
    } else {
        String::new()
    };
    Ok(format!("LECZ up to {height} m: {area} km²\n  {cut_off} km² of low land are cut off from the sea{unknown}"))
}

pub fn read_outlines(settings: &OutlineSettings) -> Result<Outlines> {
    let outlines = Outlines::read(settings)?;
    console::warn(outlines.warnings());
    Ok(outlines)
}

pub struct Sums<'a> {
    outlines: &'a Outlines,
    settings: &'a Settings,
    summary: Summary,
}

impl<'a> Sums<'a> {
    pub fn new(outlines: &'a Outlines, settings: &'a Settings) -> Result<Self> {
        let summary = with_progress("Zonal sums", |progress| summarize(outlines, settings, progress))?;
        console::warn(&summary.warnings);
        let sums = Self { outlines, settings, summary };
        console::warn(sums.doubt_about_aridity());
        Ok(sums)
    }

    /// An index on the wrong scale puts all land at one extreme.
    fn doubt_about_aridity(&self) -> Option<String> {
        let is_dry = |zone: &Zone| Aridity::ALL.iter().any(|class| class.name() == zone.name);
        let land_in = |index: usize| self.summary.rows.iter().filter_map(|row| row.zones[index].area_km2).sum::<f64>();
        let zones = self.settings.zones.iter().enumerate().filter(|(_, zone)| is_dry(zone));
        let classes: Vec<(&Zone, f64)> = zones.map(|(index, zone)| (zone, land_in(index))).collect();
        let land: f64 = self.summary.rows.iter().filter_map(|row| row.area_km2).sum();
        let (driest, its_land) = classes.iter().find(|(zone, _)| zone.name == Aridity::HyperArid.name())?;
        let finding = if *its_land > 0.9 * land {
            "nearly all the land is hyper-arid"
        } else if land > 0.0 && classes.iter().all(|(_, land)| *land == 0.0) {
            "none of the land is dry"
        } else {
            return None;
        };
        let file = driest.layer.path().display();
        Some(format!(
            "{file}: by this grid, {finding}. If that is wrong, check its `,scale=` and whether it holds classes"
        ))
    }

    pub fn of_shard(work: &'a ShardWork, settings: &'a Settings) -> Result<Self> {
        let summary = with_progress("Zonal sums", |progress| work.summarize(progress))?;
        console::warn(&summary.warnings);
        Ok(Self { outlines: work.outlines(), settings, summary })
    }

    /// The sums under `ids`, then the account of people, then the `fields` of the outlines.
    pub fn frame(&self, ids: &[String], fields: &[String]) -> Result<Frame> {
        let rows = &self.summary.rows;
        let mut frame = Frame::new()
            .text("id", ids)
            .text("status", rows.iter().map(|row| row.status.name()))
            .numbers("population", rows.iter().map(|row| row.population))
            .numbers("area_km2", rows.iter().map(|row| row.area_km2));
        let zones = || self.settings.zones.iter().map(|zone| &zone.name).enumerate();
        for (zone, name) in zones() {
            frame = frame
                .numbers(format!("{name}_population"), rows.iter().map(|row| row.zones[zone].population))
                .numbers(format!("{name}_area_km2"), rows.iter().map(|row| row.zones[zone].area_km2));
        }
        for (index, mean) in self.settings.means.iter().enumerate() {
            frame = frame.numbers(format!("{}_mean", mean.name), rows.iter().map(|row| row.means[index]));
        }
        for (zone, name) in zones() {
            frame = frame
                .numbers(
                    format!("{name}_outside_population"),
                    rows.iter().map(|row| row.zones[zone].outside_population),
                )
                .numbers(
                    format!("{name}_unknown_population"),
                    rows.iter().map(|row| row.zones[zone].unknown_population),
                );
        }
        frame = frame
            .numbers("overlap_population", rows.iter().map(|row| row.overlap_population))
            .numbers("counted_twice", rows.iter().map(|row| row.counted_twice))
            .integers("repaired", self.outlines.repaired().iter().map(|&repaired| i64::from(repaired)));
        for name in fields {
            let values = field(self.outlines, name)?;
            frame = frame.with_free_name(name, "source_", citygrowth_table::Values::Text(values));
        }
        Ok(frame)
    }

    pub fn summary(&self) -> String {
        let rows = &self.summary.rows;
        let total = |value: &dyn Fn(&OutlineSums) -> Option<f64>| rows.iter().filter_map(value).sum::<f64>();
        let (people, twice) = (total(&|row| row.population), total(&|row| row.counted_twice));
        let statuses = tally(rows.iter().map(|row| row.status.name())).join(", ");
        let mut lines = vec![format!("Sums for {} outlines: {statuses}", count(rows.len()))];
        if rows.iter().all(|row| row.population.is_none()) {
            return lines.concat();
        }
        lines.push(format!("{} people on {} km²", amount(people), amount(total(&|row| row.area_km2))));
        let nodata = total(&|row| row.nodata_area_km2);
        lines.extend(
            (nodata >= 0.5)
                .then(|| format!("{} km² of that land have no population value, and count as empty", amount(nodata))),
        );
        lines.extend((twice > 0.0).then(|| {
            format!("{} counted twice through overlap, so {} in the union", amount(twice), amount(people - twice))
        }));
        let parts = self.summary.subdivision;
        lines.extend(
            (parts > 1).then(|| {
                format!("each population cell was split {parts} × {parts}, and its people spread over its land")
            }),
        );
        for (index, zone) in self.settings.zones.iter().enumerate() {
            let inside = total(&|row| row.zones[index].population);
            let share = if people > 0.0 { format!(" ({:.1}%)", 100.0 * inside / people + 0.0) } else { String::new() };
            let (outside, unknown) =
                (total(&|row| row.zones[index].outside_population), total(&|row| row.zones[index].unknown_population));
            lines.push(format!(
                "{}: {} in{share}, {} out, {} unknown",
                zone.name,
                amount(inside),
                amount(outside),
                amount(unknown)
            ));
        }
        lines.join("\n  ")
    }
}

/// One field's value for every outline.
pub fn field(outlines: &Outlines, name: &str) -> Result<Vec<String>> {
    let attributes = outlines.attributes();
    let Some(index) = attributes.position(name) else {
        bail!("the outlines have no field `{name}`. Their fields are: {}", attributes.names.join(", "));
    };
    Ok(attributes.rows.iter().map(|row| row[index].clone()).collect())
}
