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

    /// The points on either side of a frequency; the same one twice on a point or beyond the ends.
    pub(crate) fn around(&self, frequency: Frequency) -> [(Frequency, Ratio); 2] {
        let above = self.points.partition_point(|point| point.0 < frequency);
        let pair = [self.points[above.saturating_sub(1)], self.points[above.min(self.points.len() - 1)]];
        pair.into_iter().find(|point| Band::new(point.0, point.0).holds(frequency)).map_or(pair, |point| [point; 2])
    }

    /// Linear in dB between points.
    pub(crate) fn at(&self, frequency: Frequency) -> Ratio {
        let [below, above] = self.around(frequency);
        if below.0 == above.0 {
            return below.1;
        }
        let along = (frequency - below.0) / (above.0 - below.0);
        Ratio::from_db(below.1.db() + (above.1.db() - below.1.db()) * along)
    }
}
