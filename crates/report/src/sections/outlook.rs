//! The findings on growth ahead.

use super::findings::Finding;
use crate::past_growth::median;
use crate::results::{Run, Step};
use crate::words::{self, listed, people, people_between, percent};

/// A reader who adds up the cities would notice a greater gap than this.
const PLAIN_GAP: f64 = 1.02;

pub fn finding(run: &Run) -> Finding {
    let mut finding = Finding::default();
    let sizes = run.forecast_cities().filter_map(|city| Some((city.latest?.1, city.forecast.last()?.1.median)));
    let sizes: Vec<(f64, f64)> = sizes.filter(|(before, _)| *before > 0.0).collect();
    if let Some(total) = run.total() {
        describe_total(run, total.last(), &sizes, &mut finding);
    }
    if let Some((year, ratio)) =
        run.last_forecast_year().zip(median(sizes.iter().map(|(before, after)| after / before)))
    {
        finding
            .sentences
            .push(format!("In {year} the typical city has {} people than at its last record.", change(ratio)));
    }
    finding
}

/// `sizes` has each city's last record and central forecast.
fn describe_total(run: &Run, end: &Step, sizes: &[(f64, f64)], finding: &mut Finding) {
    let (year, made) = (end.year, words::cities(end.cities as usize));
    let (total, range) = (people(end.people.median), people_between(end.people.within80));
    let sums = sizes.iter().copied().reduce(|a, b| (a.0 + b.0, a.1 + b.1)).filter(|_| sizes.len() as f64 == end.cities);
    let (from, growth) = sums.map_or_else(Default::default, |(before, _)| {
        let (change, before) = (change(end.people.median / before), people(before));
        (format!(", from {before}"), format!(", {change} than the {before} of their last records"))
    });
    finding.card(total.clone(), format!("people in {year}"), format!("in {made}{from}. 80% interval: {range}"));
    finding.sentences.push(format!(
        "By {year}, the central forecast for {made} is {total} people{growth}. The 80% interval is {range}."
    ));

    let zones = [("the LECZ", end.lecz), ("drylands", end.dryland)].into_iter().filter_map(|(place, part)| {
        part.map(|part| format!("{} in {place} ({})", people(part.median), people_between(part.within80)))
    });
    let zones: Vec<String> = zones.collect();
    finding.sentences.extend((!zones.is_empty()).then(|| format!("That includes {}.", listed(&zones))));
    let others = run.scenarios.iter().filter(|(_, all)| all.last().year == year);
    let others: Vec<_> =
        others.map(|(name, all)| format!("{} under {name} fertility", people(all.last().people.median))).collect();
    finding.sentences.extend((!others.is_empty()).then(|| format!("The total is {}.", listed(&others))));
    if let Some((_, added)) = sums.filter(|(_, added)| end.people.median > PLAIN_GAP * added) {
        finding.sentences.push(format!(
            "The cities' own central forecasts add up to only {}. The total is higher because a city can overshoot by \
            more than it can fall short.",
            people(added)
        ));
    }
}

fn change(ratio: f64) -> String {
    format!("{} {}", percent(100.0 * (ratio - 1.0).abs()), if ratio < 1.0 { "fewer" } else { "more" })
}
