//! From a user's table to a model's variables.

use std::collections::HashMap;

use anyhow::Result;
use citygrowth_estimate::{Data, Filter, Specification};
use citygrowth_sources::parse_year;
use citygrowth_table::{Column, Table};

use crate::console;

/// Takes the columns that the model names.
pub fn read_data(table: &Table, specification: &Specification, by: Option<&str>) -> Result<Data> {
    table.allow_roles(&[])?;
    let mut data = Data::with_row_numbers((0..table.len()).map(|row| table.row_number(row)).collect());
    for name in specification.id_variables().chain(by) {
        data = data.with_labels(name, table.column(name)?.labels());
    }
    let mut dated = None;
    if let Some(name) = &specification.time {
        let (times, units) = (table.column(name)?, specification.unit.as_ref().map(|unit| table.column(unit)));
        let periods = read_periods(times, units.transpose()?);
        if (0..table.len()).any(|row| !times.is_number(row) && periods[row].parse::<i32>().is_ok()) {
            data = data.with_numbers(name, periods.iter().map(|year| year.parse::<f64>().ok()));
            dated = Some(name.as_str());
        }
        data = data.with_labels(name, periods);
    }
    for name in specification.number_variables().filter(|name| Some(*name) != dated) {
        data = data.with_numbers(name, table.column(name)?.numbers()?);
    }
    let filtered = specification.filter.iter().flat_map(Filter::variables).map(|name| (name, Use::Filter));
    let in_formula = specification.formula.variables().into_iter();
    let in_formula = in_formula.map(|(name, is_factor)| (name, if is_factor { Use::Factor } else { Use::Term }));
    for (name, usage) in in_formula.chain(filtered).filter(|(name, _)| Some(*name) != dated) {
        let column = table.column(name)?;
        data = match holds_numbers(column, usage) {
            true => data.with_numbers(name, column.numbers()?),
            false => data.with_labels(name, column.labels()),
        };
    }
    Ok(data)
}

#[derive(Clone, Copy)]
enum Use {
    Term,
    Factor,
    Filter,
}

/// A column that is mostly numbers must be wholly so, unless it is declared a factor: a slip of the keyboard
/// should not turn a measurement into categories. Leading zeros mark codes.
fn holds_numbers(column: Column, usage: Use) -> bool {
    let present = (0..column.texts().count()).filter(|&row| !column.is_missing(row));
    let (numbers, words): (Vec<usize>, Vec<usize>) = present.partition(|&row| column.is_number(row));
    let holds_codes = column.texts().any(|cell| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]));
    match usage {
        Use::Term => numbers.len() >= words.len(),
        Use::Factor => words.is_empty() && !holds_codes,
        Use::Filter => numbers.len() >= words.len() && !holds_codes,
    }
}

/// Each row's period. Dates count by their year, unless a unit has two in one year, as in a monthly panel.
pub fn read_periods(times: Column, units: Option<Column>) -> Vec<String> {
    let written: Vec<&str> = times.labels().map(|time| time.strip_suffix(".0").unwrap_or(time)).collect();
    let mut seen = HashMap::new();
    let year_of = |(row, &time): (usize, &&str)| {
        let Some(year) = parse_year(time) else { return time.is_empty().then(String::new) };
        let first_row = *seen.entry((units.map(|units| units.text(row)), year)).or_insert(row);
        (written[first_row] == time).then(|| year.to_string())
    };
    let Some(years) = written.iter().enumerate().map(year_of).collect::<Option<Vec<String>>>() else {
        return written.into_iter().map(String::from).collect();
    };
    console::warn((years != written).then(|| format!("the dates in `{}` are taken as their years", times.name())));
    years
}
