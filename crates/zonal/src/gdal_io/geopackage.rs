//! Writes outlines with their attributes as a GeoPackage.

use std::path::{Path, PathBuf};

use gdal::errors::Result as GdalResult;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType, ToGdal};
use gdal::{Dataset, DriverManager, Metadata};
use geo_types::MultiPolygon;

use super::crs::Crs;
use super::{Kind, open};
use crate::{Error, Layer, Result};

/// The values of one field, a value per feature.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Field<'a> {
    /// Text; an empty one is written as null.
    Text(&'a [String]),
    /// Real numbers.
    Number(&'a [Option<f64>]),
    /// Whole numbers.
    Integer(&'a [Option<i64>]),
}

/// A GeoPackage being written, in longitude and latitude on WGS84.
pub struct GeoPackage {
    path: PathBuf,
    dataset: Dataset,
}

impl GeoPackage {
    /// Starts a new file that carries these keys and values.
    pub fn create(path: &Path, metadata: &[(&str, &str)]) -> Result<Self> {
        super::configure();
        // A fixed time of last change, so that the same inputs give the same bytes.
        gdal::config::set_thread_local_config_option("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z").ok();
        let create = || -> GdalResult<Dataset> {
            let mut dataset = DriverManager::get_driver_by_name("GPKG")?.create_vector_only(path)?;
            metadata.iter().try_for_each(|(key, value)| dataset.set_metadata_item(key, value, ""))?;
            Ok(dataset)
        };
        Ok(Self { path: path.to_owned(), dataset: create().map_err(|cause| Error::unwritable(path, cause))? })
    }

    /// Adds a layer with a feature per shape.
    ///
    /// # Panics
    /// If a field has fewer values than there are shapes.
    pub fn add_layer(&mut self, name: &str, fields: &[(&str, Field)], shapes: &[Option<&MultiPolygon>]) -> Result<()> {
        let reference = Crs::wgs84()?.reference()?;
        let mut write = || -> GdalResult<()> {
            let mut transaction = self.dataset.start_transaction()?;
            // The default names, `fid` and `geom`, are common among users' own fields.
            let options = Some(&["FID=feature_number", "GEOMETRY_NAME=outline_geometry"][..]);
            let kind = OGRwkbGeometryType::wkbMultiPolygon;
            let layer = transaction.create_layer(LayerOptions { name, srs: Some(&reference), ty: kind, options })?;
            layer.create_defn_fields(
                &fields.iter().map(|(name, field)| (*name, field.gdal_type())).collect::<Vec<_>>(),
            )?;
            for (row, shape) in shapes.iter().enumerate() {
                let mut feature = Feature::new(layer.defn())?;
                fields.iter().enumerate().try_for_each(|(index, (_, field))| field.set(&mut feature, index, row))?;
                if let Some(shape) = shape {
                    feature.set_geometry(shape.to_gdal()?)?;
                }
                feature.create(&layer)?;
            }
            transaction.commit()
        };
        write().map_err(|cause| Error::unwritable(&self.path, cause))
    }

    /// Completes the file.
    pub fn finish(self) -> Result<()> {
        super::take_failure();
        self.dataset.close().map_err(|cause| Error::unwritable(&self.path, cause))?;
        super::take_failure().map_or(Ok(()), |cause| Err(Error::unwritable(&self.path, cause)))
    }
}

/// A value that [`GeoPackage::create`] stored.
pub fn geopackage_metadata(path: &Path, key: &str) -> Result<Option<String>> {
    Ok(open(&Layer::new(path), Kind::Vector)?.1.metadata_item(key, ""))
}

impl Field<'_> {
    fn gdal_type(&self) -> OGRFieldType::Type {
        match self {
            Self::Text(_) => OGRFieldType::OFTString,
            Self::Number(_) => OGRFieldType::OFTReal,
            Self::Integer(_) => OGRFieldType::OFTInteger64,
        }
    }

    fn set(&self, feature: &mut Feature, index: usize, row: usize) -> GdalResult<()> {
        match self {
            Self::Text(values) if values[row].is_empty() => Ok(()),
            Self::Text(values) => feature.set_field_string(index, &values[row]),
            Self::Number(values) => values[row].map_or(Ok(()), |value| feature.set_field_double(index, value)),
            Self::Integer(values) => values[row].map_or(Ok(()), |value| feature.set_field_integer64(index, value)),
        }
    }
}
