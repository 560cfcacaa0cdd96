//! The analyser's own floor: the level that most of a trace lies at.

use super::points::{Point, Points};
use crate::units::{Frequency, Ratio};

/// A block is wider than any one emission.
const FEWEST_POINTS: usize = 256;
const NARROWEST: Frequency = Frequency::from_mhz(100.0);
const MOST_SAMPLED: usize = 256;
/// 1 dB, for its ripple.
const ALLOWANCE: f64 = 1.26;

pub(super) struct Floor {
    block: usize,
    levels: Vec<Ratio>,
}

impl Floor {
    pub(super) fn of(points: &Points) -> Self {
        let wanted = ((NARROWEST / points.step) as usize).max(FEWEST_POINTS);
        let block = points.all.len().div_ceil((points.all.len() / wanted).max(1));
        let median = |block: &[Point]| {
            let mut levels: Vec<Ratio> =
                block.iter().step_by(block.len() / MOST_SAMPLED + 1).map(|point| point.level).collect();
            let middle = levels.len() / 2;
            *levels.select_nth_unstable_by(middle, Ratio::order).1
        };
        Self { block, levels: points.all.chunks(block).map(median).collect() }
    }

    /// A floor steps where the analyser changes its band, so the neighbouring blocks count too.
    pub(super) fn at(&self, index: usize) -> Ratio {
        let own = index / self.block;
        self.levels[own.saturating_sub(1)..self.levels.len().min(own + 2)].iter().copied().fold(Ratio::ZERO, Ratio::max)
            * ALLOWANCE
    }
}
