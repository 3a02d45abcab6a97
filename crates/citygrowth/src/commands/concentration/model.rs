use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use citygrowth_concentration::{Curve, Fit, Imputation, Specification, fit};
use citygrowth_estimate::{Data, Formula, Model};
use citygrowth_table::{Frame, TableSource};
use clap::Args;

use super::charts;
use crate::commands::model_data::read_data;
use crate::console;
use crate::files::{has_extension, read_table, refuse_overwriting, refuse_repeated_outputs, write_text};

#[derive(Args)]
pub struct PartialLinear {
    /// A table with a row per observation
    #[arg(long, value_name = "F")]
    data: TableSource,
    /// The response and the linear terms, such as 'y ~ a + log(b) + factor(year)'
    #[arg(long)]
    formula: Formula,
    /// The column whose effect is a smooth curve
    #[arg(long, value_name = "X")]
    smooth: String,
    /// The order of differencing, 1 to 100 [default: 3]
    #[arg(long, value_name = "M")]
    order: Option<usize>,
    /// The curve's prior variance, η: smaller is smoother. By default, the likeliest
    #[arg(long, value_name = "ETA")]
    roughness: Option<f64>,
    /// Give each group in this column a curve, and test that they share one
    #[arg(long, value_name = "C")]
    group: Option<String>,
    /// Columns that are correlated with the errors; the smooth one gets a control function
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "instruments")]
    endogenous: Vec<String>,
    /// Columns outside the model that predict the endogenous ones
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "endogenous")]
    instruments: Vec<String>,
    /// Impute missing values this many times, or 20, instead of leaving their rows out
    #[arg(long, value_name = "N")]
    impute: Option<Option<usize>>,
    /// The length of the imputation chain [default: 2000]
    #[arg(long, value_name = "N", requires = "impute")]
    iterations: Option<usize>,
    /// The seed of the imputation chain [default: 1]
    #[arg(long, value_name = "N", requires = "impute")]
    seed: Option<u64>,
    /// The fit, as JSON
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// Also write the curves as a table
    #[arg(long, value_name = "F")]
    curve: Option<PathBuf>,
    /// Plot the curves with their bands, as SVG
    #[arg(long, value_name = "F")]
    plot: Option<PathBuf>,
    /// Plot the CUMSUM statistics of the imputation chain, as SVG
    #[arg(long, value_name = "F", requires = "impute")]
    cumsum_plot: Option<PathBuf>,
}

impl PartialLinear {
    pub fn run(self) -> Result<()> {
        self.check_outputs()?;
        let specification = self.specification();
        specification.check()?;
        let data = self.read()?;
        let fit = console::with_spinner("Fitting", || fit(&data, &specification))
            .with_context(|| self.data.path().display().to_string())?;
        write_text(&self.out, &fit.to_json())?;
        self.curve.iter().try_for_each(|path| curve_frame(&fit).write(path))?;
        let shown = if self.group.is_some() { &fit.curves[1..] } else { &fit.curves };
        self.plot.iter().try_for_each(|path| write_text(path, &charts::curves(&fit, shown).to_svg()))?;
        self.cumsum_plot.iter().try_for_each(|path| write_text(path, &charts::cumsum(&fit).to_svg()))?;
        console::warn(&fit.notes);
        console::say(fit.to_string().trim_end());
        Ok(())
    }

    fn check_outputs(&self) -> Result<()> {
        self.curve.iter().try_for_each(|path| Frame::check_path(path))?;
        let plots = || self.plot.iter().chain(&self.cumsum_plot);
        for path in plots() {
            ensure!(has_extension(path, "svg"), "{}: plots are SVG. End the name in .svg", path.display());
        }
        let outputs = || [&self.out].into_iter().chain(&self.curve).chain(plots());
        outputs().try_for_each(|path| refuse_overwriting(path, [self.data.path()]))?;
        refuse_repeated_outputs(outputs())
    }

    fn specification(&self) -> Specification {
        let mut specification = Specification::new(self.formula.clone(), &self.smooth);
        specification.order = self.order.unwrap_or(specification.order);
        (specification.roughness, specification.group) = (self.roughness, self.group.clone());
        (specification.endogenous, specification.instruments) = (self.endogenous.clone(), self.instruments.clone());
        specification.imputation = self.impute.map(|sets| imputation(sets, self.iterations, self.seed));
        specification
    }

    fn read(&self) -> Result<Data> {
        let table = read_table(&self.data)?;
        let linear_part = citygrowth_estimate::Specification::new(self.formula.clone(), Model::Pooled);
        let mut data = read_data(&table, &linear_part, self.group.as_deref())?;
        for name in [&self.smooth].into_iter().chain(&self.instruments) {
            data = data.with_numbers(name, table.column(name)?.numbers()?);
        }
        Ok(data)
    }
}

/// The defaults, but for what is given.
pub fn imputation(sets: Option<usize>, iterations: Option<usize>, seed: Option<u64>) -> Imputation {
    let mut settings = Imputation::default();
    settings.sets = sets.unwrap_or(settings.sets);
    settings.iterations = iterations.unwrap_or(settings.iterations);
    settings.seed = seed.unwrap_or(settings.seed);
    settings
}

/// The curve of all rows has an empty group.
fn curve_frame(fit: &Fit) -> Frame {
    let column = |read: fn(&Curve) -> &[f64]| fit.curves.iter().flat_map(read).copied();
    let groups = fit.curves.iter().flat_map(|curve| curve.x.iter().map(|_| curve.group.as_deref().unwrap_or("")));
    Frame::new()
        .text("group", groups)
        .numbers("x", column(|curve| &curve.x))
        .numbers("estimate", column(|curve| &curve.estimate))
        .numbers("lo95", column(|curve| &curve.lo95))
        .numbers("hi95", column(|curve| &curve.hi95))
}
