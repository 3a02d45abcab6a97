//! A fitted model.

use faer::{Mat, MatRef};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::grouping::Grouping;
use crate::observations::Observations;
use crate::storage::FORMAT_VERSION;
use crate::{Design, Information, Method, Model, Posterior, Spatial, Tests};

/// Values by name, in a fixed order.
pub type Named = IndexMap<String, f64>;

/// A fitted model. Its fields are the keys of its JSON form, where what a model lacks is left out, and the
/// fields of `spatial`, `tests` and `posterior` stand at the top level.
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
    pub filter: Option<String>,
    /// The variable that identifies a unit.
    pub unit: Option<String>,
    /// The variable that identifies a period.
    pub time: Option<String>,
    /// The length of the periods that years were joined into.
    pub bin_years: Option<u32>,
    /// The variable that identifies a group.
    pub group: Option<String>,
    /// The variable that was named to cluster by.
    pub cluster: Option<String>,
    /// The rows used.
    pub n: usize,
    /// The units among them.
    pub units: Option<usize>,
    /// The estimates, or posterior means.
    pub coefficients: Named,
    /// Their standard errors under the model, or posterior standard deviations.
    pub std_errors: Named,
    /// Standard errors clustered by `cluster` or else by unit, with no correction.
    pub std_errors_cluster_hc0: Option<Named>,
    /// The same, with the variance times G/(G − 1) × (n − 1)/(n − k), as in Stata.
    pub std_errors_cluster_sss: Option<Named>,
    /// The variances of the errors.
    pub variances: Variances,
    /// Their standard errors. A variance of zero has none.
    pub variance_std_errors: Option<Variances>,
    /// What a likelihood fit's standard errors come from.
    pub information: Option<Information>,
    /// The Gaussian log-likelihood; restricted, for REML.
    pub loglik: Option<f64>,
    /// The residual sum of squares of the transformed regression.
    pub rss: Option<f64>,
    /// Its degrees of freedom.
    pub df_residual: Option<usize>,
    /// What the user should know about this fit.
    pub notes: Vec<String>,
    /// The spatial parameters and weights.
    #[serde(flatten)]
    pub spatial: Spatial,
    /// Tests of hypotheses and of the model's form.
    #[serde(flatten)]
    pub tests: Tests,
    /// What a Bayesian fit adds.
    #[serde(flatten)]
    pub posterior: Option<Posterior>,
    /// The rows left out, by reason.
    pub dropped: Vec<DroppedRows>,
    /// Each unit's fixed effect.
    pub unit_effects: Option<Named>,
    /// The predicted random effects, or their posterior means.
    pub blup: Option<Effects>,
    /// Their standard deviations, given the parameters.
    pub blup_sd_given_beta: Option<Effects>,
    /// The share of each unit's mean that GLS takes out.
    pub theta: Option<Named>,
    /// The covariance of the coefficients, by rows.
    pub covariance: Vec<Vec<f64>>,
    /// The same when clustered by `cluster`, with Stata's correction.
    pub covariance_clustered: Option<Vec<Vec<f64>>>,
    /// How the regressors are computed.
    pub design: Design,
}

/// The variances of a model's errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variances {
    /// Of the unit effects.
    pub unit: Option<f64>,
    /// Of the group effects.
    pub group: Option<f64>,
    /// In a lag model, of the middle level's effects.
    pub middle: Option<f64>,
    /// In a lag model, of the top level's effects.
    pub top: Option<f64>,
    /// Of the errors that are drawn afresh for each row.
    pub residual: f64,
}

/// A value for each random effect, by level.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effects {
    /// By unit.
    pub unit: Option<Named>,
    /// By group.
    pub group: Option<Named>,
    /// In a lag model, by `period:middle`.
    pub middle: Option<Named>,
    /// In a lag model, by `period:top`.
    pub top: Option<Named>,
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

impl DroppedRows {
    /// From a reason and the rows' numbers.
    pub fn new(reason: String, rows: Vec<usize>) -> Self {
        Self { reason, rows }
    }
}

impl Variances {
    pub(crate) fn of_residual(residual: f64) -> Self {
        Self { unit: None, group: None, middle: None, top: None, residual }
    }

    /// The variances that the model has, under their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let levels = [("unit", self.unit), ("group", self.group), ("middle", self.middle), ("top", self.top)];
        levels.into_iter().filter_map(|(name, value)| Some((name, value?))).chain([("residual", self.residual)])
    }

    pub(crate) fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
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
        let weights = observations.neighbours.as_ref().map(|neighbours| neighbours.described.clone());
        let mut fit = Self {
            format_version: FORMAT_VERSION,
            model: specification.model,
            method: specification.method(),
            formula: specification.formula.to_string(),
            filter: specification.filter.as_ref().map(ToString::to_string),
            unit: specification.unit.clone(),
            time: specification.time.clone(),
            bin_years: specification.bin_years,
            group: specification.group.clone(),
            cluster: specification.cluster.clone(),
            n: observations.len(),
            units: observations.units.as_ref().map(|units| units.len()),
            coefficients: Named::new(),
            std_errors: Named::new(),
            std_errors_cluster_hc0: None,
            std_errors_cluster_sss: None,
            variances,
            variance_std_errors: None,
            information: None,
            loglik: None,
            rss: None,
            df_residual: None,
            notes: observations.notes.clone(),
            spatial: Spatial { weights, hierarchy: observations.hierarchy.clone(), ..Spatial::default() },
            tests: Tests::default(),
            posterior: None,
            dropped: observations.dropped.clone(),
            unit_effects: None,
            blup: None,
            blup_sd_given_beta: None,
            theta: None,
            covariance: by_rows(covariance),
            covariance_clustered: None,
            design: observations.design.clone(),
        };
        fit.coefficients = fit.per_coefficient(|index| coefficients[index]);
        fit.std_errors = fit.per_coefficient(|index| covariance[(index, index)].sqrt());
        fit
    }

    /// Adds sandwich errors, for an estimator that is `bread × x'y`.
    pub(crate) fn cluster_errors(
        &mut self,
        x: MatRef<f64>,
        residuals: MatRef<f64>,
        bread: MatRef<f64>,
        clusters: &Grouping,
    ) {
        let scores = Mat::from_fn(x.nrows(), x.ncols(), |row, column| x[(row, column)] * residuals[(row, 0)]);
        let influence = clusters.sums(scores.as_ref()) * bread;
        let plain = influence.transpose() * &influence;
        let [groups, rows, columns] = [clusters.len(), x.nrows(), x.ncols()].map(|count| count as f64);
        let corrected = groups / (groups - 1.0) * (rows - 1.0) / (rows - columns) * &plain;
        self.std_errors_cluster_hc0 = Some(self.per_coefficient(|index| plain[(index, index)].sqrt()));
        self.std_errors_cluster_sss = Some(self.per_coefficient(|index| corrected[(index, index)].sqrt()));
        self.covariance_clustered = self.cluster.as_ref().map(|_| by_rows(corrected.as_ref()));
    }

    fn per_coefficient(&self, value: impl Fn(usize) -> f64) -> Named {
        let names = self.design.regressors.iter().map(|regressor| regressor.name.clone());
        names.enumerate().map(|(index, name)| (name, value(index))).collect()
    }
}

pub(crate) fn by_rows(matrix: MatRef<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
