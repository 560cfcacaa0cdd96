//! A fully loaded LTE-like carrier: the numerology of TS 36.211 with random QPSK, and no control channels.

use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex64;
use rand::{Rng, RngExt};
use rustfft::FftPlannerScalar;

use crate::error::{Error, Result};
use crate::units::{Frequency, Time};

const SPACING: f64 = 15e3;
const SLOT: f64 = 0.5e-3;
/// Longer records repeat the payload, which keeps memory bounded.
const LONGEST_PAYLOAD: f64 = 40e-3;
const MOST_PAYLOAD_SAMPLES: f64 = 4e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Link {
    /// OFDM, with an empty subcarrier at the centre.
    Downlink,
    /// SC-FDMA, shifted by half a subcarrier.
    Uplink,
    /// An unmodulated carrier.
    Tone,
}

/// One period of a signal of about unit power that joins up with itself, filtered to its channel.
pub(super) fn payload(
    link: Link,
    bandwidth: Frequency,
    rate: Frequency,
    duration: Time,
    random: &mut impl Rng,
) -> Result<Vec<Complex64>> {
    if link == Link::Tone {
        return Ok(vec![Complex64::ONE]);
    }
    let width = bandwidth.hz();
    if !(0.19e6..=100e6).contains(&width) {
        return Err(Error::usage(format!(
            "an LTE-like carrier needs 200 kHz to 100 MHz, not {bandwidth}; try --link tone"
        )));
    }
    // 90 % of the channel, except that 1.4 MHz has six blocks and not seven.
    let subcarriers = 12 * (width / if width < 2e6 { 230e3 } else { 200e3 } + 1e-6).max(1.0) as usize;
    let size = (subcarriers * 3 / 2).next_power_of_two().max(128);
    let longest = LONGEST_PAYLOAD.min(MOST_PAYLOAD_SAMPLES / rate.hz());
    let slots = 2 * (duration.seconds().min(longest) / (2.0 * SLOT)).ceil() as usize;
    // The vectorised planner would add a third to the crate's build time, for a few milliseconds.
    let mut planner = FftPlannerScalar::new();
    let mut native = Vec::new();
    for prefix in [160, 144, 144, 144, 144, 144, 144].repeat(slots) {
        native.extend(symbol(link, subcarriers, size, prefix * size / 2048, random, &mut planner));
    }
    planner.plan_fft_forward(native.len()).process(&mut native);
    let period = slots as f64 * SLOT;
    let mut resampled = vec![Complex64::ZERO; (period * rate.hz()).round() as usize];
    let (flat, stop) = ((subcarriers as f64 / 2.0 + 0.5) * SPACING, width / 2.0);
    let reach = ((stop * period) as i64).min((resampled.len() as i64 - 1) / 2);
    for bin in -reach..=reach {
        let into_skirt = ((bin.abs() as f64 / period - flat) / (stop - flat).max(1.0)).clamp(0.0, 1.0);
        let value = native[bin.rem_euclid(native.len() as i64) as usize] * (FRAC_PI_2 * into_skirt).cos().powi(2);
        let index = bin.rem_euclid(resampled.len() as i64) as usize;
        resampled[index] = value / native.len() as f64;
    }
    planner.plan_fft_inverse(resampled.len()).process(&mut resampled);
    Ok(resampled)
}

fn symbol(
    link: Link,
    count: usize,
    size: usize,
    prefix: usize,
    random: &mut impl Rng,
    planner: &mut FftPlannerScalar<f64>,
) -> Vec<Complex64> {
    let qpsk = |_| Complex64::cis(FRAC_PI_2 * (f64::from(random.random_range(0..4u8)) + 0.5)) / (count as f64).sqrt();
    let mut values: Vec<Complex64> = (0..count).map(qpsk).collect();
    if link == Link::Uplink {
        planner.plan_fft_forward(count).process(&mut values);
        values.iter_mut().for_each(|value| *value /= (count as f64).sqrt());
    }
    let mut grid = vec![Complex64::ZERO; size];
    for (index, value) in values.into_iter().enumerate() {
        let skips_center = usize::from(link == Link::Downlink && index >= count / 2);
        grid[(size + index + skips_center - count / 2) % size] = value;
    }
    planner.plan_fft_inverse(size).process(&mut grid);
    let shift = if link == Link::Uplink { PI / size as f64 } else { 0.0 };
    (-(prefix as i64)..size as i64)
        .map(|at| grid[at.rem_euclid(size as i64) as usize] * Complex64::cis(shift * at as f64))
        .collect()
}
