/// The result of forecasting.
pub type Result<T> = std::result::Result<T, Error>;

/// Why no forecast can be made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or the fit is not one that can be forecast from.
    #[error("{0}")]
    Setting(String),
    /// The model could not be fitted or drawn from.
    #[error(transparent)]
    Estimate(#[from] citygrowth_estimate::Error),
}
