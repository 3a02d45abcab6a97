//! From candidates and evidence to a verdict on each city.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use crate::assign::{Bid, Choice, assign};
use crate::evidence::{Evidence, SAME_CITY_KM};
use crate::index::CountryIndex;
use crate::names::Names;
use crate::{Candidate, Decision, Error, Link, Place, Status};

/// The least evidence on which a link is accepted.
const ACCEPTED: f64 = 0.5;
/// With less than this lead over another choice, it is a tie.
const TIED: f64 = 0.1;
/// With less evidence or lead than this, an accepted link is also listed for review.
const COMFORTABLE: f64 = 1.5;
/// With less evidence than this for any candidate, a city is unmatched.
const WORTH_REVIEW: f64 = -3.0;
const CANDIDATES_LISTED: usize = 5;

/// Links each city to at most one settlement, and each settlement to at most one city.
///
/// The result has a link per city, and does not depend on the order of either list.
///
/// # Panics
/// If a decision gives a position that is not in the lists.
pub fn link(cities: &[Place], gazetteer: &[Place], decisions: &[Decision]) -> Result<Vec<Link>, Error> {
    let settled = Settled::new(cities, gazetteer, decisions)?;
    let (city_order, settlement_order) = (order_by_id(cities), order_by_id(gazetteer));
    let rank = inverse(&settlement_order);
    let weighed = weigh_candidates(cities, gazetteer, &settlement_order, &rank, &settled);

    let bids_of = |&city: &usize| -> Vec<Bid> {
        let is_open = |(settlement, evidence): &&(usize, Evidence)| {
            evidence.could_link() && !settled.owners.contains_key(settlement)
        };
        let open = weighed[city].iter().filter(|_| !settled.answers.contains_key(&city)).filter(is_open);
        open.take(2 * CANDIDATES_LISTED).map(|(settlement, evidence)| (rank[*settlement], evidence.total)).collect()
    };
    let same_place = |a: usize, b: usize| is_same_place(gazetteer, settlement_order[a], settlement_order[b]);
    let by_rank = assign(&city_order.iter().map(bids_of).collect::<Vec<_>>(), same_place);
    let in_gazetteer = |choice: Choice| Choice { settlement: settlement_order[choice.settlement], ..choice };
    let choices: Vec<Option<Choice>> =
        inverse(&city_order).into_iter().map(|place| by_rank[place].map(in_gazetteer)).collect();

    let mut owners = settled.owners.clone();
    owners.extend(
        choices
            .iter()
            .enumerate()
            .filter_map(|(city, choice)| Some((choice.filter(|choice| choice.margin >= TIED)?.settlement, city))),
    );
    let is_open = |city: &usize| !settled.answers.contains_key(city) && choices[*city].is_none();
    let last_left = by_elimination((0..cities.len()).filter(is_open), &weighed, &choices, &owners);
    owners.extend(last_left.iter().map(|(&city, &(settlement, _))| (settlement, city)));
    let judge = Judge { cities, gazetteer, owners, last_left };
    let verdict = |city: usize| match settled.answers.get(&city) {
        Some(&answer) => by_the_user(answer),
        None => judge.verdict(city, &weighed[city], choices[city]),
    };
    Ok((0..cities.len()).into_par_iter().map(verdict).collect())
}

/// The user's decisions, checked against each other.
#[derive(Default)]
struct Settled {
    answers: HashMap<usize, Option<usize>>,
    owners: HashMap<usize, usize>,
    rejected: HashSet<(usize, usize)>,
}

impl Settled {
    fn new(cities: &[Place], gazetteer: &[Place], decisions: &[Decision]) -> Result<Self, Error> {
        let mut settled = Self::default();
        for &decision in decisions {
            let (city, answer) = match decision {
                Decision::Accept(city, settlement) => (city, Some(settlement)),
                Decision::NoMatch(city) => (city, None),
                Decision::Reject(city, settlement) => {
                    settled.rejected.insert((city, settlement));
                    continue;
                }
            };
            let also_rejected =
                answer.is_some_and(|settlement| decisions.contains(&Decision::Reject(city, settlement)));
            if also_rejected || *settled.answers.entry(city).or_insert(answer) != answer {
                return Err(Error::Contradiction(cities[city].id.clone()));
            }
            if let Some(settlement) = answer
                && let Some(other) = settled.owners.insert(settlement, city).filter(|&other| other != city)
            {
                return Err(Error::SettlementTaken(
                    cities[other].id.clone(),
                    cities[city].id.clone(),
                    gazetteer[settlement].id.clone(),
                ));
            }
        }
        Ok(settled)
    }
}

fn order_by_id(places: &[Place]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_key(|&index| (&places[index].id, &places[index].name));
    order
}

fn inverse(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    places
}

/// Each city's candidates, best first.
fn weigh_candidates(
    cities: &[Place],
    gazetteer: &[Place],
    order: &[usize],
    rank: &[usize],
    settled: &Settled,
) -> Vec<Vec<(usize, Evidence)>> {
    let mut members: HashMap<&str, Vec<usize>> =
        cities.iter().flat_map(|city| &city.countries).map(|code| (&code[..], Vec::new())).collect();
    for &settlement in order {
        for code in &gazetteer[settlement].countries {
            members.entry(code).and_modify(|members| members.push(settlement));
        }
    }
    let is_needed = |settlement: &Place| settlement.countries.iter().any(|code| members.contains_key(&code[..]));
    let names: Vec<Names> =
        gazetteer.par_iter().map(|place| if is_needed(place) { Names::of(place) } else { Names::default() }).collect();
    let indexes: HashMap<&str, CountryIndex> =
        members.par_iter().map(|(&code, members)| (code, CountryIndex::new(members, gazetteer, &names))).collect();
    let weigh = |scratch: &mut Vec<u8>, (position, city): (usize, &Place)| {
        let (city_names, mut found, mut peers) = (Names::of(city), Vec::new(), 0);
        for index in city.countries.iter().map(|code| &indexes[&code[..]]) {
            index.add_candidates(city, &city_names, scratch, &mut found);
            peers += index.peers(city);
        }
        found.sort_unstable_by_key(|&settlement| rank[settlement]);
        found.dedup();
        found.retain(|&settlement| !settled.rejected.contains(&(position, settlement)));
        let weigh_one = |settlement: usize| {
            (settlement, Evidence::weigh((city, &city_names), (&gazetteer[settlement], &names[settlement]), peers))
        };
        let mut weighed: Vec<(usize, Evidence)> = found.into_iter().map(weigh_one).collect();
        weighed.sort_by(|a, b| b.1.total.total_cmp(&a.1.total));
        weighed
    };
    cities.par_iter().enumerate().map_init(Vec::new, weigh).collect()
}

fn is_same_place(gazetteer: &[Place], a: usize, b: usize) -> bool {
    a == b
        || gazetteer[a].location.zip(gazetteer[b].location).is_some_and(|(a, b)| a.distance_km(b) <= SAME_CITY_KM / 3.0)
}

/// Gives a city the one plausible settlement of about its size that no other city has or could have.
fn by_elimination(
    open: impl Iterator<Item = usize>,
    weighed: &[Vec<(usize, Evidence)>],
    choices: &[Option<Choice>],
    owners: &HashMap<usize, usize>,
) -> HashMap<usize, (usize, Evidence)> {
    let chosen: HashSet<usize> =
        choices.iter().flatten().map(|choice| choice.settlement).chain(owners.keys().copied()).collect();
    let mut claims: HashMap<usize, Vec<(usize, Evidence)>> = HashMap::new();
    for city in open {
        let mut free = weighed[city]
            .iter()
            .filter(|(settlement, evidence)| evidence.has_like_size() && !chosen.contains(settlement));
        if let (Some(&(settlement, evidence)), None) = (free.next(), free.next()) {
            claims.entry(settlement).or_default().extend(evidence.is_plausible().then_some((city, evidence)));
        }
    }
    let uncontested = claims.into_iter().filter(|(_, claims)| claims.len() == 1);
    uncontested.map(|(settlement, claims)| (claims[0].0, (settlement, claims[0].1))).collect()
}

fn by_the_user(answer: Option<usize>) -> Link {
    let (status, reason) = match answer {
        Some(_) => (Status::Manual, "accepted in review"),
        None => (Status::Unmatched, "marked in review as having no match"),
    };
    Link {
        status,
        settlement: answer,
        score: answer.map(|_| 1.0),
        reason: reason.into(),
        doubtful: false,
        candidates: Vec::new(),
    }
}

struct Judge<'a> {
    cities: &'a [Place],
    gazetteer: &'a [Place],
    /// The city that each linked settlement went to.
    owners: HashMap<usize, usize>,
    /// The links made by elimination, by city.
    last_left: HashMap<usize, (usize, Evidence)>,
}

impl Judge<'_> {
    fn verdict(&self, city: usize, weighed: &[(usize, Evidence)], choice: Option<Choice>) -> Link {
        let candidates = self.list(city, weighed);
        if let Some(&(settlement, evidence)) = self.last_left.get(&city) {
            let (score, reason) =
                (Some(evidence.score()), evidence.describe() + "; the only settlement of about its size that is left");
            return Link {
                status: Status::Fuzzy,
                settlement: Some(settlement),
                score,
                reason,
                doubtful: true,
                candidates,
            };
        }
        let chosen = choice.and_then(|choice| {
            Some((choice, weighed.iter().find(|(settlement, _)| *settlement == choice.settlement)?.1))
        });
        let undecided = |status: Status, reason: String, candidates: Vec<Candidate>| Link {
            status,
            settlement: None,
            score: candidates.first().map(|best| best.score),
            reason,
            doubtful: true,
            candidates,
        };
        let Some(&(best, best_evidence)) = weighed.first() else {
            return undecided(Status::Unmatched, "no settlement of its country resembles it".into(), candidates);
        };
        let best_in_words = format!("`{}` ({})", self.gazetteer[best].name, best_evidence.describe());
        match chosen {
            Some((choice, evidence)) if evidence.total >= ACCEPTED && choice.margin >= TIED => {
                let elsewhere =
                    weighed.iter().find(|(other, _)| !is_same_place(self.gazetteer, choice.settlement, *other));
                let rival =
                    elsewhere.filter(|(_, other)| other.total > evidence.total - COMFORTABLE && other.could_link());
                let close_to = rival.map(|(rival, _)| {
                    format!("; close to `{}` ({})", self.gazetteer[*rival].name, self.gazetteer[*rival].id)
                });
                Link {
                    status: if evidence.is_exact() { Status::Exact } else { Status::Fuzzy },
                    settlement: Some(choice.settlement),
                    score: Some(evidence.score()),
                    doubtful: rival.is_some() || choice.margin < COMFORTABLE || evidence.is_shaky(),
                    reason: evidence.describe() + &close_to.unwrap_or_default(),
                    candidates,
                }
            }
            _ if best_evidence.total < WORTH_REVIEW => {
                undecided(Status::Unmatched, format!("nothing is closer than {best_in_words}"), candidates)
            }
            _ => {
                let reason = match self.other_owner(city, best) {
                    Some(owner) => format!("{best_in_words} went to `{}`", owner.name),
                    None if best_evidence.could_link() && best_evidence.total >= ACCEPTED => {
                        format!("a tie: {best_in_words} is no better than another choice")
                    }
                    None => format!("too little evidence for {best_in_words}"),
                };
                undecided(Status::Review, reason, candidates)
            }
        }
    }

    fn other_owner(&self, city: usize, settlement: usize) -> Option<&Place> {
        self.owners.get(&settlement).filter(|&&owner| owner != city).map(|&owner| &self.cities[owner])
    }

    /// Free settlements come before those that other cities have, except for the likeliest of those.
    fn list(&self, city: usize, weighed: &[(usize, Evidence)]) -> Vec<Candidate> {
        let is_free = |settlement: usize| self.other_owner(city, settlement).is_none();
        let contested = weighed.iter().find(|(settlement, evidence)| evidence.could_link() && !is_free(*settlement));
        let (mut listed, taken): (Vec<_>, Vec<_>) = weighed
            .iter()
            .partition(|(settlement, _)| is_free(*settlement) || contested.is_some_and(|found| found.0 == *settlement));
        listed.extend(taken);
        let describe = |&(settlement, evidence): &(usize, Evidence)| {
            let owner = self.other_owner(city, settlement).map(|owner| format!("; linked to `{}`", owner.name));
            Candidate { settlement, score: evidence.score(), reason: evidence.describe() + &owner.unwrap_or_default() }
        };
        listed.into_iter().take(CANDIDATES_LISTED).map(describe).collect()
    }
}
