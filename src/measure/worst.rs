//! The worst moment in each watched window: a whole burst, or a millisecond of anything longer.

use super::Kind;
use super::pieces::Piece;

/// A burst longer than an LTE frame is a continuous signal.
const LONGEST_BURST_PIECES: usize = 22;

/// One or more consecutive pieces, added up.
#[derive(Clone, Default)]
pub(super) struct Moment {
    pub windows: Vec<f32>,
    pub about: About,
}

#[derive(Clone, Copy, Default)]
pub(super) struct About {
    pub total: f64,
    pub weight: f64,
    pub on: f64,
    /// In samples from the start of the file.
    pub middle: f64,
}

impl Moment {
    fn add(&mut self, other: &Self) {
        self.windows.iter_mut().zip(&other.windows).for_each(|(sum, energy)| *sum += energy);
        let (a, b) = (self.about, other.about);
        let weight = a.weight + b.weight;
        let middle = (a.middle * a.weight + b.middle * b.weight) / weight.max(f64::MIN_POSITIVE);
        self.about = About { total: a.total + b.total, weight, on: a.on + b.on, middle };
    }
}

pub(super) struct Tracker {
    kind: Kind,
    /// A scrap of a burst or gap is averaged over at least this many samples, or its noise would always win.
    shortest: f64,
    pending: Vec<Moment>,
    long: bool,
    /// For each window, the highest mean power and its moment.
    pub levels: Vec<f32>,
    pub abouts: Vec<About>,
    pub moments: u64,
}

impl Tracker {
    pub(super) fn new(kind: Kind, windows: usize, shortest: f64) -> Self {
        let (levels, abouts) = (vec![0.0; windows], vec![About::default(); windows]);
        Self { kind, shortest, pending: Vec::new(), long: false, levels, abouts, moments: 0 }
    }

    /// Pieces last half a millisecond, so each with the next gives milliseconds that overlap by half.
    pub(super) fn add(&mut self, piece: Moment, of: &Piece) {
        let (closes, cut) = (of.closes, of.cut);
        self.pending.push(piece);
        let most = if self.kind == Kind::Gap { 1 } else { LONGEST_BURST_PIECES };
        // A stretch that the record cuts at both ends is no burst, however short the record.
        self.long |= self.pending.len() > most || (cut == [true, true] && self.pending.len() > 1);
        let mut pending = std::mem::take(&mut self.pending);
        if self.long {
            while pending.len() > 1 {
                let mut pair = pending.remove(0);
                pair.add(&pending[0]);
                self.offer(pair, true);
            }
        } else if closes {
            let mut whole = pending.swap_remove(0);
            pending.iter().for_each(|piece| whole.add(piece));
            self.offer(whole, cut.contains(&true) || self.kind == Kind::Gap);
        }
        if closes {
            self.long = false;
        } else {
            self.pending = pending;
        }
    }

    fn offer(&mut self, Moment { windows, mut about }: Moment, may_be_a_scrap: bool) {
        let padding = if may_be_a_scrap { (self.shortest - about.on).max(0.0) } else { 0.0 };
        about.on += padding;
        if about.on < 1.0 {
            return;
        }
        self.moments += 1;
        let scale = about.on.recip() as f32;
        for ((held, held_about), energy) in self.levels.iter_mut().zip(&mut self.abouts).zip(windows) {
            if energy * scale > *held {
                (*held, *held_about) = (energy * scale, about);
            }
        }
    }

    /// Takes over the record of another tracker.
    pub(super) fn absorb(&mut self, other: &Self) {
        for index in 0..self.levels.len() {
            if other.levels[index] > self.levels[index] {
                (self.levels[index], self.abouts[index]) = (other.levels[index], other.abouts[index]);
            }
        }
        self.moments += other.moments;
    }
}
