//! Weights as a table, as GeoDa's GWT, or as a Matrix Market file.
//!
//! The last two have no place for periods, and only GWT has one for ids. Where that matters, points are
//! numbered from 1, and a table beside the file, `NAME.ids.csv`, says which is which.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use citygrowth_estimate::Pairs;
use citygrowth_table::{Frame, Role, TableSource, write_atomically};
use citygrowth_weights::Weights;

use crate::console;
use crate::files::{check_table_output, has_extension, read_table, refuse_overwriting};

const FROM: Role = Role::new("from", &["focal", "origin"]);
const TO: Role = Role::new("to", &["neighbor", "neighbour", "destination"]);
const WEIGHT: Role = Role::new("weight", &["weights", "w"]);
const PERIOD: Role = Role::new("period", &["year", "time"]);
/// The id variable that a numbered GWT file names.
const NUMBERED: &str = "citygrowth_index";

pub struct Block<'a> {
    pub period: &'a str,
    pub ids: &'a [&'a str],
    pub weights: Weights,
}

fn is_table(path: &Path) -> bool {
    !has_extension(path, "gwt") && !has_extension(path, "mtx")
}

fn ids_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".ids.csv");
    name.into()
}

pub fn check_output(path: &Path, input: &Path) -> Result<()> {
    if is_table(path) {
        return check_table_output(path, [input]);
    }
    [path, &ids_path(path)].into_iter().try_for_each(|output| refuse_overwriting(output, [input]))
}

pub fn write_blocks(blocks: &[Block], path: &Path) -> Result<()> {
    let points: Vec<(&str, &str)> =
        blocks.iter().flat_map(|block| block.ids.iter().map(|&id| (id, block.period))).collect();
    let starts = blocks.iter().scan(0, |next, block| Some(std::mem::replace(next, *next + block.ids.len())));
    let placed: Vec<(usize, &Weights)> = starts.zip(blocks.iter().map(|block| &block.weights)).collect();
    let pairs = || {
        let rows =
            placed.iter().flat_map(|&(start, weights)| (0..weights.len()).map(move |from| (start, weights, from)));
        rows.flat_map(|(start, weights, from)| {
            weights.row(from).map(move |(to, weight)| (start + from, start + to, weight))
        })
    };
    let has_periods = blocks.iter().any(|block| !block.period.is_empty());
    let with_periods = |frame: Frame, points_of_rows: &mut dyn Iterator<Item = usize>| {
        if has_periods { frame.text("period", points_of_rows.map(|point| points[point].1)) } else { frame }
    };
    if is_table(path) {
        let frame = Frame::new()
            .text("from", pairs().map(|(from, ..)| points[from].0))
            .text("to", pairs().map(|(_, to, _)| points[to].0))
            .numbers("weight", pairs().map(|(.., weight)| weight));
        return Ok(with_periods(frame, &mut pairs().map(|(from, ..)| from)).write(path)?);
    }
    let (is_gwt, count) = (has_extension(path, "gwt"), points.len());
    let is_numbered = !is_gwt || has_periods || points.iter().any(|(id, _)| id.contains(char::is_whitespace));
    if is_numbered {
        let frame = Frame::new().integers("index", 1..=count as i64).text("id", points.iter().map(|point| point.0));
        with_periods(frame, &mut (0..count)).write(&ids_path(path))?;
    }
    let label = |point: usize| if is_numbered { (point + 1).to_string() } else { points[point].0.to_owned() };
    let write = |file: &mut dyn Write| {
        if is_gwt {
            writeln!(file, "0 {count} points {}", if is_numbered { NUMBERED } else { "id" })?;
        } else {
            writeln!(file, "%%MatrixMarket matrix coordinate real general\n{count} {count} {}", pairs().count())?;
        }
        pairs().try_for_each(|(from, to, weight)| writeln!(file, "{} {} {weight}", label(from), label(to)))?;
        // GWT knows a point only by its pairs, so an island gets one of no weight.
        let islands = placed.iter().flat_map(|&(start, weights)| weights.islands().map(move |island| start + island));
        islands.filter(|_| is_gwt).try_for_each(|point| writeln!(file, "{0} {0} 0", label(point)))
    };
    Ok(write_atomically(path, write)?)
}

pub fn read_pairs(source: &TableSource) -> Result<Pairs> {
    if !is_table(source.path()) {
        return read_lines(source.path(), &source.text()?).with_context(|| source.path().display().to_string());
    }
    let table = read_table(source)?;
    table.allow_roles(&[&FROM, &TO, &WEIGHT, &PERIOD])?;
    let (from, to, periods) = (table.require(&FROM)?, table.require(&TO)?, table.find(&PERIOD)?);
    let mut pairs = Pairs::default();
    for (row, weight) in table.require(&WEIGHT)?.required_numbers()?.into_iter().enumerate() {
        let period = periods.map(|periods| periods.required_text(row)).transpose()?;
        let inserted = pairs.insert(period, from.required_text(row)?, to.required_text(row)?, weight);
        inserted.map_err(|problem| table.row_error(row, problem))?;
    }
    Ok(pairs)
}

fn read_lines(path: &Path, text: &str) -> Result<Pairs> {
    let (is_gwt, banner) = (has_extension(path, "gwt"), text.lines().next().unwrap_or("").to_lowercase());
    ensure!(
        is_gwt || banner.contains("coordinate"),
        "is not a Matrix Market file in coordinate form. Save it as a sparse matrix"
    );
    let is_numbered = if is_gwt { banner.ends_with(NUMBERED) } else { ids_path(path).exists() };
    let points = is_numbered.then(|| read_ids(&ids_path(path))).transpose()?;
    let mut lines =
        (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && (is_gwt || !line.starts_with('%')));
    let (_, header) = lines.next().context("is empty. Write the weights again")?;
    let (mut pairs, mut found, mut origins) = (Pairs::default(), 0, HashSet::new());
    let mut add = |line: &str| {
        let (ends, weight) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [from, to, weight] => ([from, to], weight.parse().map_err(|_| anyhow!("`{weight}` is not a weight"))?),
            [from, to] if banner.contains("pattern") => ([from, to], 1.0),
            _ => bail!("`{line}` is not two ids and a weight. Correct it, or write the file again if it was cut short"),
        };
        let [from, to] = ends.map(|end| match &points {
            Some(points) => {
                points.get(end).cloned().with_context(|| format!("`{end}` is not in {}", ids_path(path).display()))
            }
            None => Ok((end.to_owned(), None)),
        });
        let ((from, period), (to, _)) = (from?, to?);
        if !is_gwt && banner.contains("symmetric") {
            pairs.insert(period.as_deref(), &to, &from, weight)?;
        }
        Ok(pairs.insert(period.as_deref(), &from, &to, weight)?)
    };
    for (number, line) in lines {
        add(line).with_context(|| format!("line {number}"))?;
        found += 1;
        origins.insert(line.split_whitespace().next());
    }
    let declared = header.split_whitespace().nth(2).unwrap_or("no");
    ensure!(is_gwt || declared == found.to_string(), "declares {declared} entries, and has {found}. Write it again");
    if is_gwt {
        check_gwt_count(path, header, origins.len())?;
    }
    Ok(pairs)
}

/// Other programs leave islands out, so only in our own files must every point have a line.
fn check_gwt_count(path: &Path, header: &str, found: usize) -> Result<()> {
    let words: Vec<&str> = header.split_whitespace().collect();
    let declared: Option<usize> = words.get(1).or(words.first()).and_then(|count| count.parse().ok());
    if let Some(declared) = declared.filter(|&declared| declared > found) {
        let shortfall = format!("declares {declared} points, and has pairs for {found}");
        ensure!(!matches!(words[..], ["0", _, "points", "id" | NUMBERED]), "{shortfall}. Write it again");
        console::warn([format!("{}: {shortfall}. The rest are islands, unless it was cut short", path.display())]);
    }
    Ok(())
}

/// Each number's id and period.
fn read_ids(path: &Path) -> Result<HashMap<String, (String, Option<String>)>> {
    let table = read_table(&TableSource::new(path))?;
    let (numbers, ids, periods) = (table.column("index")?, table.column("id")?, table.find(&PERIOD)?);
    let point = |row: usize| (ids.text(row).to_owned(), periods.map(|periods| periods.text(row).to_owned()));
    Ok((0..table.len()).map(|row| (numbers.text(row).to_owned(), point(row))).collect())
}
