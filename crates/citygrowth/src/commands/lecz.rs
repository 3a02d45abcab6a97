use std::path::PathBuf;

use anyhow::{Result, bail};
use citygrowth_zonal::{Layer, LeczSettings, Neighbours};
use clap::Args;

use crate::console;
use crate::files::{has_extension, refuse_overwriting};
use crate::stages::zonal::derive_lecz;

/// Derive the low-elevation coastal zone: low land that is connected to the sea
#[derive(Args)]
#[command(
    after_help = "Example:\n  citygrowth lecz --elevation srtm.tif --land land.tif --max-elevation 5 --out lecz5.tif"
)]
pub struct Lecz {
    /// Heights in metres
    #[arg(long, value_name = "GRID")]
    elevation: Layer,
    /// A mask that is 0 or nodata at sea, with lakes as land; or add @RULE to say what land is
    #[arg(long, value_name = "GRID")]
    land: Layer,
    /// The greatest height in the zone, in metres
    #[arg(long, value_name = "M", default_value_t = 10.0, allow_negative_numbers = true)]
    max_elevation: f64,
    /// How cells connect: by sides (4) or by corners too (8)
    #[arg(long, value_name = "N", default_value = "8")]
    neighbours: Neighbours,
    /// The coordinate system of any file that names none, such as EPSG:4326
    #[arg(long)]
    crs: Option<String>,
    /// A GeoTIFF: 1 in the zone, 0 outside, nodata where unknown
    #[arg(long, value_name = "GRID")]
    out: PathBuf,
}

impl Lecz {
    pub fn run(self) -> Result<()> {
        if !has_extension(&self.out, "tif") && !has_extension(&self.out, "tiff") {
            bail!("{}: the zone is written as a GeoTIFF. End the name in .tif", self.out.display());
        }
        refuse_overwriting(&self.out, [self.elevation.path(), self.land.path()])?;
        let [elevation, land] = [self.elevation, self.land].map(|layer| layer.assuming_crs(self.crs.as_deref()));
        let mut settings = LeczSettings::new(elevation, land);
        (settings.max_elevation, settings.neighbours) = (self.max_elevation, self.neighbours);
        console::say(derive_lecz(&settings, &self.out)?);
        Ok(())
    }
}
