use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use citygrowth_table::Frame;
use citygrowth_weights::{Location, Neighbourhood, Scheme, Weights};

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

/// A row per pair, and a summary. One period with an empty name stands for no periods.
pub fn frame(periods: &Periods, scheme: &Scheme) -> Result<(Frame, String)> {
    let all_pairs: usize = periods.values().map(|(ids, _)| ids.len() * ids.len()).sum();
    if scheme.neighbourhood == Neighbourhood::All && all_pairs > MOST_PAIRS_WRITTEN {
        bail!(
            "weights among all points would be {} rows, and the limit is {}. Give a number of neighbours or a distance band",
            count(all_pairs),
            count(MOST_PAIRS_WRITTEN)
        );
    }
    let (mut pairs, mut islands) = (Vec::new(), Vec::new());
    for (period, (ids, locations)) in periods {
        let in_period = if period.is_empty() { String::new() } else { format!(" in {period}") };
        let weights = Weights::from_locations(ids, locations, scheme).with_context(|| format!("weights{in_period}"))?;
        pairs.extend(
            (0..ids.len())
                .flat_map(|from| weights.row(from).map(move |(to, weight)| (period, ids[from], ids[to], weight))),
        );
        islands.extend(weights.islands().map(|island| format!("{}{in_period}", ids[island])));
    }
    let named = islands.iter().take(8).cloned().collect::<Vec<_>>().join(", ");
    let more = if islands.len() > 8 { ", ..." } else { "" };
    console::warn(
        (!islands.is_empty())
            .then(|| format!("{} point(s) have no neighbour, and so no weights: {named}{more}", islands.len())),
    );
    let frame = Frame::new()
        .text("from", pairs.iter().map(|pair| pair.1))
        .text("to", pairs.iter().map(|pair| pair.2))
        .numbers("weight", pairs.iter().map(|pair| pair.3));
    let summary = format!("Weights: {} pairs", count(pairs.len()));
    Ok(if periods.contains_key("") {
        (frame, summary)
    } else {
        (frame.text("period", pairs.iter().map(|pair| pair.0)), format!("{summary} in {} periods", periods.len()))
    })
}
