//! From cities to the panel, its weights, the fits and the forecast.

use std::collections::HashMap;

use anyhow::{Context, Result};
use citygrowth_estimate::{Fit, Specification, fit};
use citygrowth_forecast::{growth_specification, panel_data};
use citygrowth_panel::{City, Panel, Rates};

use super::Results;
use crate::config::{Config, FitSection};
use crate::console::say;
use crate::files::write_text;
use crate::stages::weights::Periods;
use crate::stages::{forecast, panel, weights};

/// `unplaced` says why some cities have no outline, and so no ecozones.
pub fn model(
    config: &Config,
    cities: &[City],
    rates: &Rates,
    unplaced: &HashMap<usize, String>,
    results: &Results,
) -> Result<()> {
    let spells = Panel::build(cities, rates);
    results.write("panel.csv", &panel::frame(cities, &spells))?;
    say(panel::summary(cities, rates, &spells));
    write_weights(config, cities, &spells, results)?;

    let data = panel_data(cities, &spells);
    let mut fits: Vec<(String, Fit)> = Vec::new();
    for section in &config.fits {
        let name = section.name();
        let fitted =
            fit(&data, &specify(config, section, cities, &spells)?).with_context(|| format!("the fit `{name}`"))?;
        write_text(&results.path(&format!("fits/{name}.json"))?, &fitted.to_json())?;
        write_text(&results.path(&format!("fits/{name}.txt"))?, &fitted.to_string())?;
        fits.push((name, fitted));
    }
    let chosen = fits.iter().find(|(name, _)| Some(name) == config.forecast.model.as_ref()).or(fits.last());
    let Some((name, fitted)) = chosen else { return Ok(()) };
    say(format!(
        "Fits: {}. The forecast uses {name}:\n\n{fitted}",
        fits.iter().map(|(name, _)| &name[..]).collect::<Vec<_>>().join(", ")
    ));

    let settings = config.forecast_settings();
    let mut made = forecast::within_filter(cities, rates, fitted, &settings)?;
    for (city, reason) in made.dropped.iter_mut().filter(|(_, reason)| reason.starts_with("no `")) {
        reason.extend(unplaced.get(city).map(|cause| format!(", {cause}")));
    }
    results.write("forecast.csv", &forecast::frame(cities, &made))?;
    results.write("dropped.csv", &forecast::dropped_frame(cities, &made))?;
    say(forecast::summary(cities, &made, &settings));
    Ok(())
}

fn specify(config: &Config, section: &FitSection, cities: &[City], spells: &Panel) -> Result<Specification> {
    let formula = section.formula.as_deref().or(config.model.formula.as_deref());
    let mut specification = growth_specification(cities, spells, formula.cloned(), section.model)?;
    specification.method = section.method;
    specification.filter = section.filter.as_deref().or(config.model.filter.as_deref()).cloned();
    Ok(specification)
}

/// Among the cities that begin a spell in each year.
fn write_weights(config: &Config, cities: &[City], spells: &Panel, results: &Results) -> Result<()> {
    let mut periods = Periods::new();
    for spell in &spells.spells {
        if let City { id, location: Some(location), .. } = &cities[spell.city] {
            let (ids, locations) = periods.entry(spell.start.year.to_string()).or_default();
            ids.push(id);
            locations.push(*location);
        }
    }
    if !periods.is_empty() {
        let (frame, summary) = weights::frame(&periods, &config.weights.scheme()?)?;
        results.write("weights.csv", &frame)?;
        say(summary);
    }
    Ok(())
}
