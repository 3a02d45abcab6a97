//! The options of a fit: the flags of `fit`, and the keys of each `[[fit]]`.

use anyhow::Result;
use citygrowth_estimate::{CentralPlaces, Filter, Formula, Method, Model, Moments, Prior, Specification};
use citygrowth_table::TableSource;
use clap::Args;
use serde::Deserialize;

use super::values::Text;
use crate::stages::weights::scheme;
use crate::stages::weights_file::read_pairs;

const GROUPS: &str = "Levels";
const WEIGHTS: &str = "Weights (with a model that is not spatial, they add Moran and LM tests)";
const BAYES: &str = "Bayesian fits";

#[derive(Debug, Default, Args, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ModelOptions {
    #[arg(skip)]
    name: Option<String>,
    /// As in R: 'y ~ a * b + log(c) + factor(d, base = x)'
    #[arg(long, required = true)]
    pub formula: Option<Text<Formula>>,
    /// pooled, fe, re, spatial-error or spatial-lag
    #[arg(long, required = true)]
    pub model: Option<Model>,
    /// gls, ml, reml, gm or bayes; by default gls where it applies, else ml
    #[arg(long)]
    method: Option<Method>,
    /// The rows to use, such as 'year >= 1970 and region in (Asia, Africa)'
    #[arg(long, value_name = "CONDITIONS")]
    filter: Option<Text<Filter>>,
    /// Fit once for each value of this column
    #[arg(long, value_name = "C")]
    pub by: Option<String>,
    /// Join years into periods of this length
    #[arg(long, value_name = "YEARS")]
    bin_years: Option<u32>,
    /// Cluster the standard errors and Wald tests by this column
    #[arg(long, value_name = "C")]
    cluster: Option<String>,
    /// A Wald test: 'lecz, arid' (both zero), or 'tfr = 0.8, arid = semiarid'
    #[arg(long = "test", value_name = "HYPOTHESIS")]
    tests: Vec<String>,
    /// For gm: four, six, weighted or full [default: four]
    #[arg(long)]
    moments: Option<Moments>,
    /// The column of states or countries; for spatial-lag, the middle level
    #[arg(long, value_name = "C", help_heading = GROUPS)]
    group: Option<String>,
    /// Give each group a coefficient in place of a random effect
    #[arg(long, help_heading = GROUPS)]
    fixed_group: bool,
    /// For spatial-lag: the column of the top level
    #[arg(long, value_name = "C", help_heading = GROUPS)]
    top: Option<String>,
    /// For spatial-lag: build both levels from distances and this column of city sizes
    #[arg(long, value_name = "C", help_heading = GROUPS)]
    central_places: Option<String>,
    /// Top centres per period; by default, the fourth root of its cities
    #[arg(long, value_name = "N", help_heading = GROUPS)]
    top_centres: Option<usize>,
    /// Regional centres per period; by default, the square root
    #[arg(long, value_name = "N", help_heading = GROUPS)]
    middle_centres: Option<usize>,
    /// A table of from, to, weight and perhaps period; or a .gwt or .mtx file
    #[arg(long, value_name = "F", help_heading = WEIGHTS)]
    pub weights: Option<Text<TableSource>>,
    /// Weights are distance to minus this power [default: 1]
    #[arg(long, allow_negative_numbers = true, help_heading = WEIGHTS)]
    power: Option<f64>,
    /// Weigh only the K nearest cities
    #[arg(long, value_name = "K", help_heading = WEIGHTS)]
    neighbours: Option<usize>,
    /// Weigh only the cities within this distance
    #[arg(long = "within", value_name = "KM", help_heading = WEIGHTS)]
    within_km: Option<f64>,
    /// Count shorter distances as this, so that points may coincide
    #[arg(long = "min-distance", value_name = "KM", help_heading = WEIGHTS)]
    min_distance_km: Option<f64>,
    /// [default: 4]
    #[arg(long, value_name = "N", help_heading = BAYES)]
    chains: Option<usize>,
    /// Draws kept per chain [default: 5000]
    #[arg(long, value_name = "N", help_heading = BAYES)]
    draws: Option<usize>,
    /// Draws discarded first [default: 1000]
    #[arg(long, value_name = "N", help_heading = BAYES)]
    warmup: Option<usize>,
    /// [default: 1]
    #[arg(long, value_name = "N", help_heading = BAYES)]
    seed: Option<u64>,
    /// Such as 'tfr = normal(0.8, 0.2)', 'variances = inverse_gamma(2, 1)' or 'rho = uniform(0, 1)'
    #[arg(long = "prior", value_name = "PRIOR", help_heading = BAYES)]
    priors: Vec<Text<Prior>>,
    #[arg(skip)]
    pub save_draws: bool,
}

impl ModelOptions {
    pub fn of(model: Model) -> Self {
        Self { model: Some(model), ..Self::default() }
    }

    pub fn name(&self) -> String {
        let parts = [self.model.map(|model| model.to_string()), self.method.map(|method| method.to_string())];
        self.name.clone().unwrap_or_else(|| parts.into_iter().flatten().collect::<Vec<_>>().join("-"))
    }

    /// Whether any option says how weights follow from distances.
    pub fn has_scheme(&self) -> bool {
        self.neighbours.is_some() || self.power.or(self.within_km).or(self.min_distance_km).is_some()
    }

    /// Sets what the options give, and leaves the rest as it is. The weights file is not read yet.
    pub fn apply(&self, specification: &mut Specification) -> Result<()> {
        anyhow::ensure!(
            !(self.weights.is_some() && self.has_scheme()),
            "weights from a file take no power, neighbours or distance"
        );
        anyhow::ensure!(
            self.central_places.is_some() || self.top_centres.or(self.middle_centres).is_none(),
            "numbers of centres need `--central-places`"
        );
        let Specification { scheme: shared, sampling, .. } = specification;
        let own = scheme(
            self.power.unwrap_or(shared.power),
            self.neighbours,
            self.within_km,
            self.min_distance_km.unwrap_or(shared.min_distance_km),
        )?;
        let keeps_neighbourhood = self.neighbours.is_none() && self.within_km.is_none();
        (shared.power, shared.min_distance_km) = (own.power, own.min_distance_km);
        shared.neighbourhood = if keeps_neighbourhood { shared.neighbourhood } else { own.neighbourhood };
        (sampling.chains, sampling.draws) =
            (self.chains.unwrap_or(sampling.chains), self.draws.unwrap_or(sampling.draws));
        (sampling.warmup, sampling.seed) = (self.warmup.unwrap_or(sampling.warmup), self.seed.unwrap_or(sampling.seed));
        specification.filter = self.filter.as_deref().cloned().or(specification.filter.take());
        (specification.method, specification.moments) = (self.method, self.moments.unwrap_or_default());
        (specification.group, specification.fixed_group, specification.top) =
            (self.group.clone(), self.fixed_group, self.top.clone());
        specification.central_places = self.central_places.as_ref().map(|size| {
            let mut places = CentralPlaces::by_size(size);
            (places.top, places.middle) = (self.top_centres, self.middle_centres);
            places
        });
        (specification.bin_years, specification.cluster) = (self.bin_years, self.cluster.clone());
        specification.hypotheses.clone_from(&self.tests);
        specification.priors = self.priors.iter().map(|prior| prior.0.clone()).collect();
        specification.pairs = self.weights.as_ref().map(|_| Default::default());
        Ok(specification.check()?)
    }

    pub fn read_weights(&self, specification: &mut Specification) -> Result<()> {
        specification.pairs = self.weights.as_deref().map(read_pairs).transpose()?;
        Ok(())
    }
}
