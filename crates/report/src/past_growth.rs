//! Recorded growth over common periods, since cities are counted in different years.

use std::collections::BTreeMap;

use crate::results::{City, Spell};

const PERIOD_YEARS: i32 = 5;

/// A period's growth across cities.
pub struct Period {
    pub end: i32,
    /// The quartiles, in percent a year.
    pub growth: [f64; 3],
    /// The median.
    pub tfr: Option<f64>,
}

/// The five-year periods that a third or more of the cities with spells cover in full. Fewer would not speak for them.
pub fn by_period(cities: &[&City]) -> Vec<Period> {
    let mut periods: BTreeMap<i32, (Vec<f64>, Vec<f64>)> = BTreeMap::new();
    for city in cities {
        let (Some(first), Some(last)) = (city.spells.first(), city.spells.last()) else { continue };
        for end in (first.start + PERIOD_YEARS..=last.end).filter(|year| year % PERIOD_YEARS == 0) {
            let (growth, tfr) = periods.entry(end).or_default();
            growth.extend(mean_over(&city.spells, end - PERIOD_YEARS, end, |spell| Some(spell.growth)));
            tfr.extend(mean_over(&city.spells, end - PERIOD_YEARS, end, |spell| spell.tfr));
        }
    }
    let with_spells = cities.iter().filter(|city| !city.spells.is_empty()).count();
    let summarize = |(end, (growth, tfr)): (i32, (Vec<f64>, Vec<f64>))| {
        Some(Period { end, growth: quartiles(growth)?, tfr: median(tfr) })
    };
    periods.into_iter().filter(|(_, (growth, _))| 3 * growth.len() >= with_spells).filter_map(summarize).collect()
}

/// Over the ten years up to its last record, or as many of them as it has.
pub fn recent(city: &City) -> Option<f64> {
    let (start, end) = (city.spells.first()?.start, city.spells.last()?.end);
    mean_over(&city.spells, start.max(end - 10), end, |spell| Some(spell.growth))
}

/// Each spell weighs as its years within the period. `None` unless they cover it.
fn mean_over(spells: &[Spell], from: i32, to: i32, value: fn(&Spell) -> Option<f64>) -> Option<f64> {
    let (mut sum, mut covered) = (0.0, 0);
    for spell in spells.iter().filter(|spell| spell.end > from && spell.start < to) {
        let years = spell.end.min(to) - spell.start.max(from);
        (sum, covered) = (sum + f64::from(years) * value(spell)?, covered + years);
    }
    (covered > 0 && covered == to - from).then(|| sum / f64::from(covered))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quartiles(values.into_iter().collect()).map(|[_, middle, _]| middle)
}

/// Interpolated, as R's are by default.
fn quartiles(mut values: Vec<f64>) -> Option<[f64; 3]> {
    values.sort_by(f64::total_cmp);
    let gaps = values.len().checked_sub(1)?;
    Some([1, 2, 3].map(|quarter| {
        let (below, part) = (gaps * quarter / 4, (gaps * quarter % 4) as f64 / 4.0);
        (1.0 - part) * values[below] + part * values[gaps.min(below + 1)]
    }))
}
