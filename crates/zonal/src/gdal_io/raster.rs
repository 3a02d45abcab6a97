//! What one band of a grid is, apart from any open handle.

use std::path::PathBuf;

use gdal::raster::{GdalDataType, RasterBand};
use gdal::{Dataset, Metadata};

use super::crs::Crs;
use super::{Kind, LOST_TAG, open, open_named, take_failure};
use crate::grid::{Axis, Grid};
use crate::{Error, Layer, Result, limits};

#[derive(Debug, Clone)]
pub(crate) struct Raster {
    pub path: PathBuf,
    pub grid: Grid,
    pub block_width: i32,
    pub block_height: i32,
    pub(super) gdal_name: String,
    pub(super) band: usize,
    pub(super) cell_type: GdalDataType,
    pub(super) signed_bytes: bool,
    pub(super) masked: bool,
    pub(super) decoding: Decoding,
}

/// From stored values to meant ones.
#[derive(Debug, Clone)]
pub(super) struct Decoding {
    nodata: Vec<f64>,
    pub missing: f64,
    scale: f64,
    offset: f64,
}

impl Decoding {
    #[inline]
    pub fn apply(&self, stored: f64) -> f64 {
        if !stored.is_finite() || self.nodata.contains(&stored) {
            self.missing
        } else {
            stored * self.scale + self.offset
        }
    }
}

impl Raster {
    pub fn open(layer: &Layer) -> Result<Self> {
        let path = layer.path();
        let (gdal_name, dataset) = open_variable(layer)?;
        let band_number = match (layer.band, dataset.raster_count()) {
            (Some(band), count) if band <= count => band,
            (None, count) if count == 1 || (count == 2 && has_alpha(&dataset)) => 1,
            (_, count) => {
                return Err(Error::file(
                    path,
                    format!("has {count} band(s). Choose one with `,band=N` after its path"),
                ));
            }
        };
        let band = dataset.rasterband(band_number).map_err(|cause| Error::damaged(path, cause))?;
        let (block_width, block_height) = band.block_size();
        let mask = band.mask_flags().map_err(|cause| Error::damaged(path, cause))?;
        let (grid, decoding) = (read_grid(layer, &dataset), read_decoding(layer, &band));
        if let Some(cause) = take_failure().filter(|cause| cause.contains(LOST_TAG)) {
            return Err(Error::damaged(path, cause));
        }
        limits::CELLS_IN_BLOCK.check(path, block_width as f64 * block_height as f64)?;
        Ok(Self {
            path: path.to_owned(),
            grid: grid?,
            block_width: block_width as i32,
            block_height: block_height as i32,
            gdal_name,
            band: band_number,
            cell_type: band.band_type(),
            signed_bytes: band.metadata_item("PIXELTYPE", "IMAGE_STRUCTURE").as_deref() == Some("SIGNEDBYTE"),
            masked: !mask.is_all_valid() && !mask.is_nodata(),
            decoding,
        })
    }

    pub fn holds_whole_numbers(&self) -> bool {
        self.cell_type.is_integer() && self.decoding.scale == 1.0
    }

    /// All that decides the cells' places and values, apart from the stored values themselves.
    pub fn describe_reading(&self) -> String {
        format!("{:?}", (self.grid.x, self.grid.y, self.grid.crs.parameters(), self.band, &self.decoding))
    }

    /// Where a cell is, for a message.
    pub fn describe_cell(&self, row: i32, col: i32) -> String {
        let [x, y] =
            [(self.grid.x, col), (self.grid.y, row)].map(|(axis, index)| axis.coordinate(f64::from(index) + 0.5));
        format!("the cell at row {row}, column {col} (x {x:.4}, y {y:.4})")
    }
}

fn has_alpha(dataset: &Dataset) -> bool {
    dataset.rasterband(1).and_then(|band| band.mask_flags()).is_ok_and(|flags| flags.is_alpha())
}

/// NetCDF and HDF files hold their variables as datasets of their own.
fn open_variable(layer: &Layer) -> Result<(String, Dataset)> {
    let (name, dataset) = open(layer, Kind::Raster)?;
    if dataset.raster_count() > 0 {
        return Ok((name, dataset));
    }
    let listed = dataset.metadata_domain("SUBDATASETS").unwrap_or_default();
    let variables: Vec<&str> = listed.iter().filter_map(|entry| Some(entry.split_once("_NAME=")?.1)).collect();
    let short = |full: &str| full.rsplit([':', '/']).next().unwrap_or(full).to_owned();
    let Some(&chosen) = variables.iter().find(|full| layer.name == Some(short(full))) else {
        let names: Vec<String> = variables.iter().map(|full| short(full)).collect();
        let problem = format!("holds these grids: {}. Choose one with `,layer=NAME` after its path", names.join(", "));
        return Err(Error::file(layer.path(), problem));
    };
    let dataset = open_named(chosen, Kind::Raster, None).map_err(|cause| Error::damaged(layer.path(), cause))?;
    Ok((chosen.to_owned(), dataset))
}

fn read_grid(layer: &Layer, dataset: &Dataset) -> Result<Grid> {
    let refuse = |problem: &str| Error::file(layer.path(), problem);
    let transform = dataset.geo_transform().ok().filter(|terms| terms.iter().all(|term| term.is_finite()));
    let [left, width, row_skew, top, column_skew, height] =
        transform.ok_or_else(|| refuse("does not say where its cells lie. Supply its world file or header"))?;
    if row_skew != 0.0 || column_skew != 0.0 || width == 0.0 || height == 0.0 {
        return Err(refuse("is a rotated grid. Make it north-up first, with `gdalwarp -r sum` for counts"));
    }
    let (columns, rows) = dataset.raster_size();
    limits::CELLS_ALONG_SIDE.check(layer.path(), columns.max(rows) as f64)?;
    let crs = Crs::of_layer(layer, dataset.spatial_ref().ok())?;
    let x = Axis { origin: left, step: width, count: columns as i32 };
    let y = Axis { origin: top, step: height, count: rows as i32 };
    if !crs.is_geographic() {
        return Ok(Grid { x, y, crs });
    }
    if y.least() < -180.0 || y.greatest() > 180.0 || x.least() < -720.0 || x.greatest() > 720.0 {
        let (name, x, y) = (crs.name(), x.origin, y.origin);
        return Err(refuse(&format!(
            "starts at x {x}, y {y}, which are not degrees of {name}. Give its true system with `,crs=`"
        )));
    }
    Ok(Grid { x: x.unrounded(), y: y.unrounded(), crs })
}

fn read_decoding(layer: &Layer, band: &RasterBand) -> Decoding {
    let mut nodata = Vec::new();
    for value in band.no_data_value().into_iter().chain(layer.nodata.iter().copied()).filter(|value| !value.is_nan()) {
        if band.band_type() != GdalDataType::Float32 {
            nodata.push(value);
            continue;
        }
        // Cells are compared in their own type. A tag near its limit is that limit, rounded.
        nodata.push(f64::from(value as f32));
        if value.abs() >= 3.39e38 {
            nodata.push(f64::from(f32::MAX).copysign(value));
        }
    }
    nodata.dedup();
    let factor = layer.scale.unwrap_or(1.0);
    Decoding {
        nodata,
        missing: layer.missing.unwrap_or(f64::NAN),
        scale: band.scale().unwrap_or(1.0) * factor,
        offset: band.offset().unwrap_or(0.0) * factor,
    }
}
