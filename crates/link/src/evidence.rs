//! Weighs everything that a city and a settlement have in common.
//!
//! Each part is on the scale of log odds, and the parts add.

use crate::Place;
use crate::names::Names;
use crate::similarity::{Kind, Likeness};

/// Names this alike are evidence neither way.
const NEUTRAL_LIKENESS: f64 = 0.72;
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
        let total = WEIGHT_OF_LIKENESS * (likeness.value.max(0.35) - NEUTRAL_LIKENESS)
            + size_ratio.map_or(0.0, |ratio| weigh_size(ratio, peers))
            + same_admin.map_or(0.0, |same| if same { 1.5 } else { -1.5 })
            + distance_km.map_or(0.0, weigh_distance);
        Self { total, likeness, size_ratio, same_admin, distance_km }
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

/// Agreement in size means more where few settlements are that large. Disagreement is forgiven up
/// to a point, because one source may count the agglomeration and the other its core.
fn weigh_size(ratio: f64, peers: usize) -> f64 {
    let gap = ratio.ln().abs();
    let rarity = (2.0 - 0.5 * (peers.max(1) as f64).ln()).max(0.0);
    1.0 + rarity * (-gap * gap / 0.5).exp() - 1.4 * gap.min(4.0)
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
