//! The ecozone tables, and a chart of the shares.

use citygrowth_plot::RowChart;

use crate::document::{Block, Table};
use crate::figure::Figure;
use crate::results::{Run, Sheet};
use crate::words::{capitalized, cell, label};
use crate::{Error, Result};

const TABLES: [(&str, &str); 6] = [
    ("shares", "Shares of people and land"),
    ("population", "People and land"),
    ("density", "Density in and outside the LECZ"),
    ("counts", "Outlines in each zone"),
    ("lecz_by_aridity", "LECZ by aridity"),
    ("account", "Where everyone is counted"),
];
const ALL: &str = "All";
const MOST_BARS: usize = 25;

pub fn blocks(run: &Run) -> Result<Vec<Block>> {
    let (mut leading, mut folded) = (Vec::new(), Vec::new());
    for (name, title) in TABLES {
        let Some(sheet) = run.files.sheet(&format!("tables/{name}.csv"))? else { continue };
        if name == "shares" {
            leading.extend(shares_figure(&sheet)?.map(Block::from));
        }
        folded.push(Block::Fold(title.into(), vec![table(&sheet, caption(run, name)?)?.into()]));
    }
    if folded.is_empty() {
        return Ok(folded);
    }
    let opening = "The low-elevation coastal zone (LECZ) is low land that adjoins the sea. Drylands are dry subhumid \
        or drier. These figures sum the population grid over every urban outline, whether or not a city with records \
        lies in it, so they differ from the cities' own counts.";
    Ok([Block::Text(opening.into())].into_iter().chain(leading).chain(folded).collect())
}

fn caption(run: &Run, name: &str) -> Result<String> {
    let Some(path) = run.files.0.get(&format!("tables/{name}.md")) else { return Ok(String::new()) };
    let text = std::fs::read_to_string(path).map_err(|cause| Error::unreadable(path, cause))?;
    Ok(text.lines().next().unwrap_or_default().to_owned())
}

/// The columns that name a row come before `cities`.
fn label_columns(sheet: &Sheet) -> Result<usize> {
    sheet.numbers("cities")?;
    Ok(sheet.0.columns().take_while(|column| column.name() != "cities").count())
}

fn table(sheet: &Sheet, caption: String) -> Result<Table> {
    let labels = label_columns(sheet)?;
    let mut rows = vec![Vec::new(); sheet.0.len()];
    for (index, column) in sheet.0.columns().enumerate() {
        let places = usize::from(column.name().ends_with("percent"));
        let cells: Vec<String> = match index < labels {
            true => column.texts().map(label).collect(),
            false => column.numbers()?.into_iter().map(|value| cell(value, places)).collect(),
        };
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    let table = Table::new(caption, sheet.0.columns().map(|column| heading(column.name())), rows);
    Ok(table.text_columns(0..labels).stress(|cells| labels > 1 && cells[labels - 1] == ALL))
}

fn heading(name: &str) -> String {
    let measures = [
        ("_population_percent", "% of people"),
        ("_area_percent", "% of land"),
        ("_outside_population", "people outside"),
        ("_unknown_population", "people unknown"),
        ("_population", "people"),
        ("_area_km2", "km²"),
    ];
    let of_zone = |(suffix, measure)| Some(format!("{}, {measure}", label(name.strip_suffix(suffix)?)));
    match name {
        "cities" => "Outlines".into(),
        "cities_without_sums" => "Without sums".into(),
        "population" => "People".into(),
        "area_km2" => "Land, km²".into(),
        "outside_lecz" => "Outlines outside the LECZ".into(),
        "lecz_cities" => "Outlines that reach it".into(),
        "lecz_part" => "Their part inside".into(),
        "other_part" => "Their part outside".into(),
        _ => measures.into_iter().find_map(of_zone).unwrap_or_else(|| capitalized(&label(name).replace('_', " "))),
    }
}

/// By group, or by size class if the table has no groups. Only the groups with the most outlines fit.
fn shares_figure(sheet: &Sheet) -> Result<Option<Figure>> {
    let labels: Vec<_> = sheet.0.columns().take(label_columns(sheet)?).collect();
    let Some((size, groups)) = labels.split_last() else { return Ok(None) };
    let mut rows: Vec<usize> = sheet.rows().filter(|&row| groups.is_empty() || size.text(row) == ALL).collect();
    let (outlines, is_cut) = (sheet.numbers("cities")?, rows.len() > MOST_BARS);
    rows.sort_by(|&a, &b| outlines[b].total_cmp(&outlines[a]));
    rows.truncate(MOST_BARS);
    rows.sort_unstable();
    let naming = if groups.is_empty() { &labels[..] } else { groups };
    let name = |row: usize| naming.iter().map(|column| label(column.text(row))).collect::<Vec<_>>().join(", ");

    let title = "People in the LECZ and in drylands";
    let (mut chart, mut has_bars) = (RowChart::new(title, "Percent of the people in outlines"), false);
    for zone in ["lecz", "dryland"] {
        let shares = sheet.any_numbers(&format!("{zone}_population_percent"))?;
        let bars: Vec<_> = rows.iter().filter_map(|&row| Some((name(row), shares[row]?))).collect();
        has_bars |= !bars.is_empty();
        chart = chart.bars(&label(zone), bars);
    }
    let cut = if is_cut { " Only the groups with the most outlines are drawn." } else { "" };
    let caption = format!("A person can be in both zones.{cut}");
    Ok(has_bars.then(|| Figure::single("ecozone_shares", title, caption, |size| chart.draw(size))))
}
