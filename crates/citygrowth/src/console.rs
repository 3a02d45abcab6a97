//! Summaries to standard output; progress and warnings to standard error.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A closed pipe is no reason to abandon results that go to files.
pub fn say(text: impl Display) {
    writeln!(stdout(), "{text}").ok();
}

/// The warnings shown since [`take_warnings`] was last called.
static SHOWN: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        writeln!(stderr(), "warning: {warning}").ok();
        SHOWN.lock().unwrap_or_else(PoisonError::into_inner).push(warning.to_string());
    }
}

pub fn take_warnings() -> Vec<String> {
    std::mem::take(&mut SHOWN.lock().unwrap_or_else(PoisonError::into_inner))
}

pub fn error(error: &anyhow::Error) {
    writeln!(stderr(), "error: {error:#}").ok();
}

/// Runs `work` under a bar, which is drawn only on a terminal.
pub fn with_progress<T>(task: &'static str, work: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1).with_style(style).with_message(task).with_finish(ProgressFinish::AndClear);
    bar.tick();
    work(&|done, total| {
        bar.set_length(total);
        bar.set_position(done);
    })
}

/// Runs `work`, whose length is not known, beside a spinner that is drawn only on a terminal.
pub fn with_spinner<T>(task: &'static str, work: impl FnOnce() -> T) -> T {
    let spinner = ProgressBar::new_spinner().with_message(task).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(std::time::Duration::from_millis(120));
    work()
}

/// Rounded, with commas between thousands.
pub fn amount(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value <= -0.5 { "-" } else { "" }, groups.join(","))
}

pub fn count(value: usize) -> String {
    amount(value as f64)
}

/// How often each word occurs, the commonest first: "12 exact, 3 fuzzy".
pub fn tally<T: Display + Ord>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    let mut counts = std::collections::BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_insert(0) += 1);
    let mut counts: Vec<(T, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|(_, times)| std::cmp::Reverse(*times));
    counts.into_iter().map(|(item, times)| format!("{} {item}", count(times))).collect()
}

/// The first few of a list.
pub fn some_of(items: &[String]) -> String {
    const NAMED: usize = 8;
    items[..items.len().min(NAMED)].join(", ") + if items.len() > NAMED { ", ..." } else { "" }
}
