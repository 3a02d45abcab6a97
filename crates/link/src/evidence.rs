//! Weighs everything that a city and a settlement have in common.
//!
//! Each part is on the scale of log odds, and the parts add.

use crate::Place;
use crate::names::Names;
use crate::similarity::{Kind, Likeness};

/// Names this alike are evidence neither way.
const NEUTRAL_LIKENESS: f64 = 0.72;
/// Unrelated names are often this alike, so any less tells nothing more.
const CHANCE_LIKENESS: f64 = 0.5;
const LEAST_LIKENESS: f64 = 0.55;
const WEIGHT_OF_LIKENESS: f64 = 16.0;
/// Points this close may be two records of one city.
pub(crate) const SAME_CITY_KM: f64 = 15.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence {
    pub total: f64,
    pub likeness: Likeness,
    /// The settlement's population over the city's.
    size_ratio: Option<f64>,
    same_admin: Option<bool>,
    distance_km: Option<f64>,
}

impl Evidence {
    /// `peers` is how many of the country's settlements are about the city's size.
    pub fn weigh(city: (&Place, &Names), settlement: (&Place, &Names), peers: usize) -> Self {
        let likeness = Likeness::between(city.1, settlement.1);
        let positive = |place: &Place| place.population.filter(|&people| people > 0.0);
        let size_ratio = positive(city.0).zip(positive(settlement.0)).map(|(city, settlement)| settlement / city);
        let same_admin = city.1.admin.as_ref().zip(settlement.1.admin.as_ref()).and_then(|(a, b)| compare_admin(a, b));
        let distance_km = city.0.location.zip(settlement.0.location).map(|(a, b)| a.distance_km(b));
        let total = WEIGHT_OF_LIKENESS * (likeness.value.max(CHANCE_LIKENESS) - NEUTRAL_LIKENESS)
            + size_ratio.map_or(0.0, |ratio| weigh_size(ratio, peers))
            + same_admin.map_or(0.0, |same| if same { 1.5 } else { -1.5 })
            + distance_km.map_or(0.0, weigh_distance);
        Self { total, likeness, size_ratio, same_admin, distance_km }
    }

    /// Size alone links nothing: the names must have something in common, or the points be close.
    pub fn could_link(&self) -> bool {
        self.total > 0.0
            && (self.likeness.value >= LEAST_LIKENESS || self.distance_km.is_some_and(|km| km <= SAME_CITY_KM))
    }

    /// Whether the names are more alike than chance and the sizes within a factor of 2.5, with nothing against.
    pub fn is_plausible(&self) -> bool {
        self.likeness.value > CHANCE_LIKENESS
            && self.has_like_size()
            && self.same_admin != Some(false)
            && self.distance_km.is_none_or(|km| km <= 2.0 * SAME_CITY_KM)
    }

    pub fn has_like_size(&self) -> bool {
        self.size_ratio.is_some_and(|ratio| (0.4..=2.5).contains(&ratio))
    }

    /// Whether the names differ, the sizes differ widely, and no coordinates vouch for the pair.
    pub fn is_shaky(&self) -> bool {
        let is_near = self.distance_km.is_some_and(|km| km <= SAME_CITY_KM);
        !is_near && !self.is_exact() && self.size_ratio.is_some() && !self.has_like_size()
    }

    pub fn is_exact(&self) -> bool {
        self.likeness.kind == Kind::Same
    }

    pub fn score(&self) -> f64 {
        (1000.0 / (1.0 + (-self.total / 2.0).exp())).round() / 1000.0
    }

    pub fn describe(&self) -> String {
        let size = self.size_ratio.map(|ratio| format!("{ratio:.2} times the population"));
        let admin = self.same_admin.map(|same| if same { "same province" } else { "another province" }.to_owned());
        let distance = self.distance_km.map(|km| format!("{km:.0} km apart"));
        [Some(self.likeness.describe()), size, admin, distance].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

/// Agreement in size means more where few settlements are that large, and most when it is so close
/// that both sides seem to quote one census. Disagreement is forgiven up to a point, because one
/// source may count the agglomeration and the other its core.
fn weigh_size(ratio: f64, peers: usize) -> f64 {
    let gap = ratio.ln().abs();
    let rarity = (2.0 - 0.5 * (peers.max(1) as f64).ln()).max(0.0);
    let within = |spread: f64| (-0.5 * (gap / spread).powi(2)).exp();
    let same_census = (1.0 + rarity) * within(0.015) + within(0.001);
    1.0 + rarity * within(0.5) + same_census - if ratio < 1.0 { 1.1 } else { 1.4 } * gap.min(4.0)
}

fn weigh_distance(km: f64) -> f64 {
    (4.0 - 1.8 * (1.0 + (km / SAME_CITY_KM).powi(2)).ln()).max(-9.0)
}

/// `None` where one side has a code and the other a name.
fn compare_admin(a: &str, b: &str) -> Option<bool> {
    let is_code = |admin: &str| admin.len() <= 3 || admin.bytes().any(|letter| letter.is_ascii_digit());
    match (is_code(a), is_code(b)) {
        _ if a == b => Some(true),
        (false, false) => Some(a.starts_with(b) || b.starts_with(a) || strsim::normalized_levenshtein(a, b) >= 0.88),
        (true, true) => Some(false),
        _ => None,
    }
}
