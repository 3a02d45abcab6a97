//! From cities to the panel, its weights and the fits.

use anyhow::{Context, Result};
use citygrowth_estimate::{Comparison, Fit, Specification};
use citygrowth_forecast::{growth_specification, panel_data};
use citygrowth_panel::{City, Panel, Rates};
use citygrowth_weights::Neighbourhood;
use serde_json::json;

use super::cities;
use super::ledger::{Ledger, Needs, Stage};
use crate::config::{Config, ModelOptions};
use crate::console;
use crate::stages::fit::{Fitted, fit_each, read, write_comparison, write_draws};
use crate::stages::weights::Periods;
use crate::stages::{database, panel, weights};

/// About 250 MB of text. The fits build their own weights, and do not need the file.
const MOST_PAIRS_UNASKED: usize = 5_000_000;

/// The cities with their ecozones, their rates and their spells.
pub struct Study<'a> {
    pub config: &'a Config,
    pub cities: Vec<City>,
    pub rates: Rates,
    spells: Panel,
}

impl<'a> Study<'a> {
    pub fn new(config: &'a Config, mut cities: Vec<City>, rates: Rates, ledger: &mut Ledger) -> Result<Self> {
        database::apply(&ledger.table(cities::TABLE)?, &mut cities)?;
        let study = Self { config, spells: Panel::build(&cities, &rates), cities, rates };
        let needs = Needs { sections: &["records", "rates", "weights"], results: &[cities::TABLE], ..Needs::default() };
        ledger.stage("panel", needs, |stage| {
            stage.write("panel.csv", &panel::frame(&study.cities, &study.spells))?;
            Ok(panel::summary(&study.cities, &study.rates, &study.spells) + &study.write_weights(stage)?)
        })?;
        Ok(study)
    }

    pub fn specify(&self, options: &ModelOptions) -> Result<Specification> {
        let base = |formula, model| Ok(growth_specification(&self.cities, &self.spells, formula, model)?);
        let mut specification = self.config.specify(options, base)?;
        options.read_weights(&mut specification)?;
        Ok(specification)
    }

    pub fn fit(&self, ledger: &mut Ledger) -> Result<()> {
        let (data, mut shown) = (panel_data(&self.cities, &self.spells), Vec::new());
        for (index, options) in self.config.fits.iter().enumerate() {
            let (name, written) = (options.name(), &self.config.as_written["fit"][index]);
            let weights =
                ledger.manifest.inputs.iter().filter(|input| input.section == "fit" && options.weights.is_some());
            let settings = json!([written, Vec::from_iter(weights.map(|input| &input.sha256))]);
            let needs = Needs {
                sections: &["model", "weights", "seed"],
                results: &["panel.csv"],
                settings,
                ..Needs::default()
            };
            ledger.stage(&format!("fit {name}"), needs, |stage| {
                let fits = self
                    .specify(options)
                    .and_then(|specification| fit_each(&data, &specification, options.by.as_deref()));
                match fits.with_context(|| format!("the fit `{name}`")) {
                    Ok(fits) => fits.iter().try_for_each(|fitted| write_fit(stage, options, fitted))?,
                    // A fit that nobody asked for should not stop the run.
                    Err(error) if written.is_null() => console::warn([format!("{error:#}")]),
                    Err(error) => return Err(error),
                }
                Ok(String::new())
            })?;
            let outputs = ledger.manifest.stages.last().into_iter().flat_map(|stage| stage.outputs.keys());
            let names = outputs.filter_map(|output| output.strip_prefix("fits/")?.strip_suffix(".txt"));
            shown.extend(names.map(String::from));
        }
        let needs = Needs { results: &["fits/"], settings: json!(shown), ..Needs::default() };
        ledger.stage("regressions", needs, |stage| {
            let fits = shown.iter().map(|name| Ok((name.clone(), saved_fit(stage, name)?)));
            write_regressions(stage, "regressions", &fits.collect::<Result<Vec<_>>>()?)
        })
    }

    /// Among the cities that begin a spell in each year.
    fn write_weights(&self, stage: &Stage) -> Result<String> {
        let mut periods = Periods::new();
        for spell in &self.spells.spells {
            if let City { id, location: Some(location), .. } = &self.cities[spell.city] {
                let (ids, locations) = periods.entry(spell.start.year.to_string()).or_default();
                ids.push(id);
                locations.push(*location);
            }
        }
        if periods.is_empty() {
            return Ok(String::new());
        }
        let scheme = self.config.weights.scheme()?;
        if scheme.neighbourhood == Neighbourhood::All
            && periods.values().map(|(ids, _)| ids.len().pow(2)).sum::<usize>() > MOST_PAIRS_UNASKED
        {
            return Ok(
                "\nWeights among all pairs are too many to write. Set `neighbours` in [weights] for weights.csv".into(),
            );
        }
        Ok(format!("\n{}", weights::write(&periods, &scheme, &stage.folder.join("weights.csv"))?))
    }
}

pub fn saved_fit(stage: &Stage, name: &str) -> Result<Fit> {
    read(stage.result(&format!("fits/{name}.json")).with_context(|| format!("there is no fit `{name}`"))?)
}

fn write_fit(stage: &Stage, options: &ModelOptions, Fitted { part, fit, draws }: &Fitted) -> Result<()> {
    let name = part.as_ref().map_or(options.name(), |part| format!("{}-{part}", options.name()));
    stage.write_text(&format!("fits/{name}.json"), &fit.to_json())?;
    stage.write_text(&format!("fits/{name}.txt"), &fit.to_string())?;
    for (draws, extension) in
        draws.iter().filter(|_| options.save_draws).flat_map(|draws| [(draws, "csv"), (draws, "json")])
    {
        write_draws(draws, &stage.folder.join(format!("draws/{name}.{extension}")))?;
    }
    Ok(())
}

/// Sets fits side by side in every format, and returns the text.
pub fn write_regressions(stage: &Stage, name: &str, fits: &[(String, Fit)]) -> Result<String> {
    if fits.is_empty() {
        return Ok(String::new());
    }
    let comparison = Comparison::new(&Vec::from_iter(fits.iter().map(|(name, fit)| (&name[..], fit))));
    for extension in ["txt", "csv", "md", "tex"] {
        write_comparison(&comparison, &stage.folder.join(format!("tables/{name}.{extension}")))?;
    }
    Ok(format!("Fits, with each one's details in fits/\n{comparison}"))
}
