//! Simulated paths, and the forecasts that summarize them.

use citygrowth_panel::Record;
use rayon::prelude::*;

use crate::Settings;

/// Paths advance to years that are multiples of this, whatever the years reported.
const PERIOD_YEARS: i32 = 5;
const QUANTILES: [f64; 5] = [0.5, 0.1, 0.9, 0.025, 0.975];

/// Forecasts, with an account of every city that has none.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// In the order of the cities given.
    pub cities: Vec<CityForecast>,
    /// The position of each other city, with the reason.
    pub dropped: Vec<(usize, String)>,
    /// What was assumed.
    pub notes: Vec<String>,
}

/// One city's forecast.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CityForecast {
    /// Its position among the cities given.
    pub city: usize,
    /// Earliest first.
    pub years: Vec<Prediction>,
}

/// People in one year: the median and the central 80% and 95% of the draws.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The year.
    pub year: i32,
    /// The median.
    pub median: f64,
    /// The 10th percentile.
    pub lo80: f64,
    /// The 90th percentile.
    pub hi80: f64,
    /// The 2.5th percentile.
    pub lo95: f64,
    /// The 97.5th percentile.
    pub hi95: f64,
}

/// Where one city's path starts, and where its steps lie in a draw.
#[derive(Debug, Clone)]
pub(crate) struct Track {
    pub city: usize,
    pub last: Record,
    /// The year in which each step ends.
    pub ends: Vec<i32>,
    pub first_step: usize,
}

impl Track {
    pub fn new(city: usize, last: Record, to: i32, first_step: usize) -> Self {
        let periods = last.year.div_euclid(PERIOD_YEARS) + 1..=(to + PERIOD_YEARS - 1).div_euclid(PERIOD_YEARS);
        Self { city, last, ends: periods.map(|period| period * PERIOD_YEARS).collect(), first_step }
    }

    /// The first and last year of each step.
    pub fn steps(&self) -> impl Iterator<Item = (i32, i32)> + '_ {
        [self.last.year].into_iter().chain(self.ends.iter().copied()).zip(self.ends.iter().copied())
    }

    /// One draw's growth in logs from the last record to a year. Growth is steady within a step.
    fn log_growth(&self, draw: &[f32], year: i32) -> f64 {
        let step = self.ends.partition_point(|&end| end < year);
        let at = |step: usize| (self.ends[step], f64::from(draw[self.first_step + step]));
        let ((start, before), (end, after)) = (step.checked_sub(1).map_or((self.last.year, 0.0), at), at(step));
        before + (after - before) * f64::from(year - start) / f64::from(end - start)
    }

    fn predict(&self, draws: &[Vec<f32>], year: i32) -> Prediction {
        let mut growth: Vec<f64> = draws.iter().map(|draw| self.log_growth(draw, year)).collect();
        growth.sort_unstable_by(f64::total_cmp);
        let [median, lo80, hi80, lo95, hi95] =
            QUANTILES.map(|share| self.last.population * quantile(&growth, share).exp());
        Prediction { year, median, lo80, hi80, lo95, hi95 }
    }
}

/// Each draw holds the growth in logs since the last record, at the end of every step of every track.
pub(crate) fn summarize(tracks: &[Track], draws: &[Vec<f32>], settings: &Settings) -> Vec<CityForecast> {
    let summarize_one = |track: &Track| {
        let years = (track.last.year + 1..=settings.to).filter(|year| (settings.to - year) % settings.step == 0);
        CityForecast { city: track.city, years: years.map(|year| track.predict(draws, year)).collect() }
    };
    tracks.par_iter().map(summarize_one).collect()
}

/// By linear interpolation between order statistics, as R and NumPy do by default.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + (above - below) * place.fract()
}
