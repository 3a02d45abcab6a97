//! Reads the reference cases, and compares fits with them.

use citygrowth_estimate::{Data, Fit, Model, Specification, fit};
use serde_json::Value;

#[derive(Clone, Copy)]
pub enum Tolerance {
    Relative(f64),
}

pub fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/reference/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn parse_table(text: &str) -> Data {
    let lines: Vec<Vec<&str>> = text.trim().lines().map(|line| line.trim().split(',').collect()).collect();
    let mut data = Data::new(lines.len() - 1);
    for (column, name) in lines[0].iter().enumerate() {
        let cells = || lines[1..].iter().map(|line| line[column]);
        data = data.with_labels(name, cells());
        if cells().all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()) {
            data = data.with_numbers(name, cells().map(|cell| cell.parse::<f64>().ok()));
        }
    }
    data
}

pub struct Case {
    pub expected: Value,
    pub data: Data,
    pub specification: Specification,
}

impl Case {
    pub fn load(name: &str, model: Model) -> Self {
        let expected: Value = serde_json::from_str(&read(&format!("{name}.json"))).unwrap();
        let text = |key: &str| expected[key].as_str().map(String::from);
        let mut specification = Specification::new(text("formula").unwrap().parse().unwrap(), model);
        (specification.unit, specification.time) = (text("unit"), text("time"));
        Self { data: parse_table(&read(&text("data").unwrap())), specification, expected }
    }

    pub fn fit(&self) -> Value {
        let fitted = fit(&self.data, &self.specification).unwrap();
        assert_eq!(Fit::from_json(&fitted.to_json()).as_ref(), Ok(&fitted));
        serde_json::from_str(&fitted.to_json()).unwrap()
    }

    /// Keys are paths such as `hausman/p`.
    #[track_caller]
    pub fn assert_keys(&self, found: &Value, keys: &[&str], tolerance: Tolerance) {
        for key in keys {
            let at = |json: &Value| json.pointer(&format!("/{key}")).cloned().unwrap_or_default();
            assert_matches(key, &at(found), &at(&self.expected), tolerance);
        }
    }
}

/// Every number in `expected` must have its match.
#[track_caller]
pub fn assert_matches(name: &str, found: &Value, expected: &Value, tolerance: Tolerance) {
    if let Value::Object(members) = expected {
        return members
            .iter()
            .for_each(|(key, member)| assert_matches(&format!("{name}/{key}"), &found[key], member, tolerance));
    }
    let [found, expected] =
        [found, expected].map(|value| value.as_f64().unwrap_or_else(|| panic!("{name} is {value}")));
    let allowed = match tolerance {
        Tolerance::Relative(share) => share * expected.abs(),
    };
    assert!((found - expected).abs() <= allowed, "{name}: {found} is not {expected}");
}
