//! The range of an axis, and round ticks along it.

/// Beyond this size, differences between values overflow.
const LARGEST: f64 = 1e300;
const MOST_INTERVALS: f64 = 7.0;

pub(crate) struct Axis {
    log: bool,
    /// The ends, as powers of ten on a log axis.
    low: f64,
    high: f64,
}

impl Axis {
    pub fn covering(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let scaled = values.filter_map(|value| scale(value, log));
        let (low, high) = scaled.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let size = low.abs().max(high.abs());
        let margin = match high - low {
            span if span > 1e-9 * size && span > 1.0 / LARGEST => 0.03 * span,
            _ if log => 0.1,
            _ if size > 1.0 / LARGEST => 0.05 * size,
            _ => 1.0,
        };
        Self { log, low: low - margin, high: high + margin }
    }

    /// Where a value lies, from 0 to 1, if it can be drawn.
    pub fn position(&self, value: f64) -> Option<f64> {
        scale(value, self.log).map(|scaled| (scaled - self.low) / (self.high - self.low))
    }

    /// The position and label of each tick.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let ticks = match self.log {
            false => even_ticks(self.low, self.high),
            true if span < 1.0 => even_ticks(10_f64.powf(self.low), 10_f64.powf(self.high)),
            true => {
                let multiples: &[f64] = if span < 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let powers = (self.low.floor() as i32..=self.high as i32).step_by((span / 8.0).ceil() as usize);
                powers.flat_map(|power| multiples.iter().map(move |m| (m * 10_f64.powi(power), power))).collect()
            }
        };
        let grouped = ticks.iter().any(|(value, _)| value.abs() >= 1e4);
        let placed = ticks.into_iter().filter_map(|(value, power)| Some((self.position(value)?, value, power)));
        placed
            .filter(|tick| (0.0..=1.0).contains(&tick.0))
            .map(|(at, v, power)| (at, label(v, power, grouped)))
            .collect()
    }
}

fn scale(value: f64, log: bool) -> Option<f64> {
    (value.abs() <= LARGEST && (!log || value >= 1.0 / LARGEST)).then(|| if log { value.log10() } else { value })
}

/// Multiples of 1, 2 or 5 times a power of ten, each with the power of its last digit.
fn even_ticks(low: f64, high: f64) -> Vec<(f64, i32)> {
    let least_step = (high - low) / MOST_INTERVALS;
    let power = least_step.log10().floor() as i32;
    let (step, power) = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|multiple| (multiple * 10_f64.powi(power), power))
        .find(|(step, _)| *step >= least_step)
        .unwrap_or((10_f64.powi(power + 1), power + 1));
    let first = (low / step).ceil();
    (0..=MOST_INTERVALS as u8).map(|i| ((first + f64::from(i)) * step, power)).filter(|tick| tick.0 <= high).collect()
}

/// Thousands are `grouped` only on an axis that reaches 10,000, so that years stay years.
fn label(value: f64, power: i32, grouped: bool) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-5..1e11).contains(&value.abs()) {
        let digits = (value.abs().log10().floor() as i32 - power).max(0) as usize;
        return format!("{value:.digits$e}");
    }
    let mut text = format!("{:.*}", (-power).max(0) as usize, value.abs());
    let mut end = text.find('.').unwrap_or(text.len());
    while grouped && end > 3 {
        end -= 3;
        text.insert(end, ',');
    }
    if value < 0.0 { format!("−{text}") } else { text }
}
