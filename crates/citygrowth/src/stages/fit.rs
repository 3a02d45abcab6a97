use std::path::Path;

use anyhow::{Context, Result};
use citygrowth_estimate::{Comparison, Data, Draws, Filter, Fit, Specification, fit_with_draws};
use citygrowth_table::{Frame, TableSource};

use crate::console;
use crate::files::{has_extension, write_text};

pub struct Fitted {
    /// The value of the column that the fits are by, in a form that can be part of a file's name.
    pub part: Option<String>,
    pub fit: Fit,
    pub draws: Option<Draws>,
}

/// One fit, or one for each value of `by`. A value whose rows cannot be fitted is reported and passed over.
pub fn fit_each(data: &Data, specification: &Specification, by: Option<&str>) -> Result<Vec<Fitted>> {
    let fit_one = |specification: &Specification, part: Option<String>| {
        let (fit, draws) = console::with_spinner("Fitting", || fit_with_draws(data, specification))?;
        console::warn(fit.warning());
        anyhow::Ok(Fitted { part, fit, draws })
    };
    let Some(by) = by else { return Ok(vec![fit_one(specification, None)?]) };
    let (mut fits, mut failure): (Vec<Fitted>, _) = (Vec::new(), None);
    for value in data.levels(by, specification.filter.as_ref())? {
        let mut narrowed = specification.clone();
        narrowed.filter = Some(specification.filter.iter().fold(Filter::equal(by, &value), Filter::and));
        let mut part = value.replace(|letter: char| !letter.is_alphanumeric(), "_");
        while fits
            .iter()
            .any(|taken| taken.part.as_ref().is_some_and(|taken| taken.to_lowercase() == part.to_lowercase()))
        {
            part.push('_');
        }
        match fit_one(&narrowed, Some(part)).with_context(|| format!("`{by}` {value} has no fit")) {
            Ok(fitted) => fits.push(fitted),
            Err(error) => console::warn([format!("{:#}", failure.insert(error))]),
        }
    }
    if fits.is_empty() { Err(failure.unwrap_or_else(|| anyhow::anyhow!("no row has a `{by}`"))) } else { Ok(fits) }
}

/// JSON for ArviZ; any other format is a table for R's posterior.
pub fn write_draws(draws: &Draws, path: &Path) -> Result<()> {
    if has_extension(path, "json") {
        return write_text(path, &draws.to_json());
    }
    let (chains, length) =
        draws.parameters().next().map_or((0, 0), |(_, chains)| (chains.len() as i64, chains[0].len() as i64));
    let counters = Frame::new()
        .integers(".chain", (0..chains * length).map(|draw| draw / length + 1))
        .integers(".iteration", (0..chains * length).map(|draw| draw % length + 1))
        .integers(".draw", 1..=chains * length);
    Ok(draws.parameters().fold(counters, |frame, (name, chains)| frame.numbers(name, chains.concat())).write(path)?)
}

/// Text, Markdown and LaTeX are rounded for reading. Other formats keep every digit, with errors in their own columns.
pub fn write_comparison(comparison: &Comparison, path: &Path) -> Result<()> {
    if has_extension(path, "txt") {
        return write_text(path, &comparison.to_string());
    }
    if has_extension(path, "md") || has_extension(path, "tex") {
        let cells = comparison.cells();
        let column = |frame: Frame, (index, name): (usize, &String)| {
            frame.text(name, cells[1..].iter().map(|line| &line[index]))
        };
        let frame = cells[0].iter().enumerate().fold(Frame::new(), column);
        let text = if has_extension(path, "md") {
            format!("{}\n{}\n", frame.to_markdown(), Comparison::LEGEND.replace('*', "\\*"))
        } else {
            format!("{}\n{}\n", frame.to_latex(), Comparison::LEGEND.replace('<', "$<$"))
        };
        return write_text(path, &text);
    }
    let mut frame = Frame::new().text("term", comparison.rows.keys());
    for (index, name) in comparison.names.iter().enumerate() {
        let figures = || comparison.rows.values().map(|figures| figures[index]);
        frame = frame
            .numbers(name, figures().map(|figure| Some(figure?.value)))
            .numbers(format!("{name}_se"), figures().map(|figure| figure?.std_error));
    }
    Ok(frame.write(path)?)
}

pub fn read(path: &Path) -> Result<Fit> {
    Fit::from_json(&TableSource::new(path).text()?).with_context(|| path.display().to_string())
}
