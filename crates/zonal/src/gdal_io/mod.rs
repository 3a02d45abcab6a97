//! Everything that calls GDAL.

mod code_page;
pub(crate) mod crs;
pub(crate) mod features;
mod ffi;
pub(crate) mod geometry;
pub(crate) mod geopackage;
mod integrity;
mod offline;
pub(crate) mod raster;
pub(crate) mod raster_reader;
pub(crate) mod raster_writer;

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Once;

use gdal::errors::CplErrType;
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use crate::{Error, Layer, Result};

const RASTER_EXTENSIONS: [&str; 9] = ["tif", "tiff", "asc", "bil", "img", "nc", "vrt", "flt", "gpkg"];
const VECTOR_EXTENSIONS: [&str; 7] = ["shp", "gpkg", "geojson", "json", "fgb", "kml", "gml"];
const LOST_TAG: &str = "IO error during reading of";

thread_local! {
    static LAST_FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Keeps GDAL off standard error, and remembers failures that its calls do not return.
fn configure() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        gdal::config::set_error_handler(|class, _, message| {
            // A TIFF that has lost its last tags, which may be nodata or scale, only draws a warning.
            if matches!(class, CplErrType::Failure | CplErrType::Fatal) || message.contains(LOST_TAG) {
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
        gdal::config::set_config_option("GML_DOWNLOAD_WFS_SCHEMA", "NO").ok();
        offline::cut_off_network();
    });
}

/// The last failure that GDAL reported on this thread since the previous call.
fn take_failure() -> Option<String> {
    LAST_FAILURE.take()
}

/// Any refused request or failure on this thread since the previous call, as a fault of the file.
fn take_fault(path: &Path) -> Result<()> {
    match (offline::take_refusal(), take_failure()) {
        (Some(address), _) => Err(offline::points_at_network(path, &address)),
        (None, Some(cause)) => Err(Error::damaged(path, cause)),
        (None, None) => Ok(()),
    }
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
    offline::local_sources(layer.path(), &name)?;
    offline::take_refusal();
    let opened = open_named(&name, kind, (kind == Kind::Vector).then_some(code_page::BYTES_AS_THEY_ARE));
    // GeoJSON may link to its coordinate system, and GDAL takes WGS84 when the link fails.
    if let Some(address) = offline::take_refusal().filter(|_| opened.is_err() || layer.crs.is_none()) {
        return Err(offline::points_at_network(layer.path(), &address));
    }
    let dataset = opened.map_err(|cause| {
        let expected = if kind == Kind::Raster { "a grid" } else { "a vector layer" };
        Error::file(
            layer.path(),
            format!("cannot be opened as {expected} ({cause}). Check its format, and that it is whole"),
        )
    })?;
    integrity::check_length(layer.path(), &name, &dataset)?;
    Ok((name, dataset))
}

/// The files on disk that a layer's values come from. Overviews and cached statistics are left out.
pub(crate) fn files_of(layer: &Layer, kind: Kind) -> Result<Vec<PathBuf>> {
    let (name, dataset) = open(layer, kind)?;
    let sources = offline::local_sources(layer.path(), &name)?;
    let on_disk = |name: &String| {
        // A variable is named as in NETCDF:"people.nc":count.
        let name = name.split('"').nth(1).unwrap_or(name);
        let name = ["/vsizip/", "/vsigzip/"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
        Layer::new(name).file().filter(|file| file.is_file()).map(Path::to_owned)
    };
    let names = [name].into_iter().chain(ffi::file_list(&dataset)).chain(sources);
    let mut seen = HashSet::new();
    let holds_values = |name: &String| !name.ends_with(".aux.xml") && !name.ends_with(".ovr");
    Ok(names.filter(holds_values).filter_map(|name| on_disk(&name)).filter(|file| seen.insert(file.clone())).collect())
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
    let Some(file) = layer.file() else {
        let is_remote = offline::is_remote(&path.to_string_lossy());
        let problem =
            if is_remote { "is not a local file. Download it first" } else { "does not exist. Check the path" };
        return Err(Error::file(path, problem));
    };
    match file.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "zip" => {
            let root = format!("/vsizip/{}", file.display());
            let name =
                if file == path { member_of_archive(path, kind)? } else { format!("/vsizip/{}", path.display()) };
            integrity::check_archive(file, Some(Path::new(&name).strip_prefix(root).unwrap_or(Path::new(""))))?;
            Ok(name)
        }
        Some(extension) if extension == "gz" => {
            integrity::check_archive(file, None).map(|()| format!("/vsigzip/{}", path.display()))
        }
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
