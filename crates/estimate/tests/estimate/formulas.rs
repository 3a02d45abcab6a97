use citygrowth_estimate::{Data, Filter, Formula, Model, Specification, fit};
use rand::{RngExt, SeedableRng};

fn data() -> Data {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let regions = (0..60).map(|row| ["Asia", "Africa", "South America"][row % 3]);
    ["y", "a", "b", "city size"].iter().fold(Data::new(60).with_labels("region", regions), |data, name| {
        data.with_numbers(name, (0..60).map(|_| random.random_range(1.0..9.0)))
    })
}

#[test]
fn terms_expand_as_in_r() {
    for (formula, expected) in [
        ("y ~ a * b", "(Intercept) a b a:b"),
        ("log(y) ~ 0 + log(a) + b^2 + sqrt(`city size`)", "log(a) b^2 sqrt(city size)"),
        ("y ~ region", "(Intercept) region[Asia] region[South America]"),
        ("y ~ factor(region, base = 'South America')", "(Intercept) region[Africa] region[Asia]"),
        ("y ~ region - 1", "region[Africa] region[Asia] region[South America]"),
        ("y ~ a + a:region", "(Intercept) a a:region[Asia] a:region[South America]"),
        ("y ~ a:region", "(Intercept) a:region[Africa] a:region[Asia] a:region[South America]"),
        ("y ~ (a + b):a + b:a - a", "(Intercept) b:a"),
    ] {
        let fitted = fit(&data(), &Specification::new(formula.parse().unwrap(), Model::Pooled)).unwrap();
        assert_eq!(fitted.coefficients.keys().cloned().collect::<Vec<_>>().join(" "), expected, "{formula}");
    }
}

#[test]
fn transformed_terms_recover_an_exact_relation() {
    let (a, b): (Vec<f64>, Vec<f64>) = (1..20).map(|step| (f64::from(step), f64::from(step * step % 7))).unzip();
    let y = a.iter().zip(&b).map(|(a, b)| (2.0 + 3.0 * a.ln() - 0.5 * a * b * b).exp());
    let data = Data::new(a.len()).with_numbers("y", y).with_numbers("a", a.clone()).with_numbers("b", b.clone());
    let fitted = fit(&data, &Specification::new("log(y) ~ log(a) + a:b^2".parse().unwrap(), Model::Pooled)).unwrap();
    assert!(fitted.coefficients.values().zip([2.0, 3.0, -0.5]).all(|(found, truth)| (found - truth).abs() < 1e-9));
}

#[test]
fn faulty_formulas_say_what_was_expected() {
    for (formula, expected) in [
        ("y a", "expected `~`, not `a`"),
        ("y ~ a +", "a name at the end"),
        ("y ~ exp(a)", "not a function"),
        ("y ~ a / b", "`/` has no meaning"),
        ("y ~ y", "both sides"),
    ] {
        let error = formula.parse::<Formula>().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn filters_compare_numbers_and_labels() {
    let data = Data::new(4)
        .with_numbers("year", [Some(-5.0), Some(1990.0), Some(2000.0), None])
        .with_labels("region", ["Asia", "South America", "Africa", "Asia"]);
    for (filter, expected) in [
        ("year >= 1990", [false, true, true, false]),
        ("year != -5 and region == 'South America'", [false, true, false, false]),
        ("region in (Asia, Africa) & year < 2000", [true, false, false, false]),
        ("region not in (Asia)", [false, true, true, false]),
    ] {
        assert_eq!(filter.parse::<Filter>().unwrap().passes(&data).unwrap(), expected, "{filter}");
    }
}
