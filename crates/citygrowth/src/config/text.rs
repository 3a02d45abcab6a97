//! A configuration as an editor on any system may have saved it.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use citygrowth_table::{TableSource, closest_name};
use serde::de::DeserializeOwned;

/// Reads a scenario or a study.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse(&read(path)?).with_context(|| path.display().to_string())
}

/// In any encoding, with any line ends, and with forward slashes in its paths.
pub fn read(path: &Path) -> Result<String> {
    let text = TableSource::new(path).text()?.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.lines().map(|line| mend_paths(&mend_paths(line, '"'), '\'') + "\n").collect())
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| explain(&error, text))
}

/// TOML would refuse the backslashes of a Windows path, or worse, read `\n` and `\t` in it as escapes.
fn mend_paths(line: &str, quote: char) -> String {
    let is_path = |text: &str| {
        let file = text.split([',', '@']).next().unwrap_or(text).rsplit('\\').next().unwrap_or(text);
        let extension = file.rsplit_once('.').map_or("", |(_, extension)| extension);
        (2..=8).contains(&extension.len())
            && extension.starts_with(char::is_alphabetic)
            && extension.chars().all(char::is_alphanumeric)
    };
    let mend = |(index, part): (usize, &str)| {
        if index % 2 == 1 && is_path(part) { part.replace("\\\\", "/").replace('\\', "/") } else { part.to_owned() }
    };
    line.split(quote).enumerate().map(mend).collect::<Vec<_>>().join(&quote.to_string())
}

/// Adds the line, and for an unknown key the known one that it most resembles.
fn explain(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let line =
        error.span().map_or(String::new(), |span| format!("line {}: ", text[..span.start].matches('\n').count() + 1));
    let at_fault = error.span().and_then(|span| text.get(span)?.lines().next()).unwrap_or_default();
    let quoted: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
    match quoted.split_first().filter(|_| error.message().starts_with("unknown field")) {
        Some((key, known)) => match closest_name(key, known.iter().copied()) {
            Some(closest) => anyhow!("{line}unknown key `{key}`. Did you mean `{closest}`?"),
            None => anyhow!("{line}unknown key `{key}`. The keys here are: {}", known.join(", ")),
        },
        None if error.message().contains("map, expected a sequence") => {
            anyhow!(
                "{line}`{at_fault}` must be a list. A section that can be repeated takes double brackets, as [[fit]]"
            )
        }
        None if error.message().starts_with("duplicate key") => {
            anyhow!("{line}`{at_fault}` is given twice. Keep one, and put a section's keys together")
        }
        None => anyhow!("{line}{}", error.message().replace("missing field", "missing key")),
    }
}
