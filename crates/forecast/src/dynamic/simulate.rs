//! Paths around the dynamic model's median.
//!
//! A path's errors are fractional Brownian motion, so they persist, times a factor that gives it t tails. Its
//! innovations mix a shock to the world, one to the country and the city's own.

use std::collections::HashMap;

use citygrowth_panel::{City, Rates};
use faer::{Mat, Side};

use super::history::course;
use super::regression::{Estimates, FREEDOM};
use super::terms::State;
use crate::Settings;
use crate::encode::dot;
use crate::paths::{Stream, Track};

/// One error in 1,500 would be further than this many scales from the median. They stop there, so that no
/// single path can swamp a sum of cities.
const FARTHEST_ERROR: f64 = 10.0;

/// Shared shocks by mirrored pair of draws, then by period counted back from the end.
pub(super) struct Shocks<'a> {
    world: Vec<f64>,
    countries: HashMap<&'a str, Vec<f64>>,
    periods: usize,
    settings: &'a Settings,
}

impl<'a> Shocks<'a> {
    /// `tracks` gives each city's country and number of steps.
    pub fn new(tracks: impl Iterator<Item = (&'a str, usize)> + Clone, settings: &'a Settings) -> Self {
        let periods = tracks.clone().map(|(_, steps)| steps).max().unwrap_or(0);
        let draw = |kind: &str, name: &str| {
            let (mut stream, pairs) = (Stream::named(settings.seed, kind, name), settings.draws.div_ceil(2));
            let by_period: Vec<f64> = (0..periods * pairs).map(|_| stream.normal()).collect();
            (0..by_period.len()).map(|index| by_period[index % periods * pairs + index / periods]).collect()
        };
        let mut countries = HashMap::new();
        for (country, _) in tracks {
            countries.entry(country).or_insert_with(|| draw("country", country));
        }
        Self { world: draw("world", ""), countries, periods, settings }
    }

    /// For each step, each draw's growth in logs since the last record.
    pub fn paths(
        &self,
        city: &City,
        track: &Track,
        state: &State,
        rates: Option<&Rates>,
        estimates: &Estimates,
    ) -> Vec<Vec<f32>> {
        let predict = |&end: &i32| {
            course(city, state, track.last.year, end, rates)
                .map_or((f64::NAN, 0.0), |course| estimates.predict(&course))
        };
        let (predicted, steps): (Vec<(f64, f64)>, _) = (track.ends.iter().map(predict).collect(), track.ends.len());
        let loadings = loadings(track, estimates.persistence());
        let [at_home, abroad] = estimates.correlations;
        let shares = [abroad, at_home - abroad, 1.0 - at_home].map(f64::sqrt);

        let (mut stream, country) =
            (Stream::named(self.settings.seed, "city", &city.id), &self.countries[&city.country[..]]);
        let (mut paths, mut innovations) = (vec![Vec::with_capacity(self.settings.draws + 1); steps], vec![0.0; steps]);
        for pair in 0..self.settings.draws.div_ceil(2) {
            let tail = (FREEDOM as f64 / (0..FREEDOM).map(|_| stream.normal().powi(2)).sum::<f64>()).sqrt();
            for (step, &(median, scale)) in predicted.iter().enumerate() {
                let shared = pair * self.periods + steps - 1 - step;
                innovations[step] = dot(&shares, &[self.world[shared], country[shared], stream.normal()]);
                let error = (tail * dot(&loadings[step], &innovations)).clamp(-FARTHEST_ERROR, FARTHEST_ERROR);
                paths[step].extend(
                    [error, -error]
                        .map(|error| (median + scale * error * estimates.sides[usize::from(error > 0.0)]) as f32),
                );
            }
        }
        paths.iter_mut().for_each(|draws| draws.truncate(self.settings.draws));
        paths
    }
}

/// For each step, the weights on the innovations so far that give its standardized error.
fn loadings(track: &Track, persistence: f64) -> Vec<Vec<f64>> {
    let horizons: Vec<f64> = track.ends.iter().map(|end| f64::from(end - track.last.year)).collect();
    let variance = |years: f64| years.abs().powf(2.0 * persistence);
    let correlation = Mat::from_fn(horizons.len(), horizons.len(), |a, b| {
        let (a, b) = (horizons[a], horizons[b]);
        (variance(a) + variance(b) - variance(a - b)) / (2.0 * (variance(a) * variance(b)).sqrt())
    });
    let root = correlation
        .llt(Side::Lower)
        .map_or_else(|_| Mat::identity(horizons.len(), horizons.len()), |factor| factor.L().to_owned());
    (0..horizons.len()).map(|step| (0..=step).map(|earlier| root[(step, earlier)]).collect()).collect()
}
