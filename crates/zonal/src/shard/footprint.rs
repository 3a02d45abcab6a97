//! Boxes of cells that are sure to hold each outline, and the neighbours that follow from them.

use geo_types::Rect;
use rstar::primitives::Rectangle;
use rstar::{AABB, Envelope, RTree};

use super::catalog::Catalog;
use crate::Result;
use crate::engine::place;
use crate::gdal_io::geometry::Shape;
use crate::grid::Grid;
use crate::project::project;
use crate::rasterize::GridShape;
use crate::settings::METRES_PER_DEGREE;

/// Wider bounds may hold a pole or a cut of the projection, so the outline itself is moved instead.
const WIDEST_BOUNDS_METRES: f64 = 300_000.0;
/// A box grows by this share of its size, since straight sides bend between coordinate systems.
const BEND: f64 = 0.02;
/// Bounds the rectangles held as shapes at a time.
const BOUNDS_PLACED_AT_ONCE: usize = 1 << 14;

/// Its first and last column and row.
pub(super) type CellBox = AABB<[f64; 2]>;

pub(super) struct Footprints {
    /// Sorted by outline. One that is off the grid has none.
    boxes: Vec<(u32, CellBox)>,
}

impl Footprints {
    pub fn new(catalog: &Catalog, grid: &Grid) -> Result<Self> {
        let is_moved = !catalog.crs.same_as(&grid.crs);
        let widest = WIDEST_BOUNDS_METRES / catalog.crs.metres_per_unit().unwrap_or(METRES_PER_DEGREE);
        let (mut boxes, mut doubtful) = (Vec::new(), Vec::new());
        for some in catalog.bounds.chunks(BOUNDS_PLACED_AT_ONCE) {
            let rectangle = |(_, bounds): &(u32, Rect)| Shape::of_polygons(vec![bounds.to_polygon()]);
            let rectangles: Vec<Shape> = some.iter().map(rectangle).collect();
            let placed = project(&rectangles, &catalog.crs, &grid.crs, |shape| Some(GridShape::new(&*shape?, grid)))?;
            for (&(outline, bounds), placed) in some.iter().zip(placed) {
                match placed.filter(|_| !is_moved || bounds.width().max(bounds.height()) <= widest) {
                    Some(placed) => {
                        let margin = if is_moved { BEND } else { 0.0 };
                        boxes.extend(cell_boxes(&placed, margin).map(|cells| (outline, cells)));
                    }
                    None => doubtful.push(outline as usize),
                }
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        if !doubtful.is_empty() {
            for (&outline, placed) in doubtful.iter().zip(place(&catalog.load(&doubtful)?, grid)?) {
                boxes.extend(cell_boxes(&placed, 0.0).map(|cells| (outline as u32, cells)));
            }
        }
        boxes.sort_by_key(|(outline, _)| *outline);
        Ok(Self { boxes })
    }

    pub fn of(&self, outline: usize) -> impl Iterator<Item = &CellBox> {
        let first = self.boxes.partition_point(|(other, _)| (*other as usize) < outline);
        self.boxes[first..].iter().take_while(move |(other, _)| *other as usize == outline).map(|(_, cells)| cells)
    }

    /// The outlines in `own` and any that may share a cell with one of them, in order.
    pub fn with_neighbours(&self, own: &[usize]) -> Vec<usize> {
        let own_boxes = own.iter().flat_map(|&outline| self.of(outline));
        let tree = RTree::bulk_load(own_boxes.map(|&cells| Rectangle::from_aabb(cells)).collect());
        let near = self.boxes.iter().filter(|(_, cells)| tree.locate_in_envelope_intersecting(*cells).next().is_some());
        let mut needed: Vec<usize> = near.map(|(outline, _)| *outline as usize).chain(own.iter().copied()).collect();
        needed.sort_unstable();
        needed.dedup();
        needed
    }

    /// Whether the outline, once repaired and moved, lies within the bounds of its footprint.
    pub fn holds(&self, outline: usize, shape: &GridShape) -> bool {
        let around = self.of(outline).fold(CellBox::new_empty(), |around, cells| around.merged(cells));
        shape.ring_bounds(0.0, 0.0).all(|[first, last]| around.contains_point(&first) && around.contains_point(&last))
    }
}

/// A spare cell on each side allows for rounding.
fn cell_boxes(shape: &GridShape, margin: f64) -> impl Iterator<Item = CellBox> {
    shape.ring_bounds(1.0, margin).map(|[first, last]| CellBox::from_corners(first, last))
}
