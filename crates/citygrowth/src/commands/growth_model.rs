//! The options by which `forecast` and `backtest` fit one of the papers' models.

use anyhow::Result;
use citygrowth_estimate::{Formula, Method, Model, Specification};
use citygrowth_forecast::growth_specification;
use citygrowth_panel::{City, Panel};
use clap::Args;

use crate::stages::weights::scheme;

const HEADING: &str = "Models other than dynamic (for more options, use `fit`)";

#[derive(Args)]
pub struct GrowthModel {
    /// A model of `growth` in the panel's columns; by default, Kim's terms
    #[arg(long, help_heading = HEADING)]
    formula: Option<Formula>,
    /// gls, ml, reml, gm or bayes
    #[arg(long, help_heading = HEADING)]
    method: Option<Method>,
    /// A second level of effects: country, admin or region
    #[arg(long, value_name = "C", help_heading = HEADING)]
    group: Option<String>,
    /// Weights are distance to minus this power [default: 1]
    #[arg(long, help_heading = HEADING)]
    power: Option<f64>,
    /// Weigh only the K nearest cities
    #[arg(long, value_name = "K", help_heading = HEADING)]
    neighbours: Option<usize>,
}

impl GrowthModel {
    pub fn is_given(&self) -> bool {
        self.formula.is_some()
            || self.method.is_some()
            || self.group.is_some()
            || self.power.is_some()
            || self.neighbours.is_some()
    }

    /// `name` is a model, perhaps with a method of its own, as in `re:bayes`.
    pub fn specify(&self, name: &str, cities: &[City], panel: &Panel, seed: u64) -> Result<Specification> {
        let (model, method) = name.split_once(':').map_or((name, None), |(model, method)| (model, Some(method)));
        let model: Model = model
            .parse()
            .map_err(|_| anyhow::anyhow!("`{model}` is not a model. Give dynamic, pooled, fe, re or spatial-error"))?;
        let mut specification = growth_specification(cities, panel, self.formula.clone(), model)?;
        (specification.method, specification.sampling.seed) =
            (method.map(str::parse).transpose()?.or(self.method), seed);
        specification.group = self.group.clone().filter(|_| model != Model::Pooled);
        specification.coordinates = model.is_spatial().then(|| ("longitude".into(), "latitude".into()));
        // Gazetteers round coordinates, so two cities may share a point.
        specification.scheme = scheme(self.power.unwrap_or(1.0), self.neighbours, None, 1.0)?;
        specification.check()?;
        Ok(specification)
    }
}
