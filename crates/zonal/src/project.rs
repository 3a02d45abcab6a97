//! Moves shapes to another coordinate system.

use std::borrow::Cow;

use geo::{Densify, Euclidean};
use geo_types::{LineString, Polygon};
use rayon::prelude::*;

use crate::gdal_io::crs::{Crs, Transform};
use crate::gdal_io::geometry::Shape;
use crate::settings::METRES_PER_DEGREE;
use crate::{Result, antimeridian};

/// Longer edges get extra vertices, because a straight line in one system bends in another.
const LONGEST_EDGE_METRES: f64 = 10_000.0;
/// No place is this far from any origin, and an edge so long would need millions of extra vertices.
const FARTHEST_METRES: f64 = 1e9;

/// Passes each shape to `finish` in the system `to`, or `None` if it reaches off the globe.
pub(crate) fn project<T: Send>(
    shapes: &[Shape],
    from: &Crs,
    to: &Crs,
    finish: impl Fn(Option<Cow<Shape>>) -> T + Sync,
) -> Result<Vec<T>> {
    if from.same_as(to) {
        return Ok(shapes.par_iter().map(|shape| finish(Some(Cow::Borrowed(shape)))).collect());
    }
    let degrees = Crs::wgs84()?;
    let [longest_edge, farthest] = [LONGEST_EDGE_METRES, FARTHEST_METRES]
        .map(|metres| metres / from.metres_per_unit().unwrap_or(METRES_PER_DEGREE));
    let per_thread = shapes.len().div_ceil(rayon::current_num_threads()).max(1);
    let project_some = |shapes: &[Shape]| -> Result<Vec<T>> {
        let (first_leg, second_leg) = (Transform::new(from, &degrees)?, Transform::new(&degrees, to)?);
        let project_one = |shape: &Shape| {
            if shape.paths().flatten().any(|vertex| vertex.x.abs().max(vertex.y.abs()) > farthest) {
                return None;
            }
            let mut shape = map_paths(shape, |path| transformed(&Euclidean.densify(path, longest_edge), &first_leg))?;
            antimeridian::unwrap(&mut shape);
            if !to.is_geographic() {
                shape.polygons = antimeridian::split(shape.polygons);
            }
            let mut shape = map_paths(&shape, |path| transformed(path, &second_leg))?;
            if to.is_geographic() {
                antimeridian::unwrap(&mut shape);
            }
            Some(Cow::Owned(shape))
        };
        Ok(shapes.iter().map(|shape| finish(project_one(shape))).collect())
    };
    let parts: Vec<Vec<T>> = shapes.par_chunks(per_thread).map(project_some).collect::<Result<_>>()?;
    Ok(parts.into_iter().flatten().collect())
}

fn map_paths(shape: &Shape, map: impl Fn(&LineString) -> Option<LineString>) -> Option<Shape> {
    let map_polygon = |polygon: &Polygon| {
        Some(Polygon::new(map(polygon.exterior())?, polygon.interiors().iter().map(&map).collect::<Option<_>>()?))
    };
    Some(Shape {
        polygons: shape.polygons.iter().map(map_polygon).collect::<Option<_>>()?,
        lines: shape.lines.iter().map(&map).collect::<Option<_>>()?,
        points: Vec::new(),
    })
}

fn transformed(path: &LineString, transform: &Transform) -> Option<LineString> {
    let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = path.coords().map(|vertex| vertex.x_y()).unzip();
    transform.apply(&mut xs, &mut ys);
    xs.iter().all(|x| x.is_finite()).then(|| xs.into_iter().zip(ys).collect())
}
