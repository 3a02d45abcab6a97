//! City outlines, read and made sound.

use std::collections::HashMap;
use std::path::PathBuf;

use geo_types::MultiPolygon;

use crate::gdal_io::crs::Crs;
use crate::gdal_io::features::{Features, read_features};
use crate::gdal_io::geometry::{Shape, repaired};
use crate::gdal_io::raster::Raster;
use crate::gdal_io::{Kind, kind_of};
use crate::project::project;
use crate::soundness::make_sound;
use crate::trace::trace;
use crate::{Attributes, Error, Layer, Neighbours, Result, antimeridian};

/// Where [`Outlines::read`] finds the outlines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OutlineSettings {
    /// Polygons, a grid of ids, or a mask.
    pub layer: Layer,
    /// The field that names each polygon. By default `id`, or else the feature's position from 1.
    pub id_field: Option<String>,
    /// Fields, each with the values of the features to keep. By default, all are kept.
    pub only: Vec<(String, Vec<String>)>,
    /// Whether features with one id become one outline. Otherwise each stays apart.
    pub dissolve: bool,
    /// How the cells of a mask join into outlines.
    pub neighbours: Neighbours,
}

impl OutlineSettings {
    /// Every feature apart; in a mask, cells that share a side.
    pub fn new(layer: Layer) -> Self {
        Self { layer, id_field: None, only: Vec::new(), dissolve: false, neighbours: Neighbours::Four }
    }
}

/// Valid polygons with their ids and attributes, in the file's order.
#[derive(Debug, Clone)]
pub struct Outlines {
    pub(crate) path: PathBuf,
    pub(crate) crs: Crs,
    pub(crate) shapes: Vec<Shape>,
    ids: Vec<String>,
    attributes: Attributes,
    repaired: Vec<bool>,
    warnings: Vec<String>,
}

impl Outlines {
    /// Reads the outlines and repairs the invalid ones.
    pub fn read(settings: &OutlineSettings) -> Result<Self> {
        let layer = &settings.layer;
        let outlines = match kind_of(layer)? {
            Kind::Raster => Self::from_grid(settings)?,
            Kind::Vector => Self::from_features(settings, read_features(layer)?)?,
        };
        if outlines.is_empty() {
            return Err(Error::file(layer.path(), "holds no outlines. Check the layer, or the rule after `@`"));
        }
        Ok(outlines)
    }

    /// The number of outlines.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Each outline's id. They may repeat.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// Each outline's fields. A dissolved outline has those of its first feature.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// Whether each outline was invalid as stored.
    pub fn repaired(&self) -> &[bool] {
        &self.repaired
    }

    /// What was repaired or assumed in reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Each outline in longitude and latitude on WGS84, cut at 180°. One off the globe is empty.
    pub fn in_degrees(&self) -> Result<Vec<MultiPolygon>> {
        project(&self.shapes, &self.crs, &Crs::wgs84()?, |shape| {
            MultiPolygon(shape.map(|shape| antimeridian::split(shape.into_owned().polygons)).unwrap_or_default())
        })
    }

    fn from_grid(settings: &OutlineSettings) -> Result<Self> {
        let raster = Raster::open(&settings.layer)?;
        select(settings, &Attributes::default())?;
        let traced = trace(&raster, settings.layer.rule(), settings.neighbours)?;
        let count = traced.ids.len();
        Ok(Self {
            path: raster.path,
            crs: raster.grid.crs,
            shapes: traced.shapes,
            ids: traced.ids,
            attributes: Attributes { names: Vec::new(), rows: vec![Vec::new(); count] },
            repaired: vec![false; count],
            warnings: traced.warning.into_iter().collect(),
        })
    }

    fn from_features(settings: &OutlineSettings, features: Features) -> Result<Self> {
        let ids = read_ids(settings, &features)?;
        let Features { attributes, shapes, crs, .. } = features;
        let path = settings.layer.path().to_owned();
        if shapes.iter().all(|shape| shape.polygons.is_empty())
            && shapes.iter().any(|shape| !shape.points.is_empty() || !shape.lines.is_empty())
        {
            return Err(Error::file(&path, "holds points or lines. Outlines must be polygons"));
        }
        let repaired = vec![false; ids.len()];
        let mut outlines = Self { path, crs: crs?, shapes, ids, attributes, repaired, warnings: Vec::new() };
        outlines.keep(&select(settings, &outlines.attributes)?);
        let soundness = make_sound(&mut outlines.shapes, &outlines.crs)
            .map_err(|(index, problem)| outlines.fault(index, &problem))?;
        outlines.repaired = soundness.iter().map(|shape| shape.repaired).collect();
        outlines.warn("were invalid and have been repaired", |index| soundness[index].repaired);
        outlines
            .warn("jump more than 180° and are taken to cross the antimeridian", |index| soundness[index].unwrapped);
        let mut seen = HashMap::new();
        let firsts: Vec<usize> =
            outlines.ids.iter().enumerate().map(|(index, id)| *seen.entry(id).or_insert(index)).collect();
        if settings.dissolve {
            outlines.dissolve(&firsts)?;
        } else {
            outlines.warn("repeat an earlier id and keep their own rows (`dissolve` joins them)", |index| {
                firsts[index] != index
            });
        }
        Ok(outlines)
    }

    fn dissolve(&mut self, firsts: &[usize]) -> Result<()> {
        let mut joined = vec![false; firsts.len()];
        for (index, &first) in firsts.iter().enumerate().filter(|(index, first)| index != *first) {
            let mut parts = std::mem::take(&mut self.shapes[index].polygons);
            self.shapes[first].polygons.append(&mut parts);
            self.repaired[first] |= self.repaired[index];
            joined[first] = true;
        }
        for index in (0..firsts.len()).filter(|&index| joined[index]) {
            let united = repaired(&self.shapes[index].polygons);
            if let Some(polygons) = united.map_err(|problem| self.fault(index, &problem))? {
                self.shapes[index].polygons = polygons;
            }
        }
        self.keep(&firsts.iter().enumerate().map(|(index, &first)| index == first).collect::<Vec<_>>());
        Ok(())
    }

    fn keep(&mut self, is_kept: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            items.retain(|_| is_kept.next() == Some(&true));
        }
        retain(&mut self.shapes, is_kept);
        retain(&mut self.ids, is_kept);
        retain(&mut self.repaired, is_kept);
        retain(&mut self.attributes.rows, is_kept);
    }

    fn fault(&self, index: usize, problem: &str) -> Error {
        Error::file(&self.path, format!("outline `{}` {problem}", self.ids[index]))
    }

    fn warn(&mut self, fault: &str, has_fault: impl Fn(usize) -> bool) {
        self.warnings.extend(self.describe_fault(fault, has_fault));
    }

    /// A warning that counts the outlines with a fault and names the first few.
    pub(crate) fn describe_fault(&self, fault: &str, has_fault: impl Fn(usize) -> bool) -> Option<String> {
        const NAMED: usize = 5;
        let ids: Vec<&str> =
            (0..self.len()).filter(|&index| has_fault(index)).map(|index| self.ids[index].as_str()).collect();
        let (count, more) = (ids.len(), if ids.len() > NAMED { ", ..." } else { "" });
        (count > 0).then(|| {
            format!("{}: {count} outline(s) {fault}: {}{more}", self.path.display(), ids[..count.min(NAMED)].join(", "))
        })
    }
}

fn read_ids(settings: &OutlineSettings, features: &Features) -> Result<Vec<String>> {
    let rows = &features.attributes.rows;
    let wanted = settings.id_field.as_deref().unwrap_or("id");
    if let Some(field) = features.attributes.position(wanted) {
        if let Some(blank) = rows.iter().position(|row| row[field].trim().is_empty()) {
            let problem = format!("feature {} has no `{wanted}`. Fill it in, or choose another id field", blank + 1);
            return Err(Error::file(settings.layer.path(), problem));
        }
        return Ok(rows.iter().map(|row| row[field].trim().to_owned()).collect());
    }
    if settings.id_field.is_none() {
        return Ok((1..=rows.len()).map(|position| position.to_string()).collect());
    }
    let is_key = ["id", "fid", "objectid"].iter().any(|key| key.eq_ignore_ascii_case(wanted));
    let keys = features.keys.iter().map(|key| key.filter(|_| is_key).map(|key| key.to_string())).collect::<Option<_>>();
    keys.ok_or_else(|| no_field(settings, &features.attributes, wanted))
}

/// Whether each feature has the values that `only` asks for.
fn select(settings: &OutlineSettings, attributes: &Attributes) -> Result<Vec<bool>> {
    let mut is_kept = vec![true; attributes.rows.len()];
    for (name, values) in &settings.only {
        let field = attributes.position(name).ok_or_else(|| no_field(settings, attributes, name))?;
        if let Some(absent) = values.iter().find(|value| attributes.rows.iter().all(|row| row[field] != **value)) {
            return Err(Error::file(
                settings.layer.path(),
                format!("has no feature whose `{name}` is `{absent}`. Check the spelling"),
            ));
        }
        is_kept.iter_mut().zip(&attributes.rows).for_each(|(is_kept, row)| *is_kept &= values.contains(&row[field]));
    }
    Ok(is_kept)
}

fn no_field(settings: &OutlineSettings, attributes: &Attributes, wanted: &str) -> Error {
    Error::file(
        settings.layer.path(),
        format!("has no field `{wanted}`. Its fields are: {}", attributes.names.join(", ")),
    )
}
