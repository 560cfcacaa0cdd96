//! A capture that is not gated, of a transmitter that pauses: its mean is over bursts and gaps alike.
//!
//! Its worst millisecond tells what comes and goes from what is steady, and only the former is raised.

use crate::evidence::doubt::Doubt;
use crate::evidence::reading::Estimate;
use crate::measure::Keying;
use crate::units::{Interval, Power, Time};

/// Moments overlap by half, so the best of them holds at least this much of a burst as long as itself.
const BEST_OVERLAP: f64 = 0.75;

/// A window's worst moment: what it surely reached, what it read, and how long it was.
pub(super) struct Peak {
    pub level: Interval<Power>,
    pub duration: Time,
}

/// Turns a mean over `duration` into one within the bursts.
pub(super) fn raise(power: &mut Estimate, peak: Option<Peak>, keying: Keying, duration: Time) {
    let (duty, mean) = (keying.duty, *power);
    let seen = keying.period.map_or(duty, |period| keying.duty_within(duration / period));
    let mut most = if seen.low > 0.0 { mean.high / seen.low } else { Power::INFINITE };
    let mut proven = Power::ZERO;
    if let Some(peak) = peak {
        // With a steady part s and a keyed part k, the mean is s + k·duty, and the worst moment s + k·(its share in a burst).
        let in_burst = |worst: Power, share: f64, duty: f64| {
            (worst - mean.level).max(Power::ZERO) * ((1.0 - duty) / (share - duty))
        };
        proven = (peak.level.low - mean.level).max(Power::ZERO).min(mean.low / duty.high - mean.low);
        let share = keying.shortest_burst.map(|burst| (burst / peak.duration * BEST_OVERLAP).min(1.0));
        if let Some(share) = share.filter(|&share| share > seen.high && duty.low > 0.0) {
            most = most.min(mean.high + in_burst(peak.level.high, share, seen.high));
        }
    }
    power.restate((mean.level / duty.high).min(most), Doubt::MaybeSteady, proven);
    power.raise_to(most, if duty.low < duty.high { Doubt::NeedsDutyCycle } else { Doubt::MaybeSteady });
    if keying.period.is_some_and(|period| duration < period) {
        power.cannot_pass(Doubt::FastSweep);
    }
}
