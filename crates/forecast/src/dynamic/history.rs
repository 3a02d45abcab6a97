//! What was known of a city at each of its records, and how it went on to grow.

use std::collections::{BTreeSet, HashMap};

use citygrowth_panel::{City, Rate, Rates, Record};

use super::terms::{Course, LONGEST_HORIZON, State};
use crate::paths::median;

/// Growth beyond this range, in percent a year, says little of the future: it is mostly a change of boundary.
const TELLING_GROWTH: (f64, f64) = (-5.0, 12.0);
/// The weight of a year's growth in a city's trend falls by e in this many years.
const MEMORY_YEARS: f64 = 20.0;
/// A country's growth is that of its cities' latest spells that ended within this many years.
const RECENT_YEARS: i32 = 15;
/// A longer series is thinned, since yearly values add pairs and little information.
const MOST_RECORDS: usize = 20;
/// Assumed when no city has any growth on record.
const USUAL_GROWTH: f64 = 2.0;

/// The median and the weighted mean of recent growth, by country and year. The empty country stands for all.
pub(super) struct History<'a>(HashMap<(&'a str, i32), [f64; 2]>);

/// A record and a later one.
pub(super) struct Pair<'a> {
    pub city: &'a City,
    pub course: Course,
    pub end_year: i32,
    /// In percent a year.
    pub growth: f64,
}

/// The first year, last year and growth of each spell. One across a change of concept is not growth.
fn spells(records: &[Record]) -> impl DoubleEndedIterator<Item = (i32, i32, f64)> {
    let alike = records.windows(2).filter(|ends| ends[0].concept == ends[1].concept);
    alike.map(|ends| (ends[0].year, ends[1].year, growth(&ends[0], &ends[1]).clamp(TELLING_GROWTH.0, TELLING_GROWTH.1)))
}

fn growth(from: &Record, to: &Record) -> f64 {
    100.0 * (to.population / from.population).ln() / f64::from(to.year - from.year)
}

pub(super) fn has_growth(city: &City) -> bool {
    spells(&city.records).next().is_some()
}

impl<'a> History<'a> {
    pub fn new(cities: &[&'a City]) -> Self {
        let mut members: HashMap<&str, Vec<&City>> = HashMap::from([("", cities.to_vec())]);
        cities
            .iter()
            .filter(|city| !city.country.is_empty())
            .for_each(|city| members.entry(&city.country).or_default().push(city));
        let mut recent = HashMap::new();
        for (country, cities) in members {
            let years: BTreeSet<i32> = cities.iter().flat_map(|city| &city.records).map(|record| record.year).collect();
            for year in years {
                let latest = |city: &&City| {
                    let known = &city.records[..city.records.partition_point(|record| record.year <= year)];
                    let (_, end, growth) = spells(known).next_back()?;
                    (end > year - RECENT_YEARS).then_some((growth, known.last()?.population))
                };
                let growths: Vec<(f64, f64)> = cities.iter().filter_map(latest).collect();
                let people: f64 = growths.iter().map(|(_, people)| people).sum();
                let mean: f64 = growths.iter().map(|(growth, weight)| growth * weight / people).sum();
                recent
                    .extend(median(growths.iter().map(|city| city.0)).map(|median| ((country, year), [median, mean])));
            }
        }
        Self(recent)
    }

    pub fn state(&self, city: &City, record: usize) -> State {
        let (known, Record { year, population, .. }) = (&city.records[..=record], city.records[record]);
        let around = [&city.country[..], ""].into_iter().find_map(|country| self.0.get(&(country, year)).copied());
        let country = around.unwrap_or([USUAL_GROWTH; 2]);
        let memory = |then: i32| (f64::from(then - year) / MEMORY_YEARS).exp();
        let (sum, weight) = spells(known).fold((0.0, 0.0), |(sum, weight), (start, end, growth)| {
            (sum + growth * (memory(end) - memory(start)), weight + memory(end) - memory(start))
        });
        let last = spells(known).next_back().map(|(.., growth)| growth);
        State {
            population,
            last: last.unwrap_or(country[0]),
            trend: last.map_or(country[0], |_| sum / weight),
            country,
            is_own: last.is_some(),
        }
    }

    /// With `rates`, only the pairs whose fertility is known.
    pub fn pairs<'c>(&self, city: &'c City, rates: Option<&Rates>) -> Vec<Pair<'c>> {
        let (records, mut pairs) = (&city.records, Vec::new());
        let stride = records.len().div_ceil(MOST_RECORDS);
        for first in (0..records.len()).rev().step_by(stride) {
            let (state, from) = (self.state(city, first), &records[first]);
            let is_comparable = |to: &&Record| to.concept == from.concept && to.year - from.year <= LONGEST_HORIZON;
            for to in records[first..].iter().take_while(is_comparable).step_by(stride).skip(1).filter(|_| state.is_own)
            {
                let course = course(city, &state, from.year, to.year, rates);
                pairs.extend(course.map(|course| Pair { city, course, end_year: to.year, growth: growth(from, to) }));
            }
        }
        pairs
    }
}

/// `None` if there are rates, but not for these years.
pub(super) fn course(city: &City, state: &State, from: i32, to: i32, rates: Option<&Rates>) -> Option<Course> {
    let fertility = match rates {
        Some(rates) => Some((from..to).map(|year| rates.outlook(city, Rate::Tfr, year)).collect::<Option<Vec<f64>>>()?),
        None => None,
    };
    Some(Course::new(state, (to - from).into(), fertility.as_deref()))
}
