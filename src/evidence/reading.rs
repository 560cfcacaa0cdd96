//! A reading is a lower and an upper bound on the true power.

use super::doubt::Doubt;
use crate::units::{Frequency, Power, Ratio, Time};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub center: Frequency,
    /// The best estimate.
    pub level: Power,
    pub low: Power,
    pub high: Power,
    /// Why the bounds are apart, should the limit fall between `low` and `level`, or between `level` and `high`.
    pub if_over: Doubt,
    pub if_under: Doubt,
    /// The whole window lies where the input can be trusted.
    pub whole: bool,
    pub in_gaps: bool,
    /// The burst that `level` is from, or else one that stands out from the mean.
    pub moment: Option<Moment>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub level: Power,
    pub time: Time,
    /// The carrier's power then over its mean, for relative limits.
    pub drive: Ratio,
    pub is_judged: bool,
}

impl Reading {
    pub(crate) fn exact(center: Frequency, level: Power) -> Self {
        let (if_over, if_under) = (Doubt::Uncertainty, Doubt::Uncertainty);
        Self { center, level, low: level, high: level, if_over, if_under, whole: true, in_gaps: false, moment: None }
    }

    pub(crate) fn cannot_pass(&mut self, why: Doubt) {
        (self.high, self.if_under) = (Power::INFINITE, why);
    }

    pub(crate) fn cannot_fail(&mut self, why: Doubt) {
        (self.low, self.if_over) = (Power::ZERO, why);
    }

    pub(crate) fn blind(&mut self, why: Doubt) {
        self.cannot_pass(why);
        self.cannot_fail(why);
        self.moment = None;
    }

    /// The factor on the mean carrier power that goes with `level`.
    pub(crate) fn drive(&self) -> Ratio {
        self.moment.filter(|moment| moment.is_judged).map_or(Ratio::UNITY, |moment| moment.drive)
    }

    pub(crate) fn time(&self) -> Option<Time> {
        self.moment.filter(|moment| moment.is_judged).map(|moment| moment.time)
    }
}

/// How far above its mean the highest of `tries` readings of noise may lie by chance, once in a thousand records.
///
/// A reading over bandwidth B and time T is gamma distributed with shape BT; this is Wilson and Hilferty's quantile.
pub(crate) fn spread(bandwidth: Frequency, duration: Time, tries: f64) -> f64 {
    let variance = 1.0 / (9.0 * duration.samples(bandwidth).max(1.0));
    let deviations = (2.0 * (tries.max(1.0) * 1000.0).ln()).sqrt();
    (1.0 - variance + deviations * variance.sqrt()).powi(3)
}
