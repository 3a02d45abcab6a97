use std::fmt::Display;
use std::path::Path;

/// The result of work on outlines and grids.
pub type Result<T> = std::result::Result<T, Error>;

/// What is wrong with a layer or a setting, and how to put it right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be used as it is.
    #[error("{file}: {problem}")]
    #[non_exhaustive]
    File {
        /// The file as the user named it.
        file: String,
        /// The fault, its feature or cell, and its remedy.
        problem: String,
    },
    /// A setting cannot be understood or carried out.
    #[error("{0}")]
    Setting(String),
}

impl Error {
    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { file: path.display().to_string(), problem: problem.to_string() }
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::file(path, format!("is damaged or cut short ({cause}). Download or save it again"))
    }

    pub(crate) fn unwritable(path: &Path, cause: impl Display) -> Self {
        Self::file(path, format!("cannot be written ({cause}). Check the folder's permissions and free space"))
    }
}
