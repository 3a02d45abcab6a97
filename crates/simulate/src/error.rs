/// The result of a simulation.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a scenario cannot be run to its end.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value in the scenario is out of range, or its parts disagree.
    #[error("{0}")]
    Scenario(String),
    /// A variable left the range in which the equations have a meaning.
    #[error(
        "the run diverges in period {period}: `{variable}` of zone `{zone}` {}. Weaken the reactions that feed it, or end the run earlier",
        describe(*value)
    )]
    #[non_exhaustive]
    Diverged {
        /// Counted from 1.
        period: usize,
        /// The zone's name.
        zone: String,
        /// The first variable to fail, in the order of computation.
        variable: &'static str,
        /// Its value.
        value: f64,
    },
}

fn describe(value: f64) -> String {
    if value.is_finite() { format!("falls to {value:.3e}") } else { "is beyond any finite number".into() }
}
