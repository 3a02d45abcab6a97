//! What a reader with two minutes should take away.

use std::collections::BTreeSet;

use super::trust;
use crate::Result;
use crate::document::{Block, Card};
use crate::past_growth::median;
use crate::results::{Manifest, Run};
use crate::words::{self, capitalized, decimal, listed, people, people_between, percent};

/// A headline figure, and the sentences behind it.
#[derive(Default)]
pub struct Finding {
    pub cards: Vec<Card>,
    pub sentences: Vec<String>,
}

impl Finding {
    pub fn card(&mut self, value: String, label: impl Into<String>, detail: impl Into<String>) {
        self.cards.push(Card { value, label: label.into(), detail: detail.into() });
    }
}

pub fn blocks(run: &Run) -> Result<Vec<Block>> {
    let findings = [
        ("What is covered", coverage(run)),
        ("Coasts and drylands", ecozones(run)?),
        ("Growth ahead", outlook(run)),
        ("How far to trust it", trust::finding(run)),
    ];
    let (mut cards, mut prose) = (Vec::new(), Vec::new());
    for (heading, finding) in findings.into_iter().filter(|(_, finding)| !finding.sentences.is_empty()) {
        cards.extend(finding.cards);
        prose.extend([Block::Heading(heading.into()), Block::Text(finding.sentences.join(" "))]);
    }
    if prose.is_empty() {
        prose.push(Block::Text("This run has no results on cities or ecozones.".into()));
    }
    let cards = (!cards.is_empty()).then_some(Block::Cards(cards));
    Ok(cards.into_iter().chain(caveats(&run.manifest)).chain(prose).collect())
}

fn caveats(manifest: &Manifest) -> Option<Block> {
    if manifest.provenance.is_empty() {
        let advice = "The run does not say whether its layers are real, coarse, modelled or stand-ins.";
        return Some(Block::Caution("The sources are not described".into(), vec![(String::new(), advice.into())]));
    }
    let kinds = [("modelled", "modelled"), ("modeled", "modelled"), ("coarse", "coarse"), ("stand-in", "stand-ins")];
    let kinds_in = |nature: &str| {
        let nature = nature.to_lowercase();
        kinds.into_iter().filter(move |(word, _)| nature.contains(word)).map(|(_, kind)| kind)
    };
    // Whatever is not declared real is shown, in case it is qualified in other words.
    let is_doubtful = |nature: &str| kinds_in(nature).next().is_some() || !nature.to_lowercase().starts_with("real");
    let layers: Vec<_> = manifest.provenance.iter().filter(|(_, nature)| is_doubtful(nature)).collect();
    let found: BTreeSet<&str> = layers.iter().flat_map(|(_, nature)| kinds_in(nature)).collect();
    let heading = match Vec::from_iter(found.into_iter().map(String::from)) {
        found if found.is_empty() => "Notes on the layers".into(),
        found => format!("Some layers are {}", listed(&found).replace(" and ", " or ")),
    };
    let items: Vec<_> = layers.into_iter().map(|(layer, nature)| (capitalized(layer), nature.clone())).collect();
    (!items.is_empty()).then_some(Block::Caution(heading, items))
}

fn coverage(run: &Run) -> Finding {
    let mut finding = Finding::default();
    let latest: Vec<(i32, f64)> = run.cities.iter().filter_map(|city| city.latest).collect();
    let years = || latest.iter().map(|(year, _)| *year);
    let Some((first, last)) = years().min().zip(years().max()) else {
        let linked = run.cities.iter().filter(|city| city.link.is_some()).count();
        finding.sentences.extend((linked > 0).then(|| format!("The study covers {}.", words::cities(linked))));
        return finding;
    };
    let countries: BTreeSet<&str> =
        run.cities.iter().map(|city| &city.country[..]).filter(|code| !code.is_empty()).collect();
    let within = match countries.len() {
        0 => String::new(),
        many => format!(" in {}", words::counted(many, "country", "countries")),
    };
    let total = people(latest.iter().map(|(_, people)| people).sum());
    let when = if first == last { format!("in {last}") } else { format!("at their last records ({first} to {last})") };
    let covered = run.cities.len();
    finding.card(words::count(covered), if covered == 1 { "city" } else { "cities" }, within.trim_start());
    finding.card(total.clone(), "people", &when);
    finding.sentences.push(format!("The study covers {}{within}, with {total} people {when}.", words::cities(covered)));
    finding
}

fn ecozones(run: &Run) -> Result<Finding> {
    let mut finding = Finding::default();
    let amounts = run.files.sheet("tables/population.csv")?;
    let amount = |name: &str| amounts.as_ref().map_or(Ok(None), |sheet| sheet.overall(name));
    if let Some((outlines, total)) = amount("cities")?.zip(amount("population")?) {
        let (outlines, total) = (decimal(outlines, 0), people(total));
        finding.sentences.push(format!("The population grid puts {total} people in {outlines} urban outlines."));
        if run.cities.iter().all(|city| city.latest.is_none()) {
            finding.card(outlines, "urban outlines", "");
            finding.card(total, "people", "from the population grid");
        }
    }
    let Some(shares) = run.files.sheet("tables/shares.csv")? else { return Ok(finding) };
    let zones = [
        ("lecz", "in the low coastal zone", "The low-elevation coastal zone (LECZ) holds"),
        ("dryland", "in drylands", "Drylands hold"),
    ];
    for (zone, place, opening) in zones {
        let Some(share) = shares.overall(&format!("{zone}_population_percent"))? else { continue };
        let number = amount(&format!("{zone}_population"))?.map(|number| format!(" ({})", people(number)));
        let land = shares
            .overall(&format!("{zone}_area_percent"))?
            .map(|land| format!(", on {} of their land", percent(land)));
        let (share, number, land) = (percent(share), number.unwrap_or_default(), land.unwrap_or_default());
        finding.sentences.push(format!("{opening} {share} of the outlines' people{number}{land}."));
        finding.card(share, place, "of the people in urban outlines");
    }
    Ok(finding)
}

fn outlook(run: &Run) -> Finding {
    let mut finding = Finding::default();
    let known = || run.forecast_cities().filter_map(|city| Some((city.latest?.1, city.forecast.last()?.1.median)));
    if let Some(end) = run.total().map(|total| total.last()) {
        let (year, made) = (end.year, words::cities(end.cities as usize));
        let (total, range) = (people(end.people.median), people_between(end.people.within80));
        let (counted, before) = known().fold((0.0, 0.0), |(cities, sum), (people, _)| (cities + 1.0, sum + people));
        let change = if counted == end.cities && before > 0.0 {
            format!(", {} the {} of their last records", more_or_fewer(end.people.median / before), people(before))
        } else {
            String::new()
        };
        finding.card(total.clone(), format!("people in {year}"), format!("in {made}; 80% interval {range}"));
        finding.sentences.push(format!(
            "By {year}, the central forecast for {made} is {total} people{change}. The 80% interval is {range}."
        ));
        for (place, part) in [("the LECZ", end.lecz), ("drylands", end.dryland)] {
            finding.sentences.extend(part.map(|part| {
                format!("Of them, {} would live in {place} ({}).", people(part.median), people_between(part.within80))
            }));
        }
        let others = run.scenarios.iter().filter(|(_, all)| all.last().year == year);
        let others: Vec<_> =
            others.map(|(name, all)| format!("{} under {name} fertility", people(all.last().people.median))).collect();
        finding.sentences.extend((!others.is_empty()).then(|| format!("The total is {}.", listed(&others))));
    }
    let ratio = median(known().filter(|(before, _)| *before > 0.0).map(|(before, after)| after / before));
    if let Some((year, ratio)) = run.last_forecast_year().zip(ratio) {
        let change = more_or_fewer(ratio).replacen(" than", " people than", 1);
        finding.sentences.push(format!("In {year} the typical city has {change} at its last record."));
        let lacking = run.cities.len() - run.forecast_cities().count();
        finding
            .sentences
            .extend((lacking > 0).then(|| format!("There is no forecast for {}.", words::cities(lacking))));
    }
    finding
}

fn more_or_fewer(ratio: f64) -> String {
    format!("{} {} than", percent(100.0 * (ratio - 1.0).abs()), if ratio < 1.0 { "fewer" } else { "more" })
}
