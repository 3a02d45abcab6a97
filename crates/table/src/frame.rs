use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use crate::formats::{extension, parquet};
use crate::text_guard::guard;
use crate::{Error, Result, write_atomically};

/// The cells of one column of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Names and codes.
    Text(Vec<String>),
    /// Measurements, written with every digit needed to read them back.
    Number(Vec<Option<f64>>),
    /// Counts and flags.
    Integer(Vec<Option<i64>>),
}

impl Values {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Text(cells) => cells.len(),
            Self::Number(cells) => cells.len(),
            Self::Integer(cells) => cells.len(),
        }
    }

    /// One cell as a number; `None` when it is missing or is text.
    pub fn number(&self, row: usize) -> Option<f64> {
        match self {
            Self::Text(_) => None,
            Self::Number(cells) => cells[row],
            Self::Integer(cells) => cells[row].map(|number| number as f64),
        }
    }

    /// The cells of these rows, with a missing cell for each `None`.
    #[must_use]
    pub fn select(&self, rows: &[Option<usize>]) -> Self {
        fn pick<T: Clone + Default>(cells: &[T], rows: &[Option<usize>]) -> Vec<T> {
            rows.iter().map(|row| row.map_or_else(T::default, |row| cells[row].clone())).collect()
        }
        match self {
            Self::Text(cells) => Self::Text(pick(cells, rows)),
            Self::Number(cells) => Self::Number(pick(cells, rows)),
            Self::Integer(cells) => Self::Integer(pick(cells, rows)),
        }
    }

    /// One cell as text; empty when it is missing.
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Text(cells) => cells[row].as_str().into(),
            // Adding zero turns -0 into 0.
            Self::Number(cells) => cells[row].map_or("".into(), |number| (number + 0.0).to_string().into()),
            Self::Integer(cells) => cells[row].map_or("".into(), |number| number.to_string().into()),
        }
    }
}

/// A table of typed columns, built a column at a time and then written.
///
/// ```
/// let table = citygrowth_table::Frame::new().text("city", ["Lagos"]).numbers("millions", [12.2]);
/// assert_eq!(table.to_markdown(), "| city | millions |\n|---|--:|\n| Lagos | 12.2 |\n");
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Frame {
    columns: Vec<(String, Values)>,
}

#[derive(Clone, Copy)]
enum Format {
    Delimited(u8),
    Json,
    Latex,
    Markdown,
    Parquet,
}

impl Frame {
    /// A table with no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of text.
    #[must_use]
    pub fn text<S: Into<String>>(self, name: impl Into<String>, cells: impl IntoIterator<Item = S>) -> Self {
        self.with(name, Values::Text(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of numbers. What is not finite is written as missing.
    #[must_use]
    pub fn numbers<N: Into<Option<f64>>>(self, name: impl Into<String>, cells: impl IntoIterator<Item = N>) -> Self {
        let finite = cells.into_iter().map(|cell| cell.into().filter(|number| number.is_finite()));
        self.with(name, Values::Number(finite.collect()))
    }

    /// Adds a column of whole numbers.
    #[must_use]
    pub fn integers<N: Into<Option<i64>>>(self, name: impl Into<String>, cells: impl IntoIterator<Item = N>) -> Self {
        self.with(name, Values::Integer(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column.
    ///
    /// # Panics
    /// If its length differs from that of the earlier columns.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, values: Values) -> Self {
        assert!(self.columns.is_empty() || values.len() == self.len(), "columns differ in length");
        self.columns.push((name.into(), values));
        self
    }

    /// Adds a column, putting `prefix` before its name for as long as another has that name in any case.
    #[must_use]
    pub fn with_free_name(self, name: &str, prefix: &str, values: Values) -> Self {
        let mut name = name.to_owned();
        while self.columns.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(&name)) {
            name.insert_str(0, if prefix.is_empty() { "_" } else { prefix });
        }
        self.with(name, values)
    }

    /// The columns with their names, from left to right.
    pub fn columns(&self) -> &[(String, Values)] {
        &self.columns
    }

    /// The column with exactly this name.
    pub fn column(&self, name: &str) -> Option<&Values> {
        self.columns.iter().find(|(known, _)| known == name).map(|(_, values)| values)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| values.len())
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Checks that a path's extension names a format that can be written, before any long work.
    pub fn check_path(path: &Path) -> Result<()> {
        format_of(path).map(drop)
    }

    /// Writes CSV, TSV, JSON, Markdown, LaTeX or Parquet, as the extension says, and gzips a `.gz`.
    pub fn write(&self, path: &Path) -> Result<()> {
        let format = format_of(path)?;
        write_atomically(path, |file| {
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
                let mut zipped = flate2::write::GzEncoder::new(file, flate2::Compression::default());
                self.write_as(format, &mut zipped)?;
                zipped.finish().map(drop)
            } else {
                self.write_as(format, file)
            }
        })
    }

    fn write_as(&self, format: Format, to: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Delimited(separator) => self.write_delimited(separator, to),
            Format::Json => self.write_json(to),
            Format::Latex => to.write_all(self.to_latex().as_bytes()),
            Format::Markdown => to.write_all(self.to_markdown().as_bytes()),
            Format::Parquet => parquet::write(&self.columns, to),
        }
    }

    fn write_delimited(&self, separator: u8, to: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(to);
        writer.write_record(self.columns.iter().map(|(name, _)| guard(name).into_owned()))?;
        for row in 0..self.len() {
            for (_, values) in &self.columns {
                writer.write_field(guard(&values.text(row)).as_bytes())?;
            }
            writer.write_record(None::<&[u8]>)?;
        }
        writer.flush()
    }

    fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let record = |row: usize| -> serde_json::Value {
            let cell = |values: &Values| match values {
                Values::Text(cells) => serde_json::Value::from(cells[row].as_str()),
                Values::Number(cells) => cells[row].into(),
                Values::Integer(cells) => cells[row].into(),
            };
            self.columns.iter().map(|(name, values)| (name.clone(), cell(values))).collect()
        };
        to.write_all(b"[")?;
        for row in 0..self.len() {
            write!(to, "{}\n{}", if row == 0 { "" } else { "," }, record(row))?;
        }
        to.write_all(b"\n]\n")
    }
}

fn format_of(path: &Path) -> Result<Format> {
    match extension(path).as_str() {
        "csv" => Ok(Format::Delimited(b',')),
        "tsv" | "tab" | "txt" => Ok(Format::Delimited(b'\t')),
        "json" => Ok(Format::Json),
        "tex" => Ok(Format::Latex),
        "md" => Ok(Format::Markdown),
        "parquet" => Ok(Format::Parquet),
        _ => Err(Error::file(path, "names no table format. End it in .csv, .tsv, .json, .md, .tex or .parquet")),
    }
}
