use std::path::PathBuf;

use anyhow::{Context, Result};
use citygrowth_estimate::{Data, Filter, Formula, Method, Model, Specification, fit};
use citygrowth_table::{Table, TableSource};
use clap::Args;

use crate::console;
use crate::files::{read_table, refuse_overwriting, write_text};

/// Fit a regression to any panel
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth fit --data out/panel.csv --formula 'growth ~ tfr + lecz' --unit city_id --time year \\\n    --model re --out fit.json"
)]
pub struct Fit {
    /// A table with a row per unit and period
    #[arg(long, value_name = "F")]
    data: TableSource,
    /// As in R: 'y ~ a * b + log(c) + factor(d, base = x)'
    #[arg(long)]
    formula: Formula,
    /// The column that identifies a city
    #[arg(long, value_name = "C")]
    unit: Option<String>,
    /// The column that identifies a period
    #[arg(long, value_name = "C")]
    time: Option<String>,
    /// pooled, fe or re
    #[arg(long)]
    model: Model,
    /// gls
    #[arg(long)]
    method: Option<Method>,
    /// The rows to use, such as 'year >= 1970 and region in (Asia, Africa)'
    #[arg(long, value_name = "CONDITIONS")]
    filter: Option<Filter>,
    /// The fit, as JSON
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

impl Fit {
    pub fn run(self) -> Result<()> {
        refuse_overwriting(&self.out, [self.data.path()])?;
        let mut specification = Specification::new(self.formula, self.model);
        (specification.unit, specification.time, specification.method, specification.filter) =
            (self.unit, self.time, self.method, self.filter);
        specification.check()?;
        let data = read_data(&read_table(&self.data)?, &specification)?;
        let fitted = fit(&data, &specification).with_context(|| self.data.path().display().to_string())?;
        write_text(&self.out, &fitted.to_json())?;
        console::say(fitted.to_string().trim_end());
        Ok(())
    }
}

/// Takes the columns that the model names. One that is mostly numbers must be wholly so, unless it is
/// declared a factor: a slip of the keyboard should not turn a measurement into categories.
fn read_data(table: &Table, specification: &Specification) -> Result<Data> {
    table.allow_roles(&[])?;
    let mut data = Data::with_row_numbers((0..table.len()).map(|row| table.row_number(row)).collect());
    for name in [&specification.unit, &specification.time].into_iter().flatten() {
        data = data.with_labels(name, table.column(name)?.texts());
    }
    let filtered = specification.filter.iter().flat_map(Filter::variables).map(|name| (name, false));
    for (name, is_factor) in specification.formula.variables().into_iter().chain(filtered) {
        let column = table.column(name)?;
        let present = (0..table.len()).filter(|&row| !column.is_missing(row));
        let (numbers, words): (Vec<usize>, Vec<usize>) = present.partition(|&row| column.is_number(row));
        data = if words.is_empty() || (!is_factor && numbers.len() >= words.len()) {
            data.with_numbers(name, column.numbers()?)
        } else {
            data.with_labels(name, column.texts())
        };
    }
    Ok(data)
}
