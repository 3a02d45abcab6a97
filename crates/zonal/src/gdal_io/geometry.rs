//! Geometries between GDAL and geo, and their repair.

use gdal::cpl::CslStringList;
use gdal::vector::{Geometry, OGRwkbGeometryType as Type, ToGdal, geometry_type_flatten};
use geo_types::{Coord, LineString, MultiPolygon, Polygon};

/// A feature's geometry in two dimensions, sorted by kind.
#[derive(Debug, Clone, Default)]
pub(crate) struct Shape {
    pub polygons: Vec<Polygon>,
    pub lines: Vec<LineString>,
    pub points: Vec<Coord>,
}

impl Shape {
    pub fn of_polygons(polygons: Vec<Polygon>) -> Self {
        Self { polygons, ..Self::default() }
    }

    /// Every ring and line.
    pub fn paths(&self) -> impl Iterator<Item = &LineString> {
        self.polygons
            .iter()
            .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()))
            .chain(&self.lines)
    }

    pub fn vertex_count(&self) -> usize {
        self.paths().map(|path| path.0.len()).sum::<usize>() + self.points.len()
    }

    /// The error is a fault and its remedy, to follow the feature's name.
    pub(super) fn from_gdal(geometry: &Geometry) -> Result<Self, String> {
        let mut shape = Self::default();
        shape.add(geometry)?;
        Ok(shape)
    }

    fn add(&mut self, geometry: &Geometry) -> Result<(), String> {
        let parts = (0..geometry.geometry_count()).map(|index| geometry.get_geometry(index));
        match geometry_type_flatten(geometry.geometry_type()) {
            _ if geometry.is_empty() => {}
            Type::wkbPoint => self.points.extend(path(geometry)?.0),
            Type::wkbPolygon | Type::wkbCurvePolygon | Type::wkbTriangle => {
                let mut rings = parts.map(|ring| path(&ring)).collect::<Result<Vec<_>, _>>()?.into_iter();
                let encloses = |ring: &LineString| ring.0.len() > 3;
                if let Some(exterior) = rings.next().filter(encloses) {
                    self.polygons.push(Polygon::new(exterior, rings.filter(encloses).collect()));
                }
            }
            Type::wkbLineString | Type::wkbCircularString => self.lines.push(path(geometry)?),
            _ => parts.into_iter().try_for_each(|part| self.add(&part))?,
        }
        Ok(())
    }
}

fn path(geometry: &Geometry) -> Result<LineString, String> {
    let kind = geometry_type_flatten(geometry.geometry_type());
    if kind == Type::wkbCircularString || kind == Type::wkbCompoundCurve {
        return Err("has curved edges. Straighten them with `ogr2ogr -nlt CONVERT_TO_LINEAR`".into());
    }
    let mut points = Vec::new();
    geometry.get_points(&mut points);
    if let Some((x, y, _)) = points.iter().find(|(x, y, _)| !(x.abs() < 1e12 && y.abs() < 1e12)) {
        return Err(format!("has the impossible vertex ({x}, {y}). Correct or remove it"));
    }
    Ok(points.into_iter().map(|(x, y, _)| (x, y)).collect())
}

/// The polygons made valid, or `None` if they already are.
///
/// Overlapping parts are united and both lobes of a crossed ring are kept, so no area is lost.
pub(crate) fn repaired(polygons: &[Polygon]) -> Result<Option<Vec<Polygon>>, String> {
    let failed = |cause| format!("is invalid and cannot be repaired ({cause}). Correct it in a GIS");
    let geometry = MultiPolygon(polygons.to_vec()).to_gdal().map_err(failed)?;
    if polygons.is_empty() || geometry.is_valid() {
        return Ok(None);
    }
    let valid = geometry.make_valid(&CslStringList::from_iter(["METHOD=STRUCTURE"])).map_err(failed)?;
    Ok(Some(Shape::from_gdal(&valid)?.polygons))
}
