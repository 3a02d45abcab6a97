//! What a reader with two minutes should take away.

use std::collections::BTreeSet;

use super::{outlook, trust};
use crate::Result;
use crate::document::{Block, Card};

use crate::results::{Manifest, Run};
use crate::words::{self, capitalized, decimal, listed, people, percent};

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
        ("Growth ahead", outlook::finding(run)),
        ("How far to trust it", trust::finding(run)),
    ];
    let (mut cards, mut topics) = (Vec::new(), Vec::new());
    for (heading, finding) in findings.into_iter().filter(|(_, finding)| !finding.sentences.is_empty()) {
        cards.extend(finding.cards);
        topics.push((heading, finding.sentences));
    }
    if topics.is_empty() {
        return Ok(vec![Block::Text("This run has no results on cities or ecozones.".into())]);
    }
    let cards = (!cards.is_empty()).then_some(Block::Cards(cards));
    Ok(cards.into_iter().chain(caveats(&run.manifest)).chain([Block::Topics(topics)]).collect())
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
    let forecast = run.forecast_cities().count();
    if (1..covered).contains(&forecast) {
        let sentence = format!(
            "There is a forecast for {} of them. “Left out” says why not for the rest.",
            words::count(forecast)
        );
        finding.sentences.push(sentence);
    }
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
