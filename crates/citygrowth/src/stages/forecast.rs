use anyhow::Result;
use citygrowth_estimate::{Filter, Fit};
use citygrowth_forecast::{Forecast, Prediction, Settings, forecast, panel_data};
use citygrowth_panel::{City, Panel, Rates};
use citygrowth_table::Frame;

use crate::console::{count, tally};

/// Forecasts the cities that have a spell within the fit's filter.
pub fn within_filter(cities: &[City], rates: &Rates, fit: &Fit, settings: &Settings) -> Result<Forecast> {
    let Some(filter) = &fit.filter else { return Ok(forecast(cities, rates, fit, settings)?) };
    let panel = Panel::build(cities, rates);
    let passes = filter.parse::<Filter>()?.passes(&panel_data(cities, &panel))?;
    let mut is_chosen = vec![false; cities.len()];
    panel.spells.iter().zip(passes).for_each(|(spell, passes)| is_chosen[spell.city] |= passes);
    let (chosen, others): (Vec<usize>, Vec<usize>) = (0..cities.len()).partition(|&city| is_chosen[city]);

    let mut made =
        forecast(&chosen.iter().map(|&city| cities[city].clone()).collect::<Vec<_>>(), rates, fit, settings)?;
    made.cities.iter_mut().for_each(|forecast| forecast.city = chosen[forecast.city]);
    made.dropped.iter_mut().for_each(|(city, _)| *city = chosen[*city]);
    let reason = |city: usize| {
        if cities[city].records.len() < 2 {
            "fewer than two records".into()
        } else {
            format!("outside the filter `{filter}`")
        }
    };
    made.dropped.extend(others.into_iter().map(|city| (city, reason(city))));
    made.dropped.sort();
    Ok(made)
}

pub fn frame(cities: &[City], forecast: &Forecast) -> Frame {
    let rows = || forecast.cities.iter().flat_map(|made| made.years.iter().map(|year| (&cities[made.city], year)));
    let people = |value: fn(&Prediction) -> f64| rows().map(move |(_, year)| value(year).round());
    Frame::new()
        .text("city_id", rows().map(|(city, _)| &city.id))
        .integers("year", rows().map(|(_, year)| i64::from(year.year)))
        .numbers("median", people(|year| year.median))
        .numbers("lo80", people(|year| year.lo80))
        .numbers("hi80", people(|year| year.hi80))
        .numbers("lo95", people(|year| year.lo95))
        .numbers("hi95", people(|year| year.hi95))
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
