//! Cuts one unbroken run of samples into bursts and gaps, as its envelope arrives.
//!
//! A burst's stretch holds its ramps and 20 µs more on each side, so that no energy is lost and the gaps are
//! clear of it. Its on-time runs between the ramps' half-power points. Positions count from the run's start.

use super::Kind;
use super::envelope::Cell;
use crate::units::{Frequency, Time};

const GUARD: Time = Time::from_seconds(20e-6);
/// Cells at each end of a burst that count toward its on-time by their energy.
const RAMP: i64 = 3;
/// Cells next to those, which give the level that the ramp leads to.
const PLATEAU: i64 = 8;
/// The most cells that a ramp's tail is followed below the threshold.
const TAIL: i64 = 12;
const SHORT_BURST: i64 = 2 * RAMP + 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// The sample at which the stretch begins or ends.
    pub at: i64,
    /// The sample at which the on-time does.
    pub on: i64,
    /// The signal runs on beyond the record, so it must be faded and not cut.
    pub running: bool,
}

impl Edge {
    fn plain(at: i64, running: bool) -> Self {
        Self { at, on: at, running }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub kind: Kind,
    pub from: Edge,
    /// `None` while it lasts.
    pub to: Option<Edge>,
}

/// Sample counts over all runs of a record.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub bursts: u64,
    on: i64,
    any_gap: bool,
    longest_pause: i64,
    longest_quiet_end: i64,
}

impl Timing {
    /// A record that begins or ends in a pause like those inside its one burst is continuous.
    pub(super) fn duty_cycle(&self, samples: u64) -> f64 {
        let continuous = self.bursts > 0 && !self.any_gap && self.longest_quiet_end <= self.longest_pause;
        if continuous { 1.0 } else { self.on as f64 / samples.max(1) as f64 }
    }
}

pub(super) struct Gate {
    cell: i64,
    guard: i64,
    pause: i64,
    levels: Vec<f32>,
    /// The number of the cell that `levels` starts with.
    base: i64,
    cursor: i64,
    threshold: f32,
    /// The current burst's first and latest cell above the threshold.
    burst: Option<(i64, i64)>,
    current: Stretch,
    pub timing: Timing,
}

impl Gate {
    pub(super) fn new(cell: usize, rate: Frequency, minimum_gap: Time, timing: Timing) -> Self {
        let cells = |time: Time| time.samples(rate) / cell as f64;
        Self {
            cell: cell as i64,
            guard: cells(GUARD).ceil().clamp(1.0, 256.0) as i64,
            pause: cells(minimum_gap).clamp(1.0, (1 << 22) as f64 / cell as f64) as i64,
            levels: Vec::new(),
            base: 0,
            cursor: 0,
            threshold: 0.0,
            burst: None,
            current: Stretch { kind: Kind::Gap, from: Edge::plain(0, true), to: None },
            timing,
        }
    }

    /// Takes more cells and returns the stretches that ended. `length` is the run's, once it is over.
    pub(super) fn advance(&mut self, cells: &[Cell], threshold: f32, length: Option<i64>) -> Vec<Stretch> {
        let reach = TAIL + 2 * self.guard + RAMP + PLATEAU + 2;
        let forget = (self.cursor - self.pause - reach - self.base).max(0);
        self.levels.drain(..forget as usize);
        self.base += forget;
        self.levels.extend(cells.iter().map(|cell| cell.level));
        self.threshold = threshold;
        let known = self.base + self.levels.len() as i64;
        let mut ended = Vec::new();
        while self.cursor < if length.is_some() { known } else { known - reach } {
            match (self.burst, self.is_on(self.cursor)) {
                (None, true) => self.begin_burst(&mut ended),
                (Some((first, last)), true) => {
                    if self.cursor - last > 1 {
                        self.timing.longest_pause = self.timing.longest_pause.max((self.cursor - last + 1) * self.cell);
                    }
                    self.burst = Some((first, self.cursor));
                }
                (Some((first, last)), false) if self.cursor - last >= self.pause => {
                    let at = (self.cell_after_burst(last) * self.cell).min(length.unwrap_or(i64::MAX));
                    self.end_burst(first, last, Edge::plain(at, false), &mut ended);
                    self.timing.any_gap = true;
                }
                _ => {}
            }
            self.cursor += 1;
        }
        if let Some(length) = length {
            if let Some((first, last)) = self.burst {
                let on = self.end_burst(first, last, Edge::plain(length, last + 1 == known), &mut ended);
                self.timing.longest_quiet_end = self.timing.longest_quiet_end.max(length - on);
            }
            self.end_gap(Edge::plain(length, true), &mut ended);
        }
        ended
    }

    /// The stretch in progress, and a sample before which neither its end nor its on-time's can fall.
    pub(super) fn current(&self) -> (Stretch, i64) {
        let settled = match self.burst {
            Some((_, last)) => last - SHORT_BURST,
            None if self.cursor <= self.pause => 0,
            None => self.cursor - TAIL - self.guard,
        };
        (self.current, settled * self.cell)
    }

    /// All that came so far turns out to lie below the threshold.
    pub(super) fn demote(&mut self) {
        self.burst = None;
        self.current.kind = Kind::Gap;
        self.current.from.on = self.current.from.at;
        self.timing = Timing { any_gap: true, ..Timing::default() };
    }

    fn level(&self, cell: i64) -> Option<f32> {
        self.levels.get(usize::try_from(cell - self.base).ok()?).copied()
    }

    fn is_on(&self, cell: i64) -> bool {
        self.level(cell).is_some_and(|level| level > self.threshold)
    }

    /// The outermost cell of the ramp that keeps falling away from `edge`.
    fn tail(&self, edge: i64, outward: i64) -> i64 {
        let falls = |cell: i64| {
            self.level(cell + outward).zip(self.level(cell)).is_some_and(|(out, within)| out < 0.7 * within)
        };
        edge + outward * (0..TAIL).take_while(|step| falls(edge + outward * step)).count() as i64
    }

    /// How many samples of the ramp that starts at `edge` do not count as on-time.
    fn ramp_deficit(&self, edge: i64, inward: i64) -> i64 {
        let levels = |steps: std::ops::Range<i64>| steps.filter_map(move |step| self.level(edge + inward * step));
        let plateau = || levels(RAMP..RAMP + PLATEAU).filter(|&level| level > self.threshold);
        let filled = levels(0..RAMP).sum::<f32>() * plateau().count() as f32 / plateau().sum::<f32>();
        if filled < RAMP as f32 { ((RAMP as f32 - filled) * self.cell as f32) as i64 } else { 0 }
    }

    fn begin_burst(&mut self, ended: &mut Vec<Stretch>) {
        let first = self.cursor;
        let on = if first == 0 { 0 } else { first * self.cell + self.ramp_deficit(first, 1) };
        // A quiet start shorter than the minimum gap may be a pause, and is not judged as a gap.
        let at = if first < self.pause && self.current.from.at == 0 {
            self.timing.longest_quiet_end = self.timing.longest_quiet_end.max(on);
            0
        } else {
            self.timing.any_gap = true;
            ((self.tail(first, -1) - self.guard) * self.cell).max(self.current.from.at)
        };
        self.end_gap(Edge::plain(at, false), ended);
        self.current = Stretch { kind: Kind::Burst, from: Edge { at, on: on.max(at), running: first == 0 }, to: None };
        self.burst = Some((first, first));
    }

    /// Where the stretch of a burst ends: past its tail and guard, or halfway to a burst that follows closely.
    fn cell_after_burst(&self, last: i64) -> i64 {
        let clear = self.tail(last, 1) + 1 + self.guard;
        (last + 1..clear + self.guard)
            .find(|&cell| self.is_on(cell))
            .map_or(clear, |next| clear.min((last + 1 + next) / 2))
    }

    /// Returns the sample at which the on-time ends.
    fn end_burst(&mut self, first: i64, last: i64, mut to: Edge, ended: &mut Vec<Stretch>) -> i64 {
        let mut from = self.current.from;
        if last - first < SHORT_BURST && !from.running && !to.running {
            // No plateau to go by: the on-time is that of a rectangle with the same energy and peak.
            let levels = || (first..=last).filter_map(|cell| self.level(cell));
            from.on = first * self.cell;
            to.on = from.on + (levels().sum::<f32>() / levels().fold(0.0, f32::max) * self.cell as f32) as i64;
        } else if !to.running {
            to.on = (last + 1) * self.cell - self.ramp_deficit(last, -1);
        }
        to.on = to.on.min(to.at);
        from.on = from.on.min(to.on - 1).max(from.at);
        self.timing.on += (to.on - from.on).max(0);
        self.timing.bursts += 1;
        ended.push(Stretch { kind: Kind::Burst, from, to: Some(to) });
        self.current = Stretch { kind: Kind::Gap, from: Edge::plain(to.at, false), to: None };
        self.burst = None;
        to.on
    }

    fn end_gap(&self, to: Edge, ended: &mut Vec<Stretch>) {
        if to.at > self.current.from.at {
            ended.push(Stretch { to: Some(to), ..self.current });
        }
    }
}
