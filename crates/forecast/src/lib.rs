//! Forecasts of city populations from a fitted model of growth.
//!
//! ```
//! use citygrowth_estimate::{Model, Specification, fit};
//! use citygrowth_forecast::{Settings, forecast, panel_data};
//! use citygrowth_panel::{City, Concept, Panel, Rates, Record};
//!
//! let mut city = City::new("1", "Doubleton", "KEN");
//! let census = |year: i32, thousands: f64| Record::new(year, thousands * 1e3, Concept::Agglomeration);
//! city.records = vec![census(1980, 100.0), census(1990, 195.0), census(2000, 410.0), census(2010, 800.0)];
//! let (cities, rates) = ([city], Rates::default());
//!
//! let data = panel_data(&cities, &Panel::build(&cities, &rates));
//! let growth = fit(&data, &Specification::new("growth ~ 1".parse()?, Model::Pooled))?;
//! let future = forecast(&cities, &rates, &growth, &Settings::until(2020))?;
//! let in_2020 = future.cities[0].years.last().unwrap();
//! assert!(in_2020.lo95 < 1.6e6 && 1.6e6 < in_2020.hi95);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encode;
mod error;
mod panel_data;
mod paths;
mod recursive;
mod settings;

pub use error::{Error, Result};
pub use panel_data::{growth_specification, panel_data};
pub use paths::{CityForecast, Forecast, Prediction};
pub use recursive::forecast;
pub use settings::Settings;
