/// The result of work on the database.
pub type Result<T> = std::result::Result<T, Error>;

/// Why the database cannot give what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A column is not there.
    #[error("there is no column `{wanted}`. There are: {}", .known.join(", "))]
    #[non_exhaustive]
    NoColumn {
        /// The column asked for.
        wanted: String,
        /// Those that could be meant.
        known: Vec<String>,
    },
    /// A saved table cannot be read.
    #[error(transparent)]
    Table(#[from] citygrowth_table::Error),
}
