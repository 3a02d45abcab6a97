//! A fitted model, and its stored form.

use faer::MatRef;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::observations::Observations;
use crate::{Design, Error, Method, Model, Result, Test};

/// Raised whenever a release could not read an earlier file as it stands.
const FORMAT_VERSION: u32 = 1;

/// Values by name, in a fixed order.
pub type Named = IndexMap<String, f64>;

/// A fitted model. Its fields are the keys of its JSON form; what a model lacks is left out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    format_version: u32,
    /// The structure of the errors.
    pub model: Model,
    /// How it was estimated.
    pub method: Method,
    /// The formula as written.
    pub formula: String,
    /// The filter as written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filter: Option<String>,
    /// The variable that identifies a unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The variable that identifies a period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// The rows used.
    pub n: usize,
    /// The units among them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<usize>,
    /// The estimates.
    pub coefficients: Named,
    /// Their standard errors under the model.
    pub std_errors: Named,
    /// Standard errors clustered by unit, with no correction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub std_errors_cluster_hc0: Option<Named>,
    /// The same, with the variance times G/(G − 1) × (n − 1)/(n − k), as in Stata.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub std_errors_cluster_sss: Option<Named>,
    /// The variances of the errors.
    pub variances: Variances,
    /// The Gaussian log-likelihood.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loglik: Option<f64>,
    /// The residual sum of squares of the transformed regression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rss: Option<f64>,
    /// Its degrees of freedom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub df_residual: Option<usize>,
    /// For a pooled fit: the test that there are no unit effects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breusch_pagan_lm: Option<Test>,
    /// For fixed effects: the test that they are all equal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub f_test_effects: Option<Test>,
    /// For random effects by GLS: the test that they agree with fixed effects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hausman: Option<Test>,
    /// What the user should know about this fit.
    pub notes: Vec<String>,
    /// The rows left out, by reason.
    pub dropped: Vec<DroppedRows>,
    /// Each unit's fixed effect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_effects: Option<Named>,
    /// The predicted random effects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blup: Option<Effects>,
    /// The share of each unit's mean that GLS takes out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta: Option<Named>,
    /// The covariance of the coefficients, by rows.
    pub covariance: Vec<Vec<f64>>,
    /// How the regressors are computed.
    pub design: Design,
}

/// The variances of a model's errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variances {
    /// Of the unit effects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<f64>,
    /// Of the errors that are drawn afresh for each row.
    pub residual: f64,
}

/// Predicted random effects, by level.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effects {
    /// By unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Named>,
}

/// Rows that were left out for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DroppedRows {
    /// Such as "no `tfr`".
    pub reason: String,
    /// Their numbers in the data.
    pub rows: Vec<usize>,
}

impl Variances {
    pub(crate) fn of_residual(residual: f64) -> Self {
        Self { unit: None, residual }
    }
}

impl Fit {
    pub(crate) fn new(
        observations: &Observations,
        coefficients: &[f64],
        covariance: MatRef<f64>,
        variances: Variances,
    ) -> Self {
        let specification = observations.specification;
        let mut fit = Self {
            format_version: FORMAT_VERSION,
            model: specification.model,
            method: specification.method(),
            formula: specification.formula.to_string(),
            filter: specification.filter.as_ref().map(ToString::to_string),
            unit: specification.unit.clone(),
            time: specification.time.clone(),
            n: observations.len(),
            units: observations.units.as_ref().map(|units| units.len()),
            coefficients: Named::new(),
            std_errors: Named::new(),
            std_errors_cluster_hc0: None,
            std_errors_cluster_sss: None,
            variances,
            loglik: None,
            rss: None,
            df_residual: None,
            breusch_pagan_lm: None,
            f_test_effects: None,
            hausman: None,
            notes: observations.notes.clone(),
            dropped: observations.dropped.clone(),
            unit_effects: None,
            blup: None,
            theta: None,
            covariance: covariance.row_iter().map(|row| row.iter().copied().collect()).collect(),
            design: observations.design.clone(),
        };
        fit.coefficients = fit.per_coefficient(|index| coefficients[index]);
        fit.std_errors = fit.per_coefficient(|index| covariance[(index, index)].sqrt());
        fit
    }

    pub(crate) fn per_coefficient(&self, value: impl Fn(usize) -> f64) -> Named {
        self.design
            .regressors
            .iter()
            .enumerate()
            .map(|(index, regressor)| (regressor.name.clone(), value(index)))
            .collect()
    }

    /// The stored form, which carries a `format_version`.
    pub fn to_json(&self) -> String {
        // Serializing fails only for maps whose keys are not text, and there are none.
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// Reads the stored form of this or any earlier release.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u32,
        }
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::SavedFit(format!("is not a whole saved fit ({cause}). Fit the model again"))
        };
        let Versioned { format_version } = serde_json::from_str(text).map_err(|cause| unreadable(&cause))?;
        if format_version > FORMAT_VERSION {
            return Err(Error::SavedFit(format!(
                "has format version {format_version}, and this release reads up to {FORMAT_VERSION}. Upgrade citygrowth"
            )));
        }
        let fit: Self = serde_json::from_str(text).map_err(|cause| unreadable(&cause))?;
        let count = fit.design.regressors.len();
        let names_agree = fit.design.regressors.iter().all(|regressor| fit.coefficients.contains_key(&regressor.name));
        if !names_agree || fit.covariance.len() != count || fit.covariance.iter().any(|row| row.len() != count) {
            return Err(unreadable(&"its coefficients, covariance and design disagree"));
        }
        Ok(fit)
    }
}
