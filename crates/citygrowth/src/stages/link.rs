use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use citygrowth_link::{Decision, Link, Place, link};
use citygrowth_sources::{Places, has_decisions, read_gazetteer, read_review, review_frame};
use citygrowth_table::{Frame, Table, TableSource, Values};

use crate::console::{self, count, tally};
use crate::files::{is_same_file, read_table, read_table_quietly};

pub struct Linked {
    pub cities: Places,
    pub gazetteer: Places,
    pub links: Vec<Link>,
    decisions: Vec<Decision>,
}

pub fn load_gazetteer(source: &TableSource, year: Option<i32>) -> Result<Places> {
    let mut gazetteer = read_gazetteer(&read_table(source)?)?;
    console::warn(&gazetteer.warnings);
    gazetteer.year = year.or(gazetteer.year);
    Ok(gazetteer)
}

impl Linked {
    pub fn new(cities: Places, gazetteer: Places, overrides: Option<&TableSource>) -> Result<Self> {
        let review =
            overrides.map(|source| anyhow::Ok(read_review(&read_table(source)?, &cities.places, &gazetteer.places)?));
        let review = review.transpose()?.unwrap_or_default();
        console::warn(&review.warnings);
        let in_overrides = || overrides.map_or(String::new(), |source| source.path().display().to_string());
        let mut links = link(&cities.places, &gazetteer.places, &review.decisions).with_context(in_overrides)?;
        for (link, problem) in links.iter_mut().zip(&cities.country_problems) {
            if let Some(problem) = problem {
                link.reason = format!("{problem}; {}", link.reason);
            }
        }
        Ok(Self { cities, gazetteer, links, decisions: review.decisions })
    }

    fn settlements(&self) -> impl Iterator<Item = Option<&Place>> {
        self.links.iter().map(|link| link.settlement.map(|settlement| &self.gazetteer.places[settlement]))
    }

    pub fn frame(&self) -> Frame {
        let locations = || self.settlements().map(|place| place?.location);
        Frame::new()
            .text("city_id", self.cities.places.iter().map(|city| &city.id))
            .text("name", self.cities.places.iter().map(|city| &city.name))
            .text("country", &self.cities.countries)
            .text("status", self.links.iter().map(|link| link.status.name()))
            .text("match_id", self.settlements().map(|place| place.map_or("", |place| &place.id)))
            .text("match_name", self.settlements().map(|place| place.map_or("", |place| &place.name)))
            .numbers("latitude", locations().map(|at| at.map(|at| at.latitude())))
            .numbers("longitude", locations().map(|at| at.map(|at| at.longitude())))
            .numbers("score", self.links.iter().map(|link| link.score))
            .text("reason", self.links.iter().map(|link| &link.reason))
    }

    pub fn review_frame(&self) -> Frame {
        review_frame(&self.cities, &self.gazetteer, &self.links, &self.decisions)
    }

    pub fn summary(&self, review: Option<&Path>) -> String {
        let statuses = tally(self.links.iter().map(|link| link.status.name())).join(", ");
        let doubtful = self.links.iter().filter(|link| link.doubtful).count();
        let advice = match review {
            _ if doubtful == 0 => String::new(),
            Some(path) => format!("\n  {} to check in {}", count(doubtful), path.display()),
            None => format!("\n  {} to check: `--review FILE` lists their candidates", count(doubtful)),
        };
        format!("Links for {} cities: {statuses}{advice}", count(self.links.len()))
    }
}

/// `wanted`, or a name beside it if that file holds decisions. A file that `is_copy` only repeats overrides.
pub fn free_review_path(wanted: &Path, overrides: Option<&TableSource>, is_copy: impl Fn(&Path) -> bool) -> PathBuf {
    let is_overrides = |path: &Path| overrides.is_some_and(|source| is_same_file(source.path(), path));
    let (stem, extension) =
        (wanted.file_stem().unwrap_or_default().display(), wanted.extension().unwrap_or_default().display());
    let mut path = wanted.to_owned();
    for number in 2.. {
        if !is_overrides(&path) && (!is_marked(&path) || (overrides.is_some() && is_copy(&path))) {
            break;
        }
        let unused =
            || format!("{}: holds decisions. It is kept, but applies only when given as overrides", path.display());
        console::warn(overrides.is_none().then(unused));
        path.set_file_name(format!("{stem}-{number}.{extension}"));
    }
    path
}

/// A file that cannot be read might hold decisions too.
fn is_marked(path: &Path) -> bool {
    let is_blank = || anyhow::Ok(!has_decisions(&read_table_quietly(&TableSource::new(path))?)?);
    path.metadata().is_ok_and(|file| file.len() > 0) && !is_blank().unwrap_or(false)
}

/// Whether a review file has the new one's columns and decisions, and no mark that the user made in it.
pub fn only_repeats(old: &Table, new: &Frame) -> bool {
    let Ok(decisions) = old.column("decision") else { return false };
    let cells = |row: usize| Vec::from_iter(old.columns().map(|column| column.text(row).to_owned()));
    let is_same = |text: &String, values: &Values, row: usize| match values {
        Values::Text(texts) => texts[row] == *text,
        _ => true,
    };
    let is_in_new = |cells: Vec<String>| {
        (0..new.len()).any(|row| cells.iter().zip(new.columns()).all(|(text, (_, values))| is_same(text, values, row)))
    };
    old.columns().count() == new.columns().len()
        && (0..old.len()).filter(|&row| !decisions.text(row).is_empty()).map(cells).all(is_in_new)
}
