//! Running sums for one outline.

use std::ops::Range;

use super::overlap::Shared;
use super::zones::ZoneShares;
use crate::rasterize::GridShape;
use crate::{OutlineSums, Settings, Status, ZoneSums};

/// Every layer's values for the cells of one batch.
pub(super) struct BatchValues {
    pub people: Vec<f64>,
    pub area: Vec<f64>,
    pub zones: Vec<ZoneShares>,
    /// Per mean: the known part of each cell's average, and the share of the cell that is unknown.
    pub means: Vec<(Vec<f64>, Vec<f64>)>,
}

#[derive(Debug, Clone)]
pub(super) struct Tally {
    /// The exact cells covered; measured only for an outline that reaches off the grid.
    pub cells_on_grid: f64,
    totals: [f64; TOTALS],
    zones: Vec<[f64; ZONE_TOTALS]>,
    /// Per mean: the weighted sum, and the sum of the weights.
    means: Vec<[f64; 2]>,
}

const PEOPLE: usize = 0;
const AREA: usize = 1;
const CELLS: usize = 2;
const CELLS_WITH_PEOPLE: usize = 3;
const CELLS_WITH_AREA: usize = 4;
const PEOPLE_WITHOUT_AREA: usize = 5;
const OVERLAP: usize = 6;
const EXCESS: usize = 7;
const AREA_WITHOUT_PEOPLE: usize = 8;
const TOTALS: usize = 9;

const PEOPLE_OUTSIDE: usize = 2;
const PEOPLE_UNKNOWN: usize = 3;
const CELLS_KNOWN: usize = 4;
const ZONE_TOTALS: usize = 5;

fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

impl Tally {
    pub fn new(settings: &Settings) -> Self {
        Self {
            cells_on_grid: 0.0,
            totals: [0.0; TOTALS],
            zones: vec![[0.0; ZONE_TOTALS]; settings.zones.len()],
            means: vec![[0.0; 2]; settings.means.len()],
        }
    }

    pub fn add(&mut self, values: &BatchValues, cells: Range<usize>, coverage: f64) {
        for cell in cells {
            let (has_people, has_area) = (!values.people[cell].is_nan(), !values.area[cell].is_nan());
            let (people, area) = (coverage * or_zero(values.people[cell]), coverage * or_zero(values.area[cell]));
            self.totals[PEOPLE] += people;
            self.totals[AREA] += area;
            self.totals[CELLS] += 1.0;
            self.totals[CELLS_WITH_PEOPLE] += f64::from(has_people);
            self.totals[CELLS_WITH_AREA] += f64::from(has_area);
            self.totals[PEOPLE_WITHOUT_AREA] += if has_area { 0.0 } else { people };
            self.totals[AREA_WITHOUT_PEOPLE] += if has_people { 0.0 } else { area };
            for (sums, shares) in self.zones.iter_mut().zip(&values.zones) {
                let (inside, unknown) = (shares.inside[cell], shares.unknown[cell]);
                sums[PEOPLE] += people * inside;
                sums[AREA] += area * inside;
                sums[PEOPLE_OUTSIDE] += people * (1.0 - inside - unknown).max(0.0);
                sums[PEOPLE_UNKNOWN] += people * unknown;
                sums[CELLS_KNOWN] += 1.0 - unknown;
            }
            for ([sum, weight], (known_part, unknown)) in self.means.iter_mut().zip(&values.means) {
                *sum += area * known_part[cell];
                *weight += area * (1.0 - unknown[cell]);
            }
        }
    }

    pub fn add_overlap(&mut self, people: f64, shared: Shared) {
        self.totals[OVERLAP] += or_zero(people) * shared.with_others;
        self.totals[EXCESS] += or_zero(people) * shared.excess;
    }

    pub fn absorb(&mut self, other: &Self) {
        let add = |sums: &mut [f64], more: &[f64]| sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        self.cells_on_grid += other.cells_on_grid;
        add(&mut self.totals, &other.totals);
        add(self.zones.as_flattened_mut(), other.zones.as_flattened());
        add(self.means.as_flattened_mut(), other.means.as_flattened());
    }

    pub fn finish(&self, shape: &GridShape, is_empty: bool) -> OutlineSums {
        let status = self.status(shape, is_empty);
        let measured = |cells: f64| cells > 0.0 || status == Status::NoCells;
        let (has_people, has_area) = (measured(self.totals[CELLS_WITH_PEOPLE]), measured(self.totals[CELLS_WITH_AREA]));
        let zone = |sums: &[f64; ZONE_TOTALS]| {
            let known = measured(sums[CELLS_KNOWN]);
            ZoneSums {
                population: (has_people && known).then_some(sums[PEOPLE]),
                area_km2: (has_area && known).then_some(sums[AREA]),
                outside_population: (has_people && known).then_some(sums[PEOPLE_OUTSIDE]),
                unknown_population: has_people.then_some(sums[PEOPLE_UNKNOWN]),
            }
        };
        OutlineSums {
            status,
            population: has_people.then_some(self.totals[PEOPLE]),
            area_km2: has_area.then_some(self.totals[AREA]),
            nodata_area_km2: has_area.then_some(self.totals[AREA_WITHOUT_PEOPLE]),
            zones: self.zones.iter().map(zone).collect(),
            means: self.means.iter().map(|[sum, weight]| (*weight > 0.0).then(|| sum / weight)).collect(),
            overlap_population: has_people.then_some(self.totals[OVERLAP]),
            counted_twice: has_people.then_some(self.totals[EXCESS]),
        }
    }

    fn status(&self, shape: &GridShape, is_empty: bool) -> Status {
        let on_grid = if shape.within_grid { shape.area } else { self.cells_on_grid };
        if is_empty {
            Status::Empty
        } else if !shape.within_grid && on_grid == 0.0 {
            Status::OffGrid
        } else if self.totals[CELLS] == 0.0 {
            Status::NoCells
        } else if self.totals[CELLS_WITH_PEOPLE] == 0.0 {
            Status::NoData
        } else if on_grid < shape.area * (1.0 - 1e-6) || self.totals[PEOPLE_WITHOUT_AREA] > 0.0 {
            Status::Partial
        } else if self.zones.iter().any(|sums| sums[PEOPLE_UNKNOWN] > 0.0 || sums[CELLS_KNOWN] == 0.0) {
            Status::ZoneUnknown
        } else {
            Status::Ok
        }
    }
}
