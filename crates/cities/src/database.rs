//! A row per city, with its link, its outline's sums and its ecozones.

use std::collections::HashMap;

use citygrowth_panel::{Aridity, Ecozones};
use citygrowth_table::{Frame, Role, Table};

use crate::{Outlines, Result};

const CITY: Role = Role::new("city_id", &["id"]);
const IN_LECZ: Role = Role::new("lecz", &[]);
const BY_WATER: Role = Role::new("inland_water", &[]);
const ARIDITY: Role = Role::new("aridity", &[]);
const LECZ_SHARE: Role = Role::new("lecz_share", &[]);
const DRYLAND_SHARE: Role = Role::new("dryland_share", &[]);

/// The outline that a city was given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    /// Its row among the outlines.
    pub outline: usize,
    /// How far the city's point is from it; zero inside.
    pub distance_km: f64,
}

/// Extends a table with a row per city by each one's outline and ecozones.
///
/// An outline's column whose name is taken gets the prefix `outline_`. Cities that share an
/// outline each carry its whole sums, and `cities_in_outline` says so.
///
/// # Panics
/// If there is not a placement per row.
pub fn cities_frame(cities: Frame, placements: &[Option<Placement>], outlines: &Outlines) -> Frame {
    let rows: Vec<Option<usize>> =
        placements.iter().map(|placement| placement.map(|placement| placement.outline)).collect();
    let mut sharing = vec![0; outlines.frame().len()];
    rows.iter().flatten().for_each(|&outline| sharing[outline] += 1);
    let all_ecozones = outlines.ecozones();
    let ecozones = || rows.iter().map(|row| row.map(|row| all_ecozones[row]).unwrap_or_default());
    let mut frame = cities
        .numbers(
            "outline_distance_km",
            placements.iter().map(|placement| placement.map(|placement| placement.distance_km)),
        )
        .integers("cities_in_outline", rows.iter().map(|row| row.map(|row| sharing[row])))
        .integers("lecz", ecozones().map(|zones| zones.lecz.map(i64::from)))
        .integers("inland_water", ecozones().map(|zones| zones.inland_water.map(i64::from)))
        .text("aridity", ecozones().map(|zones| zones.aridity.map_or("", Aridity::name)))
        .numbers("lecz_share", ecozones().map(|zones| zones.lecz_share))
        .numbers("dryland_share", ecozones().map(|zones| zones.dryland_share));
    for (name, values) in outlines.frame().columns() {
        frame = frame.with_free_name(if name == "id" { "outline_id" } else { name }, "outline_", values.select(&rows));
    }
    frame
}

/// Each city's ecozones in a saved database, by its id.
pub fn read_ecozones(table: &Table) -> Result<HashMap<String, Ecozones>> {
    table.allow_roles(&[&CITY, &IN_LECZ, &BY_WATER, &ARIDITY, &LECZ_SHARE, &DRYLAND_SHARE])?;
    let (ids, classes) = (table.require(&CITY)?, table.find(&ARIDITY)?);
    if classes.is_none() && table.find(&BY_WATER)?.is_none() {
        table.require(&IN_LECZ)?;
    }
    let flags = |role: &Role| table.find(role)?.map_or(Ok(vec![None; table.len()]), |column| column.numbers());
    let (lecz, water) = (flags(&IN_LECZ)?, flags(&BY_WATER)?);
    let (lecz_shares, dryland_shares) = (flags(&LECZ_SHARE)?, flags(&DRYLAND_SHARE)?);
    let mut cities = HashMap::new();
    for row in 0..table.len() {
        let mut ecozones = Ecozones::default();
        (ecozones.lecz, ecozones.inland_water) =
            (lecz[row].map(|flag| flag != 0.0), water[row].map(|flag| flag != 0.0));
        (ecozones.lecz_share, ecozones.dryland_share) = (lecz_shares[row], dryland_shares[row]);
        if let Some(share) =
            [lecz_shares[row], dryland_shares[row]].into_iter().flatten().find(|share| !(0.0..=1.0).contains(share))
        {
            return Err(table
                .row_error(row, format!("the share {share} is not from 0 to 1. Give fractions, not percent"))
                .into());
        }
        if let Some(classes) = classes.filter(|classes| !classes.is_missing(row)) {
            let class = Aridity::ALL.into_iter().find(|class| class.name().eq_ignore_ascii_case(classes.text(row)));
            let unknown =
                || classes.error(row, format!("is not one of: {}", Aridity::ALL.map(Aridity::name).join(", ")));
            ecozones.aridity = Some(class.ok_or_else(unknown)?);
        }
        if cities.insert(ids.required_text(row)?.to_owned(), ecozones).is_some_and(|earlier| earlier != ecozones) {
            return Err(ids.error(row, "has other ecozones in an earlier row. Keep one").into());
        }
    }
    Ok(cities)
}
