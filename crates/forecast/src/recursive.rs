//! Steps each city forward on each draw's own parameters and effect, feeding its size back.

use std::collections::{BTreeMap, BTreeSet};

use citygrowth_estimate::{Fit, Model, Parameters};
use citygrowth_panel::{City, Concept, Panel, Rate, Rates, Start};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::encode::{Encoder, dot};
use crate::paths::{Track, summarize};
use crate::{Forecast, Result, Settings};

/// Forecasts every city that has the fit's covariates, whether or not it was among those fitted.
///
/// A city's effect is drawn given its own records. Forecasts are in agglomeration terms: the first
/// step goes from the last record's concept to the agglomeration, and later ones stay there.
pub fn forecast(cities: &[City], rates: &Rates, fit: &Fit, settings: &Settings) -> Result<Forecast> {
    settings.check()?;
    let encoder = Encoder::new(fit)?;
    let mut forecast = Forecast::default();
    let (mut tracks, mut outlooks, mut step_count) = (Vec::new(), Vec::new(), 0);
    for (position, city) in cities.iter().enumerate() {
        let prepared = match city.records.last() {
            None => Err("no records".to_owned()),
            Some(last) if last.year >= settings.to => Err(format!("its records already reach {}", settings.to)),
            Some(&last) => {
                let track = Track::new(position, last, settings.to, step_count);
                Outlook::new(city, &track, rates, &encoder, fit.model).map(|outlook| (track, outlook))
            }
        };
        match prepared {
            Ok((track, outlook)) => {
                step_count += track.ends.len();
                tracks.push(track);
                outlooks.push(outlook);
            }
            Err(reason) => forecast.dropped.push((position, reason)),
        }
    }
    let simulate = |(index, parameters): (usize, &Parameters)| {
        let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
        random.set_stream(index as u64 + 1);
        let mut draw = Vec::with_capacity(step_count);
        outlooks.iter().for_each(|outlook| outlook.simulate(&encoder, fit.model, parameters, &mut random, &mut draw));
        draw
    };
    let draws: Vec<Vec<f32>> =
        fit.draw_parameters(settings.draws, settings.seed)?.par_iter().enumerate().map(simulate).collect();
    let (finite, diverged) = summarize(&tracks, &draws, settings)
        .into_iter()
        .partition(|city| city.years.iter().all(|year| year.hi95.is_finite() && year.lo95 > 0.0));
    forecast.cities = finite;
    forecast
        .dropped
        .extend(Vec::into_iter(diverged).map(|city| (city.city, "the model's growth diverges for it".to_owned())));
    forecast.notes = assumptions(&outlooks, rates, &encoder);
    Ok(forecast)
}

/// One city's past and future, encoded.
struct Outlook<'a> {
    city: &'a City,
    spell_count: f64,
    mean_growth: f64,
    mean_regressors: Vec<f64>,
    steps: Vec<Step>,
}

struct Step {
    /// Its population is the last record's, and is replaced as a path unfolds.
    start: Start,
    years: f64,
    fixed_parts: Vec<f64>,
}

impl<'a> Outlook<'a> {
    /// The error is why the city cannot be forecast.
    fn new(
        city: &'a City,
        track: &Track,
        rates: &Rates,
        encoder: &Encoder,
        model: Model,
    ) -> std::result::Result<Self, String> {
        let mut steps = Vec::new();
        for (from, to) in track.steps() {
            let concept = if steps.is_empty() { track.last.concept } else { Concept::Agglomeration };
            let mut start = Start::new(from, track.last.population, (concept, Concept::Agglomeration));
            (start.tfr, start.q5) =
                (rates.latest(&city.country, Rate::Tfr, from), rates.latest(&city.country, Rate::Q5, from));
            let fixed_parts = encoder.fixed_parts(city, &start).map_err(|variable| format!("no `{variable}`"))?;
            steps.push(Step { start, years: (to - from).into(), fixed_parts });
        }
        let spells = Panel::build(std::slice::from_ref(city), rates).spells;
        let (growth, rows): (Vec<f64>, Vec<Vec<f64>>) =
            spells.iter().filter_map(|spell| Some((spell.growth, encoder.row(city, &spell.start)?))).unzip();
        if rows.is_empty() && model == Model::FixedEffects {
            return Err("no complete spell from which to take its fixed effect".into());
        }
        let divisor = rows.len().max(1) as f64;
        let mean_regressors = (0..steps[0].fixed_parts.len())
            .map(|index| rows.iter().map(|row| row[index]).sum::<f64>() / divisor)
            .collect();
        Ok(Self {
            city,
            spell_count: rows.len() as f64,
            mean_growth: growth.iter().sum::<f64>() / divisor,
            mean_regressors,
            steps,
        })
    }

    fn simulate(
        &self,
        encoder: &Encoder,
        model: Model,
        parameters: &Parameters,
        random: &mut ChaCha8Rng,
        draw: &mut Vec<f32>,
    ) {
        let mut normal = |variance: f64| variance.sqrt() * random.sample::<f64, _>(StandardNormal);
        let Parameters { coefficients, variances, .. } = parameters;
        let mean_residual = self.mean_growth - dot(&self.mean_regressors, coefficients);
        let effect = match variances.unit {
            Some(unit) => {
                let shrinkage = self.spell_count * unit / (self.spell_count * unit + variances.residual);
                shrinkage * mean_residual + normal(unit * (1.0 - shrinkage))
            }
            None if model == Model::FixedEffects => mean_residual + normal(variances.residual / self.spell_count),
            None => 0.0,
        };
        let mut log_growth: f64 = 0.0;
        for step in &self.steps {
            let mut start = step.start;
            start.population *= log_growth.exp();
            let growth = encoder.predict(&step.fixed_parts, coefficients, self.city, &start)
                + effect
                + normal(variances.residual);
            log_growth += growth * step.years / 100.0;
            draw.push(log_growth as f32);
        }
    }
}

fn assumptions(outlooks: &[Outlook], rates: &Rates, encoder: &Encoder) -> Vec<String> {
    let mut unseen: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
    let mut held = 0;
    for Outlook { city, steps, .. } in outlooks {
        for (factor, level) in steps.iter().flat_map(|step| encoder.unseen_levels(city, &step.start)) {
            unseen.entry(factor).or_default().insert(level);
        }
        let is_held = |start: &Start, rate: Rate| {
            rates.at(&city.country, rate, start.year) != rates.latest(&city.country, rate, start.year)
        };
        held += usize::from(steps.iter().any(|step| is_held(&step.start, Rate::Tfr) || is_held(&step.start, Rate::Q5)));
    }
    let describe = |(factor, levels): (&str, BTreeSet<String>)| {
        format!(
            "the fit saw no `{factor}` of {}, so these count as its base level",
            levels.into_iter().collect::<Vec<_>>().join(", ")
        )
    };
    let held = (held > 0)
        .then(|| format!("the rates of {held} cities end before the forecast does, and are held at their last value"));
    unseen.into_iter().map(describe).chain(held).collect()
}
