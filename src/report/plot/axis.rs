//! One axis: values to pixels, and where its ticks go.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::units::trimmed;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    pub logarithmic: bool,
}

impl Axis {
    pub(super) fn linear(low: f64, high: f64) -> Self {
        let (low, high) = if low.is_finite() && high.is_finite() { (low, high) } else { (0.0, 1.0) };
        Self { low, high: high.max(low + low.abs() * 1e-9 + 1e-12), logarithmic: false }
    }

    pub(super) fn logarithmic(low: f64, high: f64) -> Self {
        Self { logarithmic: true, ..Self::linear(low.max(high * 1e-7), high) }
    }

    /// Widened to multiples of `step`.
    pub(super) fn rounded(low: f64, high: f64, step: f64) -> Self {
        Self::linear((low / step).floor() * step, (high / step).ceil() * step)
    }

    /// 0 at the low end and 1 at the high end.
    pub(super) fn share(self, value: f64) -> f64 {
        if self.logarithmic {
            (value.max(self.low * 1e-3) / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// At most `most` labelled ticks, and on a log axis unlabelled ones between them.
    pub(super) fn ticks(self, most: usize) -> Vec<(f64, Option<String>)> {
        let label = |value: f64| Some(trimmed(value, 6).replace('-', "−"));
        if !self.logarithmic || self.high < self.low * 4.0 {
            return RangedCoordf64::from(self.low..self.high)
                .key_points(most)
                .into_iter()
                .map(|value| (value, label(value)))
                .collect();
        }
        let decades = self.low.log10().floor() as i32..=self.high.log10().floor() as i32;
        let steps = decades.flat_map(|decade| (1..10).map(move |step| (step, f64::from(step) * 10f64.powi(decade))));
        let within = steps.filter(|(_, value)| (self.low * 0.999..=self.high * 1.001).contains(value));
        within.map(|(step, value)| (value, label(value).filter(|_| [1, 2, 5].contains(&step)))).collect()
    }
}
