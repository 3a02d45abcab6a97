//! Everything that calls GDAL.

pub(crate) mod crs;
pub(crate) mod features;
pub(crate) mod geometry;
pub(crate) mod geopackage;
pub(crate) mod raster;
pub(crate) mod raster_reader;
pub(crate) mod raster_writer;

use std::cell::RefCell;
use std::path::Path;
use std::sync::Once;

use gdal::errors::CplErrType;
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use crate::{Error, Layer, Result};

const RASTER_EXTENSIONS: [&str; 9] = ["tif", "tiff", "asc", "bil", "img", "nc", "vrt", "flt", "gpkg"];
const VECTOR_EXTENSIONS: [&str; 7] = ["shp", "gpkg", "geojson", "json", "fgb", "kml", "gml"];

thread_local! {
    static LAST_FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Keeps GDAL off standard error, and remembers failures that its calls do not return.
fn configure() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        gdal::config::set_error_handler(|class, _, message| {
            if matches!(class, CplErrType::Failure | CplErrType::Fatal) {
                LAST_FAILURE.set(Some(message.trim().to_owned()));
            }
        });
        // Blocks are decoded once, so GDAL's default cache of 5% of memory would only fill up.
        for (key, value) in
            [("GDAL_CACHEMAX", "64"), ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"), ("AAIGRID_DATATYPE", "Float64")]
        {
            if gdal::config::get_config_option(key, "").is_ok_and(|set| set.is_empty()) {
                gdal::config::set_config_option(key, value).ok();
            }
        }
    });
}

/// The last failure that GDAL reported on this thread since the previous call.
fn take_failure() -> Option<String> {
    LAST_FAILURE.take()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Raster,
    Vector,
}

/// Whether a layer is a grid or features.
pub(crate) fn kind_of(layer: &Layer) -> Result<Kind> {
    let extension = layer.path().extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let listed = |extensions: &[&str]| extensions.contains(&extension.as_str());
    match (listed(&RASTER_EXTENSIONS) && extension != "vrt", listed(&VECTOR_EXTENSIONS)) {
        (true, false) => Ok(Kind::Raster),
        (false, true) => Ok(Kind::Vector),
        _ if open(layer, Kind::Vector).is_ok_and(|(_, dataset)| dataset.layer_count() > 0) => Ok(Kind::Vector),
        _ => open(layer, Kind::Raster).map(|_| Kind::Raster),
    }
}

/// The dataset, and the name by which GDAL opens it again.
fn open(layer: &Layer, kind: Kind) -> Result<(String, Dataset)> {
    configure();
    let name = gdal_name(layer, kind)?;
    let encoding = layer.encoding.as_ref().map(|encoding| format!("ENCODING={encoding}"));
    let dataset = open_named(&name, kind, encoding.as_deref()).map_err(|cause| {
        let expected = if kind == Kind::Raster { "a grid" } else { "a vector layer" };
        Error::file(
            layer.path(),
            format!("cannot be opened as {expected} ({cause}). Check its format, and that it is whole"),
        )
    })?;
    Ok((name, dataset))
}

fn open_named(name: &str, kind: Kind, option: Option<&str>) -> std::result::Result<Dataset, String> {
    let flag = if kind == Kind::Raster { GdalOpenFlags::GDAL_OF_RASTER } else { GdalOpenFlags::GDAL_OF_VECTOR };
    let options =
        DatasetOptions { open_flags: flag, open_options: Some(option.as_slice()), ..DatasetOptions::default() };
    take_failure();
    Dataset::open_ex(name, options).map_err(|_| take_failure().unwrap_or_else(|| "GDAL does not recognise it".into()))
}

/// Only local files are opened, so that no path leads to the network.
fn gdal_name(layer: &Layer, kind: Kind) -> Result<String> {
    let path = layer.path();
    let file = layer.file().ok_or_else(|| Error::file(path, "does not exist. Check the path"))?;
    match file.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "zip" && file == path => member_of_archive(path, kind),
        Some(extension) if extension == "zip" => Ok(format!("/vsizip/{}", path.display())),
        Some(extension) if extension == "gz" => Ok(format!("/vsigzip/{}", path.display())),
        _ => Ok(path.display().to_string()),
    }
}

fn member_of_archive(archive: &Path, kind: Kind) -> Result<String> {
    let root = format!("/vsizip/{}", archive.display());
    let members =
        gdal::vsi::read_dir(&root, true).map_err(|_| Error::damaged(archive, "it is not a whole zip file"))?;
    let extensions: &[&str] = if kind == Kind::Raster { &RASTER_EXTENSIONS } else { &VECTOR_EXTENSIONS };
    let is_layer = |member: &&String| {
        let lower = member.to_lowercase();
        let has_extension = lower.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension));
        let is_folder_format = if kind == Kind::Raster { lower.ends_with("hdr.adf") } else { lower.ends_with(".gdb/") };
        (has_extension || is_folder_format) && !lower.starts_with("__macosx")
    };
    let names: Vec<String> = members.iter().map(|member| member.display().to_string()).collect();
    match names.iter().filter(is_layer).map(String::as_str).collect::<Vec<_>>()[..] {
        [only] => Ok(format!("{root}/{only}")),
        [] => Ok(root),
        ref several => Err(Error::file(
            archive,
            format!(
                "holds several layers: {}. Name one, as in {}/{}",
                several.join(", "),
                archive.display(),
                several[0]
            ),
        )),
    }
}
