//! The `citygrowth` program: arguments, configuration, stages and progress.

mod commands;
mod config;
mod console;
mod files;
mod run;
mod sample;
mod shards;
mod stages;

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::Parser;

// Tables are many short strings, on which the system's allocator spends a fifth of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Cities, their ecozones and their growth, from records and grids to forecasts.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    /// Threads to use; by default, one per core. Results do not depend on it
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

const AFTER_HELP: &str = "\
Start with the built-in sample:
  citygrowth run --out out

Options for one file follow its path, after commas:
  tables  towns.xlsx,sheet=Data,name=TOWN    (sheet, header, encoding, separator, decimal, or a column's role)
  layers  people.tif,band=2,nodata=-9999     (band, layer, crs, nodata, missing, scale, encoding)";

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

fn main() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get)).build_global();
    // A library may panic on a damaged file, and its caller turn that into an error. Any other panic is reported below.
    std::panic::set_hook(Box::new(|panic| drop(FIRST_PANIC.set(panic.to_string()))));
    let finished = catch_unwind(AssertUnwindSafe(|| pool.map_err(Into::into).and_then(|()| command.run())));
    let defect = |_| {
        Err(anyhow::anyhow!(
            "a defect in citygrowth, which please report: {}",
            FIRST_PANIC.get().map_or("", String::as_str)
        ))
    };
    match finished.unwrap_or_else(defect) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::error(&error);
            ExitCode::FAILURE
        }
    }
}
