//! Runs each stage at most once for the same inputs, and moves a run's results into place together.
//!
//! Stages write under `.unfinished/`, where they outlast a kill or a failure. Earlier results stay as they are
//! until the last stage is done.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use citygrowth_table::{Frame, Table, TableSource};
use serde_json::{Value, json};

use super::checksums::{self, Memo};
use super::manifest::{self, Manifest, StageRecord, Status};
use crate::config::Config;
use crate::console::{self, say};
use crate::files::{refuse_overwriting, write_text};
use crate::stages::link::free_review_path;

const UNFINISHED: &str = ".unfinished";
const RECORD: &str = ".stage.json";
const REVIEW: &str = "review.csv";

pub struct Ledger<'a> {
    config: &'a Config,
    out: &'a Path,
    afresh: bool,
    earlier: Option<Manifest>,
    pub manifest: Manifest,
    /// Where each result lies now, by its name in the run's folder.
    pub files: BTreeMap<String, PathBuf>,
    memo: Memo,
    _lock: File,
}

/// What a stage's outputs depend on.
#[derive(Default)]
pub struct Needs<'a> {
    /// Sections of the configuration, with their input files.
    pub sections: &'a [&'a str],
    /// Earlier stages' results, by the start of their names.
    pub results: &'a [&'a str],
    /// Any other settings.
    pub settings: Value,
    /// A key of those sections that does not matter to it.
    pub ignores: Option<&'a str>,
    /// Whether it runs even if nothing has changed.
    pub always: bool,
}

/// A running stage's view: where it writes, and where the earlier results are.
pub struct Stage<'a> {
    pub folder: PathBuf,
    pub ledger: &'a Ledger<'a>,
}

impl Stage<'_> {
    pub fn write(&self, name: &str, frame: &Frame) -> Result<()> {
        Ok(frame.write(&self.folder.join(name))?)
    }

    pub fn write_text(&self, name: &str, text: &str) -> Result<()> {
        write_text(&self.folder.join(name), text)
    }

    pub fn result(&self, name: &str) -> Option<&Path> {
        self.ledger.files.get(name).map(PathBuf::as_path)
    }

    pub fn table(&self, name: &str) -> Result<Table> {
        self.ledger.table(name)
    }
}

impl<'a> Ledger<'a> {
    pub fn open(config: &'a Config, out: &'a Path, afresh: bool) -> Result<Self> {
        refuse_overwriting(&out.join(manifest::FILE), config.input_paths())?;
        let unwritable =
            || format!("{}: cannot be written. Check the folder's permissions and free space", out.display());
        let lock = fs::create_dir_all(out).and_then(|()| File::create(out.join(".lock"))).with_context(unwritable)?;
        // Some network file systems have no locks, which is no reason to refuse the run.
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            bail!("{}: another run is writing here. Wait for it, or choose another folder", out.display());
        }
        let earlier = Manifest::read(out)?;
        let (inputs, memo) = console::with_spinner("Checksums", || checksums::of_inputs(config, out, afresh))?;
        let manifest = Manifest {
            format_version: manifest::FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").into(),
            status: Status::Complete,
            error: None,
            title: config.title.clone(),
            provenance: config.provenance.clone(),
            credits: config.credits.clone(),
            seed: config.seed(),
            configuration: config.as_written.clone(),
            inputs,
            stages: Vec::new(),
        };
        Ok(Self { config, out, afresh, earlier, manifest, files: BTreeMap::new(), memo, _lock: lock })
    }

    /// Does the `work`, which returns its summary, unless its results are already there.
    pub fn stage(&mut self, name: &str, needs: Needs, work: impl FnOnce(&Stage) -> Result<String>) -> Result<()> {
        let key = self.key(name, &needs);
        let folder = self.out.join(UNFINISHED).join(&key[..16]);
        let waiting: Option<StageRecord> =
            fs::read(folder.join(RECORD)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let candidates = waiting.iter().chain(self.earlier.iter().flat_map(|earlier| &earlier.stages));
        let reusable = candidates.filter(|record| record.key == key && !self.afresh && !needs.always);
        let (record, places) =
            match reusable.into_iter().find_map(|record| Some((record.clone(), self.find_outputs(record, &folder)?))) {
                Some((record, places)) => {
                    console::warn(&record.warnings);
                    say(format!("[unchanged] {}", if record.summary.is_empty() { name } else { &record.summary }));
                    (record, places)
                }
                None => {
                    let record = self.perform(name, key, &folder, work)?;
                    let places = record.outputs.keys().map(|name| (name.clone(), folder.join(name))).collect();
                    (record, places)
                }
            };
        self.files.extend(places);
        self.manifest.stages.push(record);
        Ok(())
    }

    pub fn table(&self, name: &str) -> Result<Table> {
        let path = self.files.get(name).with_context(|| format!("no stage has made {name}"))?;
        let as_written: TableSource = ",header=1,separator=comma,decimal=point".parse().map_err(anyhow::Error::msg)?;
        Ok(Table::read(&as_written.at(path))?)
    }

    /// Whether a failed run should leave what it has. It never replaces a finished one.
    pub fn may_publish_part(&self) -> bool {
        !self.manifest.stages.is_empty()
            && self.earlier.as_ref().is_none_or(|earlier| earlier.status == Status::Incomplete)
    }

    /// Moves the results into place. Meanwhile the manifest says that the run is incomplete.
    pub fn publish(mut self) -> Result<()> {
        self.spare_decisions();
        let interrupted = Some("the run was stopped as it put its results in place. Run it again".into());
        Manifest { status: Status::Incomplete, error: interrupted, ..self.manifest.clone() }.write(self.out)?;
        let is_complete = self.manifest.status == Status::Complete;
        for (name, checksum) in self.earlier.iter().filter(|_| is_complete).flat_map(Manifest::outputs) {
            let path = self.out.join(name);
            let is_spared = self.files.contains_key(name) || name.starts_with("review") || self.is_input(&path);
            if !is_spared && checksums::is_intact(&path, checksum) {
                fs::remove_file(&path)
                    .with_context(|| format!("{}: is out of date, and cannot be removed", path.display()))?;
            }
        }
        for (name, place) in &self.files {
            let target = self.out.join(name);
            let moved =
                fs::create_dir_all(target.parent().unwrap_or(self.out)).and_then(|()| fs::rename(place, &target));
            moved.with_context(|| format!("{}: cannot be written", target.display()))?;
        }
        self.memo.write(self.out)?;
        self.manifest.write(self.out)?;
        fs::remove_dir_all(self.out.join(UNFINISHED)).ok();
        Ok(())
    }

    fn key(&self, name: &str, needs: &Needs) -> String {
        let section = |name: &&str| {
            let mut section = self.manifest.configuration[name].clone();
            section.as_object_mut().zip(needs.ignores).map(|(keys, ignored)| keys.shift_remove(ignored));
            section
        };
        let inputs = self.manifest.inputs.iter().filter(|input| needs.sections.contains(&&input.section[..]));
        let results =
            self.manifest.outputs().filter(|(name, _)| needs.results.iter().any(|start| name.starts_with(start)));
        // The program's size tells apart builds that share a version number.
        let build = std::env::current_exe().and_then(fs::metadata).map(|program| program.len()).ok();
        let parts = json!({
            "stage": [name, self.manifest.version, build],
            "sections": Vec::from_iter(needs.sections.iter().map(section)),
            "inputs": Vec::from_iter(inputs.map(|input| &input.sha256)),
            "results": Vec::from_iter(results),
            "settings": needs.settings,
        });
        checksums::of_text(&parts.to_string())
    }

    /// `None` if one is missing or has been changed.
    fn find_outputs(&self, record: &StageRecord, folder: &Path) -> Option<Vec<(String, PathBuf)>> {
        let find = |(name, checksum): (&String, &String)| {
            let is_intact = |path: &PathBuf| checksums::is_intact(path, checksum);
            Some((name.clone(), [self.out.join(name), folder.join(name)].into_iter().find(is_intact)?))
        };
        record.outputs.iter().map(find).collect()
    }

    fn perform(
        &self,
        name: &str,
        key: String,
        folder: &Path,
        work: impl FnOnce(&Stage) -> Result<String>,
    ) -> Result<StageRecord> {
        fs::remove_dir_all(folder).ok();
        console::take_warnings();
        let summary = work(&Stage { folder: folder.to_owned(), ledger: self })?;
        let warnings = console::take_warnings().iter().map(|warning| self.config.shorten(warning)).collect();
        let mut outputs = BTreeMap::new();
        for output in names_under(folder) {
            if output != REVIEW {
                refuse_overwriting(&self.out.join(&output), self.config.input_paths())?;
            }
            if self.files.contains_key(&output) {
                bail!("two results would be called {output}. Give the fit another `name`");
            }
            outputs.insert(output.clone(), checksums::of_file(&folder.join(output))?);
        }
        let record = StageRecord { name: name.to_owned(), key, summary, warnings, outputs };
        write_text(&folder.join(RECORD), &serde_json::to_string(&record)?)?;
        if !record.summary.is_empty() {
            say(&record.summary);
        }
        Ok(record)
    }

    fn is_input(&self, path: &Path) -> bool {
        refuse_overwriting(path, self.config.input_paths()).is_err()
    }

    /// Gives the new review file another name, if the usual one holds decisions.
    fn spare_decisions(&mut self) {
        let wanted = self.out.join(REVIEW);
        let Some(place) = self.files.get(REVIEW).filter(|place| **place != wanted).cloned() else { return };
        let is_as_written = |path: &Path| {
            let mut written = self.earlier.iter().flat_map(Manifest::outputs).filter(|(name, _)| path.ends_with(name));
            written.any(|(_, checksum)| checksums::is_intact(path, checksum))
        };
        let free = free_review_path(&wanted, self.config.overrides(), is_as_written);
        let name = free.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if name != REVIEW {
            say(format!("{} is kept. The new review file is {}", wanted.display(), free.display()));
        }
        self.files.remove(REVIEW);
        self.files.insert(name.clone(), place);
        for stage in &mut self.manifest.stages {
            let checksum = stage.outputs.remove(REVIEW);
            stage.outputs.extend(checksum.map(|checksum| (name.clone(), checksum)));
        }
    }
}

/// The files in a folder and those below it, with `/` between the parts of their names.
fn names_under(folder: &Path) -> Vec<String> {
    let below = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() {
            names_under(&entry.path()).iter().map(|inner| format!("{name}/{inner}")).collect()
        } else {
            vec![name]
        }
    };
    fs::read_dir(folder).into_iter().flatten().flatten().flat_map(below).collect()
}
