//! City outlines, read and made sound.

use std::collections::HashMap;
use std::path::PathBuf;

use geo_types::MultiPolygon;

use crate::gdal_io::crs::Crs;
use crate::gdal_io::geometry::{Shape, repaired};
use crate::gdal_io::raster::Raster;
use crate::gdal_io::{Kind, kind_of};
use crate::limits::HeldShapes;
use crate::project::project;
use crate::roster::{Roster, select};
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
            Kind::Vector => {
                let mut held = HeldShapes::new(layer.path());
                let roster = Roster::scan(settings, |shape| held.push(shape))?;
                Self::from_features(settings, roster, held.shapes)?
            }
        };
        if outlines.is_empty() {
            return Err(holds_no_outlines(settings));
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

    pub(crate) fn from_features(settings: &OutlineSettings, roster: Roster, shapes: Vec<Shape>) -> Result<Self> {
        let Roster { crs, ids, attributes, is_selected, warnings } = roster;
        let (path, repaired) = (settings.layer.path().to_owned(), vec![false; ids.len()]);
        let mut outlines = Self { path, crs, shapes, ids, attributes, repaired, warnings };
        outlines.keep(&is_selected);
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

    pub(crate) fn keep(&mut self, is_kept: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            items.retain(|_| is_kept.next() == Some(&true));
        }
        retain(&mut self.shapes, is_kept);
        retain(&mut self.ids, is_kept);
        retain(&mut self.repaired, is_kept);
        retain(&mut self.attributes.rows, is_kept);
    }

    pub(crate) fn fault(&self, index: usize, problem: &str) -> Error {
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

pub(crate) fn holds_no_outlines(settings: &OutlineSettings) -> Error {
    Error::file(settings.layer.path(), "holds no outlines. Check the layer, or the rule after `@`")
}
