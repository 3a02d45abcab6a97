use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use citygrowth_weights::{Location, Neighbourhood, Scheme, Weights};

use super::weights_file::{Block, write_blocks};
use crate::console::{self, count};

/// Rows beyond this are too many to be a useful table.
const MOST_PAIRS_WRITTEN: usize = 30_000_000;

/// The ids and locations of the points in each period.
pub type Periods<'a> = BTreeMap<String, (Vec<&'a str>, Vec<Location>)>;

pub fn scheme(power: f64, neighbours: Option<usize>, within_km: Option<f64>, min_distance_km: f64) -> Result<Scheme> {
    let mut scheme = Scheme::default();
    (scheme.power, scheme.min_distance_km) = (power, min_distance_km);
    scheme.neighbourhood = match (neighbours, within_km) {
        (None, None) => Neighbourhood::All,
        (Some(count), None) => Neighbourhood::Nearest(count),
        (None, Some(km)) => Neighbourhood::Within(km),
        _ => bail!("weights take a number of neighbours or a distance band, not both"),
    };
    scheme.check()?;
    Ok(scheme)
}

/// Writes the weights of every period, and returns a summary. One period with an empty name stands for no periods.
pub fn write(periods: &Periods, scheme: &Scheme, path: &Path) -> Result<String> {
    let all_pairs: usize = periods.values().map(|(ids, _)| ids.len() * ids.len()).sum();
    if scheme.neighbourhood == Neighbourhood::All && all_pairs > MOST_PAIRS_WRITTEN {
        bail!(
            "weights among all points would be {} rows, and the limit is {}. Give a number of neighbours or a distance band",
            count(all_pairs),
            count(MOST_PAIRS_WRITTEN)
        );
    }
    let (mut blocks, mut islands) = (Vec::new(), Vec::new());
    for (period, (ids, locations)) in periods {
        let in_period = if period.is_empty() { String::new() } else { format!(" in {period}") };
        let weights = Weights::from_locations(ids, locations, scheme).with_context(|| format!("weights{in_period}"))?;
        islands.extend(weights.islands().map(|island| format!("{}{in_period}", ids[island])));
        blocks.push(Block { period, ids, weights });
    }
    console::warn((!islands.is_empty()).then(|| {
        format!("{} point(s) have no neighbour, and so no weights: {}", islands.len(), console::some_of(&islands))
    }));
    write_blocks(&blocks, path)?;
    let pairs = count(blocks.iter().map(|block| block.weights.pair_count()).sum());
    let spread = if periods.contains_key("") { String::new() } else { format!(" in {} periods", periods.len()) };
    Ok(format!("Weights: {pairs} pairs{spread}"))
}
