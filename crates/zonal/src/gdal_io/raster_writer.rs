//! Writes a grid of classes as a tiled GeoTIFF.

use std::path::Path;

use gdal::DriverManager;
use gdal::errors::Result as GdalResult;
use gdal::raster::{Buffer, RasterCreationOptions};

use crate::grid::Grid;
use crate::{Error, Result};

pub(crate) const NODATA_CLASS: u8 = 255;
const TILE_SIDE: usize = 256;

/// `paint` gets each row's number and its cells, all zero.
pub(crate) fn write_classes(path: &Path, grid: &Grid, paint: impl Fn(usize, &mut [u8])) -> Result<()> {
    let (width, height) = (grid.x.count as usize, grid.y.count as usize);
    let reference = grid.crs.reference()?;
    let write = || -> GdalResult<()> {
        let options =
            RasterCreationOptions::from_iter(["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER"]);
        let driver = DriverManager::get_driver_by_name("GTiff")?;
        let mut dataset = driver.create_with_band_type_with_options::<u8, _>(path, width, height, 1, &options)?;
        dataset.set_geo_transform(&[grid.x.origin, grid.x.step, 0.0, grid.y.origin, 0.0, grid.y.step])?;
        dataset.set_spatial_ref(&reference)?;
        dataset.rasterband(1)?.set_no_data_value(Some(NODATA_CLASS.into()))?;
        for top in (0..height).step_by(TILE_SIDE) {
            let size = (width, TILE_SIDE.min(height - top));
            let mut cells = vec![0; size.0 * size.1];
            cells.chunks_mut(width).enumerate().for_each(|(row, cells)| paint(top + row, cells));
            dataset.rasterband(1)?.write((0, top as isize), size, &mut Buffer::new(size, cells))?;
            dataset.flush_cache()?;
        }
        dataset.close()
    };
    super::take_failure();
    write().map_err(|cause| Error::unwritable(path, cause))?;
    super::take_failure().map_or(Ok(()), |cause| Err(Error::unwritable(path, cause)))
}
