//! Checks that shards make up one whole run, and puts their rows back in the outlines' order.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use citygrowth_table::{Frame, TableSource, Values};
use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use super::ShardFile;

/// A message lists no more files or faults than this.
const MOST_LISTED: usize = 20;

/// The table that `zonal` writes without `--shard`.
pub fn merge(sources: &[TableSource]) -> Result<Frame> {
    let read: Vec<Result<ShardFile>> = sources.par_iter().map(ShardFile::read).collect();
    let faults: Vec<String> = read.iter().filter_map(|shard| Some(format!("{:#}", shard.as_ref().err()?))).collect();
    ensure!(faults.is_empty(), "{}", listed(&faults, "\n  "));
    let shards: Vec<ShardFile> = read.into_iter().flatten().collect();
    let names: Vec<String> = sources.iter().map(|source| source.path().display().to_string()).collect();
    check_alike(&shards, &names)?;
    check_complete(&shards, &names)?;
    join(&shards)
}

fn check_alike(shards: &[ShardFile], names: &[String]) -> Result<()> {
    let describe = |shard: &ShardFile| {
        let columns: Vec<&str> = shard.frame.columns().iter().map(|(name, _)| name.as_str()).collect();
        let mut traits = shard.identity.clone();
        traits.insert("number of outlines".into(), shard.total.to_string());
        traits.insert("number of shards".into(), shard.shard.count().to_string());
        traits.insert("columns".into(), columns.join(","));
        traits
    };
    let traits: Vec<IndexMap<String, String>> = shards.iter().map(describe).collect();
    let mut differences = Vec::new();
    for key in traits.iter().flat_map(IndexMap::keys).collect::<IndexSet<_>>() {
        let mut groups: IndexMap<&str, Vec<String>> = IndexMap::new();
        for (traits, name) in traits.iter().zip(names) {
            groups.entry(traits.get(key).map_or("none", String::as_str)).or_default().push(name.clone());
        }
        // The odd ones out come first.
        groups.sort_by(|_, a, _, b| a.len().cmp(&b.len()));
        let groups: Vec<String> =
            groups.iter().map(|(value, names)| format!("{value} in {}", listed(names, ", "))).collect();
        differences.extend((groups.len() > 1).then(|| format!("\n  {key}: {}", listed(&groups, "; "))));
    }
    ensure!(
        differences.is_empty(),
        "the shards are not from one run. Run the odd ones again, with the inputs and options of the rest. They differ in:{}",
        differences.concat()
    );
    Ok(())
}

fn check_complete(shards: &[ShardFile], names: &[String]) -> Result<()> {
    let count = shards.first().context("there are no shards to merge")?.shard.count();
    let mut given: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    shards.iter().zip(names).for_each(|(file, name)| given.entry(file.shard.number()).or_default().push(name.clone()));
    let mut faults: Vec<String> = Vec::new();
    let missing: Vec<String> =
        (1..=count).filter(|number| !given.contains_key(number)).map(|number| format!("{number}/{count}")).collect();
    if !missing.is_empty() {
        faults.push(format!(
            "{} shard(s) are missing: {}. Run them, and give every file",
            missing.len(),
            listed(&missing, ", ")
        ));
    }
    for (number, names) in given.iter().filter(|(_, names)| names.len() > 1) {
        faults.push(format!("shard {number}/{count} is repeated: {}. Give it once", listed(names, ", ")));
    }
    ensure!(faults.is_empty(), "{}", listed(&faults, "\n  "));
    Ok(())
}

fn join(shards: &[ShardFile]) -> Result<Frame> {
    let mut rows: Vec<(usize, usize)> =
        shards.iter().flat_map(|shard| shard.positions.iter().copied()).zip(0..).collect();
    rows.sort_unstable();
    ensure!(
        rows.iter().map(|(position, _)| *position).eq(0..shards[0].total),
        "the shards divided the outlines in different ways, so some are lost or repeated. Run them all with one installation of citygrowth and PROJ"
    );
    let order: Vec<Option<usize>> = rows.into_iter().map(|(_, row)| Some(row)).collect();
    let mut frame = Frame::new();
    for (index, (name, first)) in shards[0].frame.columns().iter().enumerate() {
        let mut all = first.clone();
        for shard in &shards[1..] {
            match (&mut all, shard.frame.columns().get(index).map(|(_, values)| values)) {
                (Values::Text(all), Some(Values::Text(more))) => all.extend_from_slice(more),
                (Values::Number(all), Some(Values::Number(more))) => all.extend(more),
                (Values::Integer(all), Some(Values::Integer(more))) => all.extend(more),
                _ => bail!("shard {} has other values in `{name}` than the rest. Run it again", shard.shard),
            }
        }
        frame = frame.with(name, all.select(&order));
    }
    Ok(frame)
}

fn listed(items: &[String], separator: &str) -> String {
    let shown = items[..items.len().min(MOST_LISTED)].join(separator);
    if items.len() > MOST_LISTED { format!("{shown} and {} more", items.len() - MOST_LISTED) } else { shown }
}
