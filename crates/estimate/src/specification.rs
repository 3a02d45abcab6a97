use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Filter, Formula, Result};

/// What to fit. The fields that name variables refer to columns of the [`Data`](crate::Data).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Specification {
    /// The response and the terms.
    pub formula: Formula,
    /// The structure of the errors.
    pub model: Model,
    /// How to estimate it; by default, the model's usual method.
    pub method: Option<Method>,
    /// The variable that identifies a city.
    pub unit: Option<String>,
    /// The variable that identifies a period.
    pub time: Option<String>,
    /// The rows to use; by default, all.
    pub filter: Option<Filter>,
    /// Whether a regressor that repeats earlier ones is left out with a note, and not refused.
    pub drop_collinear: bool,
}

impl Specification {
    /// A model by its usual method, with no panel structure named yet.
    pub fn new(formula: Formula, model: Model) -> Self {
        Self { formula, model, method: None, unit: None, time: None, filter: None, drop_collinear: false }
    }

    /// The method that will be used.
    pub fn method(&self) -> Method {
        self.method.unwrap_or(Method::Gls)
    }

    /// Refuses settings that no data could make right.
    pub fn check(&self) -> Result<()> {
        if self.unit.is_none() && self.model != Model::Pooled {
            return Err(Error::Specification(format!(
                "the model `{}` needs the column that identifies a city. Name it with `--unit`",
                self.model
            )));
        }
        Ok(())
    }
}

/// Gives an enum of settings its one word, for display, parsing and saved fits.
macro_rules! words {
    ($kind:ident, $subject:literal, $($variant:ident = $word:literal),+) => {
        impl fmt::Display for $kind {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $word),+ })
            }
        }

        impl FromStr for $kind {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(Error::Specification(format!("`{text}` is not a {}. Give one of: {}", $subject, [$($word),+].join(", ")))),
                }
            }
        }

        impl Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

/// The structure of the errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Independent errors.
    Pooled,
    /// A free intercept per unit.
    FixedEffects,
    /// A normal effect per unit, independent of the regressors.
    RandomEffects,
}
words!(Model, "model", Pooled = "pooled", FixedEffects = "fe", RandomEffects = "re");

/// How a model is estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Least squares; for random effects, feasible GLS with Swamy and Arora's variances.
    Gls,
}
words!(Method, "method", Gls = "gls");
