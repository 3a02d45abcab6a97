//! Bars or intervals for labelled rows.

use plotters::style::text_anchor::HPos;

use crate::axis::Axis;
use crate::canvas::{GRID, INK, colour, font, paint, text_width};
use crate::legend::{KEY, Legend, distinct};
use crate::{Drawing, Size};

const TOP: f64 = 38.0;
/// The height of one series' mark within a row.
const LANE: f64 = 11.0;

/// A chart with a row for each label, and within it a mark for each series. Its axis always reaches zero.
#[derive(Debug, Clone)]
#[must_use]
pub struct RowChart {
    title: String,
    x_label: String,
    entries: Vec<Entry>,
}

#[derive(Debug, Clone)]
struct Entry {
    row: String,
    series: String,
    value: f64,
    /// A bar has none.
    interval: Option<[f64; 2]>,
}

impl RowChart {
    /// An empty chart. Rows and series appear in the order in which they are first named.
    pub fn new(title: impl Into<String>, x_label: impl Into<String>) -> Self {
        Self { title: title.into(), x_label: x_label.into(), entries: Vec::new() }
    }

    /// Adds a bar from zero to each `(row, value)`, with the value at its end.
    pub fn bars<R: Into<String>>(mut self, series: &str, values: impl IntoIterator<Item = (R, f64)>) -> Self {
        let entry = |(row, value): (R, f64)| Entry { row: row.into(), series: series.into(), value, interval: None };
        self.entries.extend(values.into_iter().map(entry));
        self
    }

    /// Adds a dot on a line for each `(row, value, [low, high])`.
    pub fn intervals<R: Into<String>>(
        mut self,
        series: &str,
        values: impl IntoIterator<Item = (R, f64, [f64; 2])>,
    ) -> Self {
        for (row, value, ends) in values {
            self.entries.push(Entry { row: row.into(), series: series.into(), value, interval: Some(ends) });
        }
        self
    }

    /// Labels stand left of their rows where there is room, and above them otherwise.
    pub fn draw(&self, size: Size) -> Drawing {
        let rows = distinct(self.entries.iter().map(|entry| entry.row.as_str()));
        let names = distinct(self.entries.iter().map(|entry| entry.series.as_str()));
        let values = self.entries.iter().flat_map(|entry| entry.interval.into_iter().flatten().chain([entry.value]));
        let axis = Axis::covering(values.chain([0.0]), false);

        let widest = rows.iter().map(|row| text_width(row, 12.0)).fold(0.0, f64::max);
        let (left, heading) = if widest < 0.42 * size.width() { (widest + 20.0, 0.0) } else { (16.0, 17.0) };
        let has_bars = self.entries.iter().any(|entry| entry.interval.is_none());
        let (right, lanes) = (size.width() - if has_bars { 36.0 } else { 20.0 }, LANE * names.len() as f64);
        let row_height = heading + lanes + 12.0;
        let bottom = TOP + row_height * rows.len() as f64;
        let across = |position: f64| left + position * (right - left);
        let place = |value: f64| axis.position(value).map(across);
        let zero = place(0.0).unwrap_or(left);
        let legend = Legend::new(&names, bottom + 52.0, size.width());

        paint(size.width(), legend.bottom, |canvas| {
            canvas.label(&self.title, (8.0, 20.0), 15.0)?;
            let ticks: Vec<_> = axis.ticks().into_iter().map(|(position, label)| (across(position), label)).collect();
            for (index, row) in rows.iter().enumerate() {
                let top = TOP + row_height * index as f64;
                let (from, to) = (top + heading + if heading > 0.0 { 4.0 } else { 0.0 }, top + row_height);
                ticks.iter().try_for_each(|(x, _)| canvas.path(&[(*x, from), (*x, to)], GRID, 1.0))?;
                canvas.path(&[(8.0, top), (right, top)], GRID, 1.0)?;
                canvas.path(&[(zero, from), (zero, to)], INK, 1.0)?;
                canvas.label(row, (8.0, top + if heading > 0.0 { 12.0 } else { row_height / 2.0 }), 12.0)?;
            }
            for Entry { row, series, value, interval } in &self.entries {
                let lane = names.iter().position(|name| name == series).unwrap_or(0);
                let index = rows.iter().position(|known| known == row).unwrap_or(0);
                let y = TOP + row_height * index as f64 + heading + 6.0 + LANE * (lane as f64 + 0.5);
                let Some(x) = place(*value) else { continue };
                let Some(ends) = interval else {
                    canvas.rectangle((zero, y - 4.5), (x, y + 4.5), colour(lane))?;
                    let places = usize::from(value.abs() < 10.0 && value.fract() != 0.0);
                    canvas.text(&format!("{value:.places$}"), (x.max(zero) + 4.0, y), font(10.0, HPos::Left))?;
                    continue;
                };
                if let [Some(low), Some(high)] = ends.map(place) {
                    canvas.path(&[(low, y), (high, y)], colour(lane), 1.6)?;
                }
                canvas.dot((x, y), 3.4, colour(lane))?;
            }
            canvas.path(&[(left, bottom), (right, bottom)], INK, 1.0)?;
            canvas.ticks_across(&ticks, bottom)?;
            let middle = across(0.5).min(size.width() - text_width(&self.x_label, 13.0) / 2.0).max(size.width() / 2.0);
            canvas.text(&self.x_label, (middle, bottom + 38.0), font(13.0, HPos::Center))?;
            for (lane, name) in names.iter().enumerate() {
                let Some((x, y)) = legend.key(name) else { continue };
                canvas.rectangle((x, y - 4.5), (x + KEY, y + 4.5), colour(lane))?;
            }
            legend.write_names(canvas)
        })
    }
}
