//! Forecasts against paths worked out step by step, and against the normal distribution.

use citygrowth_estimate::{Fit, Model, fit};
use citygrowth_forecast::{Forecast, Settings, forecast, growth_specification, panel_data};
use citygrowth_panel::{City, Concept, Panel, Rate, Rates, Record};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

fn tfr(year: i32) -> f64 {
    7.0 - f64::from(year.div_euclid(5) * 5 - 1950) / 20.0
}

fn rates() -> Rates {
    let mut rates = Rates::default();
    for year in (1950..2100).step_by(5) {
        rates.insert("X", Rate::Tfr, year..year + 5, tfr(year));
    }
    rates
}

/// Records every five years to 2010, under a rule for growth given the city, the year and the size.
fn simulate(count: usize, mut growth: impl FnMut(usize, i32, f64) -> f64) -> Vec<City> {
    let mut city = |index: usize| {
        let mut city = City::new(index.to_string(), "Town", "X");
        let mut people = 10_000.0 * 1.3f64.powi(index as i32 % 15);
        for year in (1950..=2010).step_by(5) {
            city.records.push(Record::new(year, people, Concept::Agglomeration));
            people *= (5.0 * growth(index, year, people) / 100.0).exp();
        }
        city
    };
    (0..count).map(&mut city).collect()
}

fn fitted(cities: &[City], formula: &str, model: Model) -> Fit {
    let panel = Panel::build(cities, &rates());
    fit(
        &panel_data(cities, &panel),
        &growth_specification(cities, &panel, Some(formula.parse().unwrap()), model).unwrap(),
    )
    .unwrap()
}

fn until(cities: &[City], fit: &Fit, to: i32) -> Forecast {
    forecast(cities, &rates(), fit, &Settings::until(to)).unwrap()
}

#[test]
fn size_and_fertility_feed_each_step() {
    let rule = |index: usize, year: i32, people: f64| {
        0.1 * index as f64 + 0.6 * tfr(year) - 1.5 * f64::from(people >= 1e6) - 0.1 * people.ln()
    };
    let cities = simulate(15, rule);
    let future =
        until(&cities, &fitted(&cities, "growth ~ tfr + size_1m_plus + log(population)", Model::FixedEffects), 2050);
    for (index, (city, found)) in cities.iter().zip(&future.cities).enumerate() {
        let mut people = city.records.last().unwrap().population;
        assert_eq!(found.years.len(), 8);
        for prediction in &found.years {
            people *= (5.0 * rule(index, prediction.year - 5, people) / 100.0).exp();
            assert!((prediction.median / people - 1.0).abs() < 1e-6, "{index} {prediction:?} is not {people}");
        }
    }
}

#[test]
fn the_first_step_converts_to_the_agglomeration() {
    let mut cities = simulate(4, |index, year, _| if index == 0 && year == 1950 { 6.0 } else { 2.0 });
    cities[0].records[0].concept = Concept::Proper;
    let fit = fitted(&cities, "growth ~ concepts", Model::Pooled);
    cities[1].records.last_mut().unwrap().concept = Concept::Proper;
    let years = &until(&cities, &fit, 2020).cities[1].years;
    assert!((years[0].median / cities[1].records.last().unwrap().population - 0.3f64.exp()).abs() < 1e-6);
    assert!((years[1].median / years[0].median - 0.1f64.exp()).abs() < 1e-6);
}

#[test]
fn intervals_cover_what_the_model_goes_on_to_produce() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(4);
    let effects: Vec<f64> = (0..600).map(|_| random.sample(StandardNormal)).collect();
    let mut cities = simulate(600, |index, year, _| {
        0.5 * tfr(year) + effects[index] + 1.5 * random.sample::<f64, _>(StandardNormal)
    });
    let truth: Vec<f64> = cities.iter_mut().map(|city| city.records.split_off(9).last().unwrap().population).collect();
    let future = until(&cities, &fitted(&cities, "growth ~ tfr", Model::RandomEffects), 2010);
    let share = |holds: fn(&citygrowth_forecast::Prediction, f64) -> bool| {
        future.cities.iter().filter(|city| holds(city.years.last().unwrap(), truth[city.city])).count() as f64 / 600.0
    };
    // Three binomial standard errors.
    assert!((share(|year, people| (year.lo80..year.hi80).contains(&people)) - 0.8).abs() < 0.049);
    assert!((share(|year, people| (year.lo95..year.hi95).contains(&people)) - 0.95).abs() < 0.027);
}

#[test]
fn every_city_is_forecast_or_has_a_reason_on_any_number_of_threads() {
    let mut cities = simulate(6, |index, year, _| f64::from((index as i32 + year) % 4));
    let fit = fitted(&cities, "growth ~ tfr", Model::Pooled);
    cities[1].country = "Nowhere".into();
    cities[2].records.clear();
    cities[3].records.truncate(1);
    let on_threads = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| until(&cities, &fit, 2030))
    };
    let future = on_threads(1);
    assert_eq!(future.dropped, [(1, "no `tfr`".to_owned()), (2, "no records".to_owned())]);
    assert_eq!(future.cities.iter().map(|city| city.city).collect::<Vec<_>>(), [0, 3, 4, 5]);
    assert_eq!(future, on_threads(2));
}
