//! `manifest.json`: what a run was given, and what each stage made of it.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use anyhow::{Context, Result, ensure};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::files::write_text;

pub const FILE: &str = "manifest.json";
/// Raised whenever a release could not read an earlier file as it stands.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u32,
    pub version: String,
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    pub provenance: IndexMap<String, String>,
    pub credits: Vec<String>,
    pub seed: u64,
    pub configuration: serde_json::Value,
    pub inputs: Vec<Input>,
    pub stages: Vec<StageRecord>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Complete,
    Incomplete,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub section: String,
    /// From the data folder, where it lies in it.
    pub path: String,
    pub bytes: u64,
    pub sha256: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StageRecord {
    pub name: String,
    /// The checksum of everything that the outputs depend on.
    pub key: String,
    pub summary: String,
    pub warnings: Vec<String>,
    /// Each file's checksum, by its name in the run's folder.
    pub outputs: BTreeMap<String, String>,
}

impl Manifest {
    /// `None` if the folder has none.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        let read = || {
            let json: serde_json::Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            let version = json["format_version"].as_u64().unwrap_or(0);
            ensure!(version <= FORMAT_VERSION.into(), "it has format version {version}, so upgrade citygrowth");
            let manifest: Self = serde_json::from_value(json)?;
            let is_inside =
                |name: &String| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
            ensure!(manifest.outputs().all(|(name, _)| is_inside(name)), "it names files outside its folder");
            Ok(manifest)
        };
        let unreadable = || {
            format!(
                "{}: is not a manifest that this release can read. Remove it, or choose another folder",
                path.display()
            )
        };
        path.exists().then(read).transpose().with_context(unreadable)
    }

    pub fn to_json(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(self)? + "\n")
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        write_text(&folder.join(FILE), &self.to_json()?)
    }

    pub fn outputs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.stages.iter().flat_map(|stage| &stage.outputs)
    }
}
