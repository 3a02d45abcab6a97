//! What a run says about itself.

use std::path::Path;

use indexmap::IndexMap;
use serde::Deserialize;

use crate::{Error, Result};

pub const MANIFEST: &str = "manifest.json";
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Manifest {
    format_version: u32,
    pub version: Option<String>,
    status: String,
    pub error: Option<String>,
    pub title: Option<String>,
    /// What each layer is.
    pub provenance: IndexMap<String, String>,
    pub credits: Vec<String>,
    pub seed: Option<u64>,
    pub configuration: serde_json::Value,
    pub inputs: Vec<Input>,
    pub stages: Vec<Stage>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Input {
    pub section: String,
    pub path: String,
    pub bytes: Option<u64>,
    pub sha256: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Stage {
    pub name: String,
    pub summary: String,
    pub warnings: Vec<String>,
    pub outputs: IndexMap<String, serde::de::IgnoredAny>,
}

impl Manifest {
    /// Paths are cut to their file's name, since a report is handed on and they describe the author's machine.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::file(path, format!("is not a whole manifest ({cause}). Run the study again"))
        };
        let mut manifest: Self =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|cause| damaged(&cause))?;
        if manifest.format_version > FORMAT_VERSION {
            return Err(Error::file(path, "is from a later release. Upgrade citygrowth"));
        }
        if !["complete", "incomplete"].contains(&manifest.status.as_str()) {
            return Err(damaged(&"its `status` is neither `complete` nor `incomplete`"));
        }
        // The report cannot depend on the stage that makes it.
        manifest.stages.retain(|stage| stage.name != "report");
        let messages =
            manifest.stages.iter_mut().flat_map(|stage| stage.warnings.iter_mut().chain([&mut stage.summary]));
        for message in messages.chain(&mut manifest.error) {
            *message = without_folders(message, &manifest.inputs);
        }
        manifest.inputs.iter_mut().for_each(|input| input.path = file_name(&input.path).to_owned());
        Ok(manifest)
    }

    pub fn is_incomplete(&self) -> bool {
        self.status == "incomplete"
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path)
}

/// An input's path is known, and may hold spaces. Any other is a word that starts at the root.
fn without_folders(message: &str, inputs: &[Input]) -> String {
    let spaced = inputs.iter().filter(|input| input.path.contains(' '));
    let message = spaced.fold(message.to_owned(), |text, input| text.replace(&input.path, file_name(&input.path)));
    let shorten = |word: &str| {
        let path = word.trim_start_matches(['`', '(', '"', '\'']);
        let is_rooted = path.starts_with('/') || path.get(1..3) == Some(":\\");
        let is_input = || inputs.iter().any(|input| path.contains(&input.path) && input.path.contains(['/', '\\']));
        let kept = if path.trim_end().len() > 1 && (is_rooted || is_input()) { file_name(path) } else { path };
        format!("{}{kept}", &word[..word.len() - path.len()])
    };
    message.split_inclusive(char::is_whitespace).map(shorten).collect()
}
