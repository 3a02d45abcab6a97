use std::fmt::Display;
use std::path::Path;

/// The result of reading or writing a table.
pub type Result<T> = std::result::Result<T, Error>;

/// What is wrong with a table, where, and how to put it right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file as a whole cannot be used.
    #[error("{file}: {problem}")]
    #[non_exhaustive]
    File {
        /// The file as the user named it.
        file: String,
        /// The fault and its remedy.
        problem: String,
    },
    /// One row cannot be used.
    #[error("{file}, row {row}: {problem}")]
    #[non_exhaustive]
    Row {
        /// The file as the user named it.
        file: String,
        /// The row as an editor or a spreadsheet numbers it.
        row: usize,
        /// The fault and its remedy.
        problem: String,
    },
}

impl Error {
    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { file: path.display().to_string(), problem: problem.to_string() }
    }

    pub(crate) fn row(path: &Path, row: usize, problem: impl Display) -> Self {
        Self::Row { file: path.display().to_string(), row, problem: problem.to_string() }
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::file(path, format!("is damaged or cut short ({cause}). Download or save it again"))
    }
}
