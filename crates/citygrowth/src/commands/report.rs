use std::path::PathBuf;

use anyhow::{Result, ensure};
use citygrowth_report::{RunFolder, render};
use clap::Args;

use crate::console;
use crate::files::{has_extension, refuse_overwriting, write_text};

/// Show a run's results on one page, and write each figure as SVG
#[derive(Args)]
#[command(after_help = "Example:\n  citygrowth report out --out handout/report.html")]
pub struct Report {
    /// A run's folder, whole or partial
    #[arg(value_name = "DIR", default_value = "out")]
    folder: PathBuf,
    /// The page, with `figures` beside it; by default, report.html in the run's folder
    #[arg(long, value_name = "F")]
    out: Option<PathBuf>,
}

impl Report {
    pub fn run(self) -> Result<()> {
        let page = self.out.unwrap_or_else(|| self.folder.join("report.html"));
        let is_html = has_extension(&page, "html") || has_extension(&page, "htm");
        ensure!(is_html, "{}: is not a name for a page. End it with .html", page.display());

        let RunFolder { mut files, manifest_json, missing, .. } = RunFolder::open(&self.folder)?;
        files.retain(|name, _| [".csv", ".json", ".md"].iter().any(|extension| name.ends_with(extension)));
        let folder = self.folder.display();
        ensure!(
            manifest_json.is_some() || !files.is_empty(),
            "{folder}: has no results. Give the folder that `citygrowth run` wrote"
        );
        refuse_overwriting(&page, files.values().map(PathBuf::as_path))?;
        console::warn(missing.iter().map(|name| format!("{folder}: lacks {name}, which its manifest lists")));

        let written = render(&files, manifest_json.as_deref())?;
        for (name, content) in &written {
            write_text(&if name == "report.html" { page.clone() } else { page.with_file_name(name) }, content)?;
        }
        console::say(format!("Report: {}, with {} figure(s)", page.display(), written.len() - 1));
        Ok(())
    }
}
