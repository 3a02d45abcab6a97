use std::fmt::Display;
use std::sync::OnceLock;

use crate::formats::{self, Row, Sheet};
use crate::layout::{self, Layout};
use crate::number::{self, DecimalMark};
use crate::{Column, Error, Result, Role, TableSource};

/// Rows of text under named columns.
#[derive(Debug)]
pub struct Table {
    source: TableSource,
    title: String,
    headers: Vec<String>,
    pub(crate) rows: Vec<Row>,
    notices: Vec<String>,
    customary_mark: Option<DecimalMark>,
    proven_mark: OnceLock<Option<DecimalMark>>,
}

impl Table {
    /// Reads CSV, TSV, xlsx, xls, ods, Parquet or JSON, gzipped or not.
    pub fn read(source: &TableSource) -> Result<Self> {
        Self::from_bytes(source, &source.content()?)
    }

    /// Reads a file's unpacked content that is already in memory.
    pub fn from_bytes(source: &TableSource, bytes: &[u8]) -> Result<Self> {
        Self::from_sheet(source, formats::read(source, bytes)?)
    }

    /// A table of cells that another reader produced. Rows are numbered from 1.
    pub fn from_rows(source: &TableSource, headers: &[String], rows: &[Vec<String>]) -> Result<Self> {
        let rows = rows.iter().enumerate().map(|(index, cells)| Row::new(index + 1, cells));
        Self::from_sheet(source, Sheet::of_records([Row::new(0, headers)].into_iter().chain(rows).collect()))
    }

    fn from_sheet(source: &TableSource, sheet: Sheet) -> Result<Self> {
        let customary_mark = sheet.customary_mark;
        let Layout { title, headers, rows, notices } = layout::arrange(source, sheet)?;
        Ok(Self { source: source.clone(), title, headers, rows, notices, customary_mark, proven_mark: OnceLock::new() })
    }

    /// Where the table came from.
    pub fn source(&self) -> &TableSource {
        &self.source
    }

    /// The text above the header, a line per cell.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The number of data rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no data rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// What the reader inferred or left out, for the user to see.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Every column, from left to right.
    pub fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        self.headers.iter().enumerate().map(|(index, name)| Column { table: self, index, name })
    }

    /// The column with this name. Case, spacing and punctuation count only to break a tie.
    pub fn column(&self, name: &str) -> Result<Column<'_>> {
        self.lookup(name)?.ok_or_else(|| {
            let advice = match closest_name(name, self.headers.iter().map(String::as_str)) {
                Some(closest) => format!("Did you mean `{closest}`?"),
                None => format!("Its columns are: {}", self.header_list()),
            };
            self.error(format!("has no column `{name}`. {advice}"))
        })
    }

    /// The column that the user named for a role, or else one with a usual name.
    pub fn find(&self, role: &Role) -> Result<Option<Column<'_>>> {
        if let Some(name) = self.source.option(role.name) {
            return if name.is_empty() { Ok(None) } else { self.column(name).map(Some) };
        }
        role.names().find_map(|name| self.lookup(name).transpose()).transpose()
    }

    /// The column that the user named for a role, or else every column with a usual name, in the role's order.
    pub fn find_all(&self, role: &Role) -> Result<Vec<Column<'_>>> {
        if self.source.option(role.name).is_some() {
            return Ok(self.find(role)?.into_iter().collect());
        }
        role.names().filter_map(|name| self.lookup(name).transpose()).collect()
    }

    /// As [`find`](Self::find), for a column that must be there.
    pub fn require(&self, role: &Role) -> Result<Column<'_>> {
        self.find(role)?.ok_or_else(|| {
            let (role, columns) = (role.name, self.header_list());
            self.error(format!("has no `{role}` column among: {columns}. Name it with `,{role}=COLUMN` after the path"))
        })
    }

    /// Refuses options that name none of these roles, so that a misspelt one is not ignored.
    pub fn allow_roles(&self, roles: &[&Role]) -> Result<()> {
        let known =
            || roles.iter().map(|role| role.name).chain(["sheet", "header", "encoding", "separator", "decimal", "crs"]);
        match self.source.columns.iter().find(|(key, _)| !known().any(|name| name == key)) {
            Some((key, _)) => {
                Err(self
                    .error(format!("takes no option `{key}`. It takes: {}", known().collect::<Vec<_>>().join(", "))))
            }
            None => Ok(()),
        }
    }

    /// The number that an editor or a spreadsheet shows for a data row.
    pub fn row_number(&self, row: usize) -> usize {
        self.rows[row].number
    }

    /// An error about the whole file.
    pub fn error(&self, problem: impl Display) -> Error {
        Error::file(self.source.path(), problem)
    }

    /// An error about one data row.
    pub fn row_error(&self, row: usize, problem: impl Display) -> Error {
        Error::row(self.source.path(), self.row_number(row), problem)
    }

    /// The decimal mark for a column whose own cells prove none.
    pub(crate) fn fallback_mark(&self) -> Option<DecimalMark> {
        let proven = self.proven_mark.get_or_init(|| {
            let mut marks = self.rows.iter().flat_map(|row| &row.cells).filter_map(number::proven_mark);
            let first = marks.next()?;
            marks.all(|mark| mark == first).then_some(first)
        });
        *proven
    }

    pub(crate) fn customary_mark(&self) -> Option<DecimalMark> {
        self.customary_mark
    }

    fn lookup(&self, name: &str) -> Result<Option<Column<'_>>> {
        let key = header_key(name);
        let mut matches: Vec<Column> = self.columns().filter(|column| column.name == name).collect();
        if matches.is_empty() && !key.is_empty() {
            matches.extend(self.columns().filter(|column| header_key(column.name) == key));
        }
        match matches[..] {
            [first, second, ..] => Err(self.error(format!(
                "has `{name}` twice, in columns {} and {}. Rename one",
                first.index + 1,
                second.index + 1
            ))),
            _ => Ok(matches.pop()),
        }
    }

    fn header_list(&self) -> String {
        const SHOWN: usize = 30;
        let more = if self.headers.len() > SHOWN { ", ..." } else { "" };
        self.headers[..self.headers.len().min(SHOWN)].join(", ") + more
    }
}

fn header_key(name: &str) -> String {
    name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The known name that `misspelt` most resembles, if any is close enough to suggest.
pub fn closest_name<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let similarity = |name: &str| strsim::normalized_damerau_levenshtein(&header_key(misspelt), &header_key(name));
    let best = known.into_iter().max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
    best.filter(|name| similarity(name) >= 0.6)
}
