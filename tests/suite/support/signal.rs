//! Signals whose power in every band is known by construction.
//!
//! Samples are in √mW, so full scale is 0 dBm. Frequencies are absolute megahertz, and times milliseconds.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use specmask::{Check, Complex32, Frequency, Mask, Power, Settings};

use super::{CARRIER, db, milliwatts};

const RAMP: f64 = 0.01;

#[derive(Clone)]
pub struct Signal {
    pub rate: f64,
    pub center: f64,
    pub samples: Vec<Complex64>,
    pub(super) random: Pcg64Mcg,
}

impl Signal {
    pub fn silence(rate: f64, center: f64, count: usize) -> Self {
        Self { rate, center, samples: vec![Complex64::ZERO; count], random: Pcg64Mcg::seed_from_u64(count as u64) }
    }

    pub fn seeded(self, seed: u64) -> Self {
        Self { random: Pcg64Mcg::seed_from_u64(seed), ..self }
    }

    /// Silence of the same length and tuning.
    pub fn blank(&self) -> Self {
        Self { samples: vec![Complex64::ZERO; self.samples.len()], random: self.random.clone(), ..*self }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.samples.iter_mut().zip(&other.samples).for_each(|(sample, other)| *sample += other);
        self
    }

    pub fn gain(mut self, decibels: f64) -> Self {
        let factor = milliwatts(decibels).sqrt();
        self.samples.iter_mut().for_each(|sample| *sample *= factor);
        self
    }

    /// The samples between two times, in milliseconds.
    pub fn indices(&self, from: f64, to: f64) -> Range<usize> {
        let index = |time: f64| ((time * self.rate * 1e3) as usize).min(self.samples.len());
        index(from)..index(to)
    }

    pub fn between(&self, from: f64, to: f64) -> Self {
        Self { samples: self.samples[self.indices(from, to)].to_vec(), random: self.random.clone(), ..*self }
    }

    pub(super) fn frequency_of(&self, bin: usize) -> f64 {
        let count = self.samples.len();
        self.center + self.rate * (((bin + count / 2) % count) as f64 - (count / 2) as f64) / count as f64
    }

    /// 19 dBm in 4.5 MHz, at 30.72 MS/s.
    pub fn clean(milliseconds: f64) -> Self {
        Self::silence(30.72, CARRIER, (milliseconds * 30720.0) as usize).carrier(CARRIER, 4.5, 19.0)
    }

    pub fn carrier(self, at: f64, width: f64, dbm: f64) -> Self {
        self.noise(at - width / 2.0..at + width / 2.0, dbm)
    }

    /// Equal lines of random phase, `dbm` in all.
    pub fn noise(mut self, band: Range<f64>, dbm: f64) -> Self {
        let count = self.samples.len();
        let inside: Vec<usize> = (0..count).filter(|&bin| band.contains(&self.frequency_of(bin))).collect();
        let mut bins = vec![Complex64::ZERO; count];
        for &bin in &inside {
            bins[bin] = Complex64::from_polar(
                (milliwatts(dbm) / inside.len() as f64).sqrt(),
                TAU * self.random.random::<f64>(),
            );
        }
        rustfft::FftPlanner::new().plan_fft_inverse(count).process(&mut bins);
        self.samples.iter_mut().zip(bins).for_each(|(sample, noise)| *sample += noise);
        self
    }

    pub fn floor(self, dbm_per_mhz: f64) -> Self {
        let total = dbm_per_mhz + db(self.rate);
        self.noise(f64::MIN..f64::MAX, total)
    }

    pub fn tone(self, at: f64, dbm: f64) -> Self {
        self.tone_during(at, dbm, &[(-1.0, 1e9)])
    }

    /// Times are in milliseconds.
    pub fn tone_during(mut self, at: f64, dbm: f64, times: &[(f64, f64)]) -> Self {
        let step = (at - self.center) / self.rate;
        for (index, sample) in self.samples.iter_mut().enumerate() {
            let keying: f64 = times.iter().map(|&(from, to)| keying(index as f64 / self.rate / 1e3, from, to)).sum();
            *sample += Complex64::from_polar(milliwatts(dbm).sqrt() * keying, TAU * (step * index as f64).fract());
        }
        self
    }

    /// Keeps each `(from, to, gain in dB)` and silences the rest. Times are in milliseconds.
    pub fn keyed(mut self, bursts: &[(f64, f64, f64)]) -> Self {
        let mut envelope = vec![0.0; self.samples.len()];
        for &(from, to, gain) in bursts {
            let amplitude = milliwatts(gain).sqrt();
            for index in self.indices(from - RAMP, to + RAMP) {
                envelope[index] += amplitude * keying(index as f64 / self.rate / 1e3, from, to);
            }
        }
        self.samples.iter_mut().zip(envelope).for_each(|(sample, envelope)| *sample *= envelope);
        self
    }

    /// Bursts of 2 ms every 5 ms, the first at 0.5 ms.
    pub fn time_divided(self) -> Self {
        let periods = (self.samples.len() as f64 / self.rate / 5e3).ceil() as usize;
        self.keyed(
            &(0..periods).map(|period| (period as f64 * 5.0 + 0.5, period as f64 * 5.0 + 2.5, 0.0)).collect::<Vec<_>>(),
        )
    }

    pub fn narrowed(&self) -> Vec<Complex32> {
        self.samples.iter().map(|sample| Complex32::new(sample.re as f32, sample.im as f32)).collect()
    }

    /// I and Q in turn, as fractions of a full scale.
    pub fn values(&self, full_scale_dbm: f64) -> Vec<f64> {
        let scale = milliwatts(full_scale_dbm).sqrt();
        self.samples.iter().flat_map(|sample| [sample.re / scale, sample.im / scale]).collect()
    }

    pub fn check(&self, mask: &str) -> Check {
        self.check_with(mask, |_| {})
    }

    /// `mask` is an id or a whole file.
    pub fn check_with(&self, mask: &str, adjust: impl FnOnce(&mut Settings)) -> Check {
        let mut settings = Settings::default();
        settings.rate = Some(Frequency::from_mhz(self.rate));
        settings.center = Some(Frequency::from_mhz(self.center));
        settings.full_scale = Some(Power::from_dbm(0.0));
        adjust(&mut settings);
        let mask = if mask.contains('\n') { Mask::from_toml(mask) } else { Mask::builtin(mask) };
        specmask::check_samples(&self.narrowed(), &mask.unwrap(), &settings).unwrap()
    }
}

/// Ramps whose power passes one half at `from` and `to`.
fn keying(time: f64, from: f64, to: f64) -> f64 {
    let along = ((time - from).min(to - time) / RAMP + 0.5).clamp(0.0, 1.0);
    if along == 0.0 || along == 1.0 { along } else { (FRAC_PI_2 * (FRAC_PI_2 * along).sin().powi(2)).sin() }
}
