//! The ecozone tables of Kim (2011, tables 4.1 to 4.7), for any grouping.

use std::collections::BTreeMap;

use citygrowth_panel::{Aridity, Ecozones, SizeClass};
use citygrowth_table::{Frame, Values};

use crate::outlines::{DRYLAND, LECZ, no_column};
use crate::{Outlines, Result};

const ALL: &str = "All";
const UNKNOWN: &str = "unknown";

/// One table, with a row per group and then one for all outlines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EcozoneTable {
    /// A name for its files.
    pub name: &'static str,
    /// What it shows, with units.
    pub caption: &'static str,
    /// The unrounded figures.
    pub frame: Frame,
}

impl EcozoneTable {
    /// The caption and the table in Markdown, rounded for reading.
    pub fn to_markdown(&self) -> String {
        let round = |frame: Frame, (name, values): &(String, Values)| match values {
            Values::Number(cells) => {
                let scale = if name.ends_with("percent") { 10.0 } else { 1.0 };
                frame.numbers(name, cells.iter().map(|cell| cell.map(|number| (number * scale).round() / scale)))
            }
            other => frame.with(name, other.clone()),
        };
        format!("{}\n\n{}", self.caption, self.frame.columns().iter().fold(Frame::new(), round).to_markdown())
    }
}

/// The tables that the outlines' zones allow. Every outline counts once, whether or not a city is linked to it.
pub fn ecozone_tables(outlines: &Outlines, by: &[String]) -> Result<Vec<EcozoneTable>> {
    let groups = Lines::by_columns(outlines, by)?;
    let sizes: Vec<Option<SizeClass>> =
        outlines.numbers("population").into_iter().map(|people| people.map(SizeClass::of)).collect();
    let by_size = groups.divided("size_class", &sizes, SizeClass::name);
    let ecozones = outlines.ecozones();
    let has_lecz = outlines.zones().any(|zone| zone == LECZ);
    let has_aridity = ecozones.iter().any(|zones| zones.aridity.is_some());
    let table = |name, caption, frame| EcozoneTable { name, caption, frame };

    let mut tables = vec![
        table(
            "population",
            "People and land (km²) in outlines, in all and in each zone, by size class",
            amounts(outlines, &by_size),
        ),
        table(
            "shares",
            "Percent of people and land in each zone, by size class, among outlines where the zone is known",
            shares(outlines, &by_size),
        ),
    ];
    if has_lecz {
        let is_large: Vec<Option<bool>> =
            sizes.iter().map(|size| size.map(|size| size == SizeClass::Million)).collect();
        let lines = groups.divided("size_class", &is_large, |is_large| if is_large { "1m_plus" } else { "under_1m" });
        tables.push(table(
            "density",
            "People per km² in outlines outside the LECZ, and in the two parts of those that reach it",
            densities(outlines, &lines),
        ));
    }
    tables.push(table(
        "counts",
        "Outlines with any land in each zone; for aridity, by the class of most of their people",
        counts(outlines, &ecozones, &groups),
    ));
    if has_lecz && has_aridity {
        tables.push(table(
            "lecz_by_aridity",
            "Outlines by LECZ and aridity, and their percent of the group",
            lecz_by_aridity(&ecozones, &groups),
        ));
    }
    tables.push(table(
        "account",
        "People in each zone, outside it and where it is unknown, and those that overlaps count twice",
        account(outlines, &groups),
    ));
    Ok(tables)
}

/// The rows of a table: each one's labels, and the outlines that it covers.
struct Lines {
    headers: Vec<String>,
    lines: Vec<(Vec<String>, Vec<usize>)>,
}

impl Lines {
    fn by_columns(outlines: &Outlines, by: &[String]) -> Result<Self> {
        let frame = outlines.frame();
        let find = |wanted: &String| {
            let found = frame.columns().iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
            frame.column(wanted).or(found.map(|(_, values)| values)).ok_or_else(|| no_column(wanted, frame))
        };
        let columns: Vec<&Values> = by.iter().map(find).collect::<Result<_>>()?;
        let mut groups: BTreeMap<Vec<String>, Vec<usize>> = BTreeMap::new();
        for row in (0..frame.len()).filter(|_| !by.is_empty()) {
            let label = |column: &&Values| {
                Some(column.text(row)).filter(|text| !text.is_empty()).map_or(UNKNOWN.into(), Into::into)
            };
            groups.entry(columns.iter().map(label).collect()).or_default().push(row);
        }
        let everything = (vec![ALL.to_owned(); by.len()], (0..frame.len()).collect());
        Ok(Self { headers: by.to_vec(), lines: groups.into_iter().chain([everything]).collect() })
    }

    /// Each line split by a class, with its unsplit line after the parts.
    fn divided<C: Ord + Copy>(&self, header: &str, classes: &[Option<C>], name: impl Fn(C) -> &'static str) -> Self {
        let mut lines = Vec::new();
        for (labels, rows) in &self.lines {
            let mut parts: BTreeMap<(bool, Option<C>), Vec<usize>> = BTreeMap::new();
            rows.iter().for_each(|&row| parts.entry((classes[row].is_none(), classes[row])).or_default().push(row));
            let named = parts
                .into_iter()
                .map(|((_, class), rows)| (class.map_or(UNKNOWN, &name), rows))
                .chain([(ALL, rows.clone())]);
            lines.extend(named.map(|(label, rows)| ([&labels[..], &[label.to_owned()]].concat(), rows)));
        }
        Self { headers: [&self.headers[..], &[header.to_owned()]].concat(), lines }
    }

    fn frame(&self) -> Frame {
        let label = |frame: Frame, (index, header): (usize, &String)| {
            frame.text(header, self.lines.iter().map(|(labels, _)| &labels[index]))
        };
        self.headers.iter().enumerate().fold(Frame::new(), label).integers("cities", self.count(|_| true))
    }

    fn count(&self, is_counted: impl Fn(usize) -> bool) -> Vec<i64> {
        self.lines.iter().map(|(_, rows)| rows.iter().filter(|&&row| is_counted(row)).count() as i64).collect()
    }

    /// Missing where no outline has a value.
    fn sum(&self, values: &[Option<f64>]) -> Vec<Option<f64>> {
        self.lines.iter().map(|(_, rows)| rows.iter().filter_map(|&row| values[row]).reduce(|a, b| a + b)).collect()
    }

    /// The ratio of sums, over the outlines for which `pair` gives both.
    fn ratio(&self, pair: impl Fn(usize) -> Option<(f64, f64)>) -> impl Iterator<Item = Option<f64>> {
        self.lines.iter().map(move |(_, rows)| {
            let (above, below) = rows
                .iter()
                .filter_map(|&row| pair(row))
                .fold((0.0, 0.0), |sums, (above, below)| (sums.0 + above, sums.1 + below));
            (below > 1e-9).then(|| above / below)
        })
    }
}

fn amounts(outlines: &Outlines, lines: &Lines) -> Frame {
    let prefixes = [String::new()].into_iter().chain(outlines.zones().map(|zone| format!("{zone}_")));
    let names = prefixes.flat_map(|prefix| [format!("{prefix}population"), format!("{prefix}area_km2")]);
    names.fold(lines.frame(), |frame, name| frame.numbers(&name, lines.sum(&outlines.numbers(&name))))
}

fn shares(outlines: &Outlines, lines: &Lines) -> Frame {
    let mut frame = lines.frame();
    for zone in outlines.zones() {
        for (measure, label) in [("population", "population"), ("area_km2", "area")] {
            let (part, whole) = (outlines.numbers(&format!("{zone}_{measure}")), outlines.numbers(measure));
            frame = frame
                .numbers(format!("{zone}_{label}_percent"), lines.ratio(|row| Some((100.0 * part[row]?, whole[row]?))));
        }
    }
    frame
}

fn densities(outlines: &Outlines, lines: &Lines) -> Frame {
    let [people, land, low_people, low_land] =
        ["population", "area_km2", "lecz_population", "lecz_area_km2"].map(|name| outlines.numbers(name));
    let reaches = outlines.reaches(LECZ);
    let whole = |row: usize, in_zone: bool| people[row].zip(land[row]).filter(|_| reaches[row] == Some(in_zone));
    let low_part = |row: usize| whole(row, true).and(low_people[row].zip(low_land[row]));
    let other_part =
        |row: usize| whole(row, true).zip(low_part(row)).map(|(whole, low)| (whole.0 - low.0, whole.1 - low.1));
    lines
        .frame()
        .numbers("outside_lecz", lines.ratio(|row| whole(row, false)))
        .numbers("lecz_cities", lines.ratio(|row| whole(row, true)))
        .numbers("lecz_part", lines.ratio(low_part))
        .numbers("other_part", lines.ratio(other_part))
}

fn counts(outlines: &Outlines, ecozones: &[Ecozones], lines: &Lines) -> Frame {
    let has_classes = ecozones.iter().any(|zones| zones.aridity.is_some());
    outlines.zones().fold(lines.frame(), |frame, zone| {
        let (class, reaches) = (Aridity::ALL.into_iter().find(|class| class.name() == zone), outlines.reaches(zone));
        let is_counted = |row: usize| match class {
            Some(class) => ecozones[row].aridity == Some(class),
            None if zone == DRYLAND && has_classes => {
                ecozones[row].aridity.is_some_and(|class| class != Aridity::Humid)
            }
            None => reaches[row] == Some(true),
        };
        frame.integers(zone, lines.count(is_counted))
    })
}

fn lecz_by_aridity(ecozones: &[Ecozones], groups: &Lines) -> Frame {
    let (lecz, aridity): (Vec<_>, Vec<_>) =
        ecozones.iter().map(|zones| (zones.lecz.map(std::cmp::Reverse), zones.aridity.map(std::cmp::Reverse))).unzip();
    let by_lecz = groups.divided("lecz", &lecz, |in_zone| if in_zone.0 { "yes" } else { "no" });
    let lines = by_lecz.divided("aridity", &aridity, |class| class.0.name());
    let group_size = |labels: &[String]| {
        groups.lines.iter().find(|(group, _)| labels.starts_with(group)).map(|(_, rows)| rows.len() as f64)
    };
    lines.frame().numbers(
        "percent",
        lines.lines.iter().map(|(labels, rows)| Some(100.0 * rows.len() as f64 / group_size(labels)?)),
    )
}

fn account(outlines: &Outlines, lines: &Lines) -> Frame {
    let people = outlines.numbers("population");
    let frame = lines.frame().integers("cities_without_sums", lines.count(|row| people[row].is_none()));
    let in_zones =
        outlines.zones().flat_map(|zone| ["", "outside_", "unknown_"].map(|part| format!("{zone}_{part}population")));
    let names = ["population".to_owned(), "counted_twice".to_owned()].into_iter().chain(in_zones);
    names
        .filter(|name| outlines.frame().column(name).is_some())
        .fold(frame, |frame, name| frame.numbers(&name, lines.sum(&outlines.numbers(&name))))
}
