//! Which features of a layer are outlines, and what they are called.

use std::collections::HashMap;

use crate::gdal_io::crs::Crs;
use crate::gdal_io::features::{Features, scan_features};
use crate::gdal_io::geometry::Shape;
use crate::{Attributes, Error, OutlineSettings, Result};

/// Everything about the features but their shapes, in the file's order.
pub(crate) struct Roster {
    pub crs: Crs,
    pub ids: Vec<String>,
    pub attributes: Attributes,
    pub is_selected: Vec<bool>,
    pub warnings: Vec<String>,
}

impl Roster {
    /// Hands `visit` every feature's shape, selected or not.
    pub fn scan(settings: &OutlineSettings, mut visit: impl FnMut(Shape) -> Result<()>) -> Result<Self> {
        let (mut has_polygons, mut has_others) = (false, false);
        let features = scan_features(&settings.layer, |shape| {
            has_polygons |= !shape.polygons.is_empty();
            has_others |= !shape.points.is_empty() || !shape.lines.is_empty();
            visit(shape)
        })?;
        let ids = read_ids(settings, &features)?;
        if has_others && !has_polygons {
            return Err(Error::file(settings.layer.path(), "holds points or lines. Outlines must be polygons"));
        }
        let Features { attributes, crs, doubt, .. } = features;
        let (crs, is_selected) = (crs?, select(settings, &attributes)?);
        Ok(Self { crs, ids, attributes, is_selected, warnings: doubt.iter().map(Error::to_string).collect() })
    }

    /// The position of the outline that each feature becomes or joins, if it is selected.
    pub fn outline_of_each(&self, dissolve: bool) -> Vec<Option<u32>> {
        let (mut by_id, mut count) = (HashMap::new(), 0);
        let mut outline_of = |id| {
            let outline = if dissolve { *by_id.entry(id).or_insert(count) } else { count };
            count = count.max(outline + 1);
            outline
        };
        self.ids.iter().zip(&self.is_selected).map(|(id, is_selected)| is_selected.then(|| outline_of(id))).collect()
    }

    /// The features at these positions, all selected.
    pub fn part(&self, positions: &[usize]) -> Self {
        let rows = positions.iter().map(|&position| self.attributes.rows[position].clone()).collect();
        Self {
            crs: self.crs.clone(),
            ids: positions.iter().map(|&position| self.ids[position].clone()).collect(),
            attributes: Attributes { names: self.attributes.names.clone(), rows },
            is_selected: vec![true; positions.len()],
            warnings: self.warnings.clone(),
        }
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
pub(crate) fn select(settings: &OutlineSettings, attributes: &Attributes) -> Result<Vec<bool>> {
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
