//! Makes shapes fit to rasterize.

use rayon::prelude::*;

use crate::antimeridian;
use crate::gdal_io::crs::Crs;
use crate::gdal_io::geometry::{Shape, repaired};

pub(crate) struct Soundness {
    pub repaired: bool,
    pub unwrapped: bool,
}

/// Unwraps shapes that cross 180° and repairs invalid polygons. The error is a shape's position and its fault.
pub(crate) fn make_sound(shapes: &mut [Shape], crs: &Crs) -> Result<Vec<Soundness>, (usize, String)> {
    let mend = |shape: &mut Shape| -> Result<Soundness, String> {
        let beyond_degrees = shape.paths().flatten().find(|vertex| vertex.x.abs() > 540.0 || vertex.y.abs() > 90.5);
        if let Some(vertex) = beyond_degrees.filter(|_| crs.is_geographic()) {
            let (x, y, name) = (vertex.x, vertex.y, crs.name());
            return Err(format!(
                "has the vertex ({x}, {y}), which is not in degrees of {name}. Give the true system with `,crs=`"
            ));
        }
        let unwrapped = crs.is_geographic() && antimeridian::unwrap(shape);
        let repaired = repaired(&shape.polygons)?.map(|valid| shape.polygons = valid).is_some();
        Ok(Soundness { repaired, unwrapped })
    };
    let mended: Vec<_> = shapes.par_iter_mut().map(mend).collect();
    mended.into_iter().enumerate().map(|(index, result)| result.map_err(|problem| (index, problem))).collect()
}
