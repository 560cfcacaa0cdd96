//! The first few milliseconds of the bursts, kept for measurements that need the samples themselves.

use num_complex::Complex32;

use super::periodogram::Held;
use crate::units::{Frequency, Time};

const ALL_TOGETHER: Time = Time::from_seconds(8e-3);
const MOST_SAMPLES: usize = 1 << 19;
/// Transmitters move their timing now and then, so each part finds its own.
const PARTS: usize = 4;

pub(crate) struct Excerpts {
    pub(super) parts: Vec<Vec<Complex32>>,
    longest: usize,
    room: usize,
    /// Where the latest part would go on.
    next: Option<i64>,
}

impl Excerpts {
    pub(super) fn new(rate: Frequency) -> Self {
        let room = (ALL_TOGETHER.samples(rate) as usize).clamp(1 << 14, MOST_SAMPLES).next_power_of_two();
        Self { parts: Vec::new(), longest: room / PARTS, room, next: None }
    }

    pub(super) fn add(&mut self, held: Held, range: std::ops::Range<i64>) {
        if self.room == 0 || range.is_empty() {
            return;
        }
        let mut samples = held.get(range.clone());
        samples = &samples[..samples.len().min(self.room)];
        self.room -= samples.len();
        if let Some(part) = self.parts.last_mut().filter(|_| self.next == Some(range.start)) {
            let (fits, rest) = samples.split_at(samples.len().min(self.longest - part.len()));
            part.extend_from_slice(fits);
            samples = rest;
        }
        self.parts.extend(samples.chunks(self.longest).map(<[_]>::to_vec));
        self.next = Some(range.end);
    }
}
