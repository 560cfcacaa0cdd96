//! A reading is a lower and an upper bound on the true power. It passes when the upper does and fails when the lower does.

use super::doubt::Doubt;
use super::drawing::Mark;
use crate::units::{Frequency, Power, Ratio, Time};

/// 0.001 dB: a level this close above its limit equals it.
pub(super) const EQUAL: f64 = 1.000_230_3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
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
pub(super) struct Moment {
    pub level: Power,
    pub time: Time,
    /// The carrier's power then over its mean, for relative limits.
    pub drive: Ratio,
    pub is_judged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Pass,
    Fail,
    Doubt(Doubt),
    /// Not over the limit, but not seen well enough to count.
    Glimpse,
}

impl Reading {
    pub(super) fn exact(center: Frequency, level: Power) -> Self {
        let (if_over, if_under) = (Doubt::Uncertainty, Doubt::Uncertainty);
        Self { center, level, low: level, high: level, if_over, if_under, whole: true, in_gaps: false, moment: None }
    }

    pub(super) fn cannot_pass(&mut self, why: Doubt) {
        (self.high, self.if_under) = (Power::INFINITE, why);
    }

    pub(super) fn cannot_fail(&mut self, why: Doubt) {
        (self.low, self.if_over) = (Power::ZERO, why);
    }

    pub(super) fn blind(&mut self, why: Doubt) {
        self.cannot_pass(why);
        self.cannot_fail(why);
        self.moment = None;
    }

    /// The factor on the mean carrier power that goes with `level`.
    pub(super) fn drive(&self) -> Ratio {
        self.moment.filter(|moment| moment.is_judged).map_or(Ratio::UNITY, |moment| moment.drive)
    }

    pub(super) fn time(&self) -> Option<Time> {
        self.moment.filter(|moment| moment.is_judged).map(|moment| moment.time)
    }

    /// `limit` gives the limit at a drive of the carrier; `guard` is the measurement uncertainty.
    pub(super) fn against(&self, limit: impl Fn(Ratio) -> Power, guard: Ratio) -> Status {
        let ceiling = limit(self.drive()) * EQUAL;
        let is_over = |moment: &Moment| moment.level * guard > limit(moment.drive) * EQUAL;
        if self.low > ceiling * guard {
            Status::Fail
        } else if self.level > ceiling {
            Status::Doubt(if self.low > ceiling { Doubt::Uncertainty } else { self.if_over })
        } else if let Some(Moment { level, time, .. }) =
            self.moment.filter(|m| !m.is_judged && self.level * guard <= ceiling && is_over(m))
        {
            Status::Doubt(Doubt::OneBurst { level, frequency: self.center, time })
        } else if !self.whole {
            Status::Glimpse
        } else if self.high * guard <= ceiling {
            Status::Pass
        } else {
            Status::Doubt(if self.high <= ceiling { Doubt::Uncertainty } else { self.if_under })
        }
    }
}

impl Status {
    pub(super) fn mark(self) -> Mark {
        match self {
            Self::Pass => Mark::Within,
            Self::Fail => Mark::Over,
            Self::Doubt(_) => Mark::Doubtful,
            Self::Glimpse => Mark::Glimpsed,
        }
    }
}

/// How far above its mean the highest of `tries` readings of noise may lie by chance, once in a thousand records.
///
/// A reading over bandwidth B and time T is gamma distributed with shape BT; this is Wilson and Hilferty's quantile.
pub(super) fn spread(bandwidth: Frequency, duration: Time, tries: f64) -> f64 {
    let variance = 1.0 / (9.0 * duration.samples(bandwidth).max(1.0));
    let deviations = (2.0 * (tries.max(1.0) * 1000.0).ln()).sqrt();
    (1.0 - variance + deviations * variance.sqrt()).powi(3)
}
