//! One reader per file format, each giving rows of text.

mod archive;
mod delimited;
mod json;
pub(crate) mod parquet;
mod workbook;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use csv::StringRecord;

pub(crate) use self::archive::{MOST_BYTES, too_large, unpack};
pub(crate) use self::delimited::decode;
use crate::number::DecimalMark;
use crate::{Error, Result, TableSource};

#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// As an editor or a spreadsheet numbers it.
    pub number: usize,
    pub cells: StringRecord,
}

impl Row {
    pub fn new<S: AsRef<str>>(number: usize, cells: impl IntoIterator<Item = S>) -> Self {
        let mut record = StringRecord::new();
        for cell in cells {
            record.push_field(cell.as_ref().trim_matches(is_padding));
        }
        Self { number, cells: record }
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).unwrap_or("")
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}

#[derive(Default)]
pub(crate) struct Sheet {
    pub rows: Vec<Row>,
    /// Set for formats that store their column names, and so have no titles or footnotes.
    pub header_is_first: bool,
    /// The mark to assume for `1.234` when no cell proves one.
    pub customary_mark: Option<DecimalMark>,
    pub notices: Vec<String>,
}

impl Sheet {
    pub fn of_records(rows: Vec<Row>) -> Self {
        Self { rows, header_is_first: true, customary_mark: Some(DecimalMark::Point), notices: Vec::new() }
    }
}

/// Goes by content before extension, because downloads are often misnamed.
pub(crate) fn read(source: &TableSource, bytes: &[u8]) -> Result<Sheet> {
    let path = source.path();
    match bytes {
        [b'P', b'A', b'R', b'1', ..] => guarded(path, || parquet::read(path, bytes)),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => guarded(path, || workbook::read(source, bytes)),
        _ => {
            let (text, notice) = decode(source, bytes)?;
            let mut sheet =
                if json::is_json(path, &text) { json::read(path, &text)? } else { delimited::read(source, &text)? };
            sheet.notices.extend(notice);
            Ok(sheet)
        }
    }
}

/// The readers of binary formats may panic on a damaged file.
fn guarded(path: &Path, read: impl FnOnce() -> Result<Sheet>) -> Result<Sheet> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(Error::damaged(path, "its parts do not agree")))
}

/// The extension in lower case, looking past `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}
