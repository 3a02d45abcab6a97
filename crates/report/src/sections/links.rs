//! How well cities were matched to the gazetteer, and what is left to review.

use std::collections::HashSet;

use super::tally;
use crate::Result;
use crate::document::{Block, Table};
use crate::results::{City, Link, Run};
use crate::words::{self, cell, count, decimal, percent};

/// Each status, and what it means. The first three are accepted.
const STATUSES: [(&str, &str); 5] = [
    ("exact", "the names agree"),
    ("fuzzy", "the names differ, but the evidence is enough"),
    ("manual", "decided in a review file"),
    ("review", "a candidate needs a person's decision"),
    ("unmatched", "no candidate is credible"),
];
const WEAKEST_SHOWN: usize = 25;

pub fn blocks(run: &Run) -> Result<Vec<Block>> {
    let links: Vec<(&City, &Link)> = run.cities.iter().filter_map(|city| Some((city, city.link.as_ref()?))).collect();
    let mut blocks = Vec::new();
    if !links.is_empty() {
        let is_accepted = |link: &Link| STATUSES[..3].iter().any(|(status, _)| *status == link.status);
        let mut accepted: Vec<_> = links.iter().filter(|(_, link)| is_accepted(link)).collect();
        blocks.push(Block::Text(format!(
            "A link gives a city its place in the gazetteer, and so its outline and ecozones. Links are accepted for \
            {} of {} ({}).",
            count(accepted.len()),
            words::cities(links.len()),
            percent(100.0 * accepted.len() as f64 / links.len() as f64)
        )));
        blocks.push(by_status(&links).into());
        accepted.retain(|(_, link)| link.status != "manual" && link.score.is_some());
        accepted.sort_by(|a, b| a.1.score.unwrap_or(0.0).total_cmp(&b.1.score.unwrap_or(0.0)));
        let rows = accepted
            .iter()
            .take(WEAKEST_SHOWN)
            .map(|(city, link)| vec![city.title(), link.match_name.clone(), cell(link.score, 2), link.reason.clone()]);
        let weakest = Table::new("Scores run from 0 to 1.", ["City", "Linked to", "Score", "Evidence"], rows)
            .text_columns([0, 1, 3]);
        blocks.extend(
            (!accepted.is_empty()).then(|| Block::Fold("The weakest accepted links".into(), vec![weakest.into()])),
        );
    }
    blocks.extend(to_review(run)?);
    Ok(blocks)
}

fn by_status(links: &[(&City, &Link)]) -> Table {
    let row = |(status, cities): (&str, usize)| {
        let meaning = STATUSES
            .iter()
            .find(|(known, _)| *known == status)
            .map_or(String::new(), |(_, meaning)| format!(": {meaning}"));
        vec![
            format!("{}{meaning}", words::capitalized(status)),
            count(cities),
            decimal(100.0 * cities as f64 / links.len() as f64, 1),
        ]
    };
    let rows = tally(links.iter().map(|(_, link)| &link.status[..])).into_iter().map(row);
    Table::new("", ["Status", "Cities", "Percent"], rows)
}

/// From the latest review file: `review.csv`, then `review-2.csv` and so on.
fn to_review(run: &Run) -> Result<Vec<Block>> {
    let numbered = run.files.matching("review-", ".csv").filter_map(|(number, _)| number.parse::<u32>().ok()).max();
    let name = numbered.map_or("review.csv".into(), |number| format!("review-{number}.csv"));
    let Some(sheet) = run.files.edited_sheet(&name)? else { return Ok(Vec::new()) };
    let (ids, decisions, scores) = (sheet.texts("city_id")?, sheet.any_texts("decision")?, sheet.any_numbers("score")?);
    let texts = ["name", "country", "status", "match_name", "reason"].map(|column| sheet.any_texts(column));
    let texts: Vec<Vec<&str>> = texts.into_iter().collect::<Result<_>>()?;

    // A city's first row has its best candidate, and a decision in any of its rows settles it.
    let mut seen: HashSet<&str> = sheet.rows().filter(|&row| !decisions[row].is_empty()).map(|row| ids[row]).collect();
    let open: Vec<usize> = sheet.rows().filter(|&row| seen.insert(ids[row])).collect();
    if open.is_empty() {
        return Ok(vec![Block::Text("Nothing is left to review.".into())]);
    }
    let rows = open.iter().map(|&row| {
        let mut cells: Vec<String> = texts.iter().map(|column| column[row].into()).collect();
        cells.insert(4, cell(scores[row], 2));
        cells
    });
    let caption = format!("Enter decisions in {name}, and give it to the next run as the gazetteer's overrides.");
    let table = Table::new(caption, ["City", "Country", "Status", "Best candidate", "Score", "Evidence"], rows);
    let title = format!("Left to review: {}", words::cities(open.len()));
    Ok(vec![Block::Fold(title, vec![table.text_columns([0, 1, 2, 3, 5]).into()])])
}
