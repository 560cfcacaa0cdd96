//! What a receiver does to a signal.

use num_complex::Complex64;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Signal, milliwatts};

impl Signal {
    /// White Gaussian noise.
    pub fn thermal_noise(mut self, dbm_per_mhz: f64) -> Self {
        let deviation = (milliwatts(dbm_per_mhz) * self.rate / 2.0).sqrt();
        for sample in &mut self.samples {
            *sample +=
                Complex64::new(self.random.sample(StandardNormal), self.random.sample(StandardNormal)) * deviation;
        }
        self
    }

    pub fn dc(mut self, dbm: f64) -> Self {
        let line = Complex64::from_polar(milliwatts(dbm).sqrt(), 1.0);
        self.samples.iter_mut().for_each(|sample| *sample += line);
        self
    }

    pub fn image(mut self, dbc: f64) -> Self {
        let leak = Complex64::from_polar(milliwatts(dbc).sqrt(), 2.0);
        self.samples.iter_mut().for_each(|sample| *sample += leak * sample.conj());
        self
    }

    /// A Butterworth filter of the 16th order, 3 dB down at both ends of a span around the tuned centre.
    pub fn filtered(self, span: f64) -> Self {
        self.shaped(|mhz| (1.0 + (2.0 * mhz / span).powi(32)).sqrt().recip())
    }

    /// As a converter of this many bits would give it, its rails at a full scale.
    pub fn quantised(mut self, bits: i32, full_scale_dbm: f64) -> Self {
        let (top, scale) = (2f64.powi(bits - 1), milliwatts(full_scale_dbm).sqrt());
        let convert = |value: f64| (value / scale * top).round().clamp(-top, top - 1.0) / top * scale;
        self.samples.iter_mut().for_each(|sample| *sample = Complex64::new(convert(sample.re), convert(sample.im)));
        self
    }

    /// A lost buffer, filled with zeros.
    pub fn dropout(mut self, from: f64, to: f64) -> Self {
        let lost = self.indices(from, to);
        self.samples[lost].fill(Complex64::ZERO);
        self
    }
}
