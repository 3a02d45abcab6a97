use std::str::FromStr;

use anyhow::{Result, bail};
use citygrowth_forecast::{Forecast, GroupForecast, Prediction, Settings, summarize};
use citygrowth_panel::{City, Rate, Rates};
use citygrowth_table::Frame;

use crate::console::{count, tally};

/// The default model's name, where a fit's could stand.
pub const DYNAMIC: &str = "dynamic";

/// A projection of fertility.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scenario(pub &'static str, Rate);

impl Scenario {
    pub const MEDIUM: Self = Self("medium", Rate::Tfr);

    pub fn apply(self, rates: &Rates) -> Result<Rates> {
        if self != Self::MEDIUM && !rates.has(self.1) {
            bail!("the rates have no {0} fertility. Give a `tfr_{0}` column, or the UN's {0} variant", self.0);
        }
        Ok(rates.with_fertility(self.1))
    }
}

impl FromStr for Scenario {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = [Self("low", Rate::TfrLow), Self::MEDIUM, Self("high", Rate::TfrHigh)];
        known
            .into_iter()
            .find(|known| known.0 == text)
            .ok_or_else(|| format!("`{text}` is not a scenario. Give low, medium or high"))
    }
}

fn with_people<'a>(frame: Frame, prefix: &str, rows: impl Iterator<Item = Option<&'a Prediction>> + Clone) -> Frame {
    let bounds = |year: &Prediction| [year.median, year.lo80, year.hi80, year.lo95, year.hi95];
    ["median", "lo80", "hi80", "lo95", "hi95"].into_iter().enumerate().fold(frame, |frame, (index, name)| {
        frame.numbers(format!("{prefix}{name}"), rows.clone().map(|year| Some(bounds(year?)[index].round())))
    })
}

pub fn groups_frame(cities: &[City], rates: &Rates, forecast: &Forecast, settings: &Settings) -> Frame {
    let groups: Vec<GroupForecast> = summarize(cities, rates, forecast, settings);
    let mut frame = Frame::new()
        .text("grouping", groups.iter().map(|group| group.grouping))
        .text("group", groups.iter().map(|group| &group.group))
        .integers("year", groups.iter().map(|group| i64::from(group.people.year)))
        .integers("cities", groups.iter().map(|group| group.cities as i64))
        .numbers("tfr", groups.iter().map(|group| group.tfr));
    for (index, name) in ["growth_q25", "growth_median", "growth_q75"].into_iter().enumerate() {
        frame = frame.numbers(name, groups.iter().map(|group| group.growth[index]));
    }
    let frame = with_people(frame, "people_", groups.iter().map(|group| Some(&group.people)));
    let frame = with_people(frame, "lecz_", groups.iter().map(|group| group.lecz.as_ref()));
    with_people(frame, "dryland_", groups.iter().map(|group| group.dryland.as_ref()))
}

pub fn terms_frame(forecast: &Forecast) -> Frame {
    let terms = || forecast.terms.iter();
    Frame::new()
        .text("stratum", terms().map(|term| &term.stratum))
        .text("part", terms().map(|term| term.part))
        .text("term", terms().map(|term| term.term))
        .numbers("value", terms().map(|term| term.value))
}

pub fn frame(cities: &[City], forecast: &Forecast) -> Frame {
    let rows = || forecast.cities.iter().flat_map(|made| made.years.iter().map(|year| (&cities[made.city], year)));
    let keys = Frame::new()
        .text("city_id", rows().map(|(city, _)| &city.id))
        .integers("year", rows().map(|(_, year)| i64::from(year.year)));
    with_people(keys, "", rows().map(|(_, year)| Some(year)))
        .text("name", rows().map(|(city, _)| &city.name))
        .text("country", rows().map(|(city, _)| &city.country))
}

pub fn dropped_frame(cities: &[City], forecast: &Forecast) -> Frame {
    let dropped = || forecast.dropped.iter().map(|(city, _)| &cities[*city]);
    Frame::new()
        .text("city_id", dropped().map(|city| &city.id))
        .text("name", dropped().map(|city| &city.name))
        .text("country", dropped().map(|city| &city.country))
        .text("reason", forecast.dropped.iter().map(|(_, reason)| reason))
}

pub fn summary(cities: &[City], forecast: &Forecast, settings: &Settings) -> String {
    let (made, all) = (count(forecast.cities.len()), count(cities.len()));
    let dropped = tally(forecast.dropped.iter().map(|(_, reason)| format!("dropped: {reason}")));
    let heading = format!("Forecast to {}: {made} of {all} cities", settings.to);
    [heading].into_iter().chain(dropped).chain(forecast.notes.iter().cloned()).collect::<Vec<_>>().join("\n  ")
}
