//! The embedded coastlines, from Natural Earth.

use citygrowth_plot::{Feature, Map};

const OUTLINES: &str = include_str!("../assets/coastlines.txt");

pub const CREDIT: &str =
    "Coastlines, lakes and borders: Natural Earth (public domain), simplified. They imply no view on any boundary";

pub fn around(places: impl IntoIterator<Item = (f64, f64)>) -> Map {
    OUTLINES.lines().filter_map(outline).fold(Map::around(places), |map, (feature, points)| map.with(feature, &points))
}

/// A line is a kind, then steps east and north in hundredths of a degree.
fn outline(line: &str) -> Option<(Feature, Vec<(f64, f64)>)> {
    let (kind, steps) = line.split_once(' ')?;
    let feature = match kind {
        "land" => Feature::Land,
        "lake" => Feature::Lake,
        "border" => Feature::Border,
        _ => return None,
    };
    let steps: Vec<f64> = steps.split(' ').map(|step| step.parse().ok()).collect::<Option<_>>()?;
    let points = steps.chunks_exact(2).scan((0.0, 0.0), |at, step| {
        *at = (at.0 + step[0], at.1 + step[1]);
        Some((at.0 / 100.0, at.1 / 100.0))
    });
    Some((feature, points.collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cities_are_on_land_and_seas_are_not() {
        let rings: Vec<_> = OUTLINES.lines().filter_map(outline).filter(|(kind, _)| *kind != Feature::Border).collect();
        let is_land = |(x, y): (f64, f64)| {
            let crosses = |edge: &&[(f64, f64)]| {
                let (a, b) = (edge[0], edge[1]);
                (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0)
            };
            rings.iter().flat_map(|(_, ring)| ring.windows(2)).filter(crosses).count() % 2 == 1
        };
        let (kano, bogota, antananarivo) = ((8.52, 12.0), (-74.08, 4.6), (47.53, -18.91));
        let (caspian, victoria, atlantic) = ((50.5, 42.0), (33.0, -1.2), (-30.0, 10.0));
        assert_eq!([kano, bogota, antananarivo].map(is_land), [true; 3]);
        assert_eq!([caspian, victoria, atlantic].map(is_land), [false; 3]);
    }
}
