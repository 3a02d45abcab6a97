//! Sizes beyond which work is refused at once, rather than left to exhaust memory or patience.

use std::path::Path;

use crate::gdal_io::geometry::Shape;
use crate::{Error, Result};

pub(crate) struct Limit {
    pub most: u64,
    counted: &'static str,
    alternative: &'static str,
}

/// The world at 3 m has 13 million.
pub(crate) const CELLS_ALONG_SIDE: Limit =
    Limit { most: 20_000_000, counted: "cells along a side", alternative: "Cut it into regions" };

/// Each thread decodes whole blocks.
pub(crate) const CELLS_IN_BLOCK: Limit = Limit {
    most: 250_000_000,
    counted: "cells in one block",
    alternative: "Store it in tiles, with `gdal_translate -co TILED=YES`",
};

/// For the coastal zone and for traced outlines, which read every cell. The world at 30 m has 840 billion.
pub(crate) const CELLS_READ_WHOLE: Limit = Limit {
    most: 2_000_000_000_000,
    counted: "cells to read",
    alternative: "Cut it into regions, or use a coarser grid",
};

/// All land at 100 m has about 20 billion.
pub(crate) const CELLS_UNDER_OUTLINES: Limit = Limit {
    most: 1_000_000_000_000,
    counted: "cells under its outlines",
    alternative: "Divide the work with `--shard I/N`, or use a coarser grid or resolution",
};

pub(crate) const FEATURES: Limit = Limit {
    most: 20_000_000,
    counted: "outlines or features",
    alternative: "Split it by region, with `ogr2ogr -spat` or `gdal_translate -projwin`",
};

pub(crate) const VERTICES_IN_FEATURE: Limit =
    Limit { most: 50_000_000, counted: "vertices in one feature", alternative: "Simplify it with `ogr2ogr -simplify`" };

/// A vertex takes 32 bytes: as read, and as placed on the grid.
const VERTICES_HELD: Limit = Limit {
    most: 500_000_000,
    counted: "vertices to hold at once",
    alternative: "Simplify it with `ogr2ogr -simplify`, or divide outlines with `--shard I/N`",
};

impl Limit {
    pub fn check(&self, path: &Path, count: f64) -> Result<()> {
        let Self { most, counted, alternative } = self;
        if count > *most as f64 {
            return Err(Error::file(path, format!("has {count:.0} {counted}, and the limit is {most}. {alternative}")));
        }
        Ok(())
    }
}

/// Shapes from one file, whose vertices stay within the limit.
pub(crate) struct HeldShapes<'a> {
    pub shapes: Vec<Shape>,
    path: &'a Path,
    vertices: u64,
}

impl<'a> HeldShapes<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self { shapes: Vec::new(), path, vertices: 0 }
    }

    pub fn push(&mut self, shape: Shape) -> Result<()> {
        self.vertices += shape.vertex_count() as u64;
        self.shapes.push(shape);
        VERTICES_HELD.check(self.path, self.vertices as f64)
    }
}

#[cfg(test)]
mod tests {
    use geo_types::Rect;

    use super::*;

    #[test]
    fn the_vertex_beyond_a_limit_is_refused_with_the_alternative() {
        let (path, square) = (Path::new("towns.shp"), Shape::of_polygons(vec![Rect::new((0., 0.), (1., 1.)).into()]));
        let mut held = HeldShapes { vertices: VERTICES_HELD.most - 5, ..HeldShapes::new(path) };
        held.push(square.clone()).unwrap();
        let message = held.push(square).unwrap_err().to_string();
        assert!(message.starts_with("towns.shp: has 500000005 vertices") && message.contains("--shard"), "{message}");
        assert!(VERTICES_IN_FEATURE.check(path, 5e7).is_ok());
        assert!(VERTICES_IN_FEATURE.check(path, 5e7 + 1.0).unwrap_err().to_string().contains("-simplify"));
    }
}
