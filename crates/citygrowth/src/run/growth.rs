//! From cities to the panel, its weights, the fits and the forecast.

use std::collections::HashMap;

use anyhow::{Context, Result};
use citygrowth_estimate::{Comparison, Fit};
use citygrowth_forecast::{growth_specification, panel_data};
use citygrowth_panel::{City, Panel, Rates};

use super::Results;
use crate::config::Config;
use crate::console::say;
use crate::files::write_text;
use crate::stages::fit::{Fitted, fit_each, write_comparison, write_draws};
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

    let fits = fit_models(config, cities, &spells, results)?;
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

fn fit_models(config: &Config, cities: &[City], spells: &Panel, results: &Results) -> Result<Vec<(String, Fit)>> {
    let (data, mut fits) = (panel_data(cities, spells), Vec::new());
    for options in &config.fits {
        let fit_all = || {
            let mut specification =
                config.specify(options, |formula, model| Ok(growth_specification(cities, spells, formula, model)?))?;
            options.read_weights(&mut specification)?;
            fit_each(&data, &specification, options.by.as_deref())
        };
        for Fitted { part, fit, draws } in fit_all().with_context(|| format!("the fit `{}`", options.name()))? {
            let name = part.map_or(options.name(), |part| format!("{}-{part}", options.name()));
            write_text(&results.path(&format!("fits/{name}.json"))?, &fit.to_json())?;
            write_text(&results.path(&format!("fits/{name}.txt"))?, &fit.to_string())?;
            if let Some(draws) = draws.filter(|_| options.save_draws) {
                write_draws(&draws, &results.path(&format!("fits/draws/{name}.csv"))?)?;
                write_draws(&draws, &results.path(&format!("fits/draws/{name}.json"))?)?;
            }
            fits.push((name, fit));
        }
    }
    let comparison = Comparison::new(&Vec::from_iter(fits.iter().map(|(name, fit)| (&name[..], fit))));
    for extension in ["txt", "csv", "md", "tex"] {
        write_comparison(&comparison, &results.path(&format!("tables/regressions.{extension}"))?)?;
    }
    Ok(fits)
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
        let summary = weights::write(&periods, &config.weights.scheme()?, &results.path("weights.csv")?)?;
        say(summary);
    }
    Ok(())
}
