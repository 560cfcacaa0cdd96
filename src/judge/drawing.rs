//! What a picture of a check needs, thinned to a size that does not depend on the input's.

use crate::measure::{Overview, Spectrogram};
use crate::units::{Band, Frequency, Power};

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    /// Of every level here: dBm, dBFS without a calibration, dB for gain.
    pub unit: &'static str,
    /// The carriers' channels, or a repeater's pass band.
    pub channels: Vec<Band>,
    pub lanes: Vec<Lane>,
    /// The whole signal in one bandwidth, or the gain curve.
    pub backdrops: Vec<Backdrop>,
    /// With the power of full scale.
    pub envelope: Option<(Overview, Power)>,
    pub spectrogram: Option<(Spectrogram, Power)>,
}

impl Drawing {
    pub(crate) fn is_gain(&self) -> bool {
        self.unit == "dB"
    }
}

/// One test across frequency.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub test: String,
    pub label: Option<String>,
    /// A range of its own that lies over the rows around the carrier, like a protected channel.
    pub overlay: bool,
    pub per: Option<Frequency>,
    /// Where the limit applies.
    pub parts: Vec<Band>,
    /// A line for each part, unless the limit's level is unknown.
    pub limit: Vec<Vec<(Frequency, f64)>>,
    pub traces: Vec<Vec<Point>>,
    pub worst: Option<Point>,
    pub unmeasured: Vec<Band>,
}

/// One window, at its centre.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub frequency: Frequency,
    pub level: f64,
    pub limit: Option<f64>,
    pub mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    /// Seen, but not well enough to pass.
    Glimpsed,
    Within,
    Doubtful,
    Over,
}

#[derive(Clone, Debug)]
pub(crate) struct Backdrop {
    pub per: Option<Frequency>,
    pub points: Vec<(Frequency, f64)>,
}

/// Splits ascending items into groups too narrow to tell apart, both around `focus` and on a log axis.
pub(super) fn columns<T>(items: &[T], focus: Band, frequency: impl Fn(&T) -> Frequency) -> impl Iterator<Item = &[T]> {
    let mut rest = items;
    std::iter::from_fn(move || {
        let from = frequency(rest.first()?);
        let near = (focus.width() + focus.distance_to(from) * 4.0) / 2000.0;
        let width = near.min((from / 500.0).max(near / 1000.0));
        let (column, later) = rest.split_at(rest.partition_point(|item| frequency(item) <= from + width).max(1));
        rest = later;
        Some(column)
    })
}
