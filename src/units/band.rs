use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::{Frequency, QuantityError, trimmed};

/// Edges closer than this are the same edge: it absorbs the rounding of decimal megahertz.
const SLACK: Frequency = Frequency::from_hz(1e-2);

/// A span of frequencies. Parses `2595MHz:2625MHz`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The lower edge.
    pub low: Frequency,
    /// The upper edge.
    pub high: Frequency,
}

impl Band {
    /// From its edges.
    pub const fn new(low: Frequency, high: Frequency) -> Self {
        Self { low, high }
    }

    /// Whether a frequency lies in the band, edges included.
    pub fn holds(self, frequency: Frequency) -> bool {
        self.low - SLACK <= frequency && frequency <= self.high + SLACK
    }

    pub(crate) fn around(center: Frequency, width: Frequency) -> Self {
        Self::new(center - width / 2.0, center + width / 2.0)
    }

    pub(crate) fn at(frequency: Frequency) -> Self {
        Self::new(frequency, frequency)
    }

    pub(crate) fn between(one: Frequency, other: Frequency) -> Self {
        Self::new(one.min(other), one.max(other))
    }

    pub(crate) fn width(self) -> Frequency {
        self.high - self.low
    }

    pub(crate) fn center(self) -> Frequency {
        (self.low + self.high) / 2.0
    }

    pub(crate) fn widened(self, each_side: Frequency) -> Self {
        Self::new(self.low - each_side, self.high + each_side)
    }

    pub(crate) fn clamp(self, frequency: Frequency) -> Frequency {
        frequency.max(self.low).min(self.high)
    }

    pub(crate) fn distance_to(self, frequency: Frequency) -> Frequency {
        (self.clamp(frequency) - frequency).abs()
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.holds(other.low) && self.holds(other.high)
    }

    pub(crate) fn fits(self, width: Frequency) -> bool {
        self.width() + SLACK >= width
    }

    pub(crate) fn adjoins(self, above: Self) -> bool {
        (self.high - above.low).abs() <= SLACK
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The common part, if it has any width.
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        (common.width() > SLACK).then_some(common)
    }

    /// The common part, even if that is a single frequency.
    pub(crate) fn touch(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high + SLACK).then(|| Self::new(low, high.max(low)))
    }

    /// What is left, in ascending order, once the holes are cut out.
    pub(crate) fn without(self, holes: &[Self]) -> Vec<Self> {
        let mut left = Vec::new();
        let mut from = self.low;
        for hole in Self::union(holes.iter().filter_map(|hole| hole.overlap(self))) {
            left.push(Self::new(from, hole.low));
            from = hole.high;
        }
        left.push(Self::new(from, self.high));
        left.retain(|part| part.width() > SLACK);
        left
    }

    /// Whether one of some ascending, disjoint bands holds all of this one.
    pub(crate) fn lies_in(self, bands: &[Self]) -> bool {
        let after = bands.partition_point(|candidate| candidate.low <= self.center());
        after > 0 && bands[after - 1].contains(self)
    }

    /// The same frequencies as disjoint bands in ascending order.
    pub(crate) fn union(bands: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut bands: Vec<Self> = bands.into_iter().collect();
        bands.sort_by(|a, b| a.low.order(&b.low));
        bands.dedup_by(|next, kept| {
            let joins = next.low <= kept.high + SLACK;
            if joins {
                *kept = kept.hull(*next);
            }
            joins
        });
        bands
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (low, high) = (trimmed(self.low.mhz(), 3), trimmed(self.high.mhz(), 3));
        if self.width() <= SLACK {
            self.low.fmt(f)
        } else if self.low.hz() < 1e5 || self.width().hz() < 1e4 {
            f.pad(&format!("{} to {}", self.low, self.high))
        } else {
            f.pad(&format!("{low}–{high} MHz"))
        }
    }
}

impl FromStr for Band {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let expected = || QuantityError::new(text, "a band as LOW:HIGH, such as 2595MHz:2625MHz");
        let (low, high) = text.split_once(':').ok_or_else(expected)?;
        let band = Self::new(low.parse()?, high.parse()?);
        // "2595:2625MHz" would otherwise start at 2595 Hz.
        let both_or_neither = low.trim().parse::<f64>().is_ok() == high.trim().parse::<f64>().is_ok();
        if band.low < band.high && both_or_neither { Ok(band) } else { Err(expected()) }
    }
}

impl Serialize for Band {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.low, self.high].serialize(serializer)
    }
}
