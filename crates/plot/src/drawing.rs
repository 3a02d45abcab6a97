//! Finished pictures, alone or side by side.

use crate::canvas::{paint, units};

/// The room that a chart is drawn for. Text is the same size in both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// 720 pixels across.
    Wide,
    /// 360 pixels across, for a phone or for one of several panels.
    Panel,
}

impl Size {
    pub(crate) fn width(self) -> f64 {
        match self {
            Self::Wide => 720.0,
            Self::Panel => 360.0,
        }
    }
}

/// A finished picture on a white background.
#[derive(Debug, Clone)]
#[must_use]
pub struct Drawing {
    pub(crate) elements: String,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Drawing {
    /// Panels under one title, in rows of `columns`.
    pub fn sheet(title: &str, panels: &[Self], columns: usize) -> Self {
        const MARGIN: f64 = 8.0;
        let columns = columns.clamp(1, panels.len().max(1));
        let cell = panels.iter().map(|panel| panel.width).fold(Size::Panel.width(), f64::max);
        let (mut top, mut placed) = (40.0, String::new());
        for row in panels.chunks(columns) {
            for (column, panel) in row.iter().enumerate() {
                let (x, y) = units((MARGIN + column as f64 * cell, top));
                placed += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel.elements);
            }
            top += row.iter().map(|panel| panel.height).fold(0.0, f64::max) + MARGIN;
        }
        let width = columns as f64 * cell + 2.0 * MARGIN;
        let mut sheet = paint(width, top, |canvas| canvas.label(title, (2.0 * MARGIN, 22.0), 17.0));
        sheet.elements += &placed;
        sheet
    }

    /// One `<svg>` element, fit for a file or for an HTML page.
    pub fn to_svg(&self) -> String {
        let Self { elements, width, height } = self;
        let (across, down) = units((*width, *height));
        format!(
            "<svg width=\"{width}\" height=\"{height}\" role=\"img\" style=\"max-width:100%;height:auto\" \
             viewBox=\"0 0 {across} {down}\" xmlns=\"http://www.w3.org/2000/svg\">\n{elements}</svg>\n"
        )
    }
}
