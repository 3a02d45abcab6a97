//! Reads vector layers.

use gdal::Dataset;
use gdal::vector::{FieldValue, Layer as GdalLayer, LayerAccess};

use super::crs::{Crs, Transform};
use super::geometry::Shape;
use super::{Kind, open, take_failure};
use crate::{Error, Layer, Result};

/// The fields of a vector layer as text, a row per feature. A null is empty.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Attributes {
    /// The fields' names.
    pub names: Vec<String>,
    /// The features' values, in the order of `names`.
    pub rows: Vec<Vec<String>>,
}

impl Attributes {
    /// The place of a field among `names`. Case counts only to break a tie.
    pub fn position(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|known| known == name);
        exact.or_else(|| self.names.iter().position(|known| known.eq_ignore_ascii_case(name)))
    }
}

pub(crate) struct Features {
    pub attributes: Attributes,
    /// The feature ids, which a GeoPackage keeps in a column that is not among the fields.
    pub keys: Vec<Option<u64>>,
    pub shapes: Vec<Shape>,
    pub crs: Result<Crs>,
}

/// Reads a vector layer's fields. Points add `longitude` and `latitude`, unless fields have those names.
pub fn read_attributes(layer: &Layer) -> Result<Attributes> {
    let Features { mut attributes, shapes, crs, .. } = read_features(layer)?;
    let is_named = attributes.position("longitude").is_some();
    if is_named || shapes.iter().all(|shape| shape.points.is_empty()) {
        return Ok(attributes);
    }
    let points = shapes.iter().map(|shape| shape.points.first().map_or((f64::NAN, f64::NAN), |point| point.x_y()));
    let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = points.unzip();
    Transform::new(&crs?, &Crs::wgs84()?)?.apply(&mut xs, &mut ys);
    attributes.names.extend(["longitude".into(), "latitude".into()]);
    for (row, point) in attributes.rows.iter_mut().zip(xs.into_iter().zip(ys)) {
        row.extend(
            [point.0, point.1].map(|degrees| if degrees.is_nan() { String::new() } else { degrees.to_string() }),
        );
    }
    Ok(attributes)
}

pub(crate) fn read_features(layer: &Layer) -> Result<Features> {
    let path = layer.path();
    let (_, dataset) = open(layer, Kind::Vector)?;
    let mut source = choose_layer(layer, &dataset)?;
    let names: Vec<String> = source.defn().fields().map(|field| field.name()).collect();
    let crs = Crs::of_layer(layer, source.spatial_ref());
    let (mut rows, mut keys, mut shapes) = (Vec::new(), Vec::new(), Vec::new());
    take_failure();
    for feature in source.features() {
        let text = |index: usize| match feature.field(index) {
            Ok(Some(FieldValue::RealValue(number))) => number.to_string(),
            Ok(Some(FieldValue::StringValue(text))) => text,
            _ => feature.field_as_string(index).ok().flatten().unwrap_or_default(),
        };
        rows.push((0..names.len()).map(text).collect());
        keys.push(feature.fid());
        let shape = feature.geometry().map(Shape::from_gdal).transpose();
        shapes.push(
            shape
                .map_err(|problem| Error::file(path, format!("feature {} {problem}", rows.len())))?
                .unwrap_or_default(),
        );
    }
    // GDAL ends the features early, or leaves out their geometry, when a file is cut short.
    if let Some(cause) = take_failure() {
        return Err(Error::damaged(path, cause));
    }
    Ok(Features { attributes: Attributes { names, rows }, keys, shapes, crs })
}

fn choose_layer<'a>(layer: &Layer, dataset: &'a Dataset) -> Result<GdalLayer<'a>> {
    let names: Vec<String> = dataset.layers().map(|found| found.name()).collect();
    let chosen = match &layer.name {
        Some(name) => dataset.layers().find(|found| found.name().eq_ignore_ascii_case(name)),
        None => {
            let mut spatial =
                dataset.layers().filter(|found| names.len() == 1 || found.defn().geom_fields().count() > 0);
            spatial.next().filter(|_| spatial.next().is_none())
        }
    };
    chosen.ok_or_else(|| {
        Error::file(
            layer.path(),
            format!("holds these layers: {}. Choose one with `,layer=NAME` after its path", names.join(", ")),
        )
    })
}
