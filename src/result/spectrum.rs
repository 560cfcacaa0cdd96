//! The measured spectrum at its full resolution.

use ndarray::Array1;

/// The power in each bin within the bursts, corrections included, so that bins add up to band power.
/// For a gain check, the gain at each point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeasuredSpectrum {
    /// Which input it is from, counted from 0.
    pub input: usize,
    /// The middle of each bin, ascending.
    pub frequency_hz: Array1<f64>,
    /// In `unit`.
    pub level: Array1<f64>,
    /// `dBm`; `dBFS` without a calibration; `dB` for gain.
    pub unit: &'static str,
    /// `None` for gain.
    pub bin_width_hz: Option<Array1<f64>>,
    /// Whether each bin lies where its input can give a pass.
    pub usable: Array1<bool>,
}
