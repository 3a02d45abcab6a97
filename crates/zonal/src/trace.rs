//! Outlines from a grid of ids or a mask.

use std::collections::BTreeMap;
use std::ops::Range;

use geo::{MapCoords, unary_union};
use geo_types::{Coord, Polygon, Rect};
use rayon::prelude::*;

use crate::bands::{bands, map_with_handles};
use crate::gdal_io::geometry::Shape;
use crate::gdal_io::raster::Raster;
use crate::gdal_io::raster_reader::RasterReader;
use crate::grid::{Grid, Span};
use crate::stretches::{Neighbours, Stretch, components, stretches};
use crate::{Error, Result, Rule, limits};

const CELLS_PER_BAND: i32 = 12_000_000;
const BACKGROUND: u32 = 0;
const NOT_AN_ID: u32 = u32::MAX;

pub(crate) struct Traced {
    pub ids: Vec<String>,
    pub shapes: Vec<Shape>,
    pub warning: Option<String>,
}

/// Under a rule, or if it holds only 0 and 1, the grid is a mask: each connected patch is an
/// outline, numbered from 1 in row order. Otherwise each value but 0 is an outline's id.
pub(crate) fn trace(raster: &Raster, rule: Option<&Rule>, neighbours: Neighbours) -> Result<Traced> {
    let grid = &raster.grid;
    limits::CELLS_READ_WHOLE.check(&raster.path, grid.cell_count())?;
    let band_height = raster.block_height.clamp(64, 1024).min(CELLS_PER_BAND / grid.x.count).max(1);
    let read = |reader: &RasterReader, rows: &Range<i32>| read_band(reader, rule, rows);
    let in_bands = map_with_handles(&bands(grid.y.count, band_height), || RasterReader::new(raster), read, &|_, _| {})?;
    let rows: Vec<Vec<Stretch<u32>>> = in_bands.into_iter().flatten().collect();
    let all = || (0..).zip(&rows).flat_map(|(row, stretches)| stretches.iter().map(move |stretch| (row, stretch)));
    let is_mask = all().all(|(_, stretch)| stretch.value == 1);
    let labels = if is_mask {
        components(&rows, neighbours, grid.columns_around_globe())
    } else {
        all().map(|(_, stretch)| stretch.value).collect()
    };
    let mut patches: BTreeMap<u32, Vec<Span>> = BTreeMap::new();
    for ((row, stretch), label) in all().zip(labels) {
        patches.entry(label).or_default().push(Span { row, col: stretch.start, len: stretch.end - stretch.start });
    }
    limits::FEATURES.check(&raster.path, patches.len() as f64)?;
    let warning = (!is_mask && patches.keys().eq(&[1, 2]) && all().count() > 1000).then(|| {
        format!(
            "{}: holds only 1 and 2, read as two outlines. If 2 marks urban land, add `@2` after its path",
            raster.path.display()
        )
    });
    let ids = (1..).zip(patches.keys()).map(|(number, &id)| if is_mask { number } else { id }.to_string()).collect();
    let patches: Vec<Vec<Span>> = patches.into_values().collect();
    Ok(Traced { ids, shapes: patches.par_iter().map(|spans| shape_of(spans, grid)).collect(), warning })
}

fn read_band(reader: &RasterReader, rule: Option<&Rule>, rows: &Range<i32>) -> Result<Vec<Vec<Stretch<u32>>>> {
    let width = reader.raster.grid.x.count;
    let whole_rows: Vec<Span> = rows.clone().map(|row| Span { row, col: 0, len: width }).collect();
    let ids = reader.read(&whole_rows, |value| match rule {
        Some(rule) => rule.holds(value).into(),
        None if value.is_nan() => BACKGROUND,
        None if f64::from(value as u32) == value => value as u32,
        None => NOT_AN_ID,
    })?;
    if let Some(index) = ids.iter().position(|&id| id == NOT_AN_ID) {
        let (row, col) = (rows.start + index as i32 / width, index as i32 % width);
        let value = reader.read(&[Span { row, col, len: 1 }], |value| value)?[0];
        let cell = reader.raster.describe_cell(row, col);
        let problem = format!(
            "{cell} holds {value}, which is no id. Add `,nodata={value}`, or say which values are urban with `@RULE`"
        );
        return Err(Error::file(&reader.raster.path, problem));
    }
    let in_row = |cells| stretches(0, cells).filter(|stretch| stretch.value != BACKGROUND).collect();
    Ok(ids.chunks(width as usize).map(in_row).collect())
}

/// United in whole columns and rows, where the arithmetic is exact.
fn shape_of(spans: &[Span], grid: &Grid) -> Shape {
    let corner = |col: i32, row: i32| Coord { x: f64::from(col), y: f64::from(row) };
    let rectangle = |span: &Span| Rect::new(corner(span.col, span.row), corner(span.end(), span.row + 1)).to_polygon();
    let rectangles: Vec<Polygon> = spans.iter().map(rectangle).collect();
    let place =
        |vertex: Coord| Coord { x: grid.x.coordinate(vertex.x.round()), y: grid.y.coordinate(vertex.y.round()) };
    Shape::of_polygons(unary_union(&rectangles).map_coords(place).0)
}
