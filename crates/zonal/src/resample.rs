//! Reads one grid at the cells of another. Values are picked or shared out, never interpolated.

use crate::Result;
use crate::gdal_io::crs::Transform;
use crate::grid::{Axis, Grid, Span, cell_count, cells};

/// Across coordinate systems, a cell is sampled at no more than this many points along a side.
const MOST_SAMPLES_PER_SIDE: i32 = 32;

/// How the cells of a target grid fall on a source grid.
pub(crate) struct Resampler {
    target: Grid,
    source: Grid,
    method: Method,
}

enum Method {
    /// The same cells, at most shifted.
    Shifted {
        columns: i32,
        rows: i32,
    },
    /// One coordinate system, so columns and rows map separately.
    Separable {
        columns: AxisMap,
        rows: AxisMap,
        by_centre: bool,
    },
    Reprojected {
        samples_per_side: i32,
    },
}

/// For each target index, the source indices that it draws on and their weights.
struct AxisMap {
    starts: Vec<u32>,
    taps: Vec<(i32, f64)>,
}

/// Source values, and how they make up the target's cells.
pub(crate) struct Sampled<T> {
    pub values: Vec<T>,
    /// `None` when there is one value per cell.
    taps: Option<(usize, Vec<Tap>)>,
}

struct Tap {
    cell: u32,
    value: u32,
    weight: f64,
}

impl Resampler {
    /// Reads a source of equal or coarser cells at the centre; a finer one gives shares.
    pub fn new(target: &Grid, source: &Grid) -> Self {
        Self::with(target, source, target.cells_spanned(source) == 1)
    }

    pub fn by_centre(target: &Grid, source: &Grid) -> Self {
        Self::with(target, source, true)
    }

    pub fn by_overlap(target: &Grid, source: &Grid) -> Self {
        Self::with(target, source, false)
    }

    fn with(target: &Grid, source: &Grid, by_centre: bool) -> Self {
        let method = if !target.crs.same_as(&source.crs) {
            let samples = if by_centre { 1 } else { target.cells_spanned(source).clamp(2, MOST_SAMPLES_PER_SIDE) };
            Method::Reprojected { samples_per_side: samples }
        } else if let Some((columns, rows)) = shift_between(target, source) {
            Method::Shifted { columns, rows }
        } else {
            let around = source.columns_around_globe();
            Method::Separable {
                columns: AxisMap::new(target.x, source.x, |x| source.column_of(x), around, by_centre),
                rows: AxisMap::new(target.y, source.y, |y| source.y.index(y), None, by_centre),
                by_centre,
            }
        };
        Self { target: target.clone(), source: source.clone(), method }
    }

    pub fn is_same_cells(&self) -> bool {
        matches!(self.method, Method::Shifted { .. })
    }

    /// About how many source cells one target cell draws on.
    pub fn reads_per_cell(&self) -> usize {
        match &self.method {
            Method::Shifted { .. } => 1,
            Method::Separable { columns, rows, .. } => columns.widest() * rows.widest(),
            Method::Reprojected { samples_per_side } => samples_per_side.pow(2) as usize,
        }
    }

    /// What a thread needs of its own in order to call [`sample`](Self::sample).
    pub fn transform(&self) -> Result<Option<Transform>> {
        matches!(self.method, Method::Reprojected { .. })
            .then(|| Transform::new(&self.target.crs, &self.source.crs))
            .transpose()
    }

    /// Asks `read` once for all the source cells under `spans`.
    pub fn sample<T: Copy>(
        &self,
        spans: &[Span],
        transform: Option<&Transform>,
        read: impl FnOnce(&[Span]) -> Result<Vec<T>>,
    ) -> Result<Sampled<T>> {
        let mut wanted = Wanted::default();
        let (mut picks, mut taps) = (Vec::new(), Vec::new());
        match &self.method {
            Method::Shifted { columns, rows } => {
                let shift = |span: &Span| Span { row: span.row + rows, col: span.col + columns, len: span.len };
                return Ok(Sampled { values: read(&spans.iter().map(shift).collect::<Vec<_>>())?, taps: None });
            }
            Method::Separable { columns, rows, by_centre: true } => {
                picks.extend(
                    cells(spans).map(|(row, col)| wanted.add(rows.taps[row as usize].0, columns.taps[col as usize].0)),
                );
            }
            Method::Separable { columns, rows, .. } => {
                let mut first_cell = 0;
                for span in spans {
                    for &(source_row, row_weight) in rows.of(span.row) {
                        for (cell, col) in (first_cell..).zip(span.cols()) {
                            taps.extend(columns.of(col).iter().map(|&(source_col, weight)| Tap {
                                cell,
                                value: wanted.add(source_row, source_col),
                                weight: row_weight * weight,
                            }));
                        }
                    }
                    first_cell += span.len as u32;
                }
            }
            Method::Reprojected { samples_per_side: 1 } => {
                self.reproject(spans, 1, transform, |_, row, col| picks.push(wanted.add(row, col)));
            }
            Method::Reprojected { samples_per_side } => {
                let weight = 1.0 / f64::from(samples_per_side.pow(2));
                self.reproject(spans, *samples_per_side, transform, |cell, row, col| {
                    taps.push(Tap { cell, value: wanted.add(row, col), weight });
                });
            }
        }
        let values = read(&wanted.spans)?;
        Ok(if taps.is_empty() {
            Sampled { values: picks.into_iter().map(|pick| values[pick as usize]).collect(), taps: None }
        } else {
            Sampled { values, taps: Some((cell_count(spans), taps)) }
        })
    }

    /// Gives the source row and column under each sample point of each cell.
    fn reproject(
        &self,
        spans: &[Span],
        samples: i32,
        transform: Option<&Transform>,
        mut visit: impl FnMut(u32, i32, i32),
    ) {
        let within = |index: i32, sample: i32| f64::from(index) + (f64::from(sample) + 0.5) / f64::from(samples);
        let mut first_cell = 0;
        for span in spans {
            for line in 0..samples {
                let along = span.cols().flat_map(|col| (0..samples).map(move |sample| within(col, sample)));
                let mut xs: Vec<f64> = along.map(|col| self.target.x.coordinate(col)).collect();
                let mut ys = vec![self.target.y.coordinate(within(span.row, line)); xs.len()];
                transform.inspect(|transform| transform.apply(&mut xs, &mut ys));
                for (point, (x, y)) in (0..).zip(xs.into_iter().zip(ys)) {
                    let (row, col) = (self.source.y.index(y), self.source.column_of(x));
                    visit(
                        first_cell + point / samples as u32,
                        whole_index(row, self.source.y),
                        whole_index(col, self.source.x),
                    );
                }
            }
            first_cell += span.len as u32;
        }
    }
}

/// Everything off the axis is index -1.
fn whole_index(index: f64, axis: Axis) -> i32 {
    if (0.0..f64::from(axis.count)).contains(&index) { index as i32 } else { -1 }
}

fn shift_between(target: &Grid, source: &Grid) -> Option<(i32, i32)> {
    let shift = |target: Axis, source: Axis| {
        let [start, end] = [0.0, f64::from(target.count)].map(|index| source.index(target.coordinate(index)) - index);
        let whole = start.round();
        ((start - whole).abs() < 1e-4 && (end - whole).abs() < 1e-4 && whole.abs() < 1e8).then_some(whole as i32)
    };
    let needs_wrapping = source.crs.is_geographic()
        && (target.x.greatest() - 360.0 > source.x.least() + 1e-6
            || target.x.least() + 360.0 < source.x.greatest() - 1e-6);
    shift(target.x, source.x).zip(shift(target.y, source.y)).filter(|_| !needs_wrapping)
}

impl AxisMap {
    fn new(target: Axis, source: Axis, index_of: impl Fn(f64) -> f64, around: Option<i32>, by_centre: bool) -> Self {
        let mut map = Self { starts: vec![0], taps: Vec::new() };
        let half = (target.step / source.step).abs() / 2.0;
        for index in 0..target.count {
            let centre = index_of(target.coordinate(f64::from(index) + 0.5));
            if by_centre {
                map.taps.push((whole_index(centre, source), 1.0));
            } else {
                map.add_overlaps(centre - half, centre + half, source, around);
            }
            map.starts.push(map.taps.len() as u32);
        }
        map
    }

    fn add_overlaps(&mut self, start: f64, end: f64, source: Axis, around: Option<i32>) {
        // Slivers from rounding would make a known cell partly unknown.
        let snap = |edge: f64| if (edge - edge.round()).abs() < 1e-6 { edge.round() } else { edge };
        let (start, end) = (snap(start), snap(end));
        let (least, greatest) =
            if around.is_some() { (start, end) } else { (start.max(0.0), end.min(source.count.into())) };
        let off_axis = (end - start) - (greatest - least).max(0.0);
        if off_axis > 0.0 {
            self.taps.push((-1, off_axis / (end - start)));
        }
        for index in least.floor() as i32..greatest.ceil() as i32 {
            let overlap = greatest.min(f64::from(index + 1)) - least.max(index.into());
            self.taps.push((around.map_or(index, |columns| index.rem_euclid(columns)), overlap / (end - start)));
        }
    }

    fn of(&self, index: i32) -> &[(i32, f64)] {
        &self.taps[self.starts[index as usize] as usize..self.starts[index as usize + 1] as usize]
    }

    fn widest(&self) -> usize {
        self.starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize).max().unwrap_or(1)
    }
}

/// Source cells to read, joined into spans as they are asked for.
#[derive(Default)]
struct Wanted {
    spans: Vec<Span>,
    count: u32,
}

impl Wanted {
    /// Returns the cell's place among the values that will be read.
    #[inline]
    fn add(&mut self, row: i32, col: i32) -> u32 {
        match self.spans.last_mut() {
            Some(last) if last.row == row && last.end() == col + 1 => return self.count - 1,
            Some(last) if last.row == row && last.end() == col => last.len += 1,
            _ => self.spans.push(Span { row, col, len: 1 }),
        }
        self.count += 1;
        self.count - 1
    }
}

impl Sampled<f64> {
    pub fn of_cells(values: Vec<f64>) -> Self {
        Self { values, taps: None }
    }

    /// For each cell, the area-weighted mean of `measure` over the source values in it.
    pub fn average(&self, measure: impl Fn(f64) -> f64) -> Vec<f64> {
        let Some((cell_count, taps)) = &self.taps else {
            return self.values.iter().map(|&value| measure(value)).collect();
        };
        // Dividing by the weights' own sum makes a uniform cell come out exact.
        let mut sums = vec![(0.0, 0.0); *cell_count];
        for tap in taps {
            let (sum, weight) = &mut sums[tap.cell as usize];
            *sum += tap.weight * measure(self.values[tap.value as usize]);
            *weight += tap.weight;
        }
        sums.into_iter().map(|(sum, weight)| sum / weight).collect()
    }

    /// The share of each cell that has no value.
    pub fn unknown(&self) -> Vec<f64> {
        self.average(|value| f64::from(value.is_nan()))
    }

    /// As the mean of the values, with missing ones as zero.
    pub fn known_part(&self) -> Vec<f64> {
        self.average(|value| if value.is_nan() { 0.0 } else { value })
    }

    /// The mean of the values that each cell has; NaN if it has none.
    pub fn known_mean(&self) -> Vec<f64> {
        self.known_part().into_iter().zip(self.unknown()).map(|(part, unknown)| part / (1.0 - unknown)).collect()
    }
}
