//! What a capture and a trace each answer in their own way.

use super::reading::Reading;
use crate::mask::placement::Scan;
use crate::measure::{Measurement, Spectrum, Tuning};
use crate::units::{Band, Frequency, Power, Ratio};

pub(super) trait Instrument {
    /// The narrowest detail that it shows.
    fn resolution(&self) -> Frequency;

    /// The distance between its points.
    fn step(&self) -> Frequency;

    /// Learns where the device transmits. `covers` is where the instrument can be trusted.
    fn place(&mut self, channels: &[Band], covers: &[Band]);

    /// Window positions along a scan, close enough together to miss nothing.
    fn centers(&self, scan: &Scan) -> Vec<Frequency>;

    /// One window; root-raised-cosine if `roll_off` is above zero.
    fn read(&self, level: &Calibration, center: Frequency, width: Frequency, roll_off: f64) -> Reading;

    /// The same between the bursts, if it shows any gaps.
    fn read_gaps(&self, _level: &Calibration, _channel: Band) -> Option<Reading> {
        None
    }

    /// The level to draw at a frequency.
    fn shown(&self, center: Frequency, per: Frequency) -> Ratio;

    /// Within the bursts, corrections included.
    fn spectrum(&self) -> &Spectrum;

    /// Whether its levels are those within the bursts, and not means over all time.
    fn shows_bursts(&self) -> bool;

    /// Only samples have these.
    fn tuning(&self) -> Option<Tuning> {
        None
    }

    fn measurement(&self) -> Option<&Measurement> {
        None
    }
}

/// From an instrument's own levels to the device's.
pub(super) struct Calibration {
    /// What a ratio of one stands for; 1 mW if not calibrated.
    pub scale: Power,
    /// From a mean over all time to one within the burst; `None` if that needs a duty cycle that is unknown.
    pub raise: Option<f64>,
    /// The user's recording of the receiver alone, and its scale.
    pub noise_floor: Option<(Spectrum, Power)>,
}

impl Calibration {
    pub(super) fn new(scale: Option<Power>) -> Self {
        Self { scale: scale.unwrap_or(Power::from_milliwatts(1.0)), raise: Some(1.0), noise_floor: None }
    }

    pub(super) fn raise(&self) -> f64 {
        self.raise.unwrap_or(1.0)
    }

    pub(super) fn stated_floor(&self, window: Band) -> Power {
        self.noise_floor.as_ref().map_or(Power::ZERO, |(floor, scale)| *scale * floor.power(window))
    }

    pub(super) fn rescale(&mut self, scale: Power) {
        let change = Ratio::from_linear(scale / self.scale);
        self.noise_floor.iter_mut().for_each(|(_, scale)| *scale = *scale * change);
        self.scale = scale;
    }
}
