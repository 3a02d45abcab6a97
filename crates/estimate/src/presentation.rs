//! A fit as a table for people to read.

use std::fmt;

use crate::error::list_some;
use crate::significance::two_sided;
use crate::{Fit, Model, Test};

/// About four significant digits, without an exponent where that reads well.
pub(crate) fn rounded(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.1..1e3 => format!("{value:.4}"),
        1e-4..0.1 => format!("{value:.6}"),
        1e3..1e9 => format!("{value:.1}"),
        _ => format!("{value:.3e}"),
    }
}

fn p_value(p: f64) -> String {
    if p < 0.001 { "<0.001".into() } else { format!("{p:.3}") }
}

/// Lines of cells, with the first column set left and the others right.
pub(crate) fn aligned(lines: &[Vec<String>]) -> String {
    let width = |column: usize| {
        lines.iter().filter_map(|line| line.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..lines.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let mut text = String::new();
    for line in lines {
        let cells = line.iter().zip(&widths).enumerate();
        let padded: String = cells
            .map(
                |(column, (cell, width))| {
                    if column == 0 { format!("{cell:<width$}") } else { format!("  {cell:>width$}") }
                },
            )
            .collect();
        text += padded.trim_end();
        text.push('\n');
    }
    text
}

impl Fit {
    /// The model and the method in words.
    pub fn title(&self) -> String {
        match self.model {
            Model::Pooled => "Pooled least squares",
            Model::FixedEffects => "Fixed effects (within)",
            Model::RandomEffects => "Random effects (Swamy-Arora GLS)",
        }
        .into()
    }

    fn coefficient_lines(&self) -> Vec<Vec<String>> {
        let clustered = self.std_errors_cluster_sss.as_ref();
        let header = ["", "estimate", "std. error", "t", "p"].into_iter().chain(clustered.map(|_| "clustered s.e."));
        let mut lines = vec![header.map(String::from).collect()];
        for ((name, &estimate), &error) in self.coefficients.iter().zip(self.std_errors.values()) {
            let ratio = estimate / error;
            let cells = [
                name.clone(),
                rounded(estimate),
                rounded(error),
                format!("{ratio:.2}"),
                p_value(two_sided(ratio, self.df_residual)),
            ];
            lines.push(
                cells
                    .into_iter()
                    .chain(clustered.and_then(|errors| errors.get(name)).map(|&error| rounded(error)))
                    .collect(),
            );
        }
        lines
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}: {}", self.title(), self.formula)?;
        writeln!(out, "{} rows{}\n", self.n, self.units.map_or(String::new(), |units| format!(", {units} units")))?;
        writeln!(out, "{}", aligned(&self.coefficient_lines()))?;
        let variances = [("unit", self.variances.unit), ("residual", Some(self.variances.residual))];
        let variances: Vec<String> =
            variances.iter().filter_map(|(name, value)| Some(format!("{name} {}", rounded((*value)?)))).collect();
        writeln!(out, "Variances: {}", variances.join(", "))?;
        self.loglik.map_or(Ok(()), |loglik| writeln!(out, "Log-likelihood: {loglik:.3}"))?;
        let tests = [
            ("No unit effects (Breusch-Pagan)", self.breusch_pagan_lm),
            ("Equal unit effects", self.f_test_effects),
            ("Agrees with fixed effects (Hausman)", self.hausman),
        ];
        for (name, test) in tests {
            test.map_or(Ok(()), |test| writeln!(out, "{name}: {test}"))?;
        }
        for dropped in &self.dropped {
            writeln!(out, "Left out: {} row(s), {}: {}", dropped.rows.len(), dropped.reason, list_some(&dropped.rows))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "Note: {note}"))
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distribution =
            self.df_denominator.map_or(format!("chi2({})", self.df), |second| format!("F({}, {second})", self.df));
        write!(out, "{distribution} = {:.2}, p {}", self.statistic, p_value(self.p))
    }
}
