//! A legend lies below the data, where it hides none, and wraps like text.

use crate::canvas::{Canvas, Drawn, Pixel, text_width};

const ROW: f64 = 20.0;
const LEFT: f64 = 16.0;
/// The room for an entry's sample of its mark.
pub(crate) const KEY: f64 = 22.0;

pub(crate) struct Legend<'a> {
    places: Vec<(&'a str, Pixel)>,
    /// Where the page can end.
    pub bottom: f64,
}

impl<'a> Legend<'a> {
    /// An empty name has no entry.
    pub fn new(names: &[&'a str], top: f64, page_width: f64) -> Self {
        let (mut x, mut y) = (LEFT, top + ROW / 2.0);
        let mut places = Vec::new();
        for &name in names.iter().filter(|name| !name.is_empty()) {
            let width = KEY + 6.0 + text_width(name, 12.0);
            if x > LEFT && x + width > page_width {
                (x, y) = (LEFT, y + ROW);
            }
            places.push((name, (x, y)));
            x += width + 10.0;
        }
        Self { bottom: if places.is_empty() { top } else { y + ROW }, places }
    }

    /// The left end of a name's key.
    pub fn key(&self, name: &str) -> Option<Pixel> {
        self.places.iter().find(|(known, _)| *known == name).map(|(_, place)| *place)
    }

    pub fn write_names(&self, canvas: &Canvas) -> Drawn {
        self.places.iter().try_for_each(|&(name, (x, y))| canvas.label(name, (x + KEY + 6.0, y), 12.0))
    }
}

/// Each name once, in order of first appearance.
pub(crate) fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.into_iter().filter(|name| seen.insert(*name)).collect()
}
