//! Cases small enough to do by hand.

use citygrowth_concentration::{Series, measure};

fn cities(records: &[&[(i32, f64)]]) -> Vec<Series> {
    records.iter().map(|city| Series::new(city.iter().copied()).unwrap()).collect()
}

#[test]
fn shares_count_the_cities_whose_records_span_the_year() {
    let cities = cities(&[
        &[(2010, 1600.0), (1990, 400.0)],
        &[(2000, 750.0)],
        &[(2000, 2450.0), (2010, 2500.0)],
        &[(2010, 9.0)],
    ]);
    let found = measure(&cities, 2000, 750.0).unwrap();
    assert_eq!((found.cities, found.largest, found.listed_population), (3, 2, 4000.0));
    assert_eq!((found.primacy(4900.0), found.large_city_share(6500.0)), (Some(0.5), Some(0.5)));
    assert_eq!(measure(&cities, 2011, 750.0), None);
}

#[test]
fn there_is_no_primacy_in_a_year_that_lacks_the_largest_city() {
    let cities = cities(&[&[(1990, 100.0), (2000, 200.0)], &[(2000, 900.0)]]);
    assert_eq!(measure(&cities, 1990, 750.0).unwrap().primacy(1000.0), None);
    assert_eq!(measure(&cities, 2000, 750.0).unwrap().primacy(1800.0), Some(0.5));
}

#[test]
fn impossible_records_are_refused() {
    for records in [&[][..], &[(2000, 0.0)], &[(2000, f64::NAN)], &[(2000, 1.0), (2000, 2.0)]] {
        assert!(Series::new(records.iter().copied()).is_err(), "{records:?}");
    }
}

#[test]
fn there_is_no_share_in_a_year_that_lacks_a_large_city() {
    let found = measure(&cities(&[&[(2000, 2000.0), (2010, 2000.0)], &[(2000, 900.0)]]), 2010, 750.0).unwrap();
    assert_eq!((found.primacy(4000.0), found.large_city_share(4000.0)), (Some(0.5), None));
}
