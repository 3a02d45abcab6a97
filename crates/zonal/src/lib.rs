//! People and land inside city outlines, in total and by ecozone.
//!
//! [`summarize`] rasterizes each outline to runs of cells, decodes only the blocks that those runs
//! touch, and conditions on every zone in one pass. Layers may differ in coordinate system, cell
//! size, origin and coverage. [`write_lecz`] derives the low-elevation coastal zone.
//! [`ShardWork`] sums one share of the outlines, for work that is spread over machines.
//!
//! Only local files are read. On first use, the crate turns off GDAL's and PROJ's access to the
//! network for the whole process.
//!
//! ```
//! use citygrowth_zonal::{Outlines, OutlineSettings, Settings, summarize};
//!
//! let header = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
//! let folder = tempfile::tempdir()?;
//! let (grid, town) = (folder.path().join("people.asc"), folder.path().join("town.geojson"));
//! std::fs::write(&grid, format!("{header}10 20\n30 40\n"))?;
//! std::fs::write(&town, r#"{"type": "Polygon", "coordinates": [[[0,0], [1.6,0], [1.6,1], [0,1], [0,0]]]}"#)?;
//!
//! let outlines = Outlines::read(&OutlineSettings::new(town.display().to_string().parse()?))?;
//! let settings = Settings::new(format!("{},crs=EPSG:4326", grid.display()).parse()?);
//! let summary = summarize(&outlines, &settings, &|_, _| {})?;
//! assert!((summary.rows[0].population.unwrap() - 54.0).abs() < 1e-9); // 30 + 0.6 × 40
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod antimeridian;
mod bands;
mod cell_size;
mod engine;
mod error;
mod gdal_io;
mod grid;
mod layer;
mod lecz;
mod limits;
mod locate;
mod outlines;
mod project;
mod rasterize;
mod resample;
mod roster;
mod rule;
mod settings;
mod shard;
mod slope;
mod soundness;
mod stretches;
mod summary;
mod trace;

pub use engine::summarize;
pub use error::{Error, Result};
pub use gdal_io::features::{Attributes, read_attributes};
pub use gdal_io::geopackage::{Field, GeoPackage, geopackage_metadata};
pub use layer::Layer;
pub use lecz::{LeczSettings, LeczSummary, write_lecz};
pub use locate::{Located, Locator};
pub use outlines::{OutlineSettings, Outlines};
pub use rule::Rule;
pub use settings::{Coverage, Mean, PopulationKind, Resolution, Settings, Zone};
pub use shard::{Shard, ShardWork};
pub use stretches::Neighbours;
pub use summary::{OutlineSums, Status, Summary, ZoneSums};

/// Told the steps done and the steps in all, from any thread.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);
