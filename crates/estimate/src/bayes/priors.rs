use std::fmt;
use std::str::FromStr;

use crate::error::list_some;
use crate::mixed::Products;
use crate::observations::Observations;
use crate::spatial::BOUND;
use crate::{Error, Model, Result};

/// A prior for one parameter, or for all of a kind.
///
/// | Written | For |
/// |---|---|
/// | `tfr = normal(0.8, 0.2)`, `coefficients = normal(0, 100)` | Coefficients: the mean and standard deviation |
/// | `var_unit = inverse_gamma(2, 1)`, `variances = …` | Variances: the shape and scale |
/// | `rho = uniform(0, 1)` | The spatial error coefficient |
#[derive(Debug, Clone, PartialEq)]
pub struct Prior {
    parameter: String,
    family: Family,
    arguments: [f64; 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Family {
    Normal,
    InverseGamma,
    Uniform,
}

/// Each family's name, and the word for all the parameters that take it.
const FAMILIES: [(Family, &str, &str); 3] = [
    (Family::Normal, "normal", "coefficients"),
    (Family::InverseGamma, "inverse_gamma", "variances"),
    (Family::Uniform, "uniform", "rho"),
];

impl FromStr for Prior {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let (parameter, distribution) = text.rsplit_once('=')?;
            let (name, arguments) = distribution.trim().strip_suffix(')')?.split_once('(')?;
            let (first, second) = arguments.split_once(',')?;
            let [first, second] =
                [first, second].map(|number| number.trim().parse::<f64>().ok().filter(|number| number.is_finite()));
            let (family, ..) = FAMILIES.into_iter().find(|(_, known, _)| *known == name.trim())?;
            Some(Self { parameter: parameter.trim().to_owned(), family, arguments: [first?, second?] })
        };
        let refuse = |remedy: &str| Error::Specification(format!("`{text}` is not a proper prior. {remedy}"));
        let prior = parse().ok_or_else(|| {
            refuse("Write `NAME = normal(MEAN, SD)`, `var_unit = inverse_gamma(SHAPE, SCALE)` or `rho = uniform(LOW, HIGH)`")
        })?;
        match (prior.family, prior.arguments) {
            (Family::Normal, [_, sd]) if sd <= 0.0 => Err(refuse("Give a standard deviation above zero")),
            (Family::InverseGamma, [shape, scale]) if shape.min(scale) <= 0.0 => {
                Err(refuse("Give a shape and a scale above zero"))
            }
            (Family::Uniform, [low, high]) if low < -1.0 || high > 1.0 || low.max(-BOUND) >= high.min(BOUND) => {
                Err(refuse("Give a rising range within -1 to 1"))
            }
            _ => Ok(prior),
        }
    }
}

impl fmt::Display for Prior {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.arguments;
        write!(formatter, "{} = {}({first}, {second})", self.parameter, FAMILIES[self.family as usize].1)
    }
}

/// A prior for every parameter: the coefficients, any ρ, and the variances with the residual's last.
pub(super) struct Priors {
    pub names: Vec<String>,
    list: Vec<Prior>,
}

impl Priors {
    /// The defaults are vague on the scale of the data, so that a change of units changes no conclusion.
    pub fn new(observations: &Observations, products: &Products) -> Result<Self> {
        let (y, rows) = (observations.y.as_ref(), observations.len() as f64);
        let mean = y.sum() / rows;
        let variance = y.col(0).iter().map(|value| (value - mean).powi(2)).sum::<f64>() / rows;
        let prior = |parameter: String, family: Family, arguments: [f64; 2]| Prior { parameter, family, arguments };
        let rho =
            observations.spillovers(Model::SpatialError).map(|_| prior("rho".into(), Family::Uniform, [-1.0, 1.0]));
        let variances = observations.levels.random().map(|role| role.name()).chain(["residual"]);
        let others: Vec<Prior> = rho
            .into_iter()
            .chain(variances.map(|name| prior(format!("var_{name}"), Family::InverseGamma, [1e-3, 1e-3 * variance])))
            .collect();
        let coefficients = observations.design.regressors.iter().enumerate().map(|(index, regressor)| {
            let is_taken = others.iter().any(|other| other.parameter == regressor.name);
            let name = if is_taken { format!("beta[{}]", regressor.name) } else { regressor.name.clone() };
            prior(name, Family::Normal, [0.0, 1e5f64.sqrt() * y.norm_l2() * products.basis.row(index).norm_l2()])
        });
        let mut list: Vec<Prior> = coefficients.chain(others.iter().cloned()).collect();
        let names: Vec<String> = list.iter().map(|prior| prior.parameter.clone()).collect();
        for given in &observations.specification.priors {
            let is_meant = |known: &&mut Prior| {
                known.family == given.family
                    && [&known.parameter[..], FAMILIES[known.family as usize].2].contains(&&given.parameter[..])
            };
            if list.iter_mut().filter(is_meant).map(|known| known.arguments = given.arguments).count() == 0 {
                let takers = list.iter().filter(|known| known.family == given.family).map(|known| &known.parameter);
                return Err(Error::Specification(format!(
                    "the prior `{given}` fits no parameter of this model. Those that take such a prior are: {}",
                    list_some(takers)
                )));
            }
        }
        Ok(Self { names, list })
    }

    /// Each coefficient's mean and standard deviation.
    pub fn coefficients(&self) -> Vec<[f64; 2]> {
        self.arguments(Family::Normal)
    }

    /// Each variance's shape and scale.
    pub fn variances(&self) -> Vec<[f64; 2]> {
        self.arguments(Family::InverseGamma)
    }

    pub fn rho_range(&self) -> [f64; 2] {
        self.arguments(Family::Uniform).first().map_or([0.0; 2], |range| range.map(|end| end.clamp(-BOUND, BOUND)))
    }

    pub fn described(&self) -> Vec<String> {
        self.list.iter().map(ToString::to_string).collect()
    }

    fn arguments(&self, family: Family) -> Vec<[f64; 2]> {
        self.list.iter().filter(|prior| prior.family == family).map(|prior| prior.arguments).collect()
    }
}
