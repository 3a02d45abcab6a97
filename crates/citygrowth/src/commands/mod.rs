//! One module per command: its arguments, and what it does with them.

mod backtest;
mod compare;
mod completions;
mod concentration;
#[cfg(test)]
mod examples;
mod fit;
mod forecast;
mod growth_model;
mod init;
mod lecz;
mod link;
mod merge;
mod model_data;
mod panel;
mod report;
mod run;
mod simulate;
mod tables;
mod weights;
mod zonal;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    Run(Box<run::Run>),
    Init(init::Init),
    Completions(completions::Completions),
    Link(Box<link::Link>),
    Zonal(Box<zonal::Zonal>),
    Merge(merge::Merge),
    Lecz(Box<lecz::Lecz>),
    Tables(tables::Tables),
    Panel(Box<panel::Panel>),
    Weights(Box<weights::Weights>),
    Fit(Box<fit::Fit>),
    Compare(compare::Compare),
    Forecast(Box<forecast::Forecast>),
    Backtest(Box<backtest::Backtest>),
    Report(report::Report),
    Concentration(Box<concentration::Concentration>),
    Simulate(simulate::Simulate),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Run(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Link(command) => command.run(),
            Self::Zonal(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Lecz(command) => command.run(),
            Self::Tables(command) => command.run(),
            Self::Panel(command) => command.run(),
            Self::Weights(command) => command.run(),
            Self::Fit(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Forecast(command) => command.run(),
            Self::Backtest(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Concentration(command) => command.run(),
            Self::Simulate(command) => command.run(),
        }
    }
}
