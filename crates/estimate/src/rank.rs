//! Finds the regressors that the data cannot tell apart.

use crate::error::list_some;
use crate::least_squares::{Dependence, dependent_columns, keep_columns};
use crate::observations::Observations;
use crate::{Error, Model, Result};

impl Observations<'_> {
    pub fn remove_dependent_regressors(&mut self) -> Result<()> {
        let has_fixed_effects = self.specification.model == Model::FixedEffects;
        let (used, free_rows) = match &self.units {
            Some(units) if has_fixed_effects => (units.demeaned(self.x.as_ref(), |_| 1.0), self.len() - units.len()),
            _ => (self.x.clone(), self.len()),
        };
        let dependent = dependent_columns(used.as_ref(), self.x.as_ref());
        let independent = self.x.ncols() - dependent.len();
        if free_rows <= independent {
            let effects = if has_fixed_effects { " and an effect per unit" } else { "" };
            return Err(Error::Data(format!(
                "{} row(s) are too few for {} coefficient(s){effects}. Add rows, or remove terms",
                self.len(),
                self.x.ncols()
            )));
        }
        let name = |column: &usize| format!("`{}`", self.design.regressors[*column].name);
        let (absorbed, collinear): (Vec<&Dependence>, Vec<&Dependence>) =
            dependent.iter().partition(|found| has_fixed_effects && found.on.is_empty());
        let absorbed: Vec<String> = absorbed
            .iter()
            .filter(|found| !self.design.regressors[found.column].parts.is_empty())
            .map(|found| name(&found.column))
            .collect();
        if !absorbed.is_empty() {
            self.notes
                .push(format!("constant within units, so absorbed by the fixed effects: {}", absorbed.join(", ")));
        }
        let describe = |found: &&Dependence| match &found.on[..] {
            [] => format!("{} is zero in every row", name(&found.column)),
            others => {
                let effects = if has_fixed_effects { " and the fixed effects" } else { "" };
                format!("{} is collinear with {}{effects}", name(&found.column), list_some(others.iter().map(name)))
            }
        };
        let faults = collinear.iter().map(describe).collect::<Vec<_>>().join("; ");
        match (faults.is_empty(), self.specification.drop_collinear) {
            (true, _) => {}
            (false, true) => self.notes.push(format!("left out, because {faults}")),
            (false, false) => return Err(Error::Data(format!("{faults}. Remove a term from the formula"))),
        }
        let kept: Vec<usize> =
            (0..self.x.ncols()).filter(|&column| dependent.iter().all(|found| found.column != column)).collect();
        if kept.is_empty() {
            return Err(Error::Data(
                "no regressor is left to estimate. Add a term that varies, within units for fixed effects".into(),
            ));
        }
        self.x = keep_columns(self.x.as_ref(), &kept);
        self.design.regressors = kept.iter().map(|&column| self.design.regressors[column].clone()).collect();
        Ok(())
    }
}
