//! Gives each city a point and an outline, and writes the cities database.

use anyhow::Result;
use citygrowth_cities::{Outlines, Placement, cities_frame};
use citygrowth_panel::City;
use citygrowth_table::{Frame, Table};
use citygrowth_weights::Location;
use citygrowth_zonal::Locator;
use geo_types::MultiPolygon;

use super::ecozones::{SUMS, Shapes, read_sums};
use super::ledger::{Ledger, Needs, Stage};
use crate::console::{count, tally};
use crate::stages::database::{self, CITIES, OUTLINES, read_points};

pub const TABLE: &str = "cities.csv";

/// A city's point is its linked settlement's, or failing that its own. With no records, each outline is a city.
pub fn place(cities: Option<&[City]>, shapes: Option<&Shapes>, ledger: &mut Ledger) -> Result<()> {
    let needs = Needs { sections: &["records", "extents"], results: &["links.csv", SUMS], ..Needs::default() };
    ledger.stage("cities", needs, |stage| {
        let links = stage.result("links.csv").map(|_| stage.table("links.csv")).transpose()?;
        let known = cities.unwrap_or_default();
        let of_links = links.as_ref().map_or(Ok(vec![None; known.len()]), read_points)?;
        let points: Vec<Option<Location>> =
            known.iter().zip(&of_links).map(|(city, linked)| linked.or(city.location)).collect();
        let frame = describe(known, links.as_ref(), &of_links, &points)?;
        let Some(shapes) = shapes else { return stage.write(TABLE, &frame).map(|()| String::new()) };

        let (sums, polygons, within_km) = (read_sums(stage)?, shapes.get()?.in_degrees()?, shapes.extents.within_km);
        if cities.is_none() {
            let placements: Vec<_> =
                (0..polygons.len()).map(|outline| Some(Placement { outline, distance_km: 0.0 })).collect();
            let ids = sums
                .frame()
                .column("id")
                .into_iter()
                .fold(Frame::new(), |frame, ids| frame.with("city_id", ids.clone()));
            return write(&cities_frame(ids, &placements, &sums), &placements, &sums, &polygons, stage)
                .map(|()| String::new());
        }
        let locator = Locator::new(&polygons);
        let locate = |point: &Option<Location>| {
            let found = locator.locate((*point)?.longitude(), (*point)?.latitude(), within_km)?;
            Some(Placement { outline: found.outline, distance_km: found.distance_km })
        };
        let placements: Vec<Option<Placement>> = points.iter().map(locate).collect();
        let frame = cities_frame(frame, &placements, &sums);
        write(&frame, &placements, &sums, &polygons, stage)?;

        let all = || 0..known.len();
        let outcome = |city: usize| match placements[city] {
            None => why_unplaced(points[city].is_some(), within_km),
            Some(placement) => {
                if placement.distance_km > 0.0 { "near an outline" } else { "inside an outline" }.to_owned()
            }
        };
        let by_own_point =
            all().filter(|&city| links.is_some() && of_links[city].is_none() && points[city].is_some()).count();
        let sharing = frame
            .column("cities_in_outline")
            .map_or(0, |column| all().filter(|&city| column.number(city) > Some(1.0)).count());
        let remarks = [
            (by_own_point, "have no link and use their own coordinates"),
            (sharing, "share an outline, which the tables count once"),
        ];
        let remarks = remarks
            .into_iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, remark)| format!("\n  {} {remark}", count(number)));
        Ok(format!("Cities: {}{}", tally(all().map(outcome)).join(", "), remarks.collect::<String>()))
    })
}

pub fn why_unplaced(has_point: bool, within_km: f64) -> String {
    if has_point { format!("with no outline within {within_km} km") } else { "with no link and no coordinates".into() }
}

fn describe(
    cities: &[City],
    links: Option<&Table>,
    of_links: &[Option<Location>],
    points: &[Option<Location>],
) -> Result<Frame> {
    let mut frame = Frame::new()
        .text("city_id", cities.iter().map(|city| &city.id))
        .text("name", cities.iter().map(|city| &city.name))
        .text("country", cities.iter().map(|city| &city.country))
        .text("region", cities.iter().map(|city| city.region.as_deref().unwrap_or("")))
        .integers("last_year", cities.iter().map(|city| city.records.last().map(|record| record.year.into())))
        .numbers("last_population", cities.iter().map(|city| city.records.last().map(|record| record.population)));
    if let Some(links) = links {
        frame = frame
            .text("link_status", links.column("status")?.texts())
            .text("match_id", links.column("match_id")?.texts())
            .text("match_name", links.column("match_name")?.texts())
            .numbers("link_score", links.column("score")?.numbers()?);
    }
    let source = |(linked, point): (&Option<Location>, &Option<Location>)| {
        if linked.is_some() { "link" } else { point.map_or("", |_| "records") }
    };
    Ok(frame
        .numbers("latitude", points.iter().map(|point| point.map(Location::latitude)))
        .numbers("longitude", points.iter().map(|point| point.map(Location::longitude)))
        .text("point_source", of_links.iter().zip(points).map(source)))
}

fn write(
    cities: &Frame,
    placements: &[Option<Placement>],
    sums: &Outlines,
    polygons: &[MultiPolygon],
    stage: &Stage,
) -> Result<()> {
    stage.write(TABLE, cities)?;
    let of_cities =
        placements.iter().map(|placement| placement.map(|placement| &polygons[placement.outline])).collect();
    let layers = [(CITIES, cities, of_cities), (OUTLINES, sums.frame(), polygons.iter().map(Some).collect())];
    database::write(&stage.folder.join("cities.gpkg"), &layers)
}
