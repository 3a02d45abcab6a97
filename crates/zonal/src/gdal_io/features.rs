//! Reads vector layers.

use std::path::Path;

use gdal::Dataset;
use gdal::vector::{Feature, FieldValue, Layer as GdalLayer, LayerAccess};

use super::crs::{Crs, Transform};
use super::ffi::{VirtualFile, file_list};
use super::geometry::Shape;
use super::{Kind, code_page, open, take_fault};
use crate::limits::{self, HeldShapes};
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

/// All of a layer but its shapes.
pub(crate) struct Features {
    pub attributes: Attributes,
    /// The feature ids, which a GeoPackage keeps in a column that is not among the fields.
    pub keys: Vec<Option<u64>>,
    pub crs: Result<Crs>,
    /// Why the text may have been decoded wrongly.
    pub doubt: Option<Error>,
}

/// Reads a vector layer's fields. Points add `longitude` and `latitude`, unless fields have those names.
///
/// A shapefile whose code page is in doubt is refused until the layer names its `encoding`.
pub fn read_attributes(layer: &Layer) -> Result<Attributes> {
    let mut points = Vec::new();
    let Features { mut attributes, crs, doubt, .. } = scan_features(layer, |shape| {
        points.push(shape.points.first().map_or((f64::NAN, f64::NAN), |point| point.x_y()));
        Ok(())
    })?;
    doubt.map_or(Ok(()), Err)?;
    let is_named = attributes.position("longitude").is_some();
    if is_named || points.iter().all(|point| point.0.is_nan()) {
        return Ok(attributes);
    }
    let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
    Transform::new(&crs?, &Crs::wgs84()?)?.apply(&mut xs, &mut ys);
    attributes.names.extend(["longitude".into(), "latitude".into()]);
    for (row, point) in attributes.rows.iter_mut().zip(xs.into_iter().zip(ys)) {
        row.extend(
            [point.0, point.1].map(|degrees| if degrees.is_nan() { String::new() } else { degrees.to_string() }),
        );
    }
    Ok(attributes)
}

/// Hands each shape to `visit`, so that no more of them are held than the caller needs.
pub(crate) fn scan_features(layer: &Layer, mut visit: impl FnMut(Shape) -> Result<()>) -> Result<Features> {
    let (_, dataset) = open(layer, Kind::Vector)?;
    let mut source = choose_layer(layer, &dataset)?;
    let names: Vec<String> = source.defn().fields().map(|field| field.name()).collect();
    let is_shapefile = dataset.driver().short_name() == "ESRI Shapefile";
    if is_shapefile && names.is_empty() && has_unread_dbf(&dataset, &source.name()) {
        return Err(Error::damaged(layer.path(), "its .dbf cannot be read"));
    }
    let crs = Crs::of_layer(layer, source.spatial_ref());
    let (mut rows, mut keys) = (Vec::new(), Vec::new());
    for_each_feature(layer, &mut source, |position, feature| {
        let text = |index: usize| match feature.field(index) {
            Ok(Some(FieldValue::RealValue(number))) => number.to_string(),
            Ok(Some(FieldValue::StringValue(text))) => text,
            _ => feature.field_as_string(index).ok().flatten().unwrap_or_default(),
        };
        rows.push((0..names.len()).map(text).collect());
        keys.push(feature.fid());
        visit(shape_of(layer, position, feature)?)
    })?;
    let mut attributes = Attributes { names, rows };
    let decode = || code_page::decode(layer, code_page::declared_encoding(&source).as_deref(), &mut attributes);
    let doubt = is_shapefile.then(decode).transpose()?.flatten().map(|doubt| Error::file(layer.path(), doubt));
    Ok(Features { attributes, keys, crs, doubt })
}

/// The shapes at the wanted positions, and their coordinate system.
pub(crate) fn read_shapes(layer: &Layer, is_wanted: impl Fn(usize) -> bool) -> Result<(Vec<Shape>, Crs)> {
    let (_, dataset) = open(layer, Kind::Vector)?;
    let mut source = choose_layer(layer, &dataset)?;
    let crs = Crs::of_layer(layer, source.spatial_ref())?;
    let mut held = HeldShapes::new(layer.path());
    for_each_feature(layer, &mut source, |position, feature| {
        if is_wanted(position) { held.push(shape_of(layer, position, feature)?) } else { Ok(()) }
    })?;
    Ok((held.shapes, crs))
}

fn for_each_feature(
    layer: &Layer,
    source: &mut GdalLayer,
    mut visit: impl FnMut(usize, &Feature) -> Result<()>,
) -> Result<()> {
    limits::FEATURES.check(layer.path(), source.try_feature_count().unwrap_or(0) as f64)?;
    take_fault(layer.path()).ok();
    for (position, feature) in source.features().enumerate() {
        limits::FEATURES.check(layer.path(), (position + 1) as f64)?;
        visit(position, &feature)?;
    }
    // GDAL ends the features early, or leaves out their geometry, when a file is cut short.
    take_fault(layer.path())
}

fn shape_of(layer: &Layer, position: usize, feature: &Feature) -> Result<Shape> {
    let shape = feature.geometry_by_index(0).ok().map(Shape::from_gdal).transpose();
    let shape = shape.map_err(|problem| Error::file(layer.path(), format!("feature {} {problem}", position + 1)))?;
    let shape = shape.unwrap_or_default();
    limits::VERTICES_IN_FEATURE.check(layer.path(), shape.vertex_count() as f64)?;
    Ok(shape)
}

/// GDAL takes a DBF file that it cannot open for one that is not there.
fn has_unread_dbf(dataset: &Dataset, layer_name: &str) -> bool {
    let beside = |name: &String| Path::new(name).with_file_name(format!("{layer_name}.dbf"));
    let dbf = file_list(dataset).first().map(beside);
    dbf.and_then(|dbf| VirtualFile::open(dbf.to_str()?)).is_some_and(|mut file| {
        // A table with no fields has a header of 32 bytes and its terminator.
        file.read(33).get(32) != Some(&b'\r')
    })
}

fn choose_layer<'a>(layer: &Layer, dataset: &'a Dataset) -> Result<GdalLayer<'a>> {
    let names: Vec<String> = dataset.layers().map(|found| found.name()).collect();
    if names.is_empty() {
        return Err(Error::damaged(layer.path(), "no layer can be read"));
    }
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
