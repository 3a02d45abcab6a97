//! SHA-256 of inputs and results.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::manifest::Input;
use crate::config::Config;
use crate::files::{has_extension, write_text};

/// Remembers each input's checksum with its size and times, so that a rerun need not read large grids.
const MEMO: &str = ".checksums.json";
/// The files that GDAL reads beside a shapefile or a grid.
const SIDECARS: [&str; 15] =
    ["dbf", "shx", "prj", "cpg", "qpj", "hdr", "stx", "tfw", "blw", "wld", "aux.xml", "msk", "ovr", "csvt", "ids.csv"];

pub fn of_text(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

pub fn of_file(path: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    let copied = File::open(path)
        .and_then(|file| std::io::copy(&mut std::io::BufReader::with_capacity(1 << 20, file), &mut hasher));
    copied.with_context(|| format!("{}: cannot be read", path.display()))?;
    Ok(format!("{:x}", hasher.finalize()))
}

pub fn is_intact(path: &Path, checksum: &str) -> bool {
    of_file(path).is_ok_and(|found| found == checksum)
}

/// Every file of every input. With `afresh`, none is taken on trust.
pub fn of_inputs(config: &Config, out: &Path, afresh: bool) -> Result<(Vec<Input>, Memo)> {
    let remembered = fs::read(out.join(MEMO)).ok().filter(|_| !afresh);
    let known: BTreeMap<String, String> =
        remembered.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
    let mut files: Vec<(&str, PathBuf)> = Vec::new();
    for (section, path) in &config.inputs {
        let mut parts = BTreeSet::new();
        add_parts(path, &mut parts);
        files.extend(
            parts.into_iter().map(|part| (*section, part)).filter(|file| !files.contains(file)).collect::<Vec<_>>(),
        );
    }
    let describe = |(section, path): &(&str, PathBuf)| {
        let metadata = path.metadata().with_context(|| format!("{}: cannot be read", path.display()))?;
        let stamp = of_text(&format!(
            "{:?}",
            (path.canonicalize().ok(), metadata.len(), metadata.modified().ok(), changed(&metadata))
        ));
        let sha256 = known.get(&stamp).cloned().map_or_else(|| of_file(path), Ok)?;
        // A file that is only seconds old could change again without a new time.
        let is_settled = metadata
            .modified()
            .is_ok_and(|time| SystemTime::now().duration_since(time).is_ok_and(|age| age.as_secs() > 2));
        let input = Input {
            section: (*section).into(),
            path: config.shorten(&path.to_string_lossy()),
            bytes: metadata.len(),
            sha256,
        };
        Ok((is_settled.then(|| (stamp, input.sha256.clone())), input))
    };
    let (stamps, inputs): (Vec<_>, Vec<Input>) =
        files.par_iter().map(describe).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    Ok((inputs, Memo(stamps.into_iter().flatten().collect())))
}

pub struct Memo(BTreeMap<String, String>);

impl Memo {
    pub fn write(&self, out: &Path) -> Result<()> {
        write_text(&out.join(MEMO), &serde_json::to_string(&self.0)?)
    }
}

/// Copying tools can restore a file's modification time, but not this one.
#[cfg(unix)]
fn changed(metadata: &fs::Metadata) -> (i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn changed(_: &fs::Metadata) -> (i64, i64) {
    (0, 0)
}

/// A folder's files; or a file, its sidecars, and the sources that it names if it is a virtual dataset.
fn add_parts(path: &Path, parts: &mut BTreeSet<PathBuf>) {
    if path.is_dir() {
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        return parts.extend(entries.map(|entry| entry.path()).filter(|entry| entry.is_file()));
    }
    let Some(path) = path.ancestors().find(|path| path.exists()).filter(|path| path.is_file()) else { return };
    if !parts.insert(path.to_owned()) {
        return;
    }
    let extensions = SIDECARS.into_iter().flat_map(|extension| [extension.to_owned(), extension.to_uppercase()]);
    let beside = extensions
        .flat_map(|extension| [path.with_extension(&extension), format!("{}.{extension}", path.display()).into()]);
    parts.extend(beside.filter(|sidecar| sidecar.is_file()));
    if has_extension(path, "adf") {
        add_parts(path.parent().unwrap_or(path), parts);
    } else if has_extension(path, "vrt") {
        let text = fs::read_to_string(path).unwrap_or_default();
        let tags = text.split('<').filter(|tag| tag.starts_with("SourceFilename") || tag.starts_with("SrcDataSource"));
        let sources = tags.filter_map(|tag| path.with_file_name(tag.split_once('>')?.1.trim()).canonicalize().ok());
        sources.for_each(|source| add_parts(&source, parts));
    }
}
