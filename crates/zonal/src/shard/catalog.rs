//! The bounds of every outline, from which any few can then be read in full.

use geo::BoundingRect;
use geo_types::Rect;

use super::identity::Digest;
use crate::gdal_io::crs::Crs;
use crate::gdal_io::features::read_shapes;
use crate::gdal_io::geometry::Shape;
use crate::gdal_io::{Kind, kind_of};
use crate::outlines::holds_no_outlines;
use crate::roster::Roster;
use crate::{Attributes, Error, OutlineSettings, Outlines, Result, antimeridian};

pub(super) struct Catalog<'a> {
    settings: &'a OutlineSettings,
    source: Source,
    pub crs: Crs,
    /// Each polygon's outline and bounds. Repairing or dissolving never goes beyond them.
    pub bounds: Vec<(u32, Rect)>,
    /// One per outline.
    pub vertices: Vec<u64>,
    /// Of the outlines' shapes, ids and fields, in order.
    pub digest: String,
}

enum Source {
    /// Patches in a grid are only known once all of it is traced.
    Traced(Outlines),
    Features {
        roster: Roster,
        outline_of: Vec<Option<u32>>,
    },
}

/// What is kept of each shape as it goes by.
#[derive(Default)]
struct Survey {
    bounds: Vec<(u32, Rect)>,
    vertices: Vec<u64>,
    digest: Digest,
    /// Features with an edge of over 180, which crosses the antimeridian if they prove to be in degrees.
    unwrapped_bounds: Vec<(u32, Rect)>,
}

impl Survey {
    fn add(&mut self, shape: &Shape) {
        let feature = self.vertices.len() as u32;
        let bounds_of = |shape: &Shape| -> Vec<(u32, Rect)> {
            // A stray hole outside its polygon becomes land when repaired.
            let rings = shape.polygons.iter().map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
            let corners = rings.map(|rings| rings.filter_map(BoundingRect::bounding_rect).reduce(around_both));
            corners.flatten().map(|bounds| (feature, bounds)).collect()
        };
        let bounds = bounds_of(shape);
        if bounds.iter().any(|(_, bounds)| bounds.width() > 180.0 && bounds.width() <= 1080.0) {
            let mut unwrapped = shape.clone();
            if antimeridian::unwrap(&mut unwrapped) {
                self.unwrapped_bounds.extend(bounds_of(&unwrapped));
            }
        }
        self.bounds.extend(bounds);
        self.vertices.push(shape.vertex_count() as u64);
        self.digest.add_shape(shape);
    }

    fn finish(&mut self, crs: &Crs, ids: &[String], attributes: &Attributes) {
        if crs.is_geographic() {
            let is_unwrapped =
                |feature: &u32| self.unwrapped_bounds.binary_search_by_key(feature, |part| part.0).is_ok();
            self.bounds.retain(|(feature, _)| !is_unwrapped(feature));
            self.bounds.append(&mut self.unwrapped_bounds);
        }
        self.digest.add(crs.parameters());
        ids.iter()
            .chain(&attributes.names)
            .chain(attributes.rows.iter().flatten())
            .for_each(|text| self.digest.add(text));
    }
}

fn around_both(a: Rect, b: Rect) -> Rect {
    Rect::new(
        (a.min().x.min(b.min().x), a.min().y.min(b.min().y)),
        (a.max().x.max(b.max().x), a.max().y.max(b.max().y)),
    )
}

impl<'a> Catalog<'a> {
    pub fn read(settings: &'a OutlineSettings) -> Result<Self> {
        let mut survey = Survey::default();
        if kind_of(&settings.layer)? == Kind::Raster {
            let outlines = Outlines::read(settings)?;
            outlines.shapes.iter().for_each(|shape| survey.add(shape));
            // Traced shapes are never unwrapped: a long edge is as long as it looks.
            survey.unwrapped_bounds.clear();
            survey.finish(&outlines.crs, outlines.ids(), outlines.attributes());
            let (Survey { bounds, vertices, digest, .. }, crs) = (survey, outlines.crs.clone());
            return Ok(Self {
                settings,
                source: Source::Traced(outlines),
                crs,
                bounds,
                vertices,
                digest: digest.finish(),
            });
        }
        let roster = Roster::scan(settings, |shape| {
            survey.add(&shape);
            Ok(())
        })?;
        survey.finish(&roster.crs, &roster.ids, &roster.attributes);
        let Survey { mut bounds, vertices: in_features, mut digest, .. } = survey;
        let outline_of = roster.outline_of_each(settings.dissolve);
        let last = outline_of.iter().flatten().max().ok_or_else(|| holds_no_outlines(settings))?;
        let mut vertices = vec![0; *last as usize + 1];
        for (outline, count) in outline_of.iter().zip(in_features) {
            digest.add(outline.unwrap_or(u32::MAX).to_le_bytes());
            outline.inspect(|&outline| vertices[outline as usize] += count);
        }
        bounds.retain_mut(|(owner, _)| outline_of[*owner as usize].inspect(|&outline| *owner = outline).is_some());
        let (crs, digest) = (roster.crs.clone(), digest.finish());
        Ok(Self { settings, source: Source::Features { roster, outline_of }, crs, bounds, vertices, digest })
    }

    /// The outlines at these rising positions, as a reading of the whole layer gives them.
    pub fn load(&self, positions: &[usize]) -> Result<Outlines> {
        let mut is_wanted = vec![false; self.vertices.len()];
        positions.iter().for_each(|&position| is_wanted[position] = true);
        let (roster, outline_of) = match &self.source {
            Source::Features { roster, outline_of } => (roster, outline_of),
            Source::Traced(all) => {
                let mut outlines = all.clone();
                outlines.keep(&is_wanted);
                return Ok(outlines);
            }
        };
        let is_needed = |feature: usize| {
            outline_of.get(feature).copied().flatten().is_some_and(|outline| is_wanted[outline as usize])
        };
        let features: Vec<usize> = (0..outline_of.len()).filter(|&feature| is_needed(feature)).collect();
        let (shapes, _) = read_shapes(&self.settings.layer, is_needed)?;
        if shapes.len() != features.len() {
            return Err(Error::file(self.settings.layer.path(), "changed while it was read. Run the shard again"));
        }
        Outlines::from_features(self.settings, roster.part(&features), shapes)
    }
}
