use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use citygrowth_plot::Chart;
use citygrowth_simulate::{Period, Role, Scenario, Stage, ZoneState, simulate};
use citygrowth_table::Frame;
use clap::Args;

use crate::config::read_toml;
use crate::console::{self, count};
use crate::files::{check_table_output, refuse_overwriting, write_text};

const AFTER_HELP: &str = "\
Examples:
  citygrowth simulate --out run.csv --plots plots
  citygrowth simulate config/scenarios/income-link.toml --out cycles.csv

The default parameters are citygrowth's own calibration, and describe no real city.";

const PLOTTED: [&str; 6] = ["population", "employment", "unemployment_rate", "wage", "land_price", "infrastructure"];

/// Simulate long-run change among the zones of one city
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Simulate {
    /// A TOML file; by default, a built-in city of four zones
    scenario: Option<PathBuf>,
    /// The table, with a row per period and zone
    #[arg(long, value_name = "F")]
    out: PathBuf,
    /// A folder for SVG plots of the stages and the main variables
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
}

impl Simulate {
    pub fn run(self) -> Result<()> {
        let source = self.scenario.as_deref();
        check_table_output(&self.out, source)?;
        let scenario: Scenario = source.map(read_toml).transpose()?.unwrap_or_default();
        let periods = console::with_spinner("Simulating", || simulate(&scenario))
            .with_context(|| source.unwrap_or(Path::new("the built-in scenario")).display().to_string())?;
        frame(&scenario, &periods).write(&self.out)?;
        if let Some(folder) = &self.plots {
            for (name, chart) in charts(&scenario, &periods) {
                let path = folder.join(format!("{name}.svg"));
                refuse_overwriting(&path, source)?;
                write_text(&path, &chart.to_svg())?;
            }
        }
        console::say(format!("Simulated {} periods of {} zones", count(periods.len()), count(scenario.zones.len())));
        console::say(format!(
            "  stages: {}",
            console::tally(periods.iter().map(|period| period.stage.name())).join(", ")
        ));
        Ok(())
    }
}

fn frame(scenario: &Scenario, periods: &[Period]) -> Frame {
    let rows = || periods.iter().flat_map(|period| (0..period.zones.len()).map(move |zone| (period, zone)));
    let keys = Frame::new()
        .integers("period", rows().map(|(period, _)| period.number as i64))
        .text("zone", rows().map(|(_, zone)| &scenario.zones[zone].name))
        .text("stage", rows().map(|(period, _)| period.stage.name()));
    let mut variables: Vec<_> = ZoneState::variables().collect();
    variables.sort_by_key(|(name, _)| !PLOTTED.contains(name));
    variables
        .into_iter()
        .fold(keys, |frame, (name, read)| frame.numbers(name, rows().map(|(period, zone)| read(&period.zones[zone]))))
}

fn charts(scenario: &Scenario, periods: &[Period]) -> Vec<(&'static str, Chart)> {
    let mut charts = Vec::new();
    for (name, read) in ZoneState::variables().filter(|(name, _)| PLOTTED.contains(name)) {
        let words = name.replace('_', " ");
        let mut chart = Chart::new(format!("Simulated {words} by zone"), "period", words);
        for (index, zone) in scenario.zones.iter().enumerate() {
            chart =
                chart.line(&zone.name, periods.iter().map(|period| (period.number as f64, read(&period.zones[index]))));
        }
        charts.push((name, chart));
    }

    let in_core = |period: &Period| {
        let cores = period.zones.iter().zip(&scenario.zones).filter(|(_, zone)| zone.role == Role::Core);
        (period.number as f64, cores.map(|(state, _)| state.population).sum())
    };
    let mut chart = Chart::new("Simulated stages of urban development", "period", "population of the core");
    for stage in std::collections::BTreeSet::<Stage>::from_iter(periods.iter().map(|period| period.stage)) {
        chart = chart.points(stage.name(), periods.iter().filter(|period| period.stage == stage).map(in_core));
    }
    charts.push(("stages", chart));
    charts
}
