//! Carriers with the structure of their standards, at unit power or less, around the tuned centre.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, PI, TAU};
use std::ops::Range;

use num_complex::Complex64;
use rand::RngExt;
use rustfft::FftPlanner;

use super::Signal;

/// The subcarriers of a 5 MHz channel.
const SUBCARRIERS: usize = 300;

impl Signal {
    pub fn shifted(mut self, hertz: f64) -> Self {
        let step = hertz / 1e6 / self.rate;
        self.samples
            .iter_mut()
            .zip(0..)
            .for_each(|(sample, index)| *sample *= Complex64::cis(TAU * (step * f64::from(index)).fract()));
        self
    }

    /// Through a filter whose gain is given against the distance from the tuned centre.
    pub fn shaped(mut self, gain: impl Fn(f64) -> f64) -> Self {
        let (count, mut planner) = (self.samples.len(), FftPlanner::new());
        planner.plan_fft_forward(count).process(&mut self.samples);
        for bin in 0..count {
            let gain = gain((self.frequency_of(bin) - self.center).abs());
            self.samples[bin] *= gain / count as f64;
        }
        planner.plan_fft_inverse(count).process(&mut self.samples);
        self
    }

    /// BT = 0.5 and a modulation index of 0.5. `bit` gets each symbol's number and a random share.
    pub fn gfsk(mut self, megabaud: f64, bit: impl Fn(usize, f64) -> bool) -> Self {
        let per_symbol = self.rate / megabaud;
        let symbols = (self.samples.len() as f64 / per_symbol) as usize + 1;
        let bits: Vec<bool> = (0..symbols).map(|number| bit(number, self.random.random())).collect();
        for (index, sample) in self.samples.iter_mut().enumerate() {
            *sample = Complex64::from(if bits[(index as f64 / per_symbol) as usize] { 1.0 } else { -1.0 });
        }
        let mut smooth = self.shaped(|mhz| (-LN_2 / 2.0 * (mhz / (0.5 * megabaud)).powi(2)).exp());
        let mut phase = 0.0;
        for sample in &mut smooth.samples {
            phase += FRAC_PI_2 * sample.re / per_symbol;
            *sample = Complex64::cis(phase);
        }
        smooth
    }

    /// PHS: 192 kBd behind a root-raised-cosine filter with a roll-off of 0.5.
    pub fn pi_4_dqpsk(mut self) -> Self {
        let (per_symbol, mut phase) = ((self.rate / 0.192).round() as usize, 0.0);
        for sample in self.samples.iter_mut().step_by(per_symbol) {
            phase += FRAC_PI_4 * f64::from(2 * self.random.random_range(0..4) + 1);
            *sample = Complex64::from_polar(per_symbol as f64, phase);
        }
        self.shaped(|mhz| (FRAC_PI_2 * ((mhz - 0.048) / 0.096).clamp(0.0, 1.0)).cos())
    }

    /// 3GPP TS 36.211: reference signals, synchronisation and broadcast, and data in some resource blocks.
    pub fn lte_downlink(self, cell: usize, blocks: Range<usize>) -> Self {
        let is_used = |symbol: usize, subcarrier: usize| {
            let is_reference = [(0, 0), (4, 3)].contains(&(symbol % 7, (subcarrier + 6 - cell % 6) % 6));
            let is_sync = [5, 6].contains(&(symbol % 70)) && (119..181).contains(&subcarrier);
            let is_broadcast = (7..11).contains(&(symbol % 140)) && (114..186).contains(&subcarrier);
            is_reference || is_sync || is_broadcast || blocks.contains(&(subcarrier / 12))
        };
        self.ofdm(is_used, |subcarrier| if subcarrier < 150.0 { subcarrier - 150.0 } else { subcarrier - 149.0 })
    }

    pub fn lte_uplink(self, blocks: Range<usize>) -> Self {
        self.ofdm(|_, subcarrier| blocks.contains(&(subcarrier / 12)), |subcarrier| subcarrier - 149.5)
    }

    /// 3GPP TS 38.211 at 15 kHz: neither an empty centre nor a shift of half a subcarrier.
    pub fn nr(self) -> Self {
        self.ofdm(|_, _| true, |subcarrier| subcarrier - 150.0)
    }

    /// `place` gives a subcarrier's distance from the centre, in spacings of 15 kHz.
    fn ofdm(mut self, is_used: impl Fn(usize, usize) -> bool, place: impl Fn(f64) -> f64) -> Self {
        let (size, count) = ((self.rate / 0.015).round() as usize, self.samples.len());
        let (transform, half_shift) = (FftPlanner::new().plan_fft_inverse(size), place(0.0).rem_euclid(1.0));
        self.samples.clear();
        for symbol in (0..).take(count / size) {
            let mut grid = vec![Complex64::ZERO; size];
            for subcarrier in (0..SUBCARRIERS).filter(|&subcarrier| is_used(symbol, subcarrier)) {
                let phase = FRAC_PI_4 * f64::from(2 * self.random.random_range(0..4) + 1);
                let bin = place(subcarrier as f64).floor().rem_euclid(size as f64) as usize;
                grid[bin] = Complex64::from_polar((SUBCARRIERS as f64).sqrt().recip(), phase);
            }
            transform.process(&mut grid);
            let prefix = (if symbol % 7 == 0 { 160 } else { 144 } * size / 2048) as isize;
            let sample = |at: isize| {
                grid[at.rem_euclid(size as isize) as usize]
                    * Complex64::cis(2.0 * PI * half_shift * at as f64 / size as f64)
            };
            self.samples.extend((-prefix..size as isize).map(sample));
        }
        self.samples.truncate(count);
        self.shaped(|mhz| (FRAC_PI_2 * ((mhz - 2.27) / 0.22).clamp(0.0, 1.0)).cos().powi(2))
    }
}
