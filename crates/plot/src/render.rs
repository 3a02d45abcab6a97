//! Layout and drawing.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::axis::Axis;
use crate::chart::{Chart, Mark, Series};

/// The backend rounds to whole units, so a unit is a fraction of a pixel: curves stay smooth.
const UNITS_PER_PIXEL: f64 = 5.0;
const WIDTH: f64 = 720.0;
const PLOT_TOP: f64 = 40.0;
const PLOT_BOTTOM: f64 = 350.0;
const PLOT_RIGHT: f64 = WIDTH - 24.0;
const LEGEND_TOP: f64 = PLOT_BOTTOM + 62.0;
const LEGEND_ROW: f64 = 20.0;
/// No font is at hand to measure, so text is given a generous width per character.
const CHARACTER_WIDTH: f64 = 7.2;

/// The colours of Okabe and Ito, which colour-blind readers tell apart. Yellow is last: it is faint on white.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(240, 228, 66),
];
const INK: RGBColor = RGBColor(51, 51, 51);
const GRID: RGBColor = RGBColor(228, 228, 228);

type Drawn = Result<(), Box<dyn std::error::Error>>;
type Pixel = (f64, f64);

pub(crate) fn svg(chart: &Chart) -> String {
    let mut names: Vec<&str> = Vec::new();
    for series in &chart.series {
        if !names.contains(&series.name.as_str()) {
            names.push(&series.name);
        }
    }
    let legend = legend_places(&names);
    let height = legend.last().map_or(LEGEND_TOP - 10.0, |(_, (_, y))| y + LEGEND_ROW);
    let (across, down) = units((WIDTH, height));
    let mut svg = String::new();
    let canvas = Canvas(SVGBackend::with_string(&mut svg, (across as u32, down as u32)).into_drawing_area());
    draw(&canvas, chart, &names, &legend).expect("drawing to a string cannot fail");
    drop(canvas);
    let scalable = format!(r#"width="{WIDTH}" height="{height}" role="img" style="max-width:100%;height:auto""#);
    svg.replacen(&format!(r#"width="{across}" height="{down}""#), &scalable, 1)
}

/// The legend lies below the axes, where it hides no data, and wraps like text.
fn legend_places<'a>(names: &[&'a str]) -> Vec<(&'a str, Pixel)> {
    const LEFT: f64 = 40.0;
    let (mut x, mut y) = (LEFT, LEGEND_TOP);
    let mut places = Vec::new();
    for &name in names.iter().filter(|name| !name.is_empty()) {
        let width = 44.0 + text_width(name);
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_ROW);
        }
        places.push((name, (x, y)));
        x += width;
    }
    places
}

fn draw(canvas: &Canvas, chart: &Chart, names: &[&str], legend: &[(&str, Pixel)]) -> Drawn {
    let rows = || chart.series.iter().flat_map(|series| &series.rows);
    let x_axis = Axis::covering(rows().map(|row| row.0), false);
    let y_axis = Axis::covering(rows().flat_map(|row| [row.1, row.2]), chart.log_y);
    let y_ticks = y_axis.ticks();
    let left = 42.0 + y_ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max);
    let across = |position: f64| left + position * (PLOT_RIGHT - left);
    let up = |position: f64| PLOT_BOTTOM - position * (PLOT_BOTTOM - PLOT_TOP);

    canvas.0.fill(&WHITE)?;
    canvas.text(&chart.title, (left, 20.0), font(15.0, HPos::Left))?;
    canvas.text(&chart.x_label, (across(0.5), PLOT_BOTTOM + 38.0), font(13.0, HPos::Center))?;
    canvas.text(&chart.y_label, (16.0, up(0.5)), font(13.0, HPos::Center).transform(FontTransform::Rotate270))?;
    for (position, label) in y_ticks {
        canvas.path(&[(left, up(position)), (PLOT_RIGHT, up(position))], GRID, 1.0)?;
        canvas.text(&label, (left - 7.0, up(position)), font(12.0, HPos::Right))?;
    }
    for (position, label) in x_axis.ticks() {
        canvas.path(&[(across(position), PLOT_BOTTOM), (across(position), PLOT_BOTTOM + 5.0)], INK, 1.0)?;
        canvas.text(&label, (across(position), PLOT_BOTTOM + 16.0), font(12.0, HPos::Center))?;
    }
    canvas.path(&[(left, PLOT_TOP), (left, PLOT_BOTTOM), (PLOT_RIGHT, PLOT_BOTTOM)], INK, 1.0)?;

    let place = |&(x, low, high): &(f64, f64, f64)| {
        Some((across(x_axis.position(x)?), up(y_axis.position(low)?), up(y_axis.position(high)?)))
    };
    let mut layers: Vec<&Series> = chart.series.iter().collect();
    layers.sort_by_key(|series| series.mark);
    for Series { name, mark, rows } in layers {
        let colour = COLOURS[names.iter().position(|known| known == name).unwrap_or(0) % COLOURS.len()];
        let placed: Vec<_> = rows.iter().map(place).collect();
        for unbroken in placed.split(Option::is_none) {
            canvas.mark(*mark, &unbroken.iter().flatten().copied().collect::<Vec<_>>(), colour)?;
        }
        if let Some(&(_, (x, y))) = legend.iter().find(|entry| entry.0 == name) {
            let key = match mark {
                Mark::Band => vec![(x, y - 6.0, y + 6.0), (x + 22.0, y - 6.0, y + 6.0)],
                Mark::Line => vec![(x, y, y), (x + 22.0, y, y)],
                Mark::Points => vec![(x + 11.0, y, y)],
            };
            canvas.mark(*mark, &key, colour)?;
        }
    }
    for &(name, (x, y)) in legend {
        canvas.text(name, (x + 28.0, y), font(12.0, HPos::Left))?;
    }
    Ok(canvas.0.present()?)
}

/// A drawing area measured in pixels.
struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    fn text(&self, text: &str, at: Pixel, style: TextStyle) -> Drawn {
        // The backend escapes markup, but XML has no way to write control characters.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        Ok(self.0.draw_text(&text, &style, units(at))?)
    }

    fn path(&self, points: &[Pixel], colour: RGBColor, width: f64) -> Drawn {
        let points: Vec<_> = points.iter().copied().map(units).collect();
        Ok(self.0.draw(&PathElement::new(points, colour.stroke_width((width * UNITS_PER_PIXEL) as u32)))?)
    }

    fn mark(&self, mark: Mark, rows: &[(f64, f64, f64)], colour: RGBColor) -> Drawn {
        let lows = rows.iter().map(|row| (row.0, row.1));
        match (mark, rows) {
            (_, []) => {}
            (Mark::Band, &[(x, low, high)]) => self.path(&[(x, low), (x, high)], colour, 1.0)?,
            (Mark::Band, _) => {
                let outline: Vec<_> = lows.chain(rows.iter().rev().map(|row| (row.0, row.2))).map(units).collect();
                self.0.draw(&Polygon::new(outline, colour.mix(0.2).filled()))?;
            }
            (Mark::Points, _) | (Mark::Line, [_]) => {
                for point in lows {
                    self.0.draw(&Circle::new(units(point), 2.6 * UNITS_PER_PIXEL, colour.mix(0.75).filled()))?;
                }
            }
            (Mark::Line, _) => self.path(&lows.collect::<Vec<_>>(), colour, 2.0)?,
        }
        Ok(())
    }
}

fn units((x, y): Pixel) -> (i32, i32) {
    ((x * UNITS_PER_PIXEL).round() as i32, (y * UNITS_PER_PIXEL).round() as i32)
}

fn font(pixels: f64, anchor: HPos) -> TextStyle<'static> {
    // The backend divides font sizes by 1.24.
    ("sans-serif", 1.24 * pixels * UNITS_PER_PIXEL).into_font().color(&INK).pos(Pos::new(anchor, VPos::Center))
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}
