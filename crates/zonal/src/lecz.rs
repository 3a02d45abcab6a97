//! The low-elevation coastal zone: low land that is connected to the sea.

use std::ops::Range;
use std::path::Path;

use crate::bands::{bands, map_with_handles};
use crate::cell_size::CellSizes;
use crate::gdal_io::crs::Transform;
use crate::gdal_io::raster::Raster;
use crate::gdal_io::raster_reader::RasterReader;
use crate::gdal_io::raster_writer::{NODATA_CLASS, write_classes};
use crate::grid::{Axis, Grid, Span};
use crate::resample::Resampler;
use crate::stretches::{Neighbours, Stretch, components, stretches};
use crate::{Error, Layer, Progress, Result, Rule, limits};

/// Bounds the cells that one thread holds at a time.
const CELLS_PER_BAND: i32 = 24_000_000;

/// What [`write_lecz`] derives the zone from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LeczSettings {
    /// Heights in metres.
    pub elevation: Layer,
    /// Land where its rule holds; everything else, nodata too, is sea. Lakes should be land.
    pub land: Layer,
    /// The greatest height in the zone.
    pub max_elevation: f64,
    /// How low cells connect to each other and to the sea.
    pub neighbours: Neighbours,
}

impl LeczSettings {
    /// Land at most 10 m high, connected through sides or corners.
    pub fn new(elevation: Layer, land: Layer) -> Self {
        Self { elevation, land, max_elevation: 10.0, neighbours: Neighbours::Eight }
    }
}

/// What the derived zone holds.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LeczSummary {
    /// Land in the zone.
    pub area_km2: f64,
    /// Low land that is cut off from the sea, and so outside the zone.
    pub cut_off_km2: f64,
    /// Cells with no elevation or no land mask, written as nodata.
    pub unknown_km2: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Ground {
    Sea,
    Low,
    High,
    Unknown,
}

/// Writes a GeoTIFF that is 1 in the zone, 0 outside it and 255 where that is unknown.
///
/// It has the cells of the finer input, over the area that both cover.
pub fn write_lecz(settings: &LeczSettings, out: &Path, progress: Progress) -> Result<LeczSummary> {
    if !settings.max_elevation.is_finite() {
        return Err(Error::Setting(format!("`{}` is not a height. Give one in metres", settings.max_elevation)));
    }
    let (elevation, land) = (Raster::open(&settings.elevation)?, Raster::open(&settings.land.as_land_mask())?);
    let (finer, other) =
        if elevation.grid.cells_spanned(&land.grid) > 1 { (&land, &elevation) } else { (&elevation, &land) };
    let grid = shared_part(&finer.grid, &other.grid).ok_or_else(|| {
        Error::file(
            &land.path,
            format!("does not overlap {}. Check the area and system of each", elevation.path.display()),
        )
    })?;
    limits::CELLS_READ_WHOLE.check(&finer.path, grid.cell_count())?;
    let survey = Survey {
        land_rule: settings.land.rule.clone().unwrap_or_default(),
        max_elevation: settings.max_elevation,
        land_cells: Resampler::by_centre(&grid, &land.grid),
        elevation_cells: Resampler::by_centre(&grid, &elevation.grid),
        width: grid.x.count,
    };
    let band_height = finer.block_height.clamp(256, 1024).min(CELLS_PER_BAND / grid.x.count).max(1);
    let open = || {
        let transforms = [survey.land_cells.transform()?, survey.elevation_cells.transform()?];
        Ok(([RasterReader::new(&land)?, RasterReader::new(&elevation)?], transforms))
    };
    let work = |(readers, transforms): &_, rows: &Range<i32>| survey.classify(readers, transforms, rows);
    let surveyed = map_with_handles(&bands(grid.y.count, band_height), open, work, progress)?;
    let (mut floodable, unknown): (Vec<_>, Vec<_>) = surveyed.into_iter().flatten().unzip();
    if !floodable.iter().flatten().any(|stretch| stretch.value == Ground::Sea) {
        return Err(Error::file(
            &land.path,
            "shows no sea in the area. The mask must be 0 or nodata at sea, or say what land is with `@RULE`",
        ));
    }
    let cut_off = remove_cut_off(&mut floodable, settings.neighbours, grid.columns_around_globe());
    write_classes(out, &grid, |row, cells| {
        for (stretches, class) in [(&floodable[row], 1), (&unknown[row], NODATA_CLASS)] {
            stretches.iter().for_each(|stretch| cells[stretch.start as usize..stretch.end as usize].fill(class));
        }
    })?;
    let sizes = CellSizes::new(&grid)?;
    let area = |rows: &[Vec<Stretch<Ground>>]| {
        let row_area =
            |(row, stretches): (i32, &Vec<_>)| sizes.areas(&spans_of(row, stretches.iter())).iter().sum::<f64>();
        (0..).zip(rows).map(row_area).sum::<f64>() + 0.0
    };
    Ok(LeczSummary { area_km2: area(&floodable), cut_off_km2: area(&cut_off), unknown_km2: area(&unknown) })
}

struct Survey {
    land_rule: Rule,
    max_elevation: f64,
    land_cells: Resampler,
    elevation_cells: Resampler,
    width: i32,
}

/// A row's sea and low land, then its unknown cells.
type SurveyedRow = (Vec<Stretch<Ground>>, Vec<Stretch<Ground>>);

impl Survey {
    /// Heights are read only under land, which is a third of the globe.
    fn classify(
        &self,
        readers: &[RasterReader; 2],
        transforms: &[Option<Transform>; 2],
        rows: &Range<i32>,
    ) -> Result<Vec<SurveyedRow>> {
        let whole_rows: Vec<Span> = rows.clone().map(|row| Span { row, col: 0, len: self.width }).collect();
        let sea_or_land = |value: f64| match self.land_rule.holds(value) {
            true => Ground::High,
            false if value.is_nan() => Ground::Unknown,
            false => Ground::Sea,
        };
        let mask =
            self.land_cells.sample(&whole_rows, transforms[0].as_ref(), |spans| readers[0].read(spans, sea_or_land))?;
        let coasts: Vec<Vec<_>> =
            mask.values.chunks(self.width as usize).map(|cells| stretches(0, cells).collect()).collect();
        let is_land = |stretch: &&Stretch<Ground>| stretch.value == Ground::High;
        let on_land: Vec<Span> =
            rows.clone().zip(&coasts).flat_map(|(row, coast)| spans_of(row, coast.iter().filter(is_land))).collect();
        let low_or_high = |height: f64| match height <= self.max_elevation {
            true => Ground::Low,
            false if height.is_nan() => Ground::Unknown,
            false => Ground::High,
        };
        let heights = self
            .elevation_cells
            .sample(&on_land, transforms[1].as_ref(), |spans| readers[1].read(spans, low_or_high))?;
        let mut unread = &heights.values[..];
        let mut refine = |coast: Vec<Stretch<Ground>>| -> SurveyedRow {
            let mut row = Vec::new();
            for stretch in coast {
                if stretch.value == Ground::High {
                    let cells;
                    (cells, unread) = unread.split_at((stretch.end - stretch.start) as usize);
                    row.extend(stretches(stretch.start, cells).filter(|part| part.value != Ground::High));
                } else {
                    row.push(stretch);
                }
            }
            let (mut floodable, unknown): SurveyedRow =
                row.into_iter().partition(|stretch| stretch.value != Ground::Unknown);
            floodable.shrink_to_fit();
            (floodable, unknown)
        };
        Ok(coasts.into_iter().map(&mut refine).collect())
    }
}

/// Leaves only the zone in `floodable`, and returns the low land that the sea does not reach.
fn remove_cut_off(
    floodable: &mut [Vec<Stretch<Ground>>],
    neighbours: Neighbours,
    around: Option<i32>,
) -> Vec<Vec<Stretch<Ground>>> {
    let labels = components(floodable, neighbours, around);
    let mut has_sea = vec![false; labels.len()];
    for (stretch, &label) in floodable.iter().flatten().zip(&labels) {
        has_sea[label as usize] |= stretch.value == Ground::Sea;
    }
    let mut reached = labels.iter().map(|&label| has_sea[label as usize]);
    let divide = |row: &mut Vec<Stretch<Ground>>| {
        let cut_off = row.extract_if(.., |_| reached.next() == Some(false)).collect();
        row.retain(|stretch| stretch.value == Ground::Low);
        row.shrink_to_fit();
        cut_off
    };
    floodable.iter_mut().map(divide).collect()
}

fn spans_of<'a>(row: i32, stretches: impl Iterator<Item = &'a Stretch<Ground>>) -> Vec<Span> {
    stretches.map(|stretch| Span { row, col: stretch.start, len: stretch.end - stretch.start }).collect()
}

/// The cells of `grid` whose centres `other` covers; all of them if the two differ in system.
fn shared_part(grid: &Grid, other: &Grid) -> Option<Grid> {
    if !grid.crs.same_as(&other.crs) {
        return Some(grid.clone());
    }
    let crop = |axis: Axis, other: Axis, index_of: &dyn Fn(f64) -> f64| {
        let covered =
            |index: &i32| (0.0..f64::from(other.count)).contains(&index_of(axis.coordinate(f64::from(*index) + 0.5)));
        let (first, last) = ((0..axis.count).find(covered)?, (0..axis.count).rfind(covered)?);
        Some(Axis { origin: axis.coordinate(first.into()), step: axis.step, count: last + 1 - first })
    };
    let x = crop(grid.x, other.x, &|x| other.column_of(x))?;
    Some(Grid { x, y: crop(grid.y, other.y, &|y| other.y.index(y))?, crs: grid.crs.clone() })
}
