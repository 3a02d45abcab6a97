//! A configuration as an editor on any system may have saved it.

use std::path::Path;

use anyhow::Result;
use citygrowth_table::TableSource;

/// In any encoding, with any line ends, and with forward slashes in its paths.
pub fn read(path: &Path) -> Result<String> {
    let text = TableSource::new(path).text()?.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.lines().map(|line| mend_paths(&mend_paths(line, '"'), '\'') + "\n").collect())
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
