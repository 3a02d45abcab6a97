use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use citygrowth_table::{Role, Table, TableSource};
use citygrowth_weights::{Location, Scheme};
use clap::Args;

use super::model_data::read_periods;
use crate::console;
use crate::files::read_table;
use crate::stages::weights::{self, Periods};
use crate::stages::weights_file::check_output;

const ID: Role = Role::new("id", &["city_id", "city", "name"]);
const LONGITUDE: Role = Role::new("longitude", &["lon", "long", "lng"]);
const LATITUDE: Role = Role::new("latitude", &["lat"]);

/// Build row-standardized inverse-distance weights
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth weights --points out/panel.csv --id city_id --time year --neighbours 10 --out w.csv"
)]
pub struct Weights {
    /// A table of points
    #[arg(long, value_name = "F")]
    points: TableSource,
    /// The column that names each point
    #[arg(long, value_name = "C")]
    id: Option<String>,
    /// The column of longitudes
    #[arg(long, value_name = "C")]
    lon: Option<String>,
    /// The column of latitudes
    #[arg(long, value_name = "C")]
    lat: Option<String>,
    /// The column of periods, for weights among the points of each
    #[arg(long, value_name = "C")]
    time: Option<String>,
    #[command(flatten)]
    scheme: SchemeOptions,
    /// The weights: a table with a row per pair, or a .gwt or .mtx file
    #[arg(long, value_name = "F")]
    out: PathBuf,
}

#[derive(Args)]
pub struct SchemeOptions {
    /// Weights are distance to minus this power
    #[arg(long, default_value_t = 1.0, allow_negative_numbers = true)]
    power: f64,
    /// Weigh only the K nearest points
    #[arg(long, value_name = "K", conflicts_with = "within")]
    neighbours: Option<usize>,
    /// Weigh only the points within this distance
    #[arg(long, value_name = "KM")]
    within: Option<f64>,
    /// Count shorter distances as this, so that points may coincide
    #[arg(long, value_name = "KM", default_value_t = 0.0)]
    min_distance: f64,
}

impl SchemeOptions {
    pub fn scheme(&self) -> Result<Scheme> {
        weights::scheme(self.power, self.neighbours, self.within, self.min_distance)
    }
}

impl Weights {
    pub fn run(self) -> Result<()> {
        check_output(&self.out, self.points.path())?;
        let scheme = self.scheme.scheme()?;
        let table = read_table(&self.points)?;
        console::say(weights::write(&self.read_points(&table)?, &scheme, &self.out)?);
        Ok(())
    }

    /// A point may repeat, as in a panel, if it stays in one place.
    fn read_points<'a>(&self, table: &'a Table) -> Result<Periods<'a>> {
        table.allow_roles(&[&ID, &LONGITUDE, &LATITUDE])?;
        let column = |name: &Option<String>, role: &Role| {
            name.as_ref().map_or_else(|| table.require(role), |name| table.column(name))
        };
        let (ids, periods) = (column(&self.id, &ID)?, self.time.as_ref().map(|name| table.column(name)).transpose()?);
        let (longitudes, latitudes) =
            (column(&self.lon, &LONGITUDE)?.required_numbers()?, column(&self.lat, &LATITUDE)?.required_numbers()?);
        let named = periods.map(|periods| read_periods(periods, Some(ids)));
        let (mut points, mut seen) = (Periods::new(), HashMap::new());
        for row in 0..table.len() {
            let location =
                Location::new(longitudes[row], latitudes[row]).map_err(|problem| table.row_error(row, problem))?;
            let (id, period) = (ids.required_text(row)?, named.as_ref().map_or("", |named| named[row].as_str()));
            if let Some(periods) = periods.filter(|_| period.is_empty()) {
                return Err(periods.error(row, "is no period. Fill it in, or remove the row").into());
            }
            let (first_row, first_location) = *seen.entry((id, period)).or_insert((row, location));
            if first_location != location {
                return Err(ids
                    .error(
                        row,
                        format!(
                            "is at another place in row {}. Give each point its own id",
                            table.row_number(first_row)
                        ),
                    )
                    .into());
            } else if first_row == row {
                let (ids, locations) = points.entry(period.to_owned()).or_default();
                ids.push(id);
                locations.push(location);
            }
        }
        if seen.len() < 2 {
            return Err(table.error("has fewer than two points, so there is nothing to weigh").into());
        }
        Ok(points)
    }
}
