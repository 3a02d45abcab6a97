//! The dynamic model's terms. Their form and constants were chosen on origins up to 1995 and records up to 2005.

/// A city's momentum fades by e in this many years.
const QUICK_YEARS: f64 = 10.0;
/// So does the growth of all cities beyond natural increase, as urbanization runs its course.
const SLOW_YEARS: f64 = 35.0;
const REPLACEMENT_TFR: f64 = 2.1;
/// The UN lists cities of this size. Smaller ones are in its records only because they went on to grow.
const LISTED_SIZE: f64 = 300_000.0;
/// The spread is this much wider for a city that has only its country's growth to go by. It is a judgement.
const BLIND_SPREAD: f64 = 1.5;

/// The model learns from pairs of records up to this many years apart.
pub(super) const LONGEST_HORIZON: i32 = 25;

pub(super) const MEDIAN_TERMS: usize = 10;
pub(super) const SCALE_TERMS: usize = 6;

/// Each term's name, and the mean and standard deviation of its prior. The priors matter only for small lists.
pub(super) const MEDIAN_PRIORS: [(&str, f64, f64); MEDIAN_TERMS] = [
    ("fertility", 2.0, 1.0),
    ("slow", 2.0, 1.0),
    ("slow:log_size", 0.0, 0.3),
    ("slow:below_list", 0.0, 1.0),
    ("quick", -2.0, 1.0),
    ("quick:last_growth", 0.3, 0.2),
    ("quick:trend", 0.25, 0.2),
    ("quick:country_median", 0.1, 0.2),
    ("quick:country_mean", 0.1, 0.2),
    ("quick:first_fertility", -2.0, 1.0),
];
pub(super) const SCALE_PRIORS: [(&str, f64, f64); SCALE_TERMS] = [
    ("constant", -4.8, 0.5),
    ("log_horizon", 0.8, 0.1),
    ("log_size", -0.05, 0.1),
    ("trend", 0.05, 0.05),
    ("erratic", 0.25, 0.2),
    ("below_list", 0.0, 0.4),
];
/// The place of the horizon's power among the scale's terms.
pub(super) const HORIZON: usize = 1;

/// What is known of a city at one record. Growth is in percent a year.
pub(super) struct State {
    pub population: f64,
    /// In the last spell.
    pub last: f64,
    /// Over all spells, the recent ones counting most.
    pub trend: f64,
    /// Of its country's cities: the median, and the mean weighted by people.
    pub country: [f64; 2],
    /// Whether it has a spell of its own.
    pub is_own: bool,
}

/// The terms for growth from one record over a number of years.
pub(super) struct Course {
    pub years: f64,
    /// For the median of the mean yearly growth.
    pub median: [f64; MEDIAN_TERMS],
    /// For the log of the spread of the growth in logs.
    pub scale: [f64; SCALE_TERMS],
    pub widening: f64,
}

impl Course {
    /// The scale's terms for a listed city with steady growth of 2% a year, over the longest horizon.
    pub fn ordinary_scale() -> [f64; SCALE_TERMS] {
        let steady = State { population: LISTED_SIZE, last: 2.0, trend: 2.0, country: [2.0; 2], is_own: true };
        Self::new(&steady, LONGEST_HORIZON.into(), None).scale
    }

    /// `fertility` has the TFR of each year.
    pub fn new(state: &State, years: f64, fertility: Option<&[f64]>) -> Self {
        let State { last, trend, country: [country, weighted], .. } = *state;
        let [slow, quick] = [SLOW_YEARS, QUICK_YEARS].map(|life| -(-years / life).exp_m1() * life / years);
        let excess = |tfr: f64| (tfr.max(0.5) / REPLACEMENT_TFR).ln();
        let (mean, first) =
            fertility.map_or((0.0, 0.0), |path| (excess(path.iter().sum::<f64>() / years), excess(path[0])));
        let size = (state.population / LISTED_SIZE).ln();
        let (below, erratic) = ((-size).max(0.0), ((last - trend).abs() + (last - country).abs()).ln_1p());
        Self {
            years,
            median: [
                mean,
                slow,
                slow * size,
                slow * below,
                quick,
                quick * last,
                quick * trend,
                quick * country,
                quick * weighted,
                quick * first,
            ],
            scale: [1.0, years.min(LONGEST_HORIZON.into()).ln(), size, trend, erratic, below],
            widening: if state.is_own { 1.0 } else { BLIND_SPREAD },
        }
    }
}
