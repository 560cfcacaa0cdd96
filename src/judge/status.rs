//! The one comparison: a reading passes when its upper bound does, and fails when its lower bound does.

use crate::evidence::{Doubt, Moment, Reading};
use crate::result::plot::Mark;
use crate::units::{Power, Ratio};

/// 0.001 dB: a level this close above its limit equals it.
pub(super) const EQUAL: f64 = 1.000_230_3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Pass,
    Fail,
    Doubt(Doubt),
    /// Not over the limit, but not seen well enough to count.
    Glimpse,
}

impl Reading {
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
