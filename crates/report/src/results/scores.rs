//! The backtest's errors.

use super::Files;
use crate::Result;

/// One model's errors on one set of records, in percent.
pub struct Score {
    pub origin: i32,
    /// Whether the set is only those records that an outside series projected.
    pub is_projected: bool,
    pub model: String,
    /// `all`, `horizon`, `size` or `region`.
    pub by: String,
    pub group: String,
    pub records: f64,
    pub mean_error: f64,
    pub median_error: f64,
    pub bias: f64,
    pub crps: Option<f64>,
    /// Point rules have no intervals.
    pub cover80: Option<f64>,
    pub cover95: Option<f64>,
}

impl Score {
    pub fn is_overall(&self) -> bool {
        self.by == "all" && !self.is_projected
    }
}

pub fn read(files: Files) -> Result<Vec<Score>> {
    let Some(sheet) = files.sheet("backtest.csv")? else { return Ok(Vec::new()) };
    let (origins, samples, models) = (sheet.years("origin")?, sheet.texts("sample")?, sheet.texts("model")?);
    let (by, groups, records) = (sheet.texts("by")?, sheet.texts("group")?, sheet.numbers("records")?);
    let (means, medians, bias) = (sheet.numbers("mean_error")?, sheet.numbers("median_error")?, sheet.numbers("bias")?);
    let (crps, cover80, cover95) =
        (sheet.any_numbers("crps")?, sheet.any_numbers("cover80")?, sheet.any_numbers("cover95")?);
    let score = |row: usize| Score {
        origin: origins[row],
        is_projected: samples[row] == "projected",
        model: models[row].into(),
        by: by[row].into(),
        group: groups[row].into(),
        records: records[row],
        mean_error: means[row],
        median_error: medians[row],
        bias: bias[row],
        crps: crps[row],
        cover80: cover80[row],
        cover95: cover95[row],
    };
    Ok(sheet.rows().map(score).collect())
}
