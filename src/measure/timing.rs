//! When the transmitter is on, and what a record proves about that.

use crate::units::{Frequency, Interval, Time};

/// A record without gaps proves that there are none only if it outlasts a TDD half-frame.
const SHORTEST_PROOF: Time = Time::from_seconds(5e-3);
/// Periodic gaps are alike to within this factor.
const ALIKE: f64 = 1.1;
/// Stands in where a record proves no period: the frame of LTE and of DECT.
pub(crate) const USUAL_FRAME: Time = Time::from_seconds(10e-3);
/// A length is a whole number of others if it is within this much of one.
const WHOLE: f64 = 0.02;
const MOST_WITH_GAPS: f64 = 0.99;

/// A transmitter's rhythm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keying {
    /// The share of time that it is on. From zero where that is unknown.
    pub duty: Interval<f64>,
    /// The longest time from one burst to the next.
    pub period: Option<Time>,
    pub shortest_burst: Option<Time>,
}

impl Keying {
    pub(crate) const CONTINUOUS: Self = Self { duty: Interval::exactly(1.0), period: None, shortest_burst: None };
    pub(crate) const UNKNOWN: Self = Self { duty: Interval::new(0.0, 1.0), ..Self::CONTINUOUS };

    /// The share of a look of so many periods that is in bursts. Beyond its whole periods, it may catch a burst or a gap.
    pub(crate) fn duty_within(&self, periods: f64) -> Interval<f64> {
        let (duty, periods) = (self.duty, periods.max(1.0));
        let least = periods.floor() * duty.low + (periods.fract() - (1.0 - duty.low)).max(0.0);
        Interval::new(least / periods, (periods.floor() * duty.high + periods.fract().min(duty.high)) / periods)
    }

    pub(crate) fn is_continuous(&self) -> bool {
        self.duty.low >= 1.0
    }
}

/// The whole periods between like edges of bursts. All in samples.
#[derive(Clone, Copy, Default)]
struct Periods {
    /// The latest edge of this run, and the on-time up to it.
    latest: Option<(i64, i64)>,
    length: i64,
    on: i64,
    longest: i64,
    count: i64,
}

impl Periods {
    fn add(&mut self, edge: i64, on_so_far: i64) {
        if let Some((earlier, on_then)) = self.latest.replace((edge, on_so_far)) {
            self.length += edge - earlier;
            self.count += 1;
            self.on += on_so_far - on_then;
            self.longest = self.longest.max(edge - earlier);
        }
    }

    /// Whether they prove a period. A frame may hold several bursts, and the time from one to the next is then none.
    fn are_even(&self, frame: f64, record: f64) -> bool {
        let is_whole = |ratio: f64| (ratio - ratio.round()).abs() < WHOLE;
        let (longest, outlasts_a_frame) = (self.longest as f64, record > frame * (1.0 - WHOLE));
        match self.count {
            0 => true,
            1 => is_whole(frame.max(longest) / frame.min(longest)) && (outlasts_a_frame || longest > frame / 3.0),
            count => outlasts_a_frame && longest < ALIKE * self.length as f64 / count as f64,
        }
    }

    fn duty(&self) -> Option<f64> {
        (self.length > 0).then(|| self.on as f64 / self.length as f64)
    }
}

/// Sample counts over all runs of a record.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub bursts: u64,
    pub any_gap: bool,
    pub longest_pause: i64,
    on: i64,
    /// Before the first burst of a run, or after its last.
    longest_quiet_end: i64,
    longest_gap: i64,
    longest_burst: i64,
    shortest_burst: Option<i64>,
    /// Where the latest burst of this run ended.
    off_since: Option<i64>,
    rises: Periods,
    falls: Periods,
}

impl Timing {
    /// `rises` and `falls` say whether a whole gap was seen to border on it.
    pub(super) fn add_burst(&mut self, from: i64, to: i64, rises: bool, falls: bool) {
        match self.off_since.replace(to) {
            Some(since) => self.longest_gap = self.longest_gap.max(from - since),
            None => self.longest_quiet_end = self.longest_quiet_end.max(from),
        }
        let length = (to - from).max(0);
        if rises {
            self.rises.add(from, self.on);
        }
        self.on += length;
        if falls {
            self.falls.add(to, self.on);
        }
        if rises && falls {
            self.shortest_burst = Some(self.shortest_burst.map_or(length, |shortest| shortest.min(length)));
        }
        self.longest_burst = self.longest_burst.max(length);
        self.bursts += 1;
    }

    pub(super) fn end_run(&mut self, length: i64) {
        self.longest_quiet_end = self.longest_quiet_end.max(length - self.off_since.take().unwrap_or(0));
        (self.rises.latest, self.falls.latest) = (None, None);
    }

    /// A record that begins or ends in a pause like those inside its one burst is continuous.
    fn is_continuous(&self) -> bool {
        self.bursts > 0 && !self.any_gap && self.longest_quiet_end <= self.longest_pause
    }

    pub(super) fn duty_cycle(&self, samples: u64) -> f64 {
        if self.is_continuous() { 1.0 } else { self.on as f64 / samples.max(1) as f64 }
    }

    /// A duty cycle needs one whole period.
    pub(super) fn keying(&self, samples: u64, rate: Frequency) -> Keying {
        let time = |count: i64| Time::of_samples(count as f64, rate);
        if !self.any_gap && time(samples as i64) >= SHORTEST_PROOF {
            return Keying::CONTINUOUS;
        }
        let is_irregular = self.longest_quiet_end as f64 > ALIKE * self.longest_gap as f64;
        let whole = [self.rises.duty(), self.falls.duty()].into_iter().flatten();
        if whole.clone().next().is_none() {
            // Only a burst seen from end to end bounds the duty cycle at all.
            let quiet = self.longest_quiet_end.max(self.longest_gap);
            let most = self.shortest_burst.map_or(1.0, |burst| burst as f64 / (burst + quiet).max(1) as f64);
            return Keying {
                duty: Interval::new(0.0, most),
                period: None,
                shortest_burst: self.shortest_burst.map(time),
            };
        }
        let (frame, record) = (USUAL_FRAME.samples(rate), samples as f64);
        let is_uneven = is_irregular || !self.rises.are_even(frame, record) || !self.falls.are_even(frame, record);
        // All the on-time lies in the frames that the record touches, and its whole frames hold no more than that.
        let frames = [(record / frame - WHOLE).ceil(), (record / frame + WHOLE).floor()];
        let by_frames = frames.into_iter().filter(|&count| is_uneven && count > 0.0);
        let is_whole_frames = is_uneven && !is_irregular && self.rises.count > 1 && frames[0] == frames[1];
        let duty = whole
            .filter(|_| !is_whole_frames)
            .chain(by_frames.map(|count| (self.on as f64 / (count * frame)).min(MOST_WITH_GAPS)));
        let longest = self.rises.longest.max(self.falls.longest);
        let longest = if is_irregular { longest.max(self.longest_quiet_end + self.longest_burst) } else { longest };
        Keying {
            duty: duty.fold(Interval::new(1.0, 0.0), |all, duty| Interval::new(all.low.min(duty), all.high.max(duty))),
            period: Some(if is_uneven { time(longest).max(USUAL_FRAME) } else { time(longest) }),
            shortest_burst: self.shortest_burst.map(time),
        }
    }
}
