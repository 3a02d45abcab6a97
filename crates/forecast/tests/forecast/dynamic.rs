use citygrowth_forecast::{Settings, UrbanModel, forecast_dynamic, impute_urban_rates, summarize};
use citygrowth_panel::{Concept, Rate, Rates};

use crate::world::{COUNTRIES, correlation, persistent, rates, tfr};

#[test]
fn no_city_explodes_or_vanishes() {
    let mut cities = persistent(120, 1);
    for (city, factor) in [(0, 300.0), (1, 0.01)] {
        cities[city].records.last_mut().unwrap().population *= factor;
    }
    cities[2].records.truncate(1);
    cities[3].country = "Nowhere".into();
    let future = forecast_dynamic(&cities, &rates(), None, &Settings::until(2100)).unwrap();
    assert_eq!(future.cities.len(), 120);
    for (city, made) in cities.iter().zip(&future.cities) {
        let (last, end) = (city.records.last().unwrap(), made.years.last().unwrap());
        let yearly = |people: f64| 100.0 * (people / last.population).ln() / f64::from(2100 - last.year);
        assert!(yearly(end.lo95) > -3.0 && yearly(end.hi95) < 5.0, "{} {end:?}", city.id);
    }
    assert!(future.notes.concat().contains("1 cities have no fertility rates"));
}

#[test]
fn a_change_of_concept_is_not_taken_for_growth() {
    let mut cities = persistent(60, 1);
    let last = cities[0].records.last_mut().unwrap();
    (last.concept, last.population) = (Concept::Metropolitan, 3.0 * last.population);
    let growth = |cities: &[citygrowth_panel::City]| {
        let future = forecast_dynamic(cities, &Rates::default(), None, &Settings::until(2020)).unwrap();
        future.cities[0].years[1].median / cities[0].records.last().unwrap().population
    };
    let converted = growth(&cities);
    cities[0].records.last_mut().unwrap().concept = Concept::Agglomeration;
    assert!(growth(&cities) > 1.2 * converted);
}

#[test]
fn cities_share_their_country_s_shocks_and_sums_follow_the_joint_draws() {
    let (mut cities, settings) = (persistent(300, 3), Settings::until(2030));
    cities.iter_mut().take(100).for_each(|city| city.ecozones.lecz_share = Some(0.25));
    let future = forecast_dynamic(&cities, &rates(), None, &settings).unwrap();
    let [at_home, abroad] = [COUNTRIES, 1].map(|other| correlation(&future.cities[0], &future.cities[other], 2015));
    assert!(at_home > abroad + 0.1, "{at_home} {abroad}");

    let all =
        summarize(&cities, &rates(), &future, &settings).into_iter().find(|group| group.people.year == 2030).unwrap();
    let draws: Vec<Vec<f64>> = future.cities.iter().map(|made| made.draws(2030).unwrap()).collect();
    let share_below = |members: usize, limit: f64| {
        (0..2000).filter(|&draw| draws[..members].iter().map(|city| city[draw]).sum::<f64>() < limit).count() as f64
            / 2000.0
    };
    assert_eq!((all.grouping, all.cities, all.tfr, all.dryland), ("all", 300, Some(tfr(2025)), None));
    assert_eq!([share_below(300, all.people.hi80), share_below(100, 4.0 * all.lecz.unwrap().lo95)], [0.9, 0.025]);
    let is_slow = |made: &&citygrowth_forecast::CityForecast| {
        20.0 * (made.years[3].median / made.years[2].median).ln() < all.growth[0]
    };
    assert_eq!(future.cities.iter().filter(is_slow).count(), 75);

    let low = forecast_dynamic(&cities, &rates().with_fertility(Rate::TfrLow), None, &settings).unwrap();
    assert_ne!(low.cities[0].years, future.cities[0].years);
}

#[test]
fn each_regression_of_urban_rates_recovers_its_relation() {
    for (model, [a, b, c, d]) in [
        (UrbanModel::Level, [0.1, 0.75, 0.0, 0.0]),
        (UrbanModel::Trend, [0.1, 0.75, -0.002, 0.0]),
        (UrbanModel::Interaction, [0.1, 0.75, -0.002, 0.001]),
    ] {
        let (mut national, mut surveys) = (Rates::default(), Vec::new());
        let urban = |rate: f64, year: i32| a + b * rate + (c + d * rate) * f64::from(year - 1949);
        for (index, year) in (1990..2010).enumerate() {
            let rate = 2.0 + (index * 7 % 5) as f64;
            national.insert("A", Rate::Tfr, year..year + 1, rate);
            surveys.push(("A".to_owned(), Rate::Tfr, year, urban(rate, year)));
        }
        national.insert("B", Rate::TfrLow, 2030..2035, 3.0);
        let imputed = impute_urban_rates(&national, &surveys, model).unwrap();
        assert!((imputed.rates.at("B", Rate::TfrLow, 2030).unwrap() - urban(3.0, 2032)).abs() < 1e-9);
    }
}
