//! Layout and drawing of a [`Chart`].

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::axis::Axis;
use crate::canvas::{Canvas, Drawn, GRID, INK, colour, font, paint, text_width};
use crate::chart::{Chart, Mark, Series};
use crate::legend::{KEY, Legend, distinct};
use crate::{Drawing, Size};

const PLOT_TOP: f64 = 40.0;

pub(crate) fn drawing(chart: &Chart, size: Size) -> Drawing {
    let plot = Plot::new(chart, size);
    let names = distinct(chart.series.iter().map(|series| series.name.as_str()));
    let has_rows = |name: &&str| chart.series.iter().any(|series| series.name == *name && !series.rows.is_empty());
    let shown: Vec<&str> = names.iter().copied().filter(has_rows).collect();
    let legend = Legend::new(&shown, plot.bottom + if chart.x_label.is_empty() { 30.0 } else { 52.0 }, size.width());
    paint(size.width(), legend.bottom, |canvas| {
        canvas.label(&chart.title, (if size == Size::Wide { plot.left } else { 8.0 }, 20.0), 15.0)?;
        plot.draw_axes(canvas, chart, size.width())?;
        let mut layers: Vec<&Series> = chart.series.iter().collect();
        layers.sort_by_key(|series| series.mark);
        for series in layers {
            let colour = colour(names.iter().position(|known| *known == series.name).unwrap_or(0));
            for unbroken in plot.place(series).split(Option::is_none) {
                draw_mark(canvas, series.mark, &unbroken.iter().flatten().copied().collect::<Vec<_>>(), colour)?;
            }
            if let Some((x, y)) = legend.key(&series.name) {
                let key = match series.mark {
                    Mark::Band => vec![(x, y - 6.0, y + 6.0), (x + KEY, y - 6.0, y + 6.0)],
                    Mark::Points => vec![(x + KEY / 2.0, y, y)],
                    Mark::Line | Mark::Trace | Mark::RightLine => vec![(x, y, y), (x + KEY, y, y)],
                };
                draw_mark(canvas, series.mark, &key, colour)?;
            }
        }
        legend.write_names(canvas)
    })
}

/// The axes, and the pixels between which they run.
struct Plot {
    x_axis: Axis,
    y_axis: Axis,
    right_axis: Option<Axis>,
    left: f64,
    right: f64,
    bottom: f64,
}

impl Plot {
    fn new(chart: &Chart, size: Size) -> Self {
        let heights = |on_right: bool| {
            let series = chart.series.iter().filter(move |series| (series.mark == Mark::RightLine) == on_right);
            series.flat_map(|series| &series.rows).flat_map(|row| [row.1, row.2])
        };
        let places = chart.series.iter().flat_map(|series| &series.rows).map(|row| row.0);
        let x_axis = Axis::covering(places.chain(chart.x_cover.iter().copied()), false);
        let y_axis = Axis::covering(heights(false).chain(chart.y_cover.iter().copied()), chart.log_y);
        let right_axis = heights(true)
            .any(f64::is_finite)
            .then(|| Axis::covering(heights(true).chain(chart.right_cover.iter().copied()), false));
        let margin =
            |axis: &Axis| 36.0 + axis.ticks().iter().map(|(_, label)| text_width(label, 12.0)).fold(0.0, f64::max);
        let (left, right) = (margin(&y_axis), size.width() - right_axis.as_ref().map_or(20.0, margin));
        Self { x_axis, y_axis, right_axis, left, right, bottom: if size == Size::Wide { 350.0 } else { 220.0 } }
    }

    fn across(&self, position: f64) -> f64 {
        self.left + position * (self.right - self.left)
    }

    fn up(&self, position: f64) -> f64 {
        self.bottom - position * (self.bottom - PLOT_TOP)
    }

    fn place(&self, series: &Series) -> Vec<Option<(f64, f64, f64)>> {
        let axis = self.right_axis.as_ref().filter(|_| series.mark == Mark::RightLine).unwrap_or(&self.y_axis);
        let place = |&(x, low, high): &(f64, f64, f64)| {
            Some((self.across(self.x_axis.position(x)?), self.up(axis.position(low)?), self.up(axis.position(high)?)))
        };
        series.rows.iter().map(place).collect()
    }

    fn draw_axes(&self, canvas: &Canvas, chart: &Chart, page_width: f64) -> Drawn {
        let Self { left, right, bottom, .. } = *self;
        let upright = || font(13.0, HPos::Center).transform(FontTransform::Rotate270);
        canvas.text(&chart.x_label, (self.across(0.5), bottom + 38.0), font(13.0, HPos::Center))?;
        canvas.text(&chart.y_label, (15.0, self.up(0.5)), upright())?;
        for (position, label) in self.y_axis.ticks() {
            canvas.path(&[(left, self.up(position)), (right, self.up(position))], GRID, 1.0)?;
            canvas.text(&label, (left - 7.0, self.up(position)), font(12.0, HPos::Right))?;
        }
        if let Some(axis) = &self.right_axis {
            canvas.text(&chart.right_label, (page_width - 17.0, self.up(0.5)), upright())?;
            canvas.path(&[(right, PLOT_TOP), (right, bottom)], INK, 1.0)?;
            for (position, label) in axis.ticks() {
                canvas.path(&[(right, self.up(position)), (right + 4.0, self.up(position))], INK, 1.0)?;
                canvas.text(&label, (right + 7.0, self.up(position)), font(12.0, HPos::Left))?;
            }
        }
        let ticks = self.x_axis.ticks().into_iter().map(|(position, label)| (self.across(position), label));
        canvas.ticks_across(&ticks.collect::<Vec<_>>(), bottom)?;
        canvas.path(&[(left, PLOT_TOP), (left, bottom), (right, bottom)], INK, 1.0)
    }
}

fn draw_mark(canvas: &Canvas, mark: Mark, rows: &[(f64, f64, f64)], colour: RGBColor) -> Drawn {
    let lows: Vec<_> = rows.iter().map(|row| (row.0, row.1)).collect();
    match (mark, rows) {
        (_, []) => Ok(()),
        (Mark::Band, &[(x, low, high)]) => canvas.path(&[(x, low), (x, high)], colour, 1.0),
        (Mark::Band, _) => {
            canvas.polygon(lows.into_iter().chain(rows.iter().rev().map(|row| (row.0, row.2))), colour.mix(0.2))
        }
        (Mark::Points, _) | (_, [_]) => lows.into_iter().try_for_each(|point| canvas.dot(point, 2.6, colour.mix(0.75))),
        (Mark::Line, _) => canvas.path(&lows, colour, 2.0),
        (Mark::Trace, _) => canvas.path(&lows, colour, 0.6),
        (Mark::RightLine, _) => canvas.dashes(&lows, colour),
    }
}
