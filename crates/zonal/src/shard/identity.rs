//! What shards must have in common to be merged. Paths are no part of it, since machines mount files differently.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::UNIX_EPOCH;

use sha2::{Digest as _, Sha256};

use crate::gdal_io::geometry::Shape;
use crate::gdal_io::raster::Raster;
use crate::gdal_io::{Kind, files_of, kind_of};
use crate::{Error, Layer, Result, Settings};

/// Reading all of a larger layer would cost a shard more than its share. Its time of change stands in.
const MOST_BYTES_READ_WHOLE: u64 = 32 << 20;
const SAMPLES_PER_LAYER: u64 = 64;
const SAMPLE_BYTES: u64 = 4096;

#[derive(Default)]
pub(super) struct Digest(Sha256);

impl Digest {
    pub fn add(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.update((bytes.as_ref().len() as u64).to_le_bytes());
        self.0.update(bytes);
    }

    pub fn add_shape(&mut self, shape: &Shape) {
        self.add(
            shape
                .polygons
                .iter()
                .flat_map(|polygon| (polygon.interiors().len() as u64).to_le_bytes())
                .collect::<Vec<_>>(),
        );
        for path in shape.paths() {
            let vertices: Vec<_> = path.coords().map(|vertex| [vertex.x, vertex.y].map(f64::to_le_bytes)).collect();
            self.add(vertices.as_flattened().as_flattened());
        }
    }

    pub fn finish(self) -> String {
        self.0.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

pub(super) fn of_run(outlines: &str, settings: &Settings) -> Result<Vec<(String, String)>> {
    let Settings { population, population_kind, area, land, zones, means, coverage, resolution } = settings;
    let versions = format!("{} with GDAL {}", env!("CARGO_PKG_VERSION"), gdal::version_info("RELEASE_NAME"));
    let mut identity = vec![
        ("program".to_owned(), versions),
        ("outlines".to_owned(), outlines.to_owned()),
        ("population kind".to_owned(), format!("{population_kind:?}").to_lowercase()),
        ("coverage".to_owned(), format!("{coverage:?}").to_lowercase()),
    ];
    identity.extend(resolution.map(|size| ("resolution".to_owned(), format!("{} m", size.metres))));
    let mut layers = vec![("population grid".to_owned(), vec![population])];
    layers.extend(area.iter().map(|layer| ("area grid".to_owned(), vec![layer])));
    layers.extend(land.iter().map(|layer| ("land mask".to_owned(), vec![layer])));
    for zone in zones {
        layers.push((format!("zone {}", zone.name), [&zone.layer].into_iter().chain(&zone.joined_with).collect()));
        layers.extend(zone.divisor.iter().map(|layer| (format!("divisor of {}", zone.name), vec![layer])));
    }
    for mean in means {
        layers.push((format!("{} {}", if mean.of_slope { "slope" } else { "mean" }, mean.name), vec![&mean.layer]));
    }
    for (name, layers) in layers {
        let mut digest = Digest::default();
        layers.into_iter().try_for_each(|layer| add_layer(&mut digest, layer))?;
        identity.push((name, digest.finish()));
    }
    Ok(identity)
}

fn add_layer(digest: &mut Digest, layer: &Layer) -> Result<()> {
    let kind = kind_of(layer)?;
    digest.add(format!("{:?}", (layer.rule.as_ref().map(ToString::to_string), &layer.name)));
    digest.add(match kind {
        Kind::Raster => Raster::open(layer)?.describe_reading(),
        Kind::Vector => format!("{:?}", (&layer.crs, &layer.fallback_crs)),
    });
    let member = layer.file().and_then(|file| layer.path().strip_prefix(file).ok());
    digest.add(member.unwrap_or(Path::new("")).as_os_str().as_encoded_bytes());
    let files = files_of(layer, kind)?;
    let size: u64 = files.iter().filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len()).sum();
    let samples = (size > MOST_BYTES_READ_WHOLE).then(|| SAMPLES_PER_LAYER.div_ceil(files.len() as u64));
    files.iter().try_for_each(|file| add_file(digest, file, samples).map_err(|cause| Error::damaged(file, cause)))
}

fn add_file(digest: &mut Digest, path: &Path, samples: Option<u64>) -> io::Result<()> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    digest.add(metadata.len().to_le_bytes());
    let Some(samples) = samples else { return io::copy(&mut file, &mut digest.0).map(drop) };
    digest.add(metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs().to_le_bytes());
    for sample in 0..samples {
        file.seek(SeekFrom::Start(metadata.len() / samples * sample))?;
        io::copy(&mut (&file).take(SAMPLE_BYTES), &mut digest.0)?;
    }
    Ok(())
}
