//! Forecasts for groups of cities, from their joint draws.

use std::collections::BTreeMap;

use citygrowth_panel::{Aridity, City, Rate, Rates, SizeClass};
use rayon::prelude::*;

use crate::paths::{median, quantiles};
use crate::{CityForecast, Forecast, Prediction, Settings};

/// One group of cities in one year.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GroupForecast {
    /// `all`, `region`, `country`, `size` (at the last record), `lecz` or `aridity`.
    pub grouping: &'static str,
    /// The group's name, or `unknown`.
    pub group: String,
    /// The cities in it that have a forecast.
    pub cities: usize,
    /// The median of their fertility at the start of the step.
    pub tfr: Option<f64>,
    /// The quartiles across cities of median growth over the step, in percent a year.
    pub growth: [f64; 3],
    /// Their people.
    pub people: Prediction,
    /// Those in the low-elevation coastal zone, among cities whose share in it is known. Shares stay as they are.
    pub lecz: Option<Prediction>,
    /// Those in drylands, likewise.
    pub dryland: Option<Prediction>,
}

/// A group's place in its grouping, and its name.
type Group = (u8, String);

/// Summarizes the reported years that are after every city's last record, by grouping, group and year.
pub fn summarize(cities: &[City], rates: &Rates, forecast: &Forecast, settings: &Settings) -> Vec<GroupForecast> {
    let mut groups: BTreeMap<(usize, &'static str, Group), Vec<usize>> = BTreeMap::new();
    for (member, made) in forecast.cities.iter().enumerate() {
        for (order, (grouping, group)) in groups_of(&cities[made.city], made).into_iter().enumerate() {
            groups.entry((order, grouping, group.unwrap_or((u8::MAX, "unknown".into())))).or_default().push(member);
        }
    }
    let is_informative =
        |grouping: &str| groups.keys().any(|(_, kind, (place, _))| *kind == grouping && *place != u8::MAX);
    let groups: Vec<_> = groups.iter().filter(|((_, grouping, _), _)| is_informative(grouping)).collect();
    let shortest = forecast.cities.iter().min_by_key(|made| made.years.len());

    let mut rows: Vec<(usize, GroupForecast)> = Vec::new();
    for year in shortest.iter().flat_map(|made| &made.years).map(|prediction| prediction.year) {
        let people: Vec<Vec<f64>> =
            forecast.cities.par_iter().map(|made| made.draws(year).unwrap_or_default()).collect();
        rows.par_extend(
            groups
                .par_iter()
                .enumerate()
                .map(|(place, ((_, grouping, (_, group)), members))| {
                    let each = || {
                        members.iter().map(|&member| {
                            (&cities[forecast.cities[member].city], &forecast.cities[member], &people[member])
                        })
                    };
                    let total = |share: fn(&City) -> Option<f64>| {
                        let mut sums: Option<Vec<f64>> = None;
                        for (share, draws) in each().filter_map(|(city, _, draws)| Some((share(city)?, draws))) {
                            sums.get_or_insert_with(|| vec![0.0; draws.len()])
                                .iter_mut()
                                .zip(draws)
                                .for_each(|(sum, draw)| *sum += share * draw);
                        }
                        Some(Prediction::of(year, sums?, |people| people))
                    };
                    let summary = total(|_| Some(1.0)).map(|people| GroupForecast {
                        grouping,
                        group: group.clone(),
                        cities: members.len(),
                        tfr: median(
                            each().filter_map(|(city, ..)| rates.outlook(city, Rate::Tfr, year - settings.step)),
                        ),
                        growth: quantiles(each().map(|(_, made, _)| median_growth(made, year)), [0.25, 0.5, 0.75])
                            .unwrap_or_default(),
                        people,
                        lecz: total(|city| city.ecozones.lecz_share),
                        dryland: total(|city| city.ecozones.dryland_share),
                    });
                    summary.map(|summary| (place, summary))
                })
                .flatten(),
        );
    }
    rows.sort_by_key(|(place, _)| *place);
    rows.into_iter().map(|(_, summary)| summary).collect()
}

fn groups_of(city: &City, made: &CityForecast) -> [(&'static str, Option<Group>); 6] {
    let named = |name: &str| (0, name.to_owned());
    let size = SizeClass::of(made.track.last.population);
    [
        ("all", Some(named("all"))),
        ("region", city.region.as_deref().map(named)),
        ("country", Some(named(&city.country))),
        ("size", Some((size as u8, size.name().into()))),
        ("lecz", city.ecozones.lecz.map(|is_in| named(if is_in { "yes" } else { "no" }))),
        ("aridity", city.ecozones.aridity.map(|class: Aridity| (class as u8, class.name().into()))),
    ]
}

/// From the year reported before, or else from the last record.
fn median_growth(made: &CityForecast, year: i32) -> f64 {
    let place = made.years.partition_point(|prediction| prediction.year < year);
    let last = (made.track.last.year, made.track.last.population);
    let (then, people) =
        place.checked_sub(1).map_or(last, |before| (made.years[before].year, made.years[before].median));
    100.0 * (made.years[place].median / people).ln() / f64::from(year - then)
}
