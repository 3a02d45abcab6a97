use std::fmt::Display;
use std::path::Path;

/// The result of making a report.
pub type Result<T> = std::result::Result<T, Error>;

/// Why there is no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A table is damaged.
    #[error(transparent)]
    Table(#[from] citygrowth_table::Error),
    /// Another file, or the folder, cannot be used.
    #[error("{file}: {problem}")]
    #[non_exhaustive]
    File {
        /// Where it lies.
        file: String,
        /// The fault and its remedy.
        problem: String,
    },
    /// A fault in this crate, not in the results.
    #[error("the page cannot be laid out: {0}")]
    Layout(String),
}

impl Error {
    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { file: path.display().to_string(), problem: problem.to_string() }
    }

    pub(crate) fn unreadable(path: &Path, cause: impl Display) -> Self {
        Self::file(path, format!("cannot be read ({cause}). Check the path, or run the study again"))
    }

    pub(crate) fn layout(cause: impl Display) -> Self {
        Self::Layout(cause.to_string())
    }
}
