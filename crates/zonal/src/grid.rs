//! Where a grid's cells lie.

use crate::gdal_io::crs::Crs;
use crate::limits::CELLS_ALONG_SIDE;
use crate::settings::METRES_PER_DEGREE;

/// Cells `col..col + len` of one row. They may lie off the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub row: i32,
    pub col: i32,
    pub len: i32,
}

impl Span {
    pub fn end(self) -> i32 {
        self.col + self.len
    }

    pub fn cols(self) -> std::ops::Range<i32> {
        self.col..self.end()
    }
}

pub(crate) fn cell_count(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len as usize).sum()
}

/// The row and column of each cell, in order.
pub(crate) fn cells(spans: &[Span]) -> impl Iterator<Item = (i32, i32)> + '_ {
    spans.iter().flat_map(|span| span.cols().map(|col| (span.row, col)))
}

/// Cell `i` lies between `origin + i * step` and the next. `step` is negative for north-up rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Axis {
    pub origin: f64,
    pub step: f64,
    pub count: i32,
}

impl Axis {
    pub fn coordinate(self, index: f64) -> f64 {
        self.origin + index * self.step
    }

    /// The fractional index. One within rounding error of a cell's edge is put on it.
    pub fn index(self, coordinate: f64) -> f64 {
        let index = (coordinate - self.origin) / self.step;
        let edge = (index + 0.5).floor();
        if (index - edge).abs() < 1e-9 { edge } else { index }
    }

    pub fn least(self) -> f64 {
        self.origin.min(self.coordinate(self.count.into()))
    }

    pub fn greatest(self) -> f64 {
        self.origin.max(self.coordinate(self.count.into()))
    }

    /// Restores a step such as 0.008333 to 30″, and the origin to the cell edge that it meant.
    pub fn unrounded(self) -> Self {
        let seconds = self.step * 3600.0;
        let whole = if seconds.abs() < 0.9 { 1.0 / (1.0 / seconds).round() } else { seconds.round() };
        let step = whole / 3600.0;
        let error = (step - self.step).abs();
        if error > 5e-7 || error > 5e-5 * step.abs() {
            return self;
        }
        // Headers give one corner, which for ASCII grids is at the far end of the rows.
        let from_far_end = self.coordinate(self.count.into()) - step * f64::from(self.count);
        let on_lattice = |origin: f64| {
            Some((2.0 * origin / step).round() * step / 2.0).filter(|edge| (edge - origin).abs() < 1e-4 * step.abs())
        };
        Self {
            origin: on_lattice(self.origin).or(on_lattice(from_far_end)).unwrap_or(self.origin),
            step,
            count: self.count,
        }
    }

    fn split(self, parts: i32) -> Option<Self> {
        let count = self.count.checked_mul(parts).filter(|&count| count as u64 <= CELLS_ALONG_SIDE.most)?;
        Some(Self { origin: self.origin, step: self.step / f64::from(parts), count })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub x: Axis,
    pub y: Axis,
    pub crs: Crs,
}

impl Grid {
    /// Each cell split into `parts` × `parts`, unless that passes the limit on size.
    pub fn split(&self, parts: i32) -> Option<Self> {
        Some(Self { x: self.x.split(parts)?, y: self.y.split(parts)?, crs: self.crs.clone() })
    }

    pub fn cell_count(&self) -> f64 {
        f64::from(self.x.count) * f64::from(self.y.count)
    }

    /// The longer side of a cell in metres, at the equator for a geographic grid.
    pub fn nominal_cell_metres(&self) -> f64 {
        self.x.step.abs().max(self.y.step.abs()) * self.crs.metres_per_unit().unwrap_or(METRES_PER_DEGREE)
    }

    /// How many of `other`'s cells it takes to span one of these; at least 1.
    pub fn cells_spanned(&self, other: &Self) -> i32 {
        let ratio = if self.crs.same_as(&other.crs) {
            (self.x.step / other.x.step).abs().max((self.y.step / other.y.step).abs())
        } else {
            // A kilometre and 30″ count as one size.
            self.nominal_cell_metres() / other.nominal_cell_metres() - 0.1
        };
        ((ratio - 1e-3).ceil() as i32).max(1)
    }

    /// The fractional column of an x coordinate, with longitudes taken around the globe.
    pub fn column_of(&self, x: f64) -> f64 {
        let column = self.x.index(x);
        if !self.crs.is_geographic() || (0.0..f64::from(self.x.count)).contains(&column) {
            return column;
        }
        self.x.index(self.x.least() + (x - self.x.least()).rem_euclid(360.0))
    }

    /// The columns in 360°, if the grid goes all the way round.
    pub fn columns_around_globe(&self) -> Option<i32> {
        let columns = (360.0 / self.x.step.abs()).round();
        (self.crs.is_geographic() && columns <= self.x.count.into()).then_some(columns as i32)
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn a_rounded_cell_size_keeps_every_column() {
        let axis = Axis { origin: 3.0, step: 0.000_138_888_888_89, count: 1800 }.unrounded();
        assert_eq!(axis.index(3.25), 1800.0);
        let from_the_bottom = Axis { origin: -90.0 + 21600.0 * 0.008333, step: -0.008333, count: 21600 }.unrounded();
        assert_eq!(from_the_bottom.index(0.0), 10800.0);
    }

    #[test]
    fn an_odd_cell_size_is_left_alone() {
        let odd = Axis { origin: -180.0, step: 0.37344, count: 964 };
        assert_eq!(odd.unrounded(), odd);
    }
}
