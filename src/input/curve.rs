//! A ratio against frequency: a gain, or a loss.

use crate::units::{Band, Frequency, Ratio};

/// At least one point, in strictly ascending order of frequency.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub points: Vec<(Frequency, Ratio)>,
}

impl Curve {
    pub(crate) fn span(&self) -> Band {
        Band::new(self.points[0].0, self.points[self.points.len() - 1].0)
    }

    /// Linear in dB between points, and level beyond the ends.
    pub(crate) fn at(&self, frequency: Frequency) -> Ratio {
        let above = self.points.partition_point(|point| point.0 < frequency);
        Self::between(self.points[above.saturating_sub(1)], self.points[above.min(self.points.len() - 1)], frequency)
    }

    pub(crate) fn between(below: (Frequency, Ratio), above: (Frequency, Ratio), at: Frequency) -> Ratio {
        if below.0 == above.0 {
            return below.1;
        }
        Ratio::from_db(below.1.db() + (above.1.db() - below.1.db()) * ((at - below.0) / (above.0 - below.0)))
    }
}
