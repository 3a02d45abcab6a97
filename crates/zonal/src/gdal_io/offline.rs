//! Keeps GDAL off the network, even when a local file points there.

use std::cell::RefCell;
use std::ffi::CStr;
use std::path::Path;

use gdal::DriverManager;

use super::ffi::{self, VirtualFile};
use crate::{Error, Result};

const REMOTE_FILE_SYSTEMS: [&CStr; 16] = [
    c"/vsicurl/",
    c"/vsicurl?",
    c"/vsicurl_streaming/",
    c"/vsis3/",
    c"/vsis3_streaming/",
    c"/vsigs/",
    c"/vsigs_streaming/",
    c"/vsiaz/",
    c"/vsiaz_streaming/",
    c"/vsiadls/",
    c"/vsioss/",
    c"/vsioss_streaming/",
    c"/vsiswift/",
    c"/vsiswift_streaming/",
    c"/vsihdfs/",
    c"/vsiwebhdfs/",
];

/// These make connections of their own, which GDAL's hooks do not see.
const CONNECTING_DRIVERS: [&str; 13] = [
    "WMS",
    "WMTS",
    "PostgreSQL",
    "PostGISRaster",
    "MySQL",
    "MSSQLSpatial",
    "ODBC",
    "OGR_OGDI",
    "MongoDBv3",
    "OCI",
    "GeoRaster",
    "HANA",
    "TileDB",
];

const URL_SCHEMES: [&str; 7] = ["http://", "https://", "ftp://", "ftps://", "dods://", "dap4://", "s3://"];
const DATABASES: [&str; 6] = ["pg:", "postgresql:", "mysql:", "mssql:", "odbc:", "oci:"];

/// The roots of GDAL's XML files that stand for other files or for a service, and the elements that say which.
const POINTER_ROOTS: [&str; 6] =
    ["<vrtdataset", "<ogrvrtdatasource", "<gdal_wms", "<gdal_wmts", "<wcs_gdal", "<ogrwfsdatasource"];
const POINTER_ELEMENTS: [&str; 7] =
    ["sourcefilename", "sourcedataset", "srcdatasource", "serverurl", "serviceurl", "getcapabilitiesurl", "url"];

thread_local! {
    static REFUSED: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(super) fn cut_off_network() {
    for driver in CONNECTING_DRIVERS.iter().filter_map(|name| DriverManager::get_driver_by_name(name).ok()) {
        DriverManager::deregister_driver(&driver);
    }
    ffi::refuse_downloads();
    REMOTE_FILE_SYSTEMS.into_iter().for_each(ffi::refuse_file_system);
}

pub(super) fn note_refusal(address: String) {
    REFUSED.set(take_refusal().or(Some(address)));
}

/// The first address that GDAL was refused on this thread since the previous call.
pub(super) fn take_refusal() -> Option<String> {
    REFUSED.take()
}

pub(super) fn is_remote(name: &str) -> bool {
    let name = name.to_lowercase();
    let file_systems = REMOTE_FILE_SYSTEMS.iter().filter_map(|prefix| prefix.to_str().ok());
    file_systems.chain(URL_SCHEMES).any(|mark| name.contains(mark))
        || DATABASES.iter().any(|prefix| name.starts_with(prefix))
}

pub(super) fn points_at_network(path: &Path, address: &str) -> Error {
    Error::file(
        path,
        format!("points at {address}, and nothing is read over a network. Download that, and use the local copy"),
    )
}

/// The files behind a VRT, at any depth, which must all be local. Other formats have none.
///
/// This comes before GDAL opens the file, since the NetCDF library would follow a URL by itself.
pub(super) fn local_sources(path: &Path, gdal_name: &str) -> Result<Vec<String>> {
    const MOST_NESTING: usize = 32;
    let (mut sources, mut unread) = (Vec::new(), vec![gdal_name.to_owned()]);
    for _ in 0..MOST_NESTING {
        let found: Vec<String> = unread.iter().flat_map(|name| pointers_in(name)).collect();
        if let Some(address) = found.iter().find(|name| is_remote(name)) {
            return Err(points_at_network(path, address));
        }
        let may_point = |name: &&String| [".vrt", ".xml"].iter().any(|ending| name.to_lowercase().ends_with(ending));
        unread = found.iter().filter(may_point).cloned().collect();
        unread.sort();
        unread.dedup();
        sources.extend(found);
        if unread.is_empty() {
            return Ok(sources);
        }
    }
    Err(Error::file(path, "is among its own sources. Build it again from the grids themselves"))
}

fn pointers_in(name: &str) -> Vec<String> {
    let Some(mut file) = VirtualFile::open(name) else { return Vec::new() };
    let mut bytes = file.read(4096);
    let opening = String::from_utf8_lossy(&bytes).to_lowercase();
    if !POINTER_ROOTS.iter().any(|root| opening.contains(root)) {
        return Vec::new();
    }
    bytes.extend(std::iter::repeat_with(|| file.read(1 << 16)).take_while(|more| !more.is_empty()).flatten());
    let folder = Path::new(name).parent().unwrap_or(Path::new(""));
    let pointer = |element: &str| {
        let (tag, content) = element.split_once('>')?;
        let (tag, target) = (tag.to_lowercase(), content.trim().replace("&amp;", "&"));
        let is_relative = tag.replace(['"', '\'', ' '], "").contains("relativetovrt=1") && !is_remote(&target);
        POINTER_ELEMENTS
            .contains(&tag.split_whitespace().next()?)
            .then(|| if is_relative { folder.join(&target).display().to_string() } else { target })
    };
    String::from_utf8_lossy(&bytes).replace("<![CDATA[", "").replace("]]>", "").split('<').filter_map(pointer).collect()
}
