//! The model against its printed equations and the paper's findings.

mod equations;
mod faults;
mod findings;

use citygrowth_simulate::Scenario;

fn shipped(name: &str) -> Scenario {
    let path = format!("{}/../../config/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}
