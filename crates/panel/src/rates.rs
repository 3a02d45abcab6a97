use std::collections::BTreeMap;
use std::ops::Range;

/// A demographic series.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rate {
    /// Total fertility, in births per woman: estimates, then the medium projection.
    Tfr,
    /// The low projection of total fertility.
    TfrLow,
    /// The high projection of total fertility.
    TfrHigh,
    /// Deaths before age five, per 1,000 births.
    Q5,
}

/// Rates by country and period.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Rates {
    series: BTreeMap<String, BTreeMap<Rate, Periods>>,
}

/// Each period's first year, with the year after its last and its value.
type Periods = BTreeMap<i32, (i32, f64)>;

impl Rates {
    /// Sets a rate for a period. Returns the value that a period with the same start had.
    pub fn insert(&mut self, country: &str, rate: Rate, years: Range<i32>, value: f64) -> Option<f64> {
        let periods = self.series.entry(country.to_owned()).or_default().entry(rate).or_default();
        periods.insert(years.start, (years.end, value)).map(|(_, earlier)| earlier)
    }

    /// The rate of the period that holds a year.
    pub fn at(&self, country: &str, rate: Rate, year: i32) -> Option<f64> {
        self.begun_by(country, rate, year).filter(|&(end, _)| year < end).map(|(_, value)| value)
    }

    /// The rate of the last period that began by a year, whether or not it has ended.
    pub fn latest(&self, country: &str, rate: Rate, year: i32) -> Option<f64> {
        self.begun_by(country, rate, year).map(|(_, value)| value)
    }

    /// Whether any country has this rate.
    pub fn has(&self, rate: Rate) -> bool {
        self.series.values().any(|rates| rates.contains_key(&rate))
    }

    /// Every value, in the order of country, rate and period.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Rate, Range<i32>, f64)> {
        let series = self
            .series
            .iter()
            .flat_map(|(country, rates)| rates.iter().map(move |(rate, periods)| (country, rate, periods)));
        series.flat_map(|(country, &rate, periods)| {
            periods.iter().map(move |(&start, &(end, value))| (&country[..], rate, start..end, value))
        })
    }

    fn begun_by(&self, country: &str, rate: Rate, year: i32) -> Option<(i32, f64)> {
        self.series.get(country)?.get(&rate)?.range(..=year).next_back().map(|(_, &period)| period)
    }
}
