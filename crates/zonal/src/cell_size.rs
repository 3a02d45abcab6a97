//! The true size of cells on the ellipsoid.

use crate::Result;
use crate::gdal_io::crs::{Crs, Ellipsoid, Transform};
use crate::grid::{Grid, Span, cell_count};

/// A projection's scale is measured once for this many columns, over which it barely changes.
const COLUMNS_PER_SCALE: i32 = 8;

pub(crate) struct CellSizes<'a> {
    grid: &'a Grid,
    /// Set for projections that distort area.
    to_degrees: Option<Transform>,
}

impl<'a> CellSizes<'a> {
    pub fn new(grid: &'a Grid) -> Result<Self> {
        let to_degrees = grid.crs.distorts_area().then(|| Transform::new(&grid.crs, &Crs::wgs84()?)).transpose()?;
        Ok(Self { grid, to_degrees })
    }

    /// The area of each cell in km²; zero off the globe.
    pub fn areas(&self, spans: &[Span]) -> Vec<f64> {
        let Grid { x, y, crs } = self.grid;
        let mut areas = Vec::with_capacity(cell_count(spans));
        for span in spans {
            let row = f64::from(span.row);
            let area = match (&self.to_degrees, crs.metres_per_unit()) {
                (Some(to_degrees), _) => {
                    self.extend_with_projected_areas(to_degrees, *span, &mut areas);
                    continue;
                }
                (None, Some(metres)) => (x.step * y.step).abs() * metres * metres / 1e6,
                (None, None) => {
                    let [south, north] =
                        [row, row + 1.0].map(|edge| area_from_equator(crs.ellipsoid, y.coordinate(edge)));
                    ((north - south) * x.step.to_radians()).abs()
                }
            };
            areas.resize(areas.len() + span.len as usize, area);
        }
        areas
    }

    /// The width and height of each cell in metres.
    pub fn sides(&self, spans: &[Span]) -> Vec<[f64; 2]> {
        let Grid { x, y, crs } = self.grid;
        let (width, height) = (x.step.abs(), y.step.abs());
        if !crs.is_geographic() {
            let scale = |area: f64| (area * 1e6 / (width * height)).sqrt();
            return self.areas(spans).into_iter().map(|area| [width * scale(area), height * scale(area)]).collect();
        }
        let Ellipsoid { semi_major, eccentricity } = crs.ellipsoid;
        let sides_of_row = |span: &Span| {
            let (sine, cosine) = y.coordinate(f64::from(span.row) + 0.5).to_radians().sin_cos();
            let squeeze = 1.0 - (eccentricity * sine).powi(2);
            let parallel = semi_major / squeeze.sqrt() * cosine;
            let meridian = semi_major * (1.0 - eccentricity.powi(2)) / squeeze.powf(1.5);
            std::iter::repeat_n([parallel * width.to_radians(), meridian * height.to_radians()], span.len as usize)
        };
        spans.iter().flat_map(sides_of_row).collect()
    }

    fn extend_with_projected_areas(&self, to_degrees: &Transform, span: Span, areas: &mut Vec<f64>) {
        let mut measured = None;
        for col in span.cols() {
            let middle = col - col.rem_euclid(COLUMNS_PER_SCALE) + COLUMNS_PER_SCALE / 2;
            let middle = middle.min(self.grid.x.count - 1);
            let area = match measured {
                Some((at, area)) if at == middle => area,
                _ => self.projected_area(to_degrees, span.row.into(), middle.into()),
            };
            measured = Some((middle, area));
            areas.push(area);
        }
    }

    /// Half the cross product of the cell's diagonals, on a cylinder that preserves area.
    fn projected_area(&self, to_degrees: &Transform, row: f64, col: f64) -> f64 {
        let mut lon = [col, col + 1.0, col + 1.0, col].map(|col| self.grid.x.coordinate(col));
        let mut lat = [row, row + 1.0, row, row + 1.0].map(|row| self.grid.y.coordinate(row));
        to_degrees.apply(&mut lon, &mut lat);
        let diagonal = |from: usize| {
            let east = ((lon[from + 1] - lon[from] + 180.0).rem_euclid(360.0) - 180.0).to_radians();
            let [start, end] = [from, from + 1].map(|corner| area_from_equator(Ellipsoid::WGS84, lat[corner]));
            (east, end - start)
        };
        let (first, second) = (diagonal(0), diagonal(2));
        let area = (first.0 * second.1 - first.1 * second.0).abs() / 2.0;
        if area.is_finite() { area } else { 0.0 }
    }
}

/// The km² between the equator and a latitude, per radian of longitude.
fn area_from_equator(Ellipsoid { semi_major, eccentricity }: Ellipsoid, latitude: f64) -> f64 {
    let sine = latitude.clamp(-90.0, 90.0).to_radians().sin();
    let stretched = eccentricity * sine;
    let authalic = if eccentricity < 1e-9 {
        2.0 * sine
    } else {
        (1.0 - eccentricity.powi(2)) * (sine / (1.0 - stretched.powi(2)) + stretched.atanh() / eccentricity)
    };
    semi_major.powi(2) * authalic / 2e6
}
