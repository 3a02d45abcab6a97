use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use crate::number::DecimalMark;

/// A table's path, with the options that settle what the file leaves open.
///
/// Written as `PATH[,KEY=VALUE]...`, for example `towns.csv,encoding=windows-1250,name=NAZEV`.
/// The keys `sheet`, `header`, `encoding`, `separator` and `decimal` describe the file. Any other
/// key is a [`Role`](crate::Role), and its value is the column that plays it.
#[derive(Debug, Clone, PartialEq)]
pub struct TableSource {
    path: PathBuf,
    written_options: String,
    pub(crate) sheet: Option<String>,
    pub(crate) header_row: Option<usize>,
    pub(crate) encoding: Option<&'static Encoding>,
    /// In place of `encoding`, which has no DOS code pages.
    pub(crate) dos_page: Option<(String, u16)>,
    pub(crate) separator: Option<u8>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) columns: Vec<(String, String)>,
}

impl TableSource {
    /// A path with no options.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            written_options: String::new(),
            sheet: None,
            header_row: None,
            encoding: None,
            dos_page: None,
            separator: None,
            decimal: None,
            columns: Vec::new(),
        }
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The sheet asked for.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The name of the encoding asked for.
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.map(Encoding::name).or(self.dos_page.as_ref().map(|(name, _)| name.as_str()))
    }

    /// The value given for a key that does not describe the file.
    pub fn option(&self, key: &str) -> Option<&str> {
        self.columns.iter().find(|(given, _)| given == key).map(|(_, value)| value.as_str())
    }

    /// The file's bytes, unpacked if it is gzipped or is a zip file of one table.
    pub fn content(&self) -> crate::Result<Vec<u8>> {
        let unreadable = |cause| crate::Error::file(&self.path, format!("cannot be read ({cause}). Check the path"));
        if self.path.metadata().is_ok_and(|file| file.len() > crate::formats::MOST_BYTES) {
            return Err(crate::formats::too_large(&self.path));
        }
        crate::formats::unpack(&self.path, std::fs::read(&self.path).map_err(unreadable)?)
    }

    /// The file as text, in whatever encoding it was saved.
    pub fn text(&self) -> crate::Result<String> {
        Ok(crate::formats::decode(self, &self.content()?)?.0.into_owned())
    }

    /// The same options for a file at another path.
    #[must_use]
    pub fn at(&self, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..self.clone() }
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let refuse = |expected: &str| format!("`{key}={value}` is not understood: give {expected}");
        match key {
            "sheet" => self.sheet = Some(value.to_owned()),
            "header" => {
                let row = value.parse().ok().filter(|&row| row > 0);
                self.header_row = Some(row.ok_or_else(|| refuse("a row number, from 1"))?);
            }
            "encoding" => {
                let number = value.trim_start_matches(char::is_alphabetic).parse().ok();
                self.encoding = Encoding::for_label(value.as_bytes());
                self.dos_page = number
                    .filter(|number| self.encoding.is_none() && DECODING_TABLE_CP_MAP.contains_key(number))
                    .map(|number| (format!("CP{number}"), number));
                self.encoding().ok_or_else(|| refuse("a name such as utf-8, windows-1252, cp850 or gbk"))?;
            }
            "separator" => {
                self.separator = Some(match value {
                    "comma" => b',',
                    "semicolon" | ";" => b';',
                    "tab" => b'\t',
                    "pipe" | "|" => b'|',
                    "space" => b' ',
                    _ => return Err(refuse("comma, semicolon, tab, pipe or space")),
                });
            }
            "decimal" => {
                self.decimal = Some(match value {
                    "point" | "." => DecimalMark::Point,
                    "comma" => DecimalMark::Comma,
                    _ => return Err(refuse("point or comma")),
                });
            }
            _ => self.columns.push((key.to_owned(), value.to_owned())),
        }
        Ok(())
    }
}

impl FromStr for TableSource {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut source = Self::new("");
        let mut path = text;
        while let Some((before, option)) = path.rsplit_once(',')
            && let Some((key, value)) = option.split_once('=')
            && !Path::new(path).exists()
        {
            source.set(key.trim(), value.trim())?;
            path = before;
        }
        source.written_options = text[path.len()..].to_owned();
        source.path = path.into();
        Ok(source)
    }
}

impl fmt::Display for TableSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.path.display(), self.written_options)
    }
}
