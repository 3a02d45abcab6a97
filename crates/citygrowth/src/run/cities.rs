//! Gives each city a point and an outline, and writes the cities database.

use std::collections::HashMap;

use anyhow::Result;
use citygrowth_cities::{Placement, cities_frame};
use citygrowth_panel::City;
use citygrowth_table::Frame;
use citygrowth_weights::Location;
use citygrowth_zonal::Locator;

use super::Results;
use super::ecozones::Ecozones;
use crate::console::{count, say, tally};
use crate::stages::database::{self, CITIES, OUTLINES};
use crate::stages::link::Linked;

/// Sets each city's ecozones, and its location if it had none. Returns why some cities have no outline.
///
/// A city's point is its linked settlement's, or failing that its own.
pub fn place(
    cities: &mut [City],
    linked: Option<&Linked>,
    ecozones: Option<&Ecozones>,
    results: &Results,
) -> Result<HashMap<usize, String>> {
    let of_links: Vec<Option<Location>> =
        linked.map_or(vec![None; cities.len()], |linked| linked.settlements().map(|place| place?.location).collect());
    let points: Vec<Option<Location>> =
        cities.iter().zip(&of_links).map(|(city, linked)| linked.or(city.location)).collect();
    let frame = describe(cities, linked, &of_links, &points);
    cities.iter_mut().zip(&points).for_each(|(city, point)| city.location = city.location.or(*point));
    let Some(ecozones) = ecozones else {
        results.write("cities.csv", &frame)?;
        return Ok(HashMap::new());
    };

    let (locator, within_km) = (Locator::new(&ecozones.shapes), ecozones.within_km);
    let locate = |point: &Option<Location>| {
        let found = locator.locate((*point)?.longitude(), (*point)?.latitude(), within_km)?;
        Some(Placement { outline: found.outline, distance_km: found.distance_km })
    };
    let placements: Vec<Option<Placement>> = points.iter().map(locate).collect();
    let of_outlines = ecozones.sums.ecozones();
    for (city, placement) in cities.iter_mut().zip(&placements) {
        city.ecozones = placement.map(|placement| of_outlines[placement.outline]).unwrap_or_default();
    }
    let frame = cities_frame(frame, &placements, &ecozones.sums);
    write(&frame, &placements, ecozones, results)?;

    let outcome = |city: usize| match (points[city], placements[city]) {
        (None, _) => "with no link and no coordinates".to_owned(),
        (_, None) => format!("with no outline within {within_km} km"),
        (_, Some(placement)) if placement.distance_km > 0.0 => "near an outline".to_owned(),
        _ => "inside an outline".to_owned(),
    };
    let by_own_point = (0..cities.len())
        .filter(|&city| linked.is_some() && of_links[city].is_none() && points[city].is_some())
        .count();
    let sharing = frame
        .column("cities_in_outline")
        .map_or(0, |column| (0..cities.len()).filter(|&city| column.number(city) > Some(1.0)).count());
    say(format!("Cities: {}", tally((0..cities.len()).map(outcome)).join(", ")));
    for (number, remark) in [
        (by_own_point, "have no link and use their own coordinates"),
        (sharing, "share an outline, which the tables count once"),
    ] {
        (number > 0).then(|| say(format!("  {} {remark}", count(number))));
    }
    Ok((0..cities.len()).filter(|&city| placements[city].is_none()).map(|city| (city, outcome(city))).collect())
}

/// With no records, each outline is a city.
pub fn from_outlines(ecozones: &Ecozones, results: &Results) -> Result<()> {
    let placements: Vec<_> =
        (0..ecozones.shapes.len()).map(|outline| Some(Placement { outline, distance_km: 0.0 })).collect();
    let ids = ecozones
        .sums
        .frame()
        .column("id")
        .into_iter()
        .fold(Frame::new(), |frame, ids| frame.with("city_id", ids.clone()));
    write(&cities_frame(ids, &placements, &ecozones.sums), &placements, ecozones, results)
}

fn describe(
    cities: &[City],
    linked: Option<&Linked>,
    of_links: &[Option<Location>],
    points: &[Option<Location>],
) -> Frame {
    let mut frame = Frame::new()
        .text("city_id", cities.iter().map(|city| &city.id))
        .text("name", cities.iter().map(|city| &city.name))
        .text("country", cities.iter().map(|city| &city.country))
        .text("region", cities.iter().map(|city| city.region.as_deref().unwrap_or("")))
        .integers("last_year", cities.iter().map(|city| city.records.last().map(|record| record.year.into())))
        .numbers("last_population", cities.iter().map(|city| city.records.last().map(|record| record.population)));
    let links = linked.map(Linked::frame).unwrap_or_default();
    for (in_links, name) in
        [("status", "link_status"), ("match_id", "match_id"), ("match_name", "match_name"), ("score", "link_score")]
    {
        frame = links.column(in_links).into_iter().fold(frame, |frame, values| frame.with(name, values.clone()));
    }
    let source = |(linked, point): (&Option<Location>, &Option<Location>)| {
        if linked.is_some() { "link" } else { point.map_or("", |_| "records") }
    };
    frame
        .numbers("latitude", points.iter().map(|point| point.map(Location::latitude)))
        .numbers("longitude", points.iter().map(|point| point.map(Location::longitude)))
        .text("point_source", of_links.iter().zip(points).map(source))
}

fn write(cities: &Frame, placements: &[Option<Placement>], ecozones: &Ecozones, results: &Results) -> Result<()> {
    results.write("cities.csv", cities)?;
    let of_cities =
        placements.iter().map(|placement| placement.map(|placement| &ecozones.shapes[placement.outline])).collect();
    let layers =
        [(CITIES, cities, of_cities), (OUTLINES, ecozones.sums.frame(), ecozones.shapes.iter().map(Some).collect())];
    database::write(&results.path("cities.gpkg")?, &layers)
}
