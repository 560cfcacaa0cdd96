//! Steps of the level within a burst, such as power control makes from one subframe to the next.

use std::ops::Range;

use crate::units::Time;

/// The stronger side lasts a subframe, less its ramps. The weaker need only outlast a pause.
const STRONG: Time = Time::from_seconds(0.85e-3);
const WEAK: Time = Time::from_seconds(0.4e-3);
const FEWEST_WEAK_CELLS: i64 = 12;
/// 2 dB, so that a step of 3 dB is never missed.
const CONTRAST: f64 = 1.58;
/// Each quarter of the stronger side stands this far above each half of the weaker, or the signal merely fluctuates.
const CLEAR: f64 = 1.2;

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The first cell at the new level.
    pub at: i64,
    pub rises: bool,
    /// The weaker level over the stronger.
    pub share: f64,
}

/// Running sums of the envelope, and the search in them.
pub(super) struct Steps {
    strong: i64,
    pub weak: i64,
    sums: Vec<f64>,
    /// The number of the cell that `sums` starts before.
    base: i64,
}

impl Steps {
    pub(super) fn new(cells_in: impl Fn(Time) -> f64) -> Self {
        let weak = (cells_in(WEAK) as i64).max(FEWEST_WEAK_CELLS);
        Self { strong: (cells_in(STRONG) as i64).max(2 * weak), weak, sums: Vec::new(), base: 0 }
    }

    /// How many cells before and after a place a search from there may look.
    pub(super) fn reach(&self) -> i64 {
        self.strong + self.weak
    }

    pub(super) fn load(&mut self, levels: &[f32], base: i64) {
        self.base = base;
        self.sums.clear();
        self.sums.push(0.0);
        self.sums.extend(levels.iter().scan(0.0, |sum, &level| {
            *sum += f64::from(level);
            Some(*sum)
        }));
    }

    fn mean(&self, cells: Range<i64>) -> Option<f64> {
        let sum_before = |cell: i64| self.sums.get(usize::try_from(cell - self.base).ok()?);
        Some((sum_before(cells.end)? - sum_before(cells.start)?) / (cells.end - cells.start) as f64)
    }

    /// The cells on the stronger and on the weaker side of a step.
    fn sides(&self, at: i64, rises: bool) -> [Range<i64>; 2] {
        if rises { [at..at + self.strong, at - self.weak..at] } else { [at - self.strong..at, at..at + self.weak] }
    }

    /// The stronger and the weaker level, if there is a step here and neither side starts before `since`.
    fn levels(&self, at: i64, rises: bool, since: i64) -> Option<(f64, f64)> {
        let [strong, weak] = self.sides(at, rises);
        let (high, low) = (self.mean(strong.clone())?, self.mean(weak.clone())?);
        if high <= low * CONTRAST || strong.start.min(weak.start) < since {
            return None;
        }
        let parts = |side: Range<i64>, count: i64| {
            let edge = move |part: i64| side.start + (side.end - side.start) * part / count;
            (0..count).filter_map(move |part| self.mean(edge(part)..edge(part + 1)))
        };
        (parts(strong, 4).fold(f64::MAX, f64::min) > CLEAR * parts(weak, 2).fold(0.0, f64::max)).then_some((high, low))
    }

    /// A step at or soon after `cursor`, with the cell up to which its later side runs.
    pub(super) fn near(&self, cursor: i64, since: i64) -> Option<(Step, i64)> {
        [false, true].into_iter().find_map(|rises| {
            let (high, low) = self.levels(cursor, rises, since)?;
            // The step lies where the running sum turns around the level between the two.
            let turn = |at: &i64| {
                let surplus = self.sums[(at - self.base) as usize] - (high + low) / 2.0 * (at - cursor) as f64;
                if rises { -surplus } else { surplus }
            };
            let at = (cursor..=cursor + self.weak).max_by(|a, b| turn(a).total_cmp(&turn(b)))?;
            let (high, low) = self.levels(at, rises, since)?;
            Some((Step { at, rises, share: low / high }, at + if rises { self.strong } else { self.weak }))
        })
    }
}
