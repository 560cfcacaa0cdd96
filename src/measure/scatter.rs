//! How far a reading of noise strays from the truth by chance.
//!
//! A mean over n independent looks is gamma distributed with shape n. The quantiles are Wilson and Hilferty's.

use crate::units::{Frequency, Time};

/// Chance may fail a good device once in this many records.
const RECORDS: f64 = 1000.0;
/// A pass is this many standard deviations clear. It needs fewer than a failure, since every window must pass.
const CLEAR: f64 = 2.0;

/// The number of independent looks behind a reading. A steady tone has infinitely many.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Looks(pub f64);

impl Looks {
    pub(crate) fn at_noise(bandwidth: Frequency, duration: Time) -> Self {
        Self(duration.samples(bandwidth))
    }

    /// For a reading of which only a share is such noise, and the rest steady. The two still beat with each other.
    pub(crate) fn diluted(self, noise_share: f64) -> Self {
        let share = if noise_share > 0.0 { noise_share.min(1.0) } else { 0.0 };
        Self(self.0.max(1.0) / (share * (2.0 - share)))
    }

    /// The most that the highest of `tries` readings lies above the truth, as a factor.
    pub(crate) fn reads_high(self, tries: f64) -> f64 {
        self.quantile((2.0 * (tries.max(1.0) * RECORDS).ln()).sqrt())
    }

    /// The most that the truth lies above a reading, as a factor.
    pub(crate) fn reads_low(self) -> f64 {
        self.quantile(-CLEAR).recip()
    }

    fn quantile(self, deviations: f64) -> f64 {
        let variance = 1.0 / (9.0 * self.0.max(1.0));
        (1.0 - variance + deviations * variance.sqrt()).powi(3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantiles_are_those_of_chi_squared() {
        // Tables give 9.59 at 2.5 % and 52.4 at 99.99 % for 20 degrees of freedom.
        assert!((20.0 / Looks(10.0).reads_low() - 9.59).abs() < 0.25);
        assert!((20.0 * Looks(10.0).reads_high(1.0) - 52.4).abs() < 0.5);
        assert_eq!(Looks(10.0).diluted(0.0).reads_high(100.0), 1.0);
    }
}
