//! The rows that a model uses, checked and encoded.

use std::collections::HashMap;

use faer::Mat;

use crate::design::Part;
use crate::error::list_some;
use crate::grouping::Grouping;
use crate::least_squares::{Dependence, dependent_columns, keep_columns};
use crate::{Data, Design, DroppedRows, Error, Model, Result, Specification};

pub(crate) struct Observations<'a> {
    pub specification: &'a Specification,
    /// One column.
    pub y: Mat<f64>,
    /// Of full rank, once any fixed effects are taken out.
    pub x: Mat<f64>,
    pub design: Design,
    pub units: Option<Grouping>,
    pub dropped: Vec<DroppedRows>,
    pub notes: Vec<String>,
}

impl<'a> Observations<'a> {
    pub fn select(data: &Data, specification: &'a Specification) -> Result<Self> {
        let (rows, dropped) = usable_rows(data, specification)?;
        let grouping = |name: &Option<String>| -> Result<Option<Grouping>> {
            let column = name.as_ref().map(|name| data.column(name)).transpose()?;
            Ok(column.map(|column| Grouping::sorted(rows.iter().filter_map(|&row| column.id(row)))))
        };
        let (units, periods) = (grouping(&specification.unit)?, grouping(&specification.time)?);
        if let (Some(units), Some(periods)) = (&units, &periods) {
            refuse_repeats(data, &rows, units, periods)?;
        }
        let response = Part::of_number(&specification.formula.response, data)?.values(data, &rows)?;
        if response.iter().all(|&value| value == response[0]) {
            return Err(Error::Data(format!(
                "`{}` is {} in every row used, so there is nothing to explain",
                specification.formula.response.variable, response[0]
            )));
        }
        let design = Design::new(&specification.formula, data, &rows)?;
        let (y, x) = (Mat::from_fn(rows.len(), 1, |row, _| response[row]), design.matrix(data, &rows)?);
        let mut observations = Self { specification, y, x, design, units, dropped, notes: Vec::new() };
        observations.remove_dependent_regressors()?;
        Ok(observations)
    }

    pub fn len(&self) -> usize {
        self.y.nrows()
    }

    pub fn units(&self) -> Result<&Grouping> {
        self.units
            .as_ref()
            .ok_or_else(|| Error::Specification("the model needs a unit. Name its column with `--unit`".into()))
    }

    fn remove_dependent_regressors(&mut self) -> Result<()> {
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

/// A row that is left out is counted under its first reason.
fn usable_rows(data: &Data, specification: &Specification) -> Result<(Vec<usize>, Vec<DroppedRows>)> {
    let (mut rows, mut dropped): (Vec<usize>, _) = ((0..data.len()).collect(), Vec::new());
    let mut keep = |reason: String, is_kept: &dyn Fn(usize) -> bool| {
        let left_out: Vec<usize> = rows.extract_if(.., |row| !is_kept(*row)).map(|row| data.row_number(row)).collect();
        dropped.extend((!left_out.is_empty()).then_some(DroppedRows { reason, rows: left_out }));
    };
    if let Some(filter) = &specification.filter {
        let passes = filter.passes(data)?;
        keep(format!("outside the filter `{filter}`"), &|row| passes[row]);
    }
    for (name, _) in specification.formula.variables() {
        let column = data.column(name)?;
        keep(format!("no `{name}`"), &|row| column.cell(row) != crate::Cell::Missing);
    }
    for name in [&specification.unit, &specification.time].into_iter().flatten() {
        let column = data.column(name)?;
        keep(format!("no `{name}`"), &|row| column.id(row).is_some());
    }
    if rows.is_empty() {
        let reasons: Vec<String> =
            dropped.iter().map(|dropped| format!("; {} {}", dropped.rows.len(), dropped.reason)).collect();
        return Err(Error::Data(format!("no row is left to fit, of {}{}", data.len(), reasons.concat())));
    }
    Ok((rows, dropped))
}

fn refuse_repeats(data: &Data, rows: &[usize], units: &Grouping, periods: &Grouping) -> Result<()> {
    let mut seen = HashMap::with_capacity(rows.len());
    for (&row, (&unit, &period)) in rows.iter().zip(units.of_row.iter().zip(&periods.of_row)) {
        if let Some(earlier) = seen.insert((unit, period), row) {
            let (unit, period, rows) = (&units.names[unit], &periods.names[period], data.name_rows([earlier, row]));
            return Err(Error::Data(format!(
                "`{unit}` is in period `{period}` twice, in rows {rows}. Keep one, or name a finer period"
            )));
        }
    }
    Ok(())
}
