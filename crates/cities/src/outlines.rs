//! Every outline's sums, and the ecozones that follow from them.

use citygrowth_panel::{Aridity, Ecozones};
use citygrowth_table::{Frame, Table, Values};

use crate::{Error, Result};

pub(crate) const LECZ: &str = "lecz";
pub(crate) const DRYLAND: &str = "dryland";
const MEASURES: [&str; 2] = ["population", "area_km2"];

/// A row per outline: `population` and `area_km2`, then `NAME_population` and `NAME_area_km2` per zone.
///
/// The zones `lecz`, `water` (or `inland_water`), `hyper_arid`, `arid`, `semiarid` and `dry_subhumid` set the ecozone
/// flags. The last four add up to `dryland`, unless there is a zone of that name.
#[derive(Debug, Clone)]
pub struct Outlines {
    frame: Frame,
}

impl Outlines {
    /// Takes the sums, with any other columns to group by.
    pub fn new(mut frame: Frame) -> Result<Self> {
        if let Some(measure) = MEASURES.into_iter().find(|measure| frame.column(measure).is_none()) {
            return Err(no_column(measure, &frame));
        }
        for measure in MEASURES {
            let name = format!("{DRYLAND}_{measure}");
            let classes: Vec<&Values> =
                dry_classes().filter_map(|class| frame.column(&format!("{}_{measure}", class.name()))).collect();
            if frame.column(&name).is_none() && !classes.is_empty() {
                let sums: Vec<Option<f64>> =
                    (0..frame.len()).map(|row| classes.iter().map(|class| class.number(row)).sum()).collect();
                frame = frame.numbers(name, sums);
            }
        }
        Ok(Self { frame })
    }

    /// Takes a saved table of sums, as `zonal` or `run` writes it.
    pub fn from_table(table: &Table) -> Result<Self> {
        table.allow_roles(&[])?;
        let mut frame = Frame::new();
        for column in table.columns() {
            let name = column.name().to_lowercase().replace(' ', "_");
            frame = if (MEASURES.iter().any(|measure| name == *measure || name.ends_with(&format!("_{measure}")))
                && !name.starts_with("source_"))
                || name == "counted_twice"
                || (name.ends_with("_mean")
                    && (0..table.len()).all(|row| column.is_missing(row) || column.is_number(row)))
            {
                frame.numbers(name, column.numbers()?)
            } else if name == "repaired" {
                frame.integers(name, column.numbers()?.into_iter().map(|flag| flag.map(|flag| flag as i64)))
            } else {
                frame.text(column.name(), column.texts())
            };
        }
        Self::new(frame).map_err(|problem| table.error(problem).into())
    }

    /// The columns given, and the sums for `dryland`.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The zones' names, in the order of their columns.
    pub fn zones(&self) -> impl Iterator<Item = &str> {
        let names = self.frame.columns().iter().filter_map(|(name, _)| name.strip_suffix("_area_km2"));
        names.filter(|zone| self.frame.column(&format!("{zone}_population")).is_some())
    }

    /// Each outline's ecozones. It is in the LECZ or by inland water if any of its land is. Its
    /// aridity is the class with the most of its people, or of its land if it has no people.
    pub fn ecozones(&self) -> Vec<Ecozones> {
        let water = if self.zones().any(|zone| zone == "water") { "water" } else { "inland_water" };
        let (lecz, water) = (self.reaches(LECZ), self.reaches(water));
        let [by_people, by_land] = MEASURES.map(|measure| self.main_aridity(measure));
        let [people, in_lecz, in_drylands] =
            ["", "lecz_", "dryland_"].map(|zone| self.numbers(&format!("{zone}population")));
        let of_row = |row: usize| {
            let mut ecozones = Ecozones::default();
            (ecozones.lecz, ecozones.inland_water, ecozones.aridity) =
                (lecz[row], water[row], by_people[row].or(by_land[row]));
            (ecozones.lecz_share, ecozones.dryland_share) =
                (share(in_lecz[row], people[row]), share(in_drylands[row], people[row]));
            ecozones
        };
        (0..self.frame.len()).map(of_row).collect()
    }

    /// All missing if there is no such column.
    pub(crate) fn numbers(&self, name: &str) -> Vec<Option<f64>> {
        let column = self.frame.column(name);
        (0..self.frame.len()).map(|row| column?.number(row)).collect()
    }

    pub(crate) fn reaches(&self, zone: &str) -> Vec<Option<bool>> {
        let [people, land] = MEASURES.map(|measure| self.numbers(&format!("{zone}_{measure}")));
        people
            .into_iter()
            .zip(land)
            .map(|(people, land)| people.or(land).map(|_| people > Some(0.0) || land > Some(0.0)))
            .collect()
    }

    /// Of equals, the drier.
    fn main_aridity(&self, measure: &str) -> Vec<Option<Aridity>> {
        let classes: Vec<(Aridity, Vec<Option<f64>>)> =
            dry_classes().map(|class| (class, self.numbers(&format!("{}_{measure}", class.name())))).collect();
        let unknown: Vec<_> =
            dry_classes().map(|class| self.numbers(&format!("{}_unknown_{measure}", class.name()))).collect();
        let of_row = |(row, total): (usize, Option<f64>)| {
            let mut amounts: Vec<(Aridity, f64)> =
                classes.iter().filter_map(|(class, amounts)| Some((*class, amounts[row]?))).collect();
            let dry = amounts.iter().map(|(_, amount)| *amount).reduce(|a, b| a + b)?;
            let unknown = unknown.iter().filter_map(|amounts| amounts[row]).fold(0.0, f64::max);
            amounts.push((Aridity::Humid, total? - dry - unknown));
            amounts
                .into_iter()
                .rev()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|(_, amount)| *amount > 0.0)
                .map(|(class, _)| class)
        };
        self.numbers(measure).into_iter().enumerate().map(of_row).collect()
    }
}

fn share(part: Option<f64>, whole: Option<f64>) -> Option<f64> {
    Some((part? / whole.filter(|&whole| whole > 0.0)?).min(1.0))
}

fn dry_classes() -> impl Iterator<Item = Aridity> {
    Aridity::ALL.into_iter().filter(|class| *class != Aridity::Humid)
}

pub(crate) fn no_column(wanted: &str, frame: &Frame) -> Error {
    Error::NoColumn { wanted: wanted.to_owned(), known: frame.columns().iter().map(|(name, _)| name.clone()).collect() }
}
