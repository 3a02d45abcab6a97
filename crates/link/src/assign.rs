//! Chooses all links together, so that the total evidence is greatest.

use std::collections::{BTreeMap, BTreeSet};

use pathfinding::prelude::{Matrix, kuhn_munkres};
use rayon::prelude::*;

/// The matching works in whole numbers of this fraction of a unit of evidence.
const PRECISION: f64 = 1e6;
/// In a larger tangle of rivals, margins are bounded instead of solved for.
const LARGEST_SOLVED_AGAIN: usize = 60;

/// A settlement that a city could take, and the positive evidence for it.
pub(crate) type Bid = (usize, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Choice {
    pub settlement: usize,
    /// What the total would lose if the city could not have this place.
    pub margin: f64,
}

/// `same_place` tells two records of one place from two rivals.
pub(crate) fn assign(bids: &[Vec<Bid>], same_place: impl Fn(usize, usize) -> bool + Sync) -> Vec<Option<Choice>> {
    let solve_tangle = |cities: &Vec<usize>| -> Vec<(usize, Choice)> {
        let tangle: Vec<&[Bid]> = cities.iter().map(|&city| &bids[city][..]).collect();
        let (total, chosen) = best_matching(&tangle);
        let choice = |member: usize, settlement: usize| {
            let elsewhere: Vec<Bid> =
                tangle[member].iter().copied().filter(|&(other, _)| !same_place(settlement, other)).collect();
            let margin = if tangle.len() <= LARGEST_SOLVED_AGAIN {
                let mut barred = tangle.clone();
                barred[member] = &elsewhere;
                total - best_matching(&barred).0
            } else {
                let rivals =
                    tangle.iter().enumerate().filter(|&(rival, _)| rival != member).flat_map(|(_, bids)| *bids);
                let best_rival =
                    rivals.filter(|bid| bid.0 == settlement).chain(&elsewhere).map(|bid| bid.1).fold(0.0, f64::max);
                tangle[member].iter().find(|bid| bid.0 == settlement).map_or(0.0, |bid| bid.1) - best_rival
            };
            (cities[member], Choice { settlement, margin })
        };
        chosen.iter().enumerate().filter_map(|(member, settlement)| Some(choice(member, (*settlement)?))).collect()
    };
    let mut choices = vec![None; bids.len()];
    for (city, choice) in tangles(bids).par_iter().flat_map_iter(solve_tangle).collect::<Vec<_>>() {
        choices[city] = Some(choice);
    }
    choices
}

/// Groups of cities that compete, directly or through others, for settlements.
fn tangles(bids: &[Vec<Bid>]) -> Vec<Vec<usize>> {
    let mut wanted_by: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (city, bids) in bids.iter().enumerate() {
        bids.iter().for_each(|&(settlement, _)| wanted_by.entry(settlement).or_default().push(city));
    }
    let mut placed = vec![false; bids.len()];
    let mut tangles = Vec::new();
    for first in 0..bids.len() {
        let (mut tangle, mut waiting) = (Vec::new(), vec![first]);
        while let Some(city) = waiting.pop() {
            if !std::mem::replace(&mut placed[city], true) {
                tangle.push(city);
                waiting.extend(bids[city].iter().filter_map(|(settlement, _)| wanted_by.remove(settlement)).flatten());
            }
        }
        tangle.sort_unstable();
        tangles.extend((!tangle.is_empty()).then_some(tangle));
    }
    tangles
}

/// The greatest total evidence, and each city's settlement in it.
fn best_matching(bids: &[&[Bid]]) -> (f64, Vec<Option<usize>>) {
    let settlements: BTreeSet<usize> = bids.iter().copied().flatten().map(|&(settlement, _)| settlement).collect();
    let settlements: Vec<usize> = settlements.into_iter().collect();
    let mut gains = Matrix::new(bids.len(), settlements.len().max(bids.len()), 0i64);
    for (city, bids) in bids.iter().enumerate() {
        for &(settlement, evidence) in *bids {
            gains[(city, settlements.partition_point(|&other| other < settlement))] =
                (evidence * PRECISION).ceil() as i64;
        }
    }
    let (total, columns) = kuhn_munkres(&gains);
    let chosen =
        columns.iter().enumerate().map(|(city, &column)| (gains[(city, column)] > 0).then(|| settlements[column]));
    (total as f64 / PRECISION, chosen.collect())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn no_record_is_stranded_by_a_greedy_choice() {
        let choices = assign(&[vec![(0, 0.95), (1, 0.94)], vec![(0, 0.93), (1, 0.01)]], |a, b| a == b);
        assert_eq!(choices.iter().map(|choice| choice.unwrap().settlement).collect::<Vec<_>>(), [1, 0]);
    }

    fn best_by_trying_all(bids: &[Vec<Bid>], taken: u32) -> f64 {
        let Some((first, rest)) = bids.split_first() else { return 0.0 };
        let free = first.iter().filter(|(settlement, _)| taken >> settlement & 1 == 0);
        free.map(|(settlement, gain)| gain + best_by_trying_all(rest, taken | 1 << settlement))
            .fold(best_by_trying_all(rest, taken), f64::max)
    }

    #[test]
    fn the_total_is_the_greatest_possible() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
        for _ in 0..200 {
            let mut bids_of_one =
                || (0..6).map(|place| (place, random.random_range(-10.0..5.0))).filter(|bid| bid.1 > 0.0).collect();
            let bids: Vec<Vec<Bid>> = (0..5).map(|_| bids_of_one()).collect();
            let gain = |(choice, bids): (Option<Choice>, &Vec<Bid>)| {
                Some(bids.iter().find(|bid| Some(bid.0) == choice.map(|c| c.settlement))?.1)
            };
            let total: f64 = assign(&bids, |a, b| a == b).into_iter().zip(&bids).filter_map(gain).sum();
            assert!((total - best_by_trying_all(&bids, 0)).abs() < 1e-4);
        }
    }
}
