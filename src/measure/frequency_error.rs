//! How far an unmodulated or LTE carrier is from where it should be.
//!
//! An LTE symbol repeats its end as a prefix, 1/15 kHz earlier. The phase between the two places the comb of
//! subcarriers to within a whole spacing, and the band edges then say which tooth is the centre. Going by the
//! edges also covers the uplink, whose subcarriers sit half a spacing off the centre.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};
use rustfft::FftPlanner;

use super::{Excerpts, Tuning};
use crate::units::{Band, Frequency};

const SPACING: f64 = 15e3;
const SLOT: f64 = 0.5e-3;
/// A slot is folded into this many ticks, of which a symbol's body takes 256.
const TICKS: usize = 1920;
const NORMAL_PREFIXES: &[usize] = &[20, 18, 18, 18, 18, 18, 18];
const EXTENDED_PREFIXES: &[usize] = &[64; 6];
/// The ends of a prefix are smeared by filters and by the transmitter's own windowing.
const SMEARED_TICKS: usize = 5;
const SHORTEST_PART: f64 = 4.0 / SPACING;
/// Short bursts are taken together until they last this long.
const SHORTEST_GROUP: f64 = 0.9e-3;
/// Estimates from one steady carrier stay this close to their mean.
const SCATTER_HZ: f64 = 50.0;

/// One excerpt's spectrum across the channel.
struct Part<'a> {
    samples: &'a [Complex32],
    /// Ascending, `step` apart; the first lies `first` from the carrier.
    bins: Vec<Complex32>,
    first: f64,
    step: f64,
}

/// Positive if the carrier is too high. `None` for any other kind of signal.
///
/// It is the mean over the excerpts, or the worst of them if the carrier has moved between them.
pub(crate) fn estimate(excerpts: &Excerpts, tuning: Tuning, channel: Band) -> Option<Frequency> {
    let mut planner = FftPlanner::new();
    let (rate, offset, width) = (tuning.rate.hz(), (channel.center() - tuning.center).hz(), channel.width().hz());
    let long_enough = excerpts.parts.iter().filter(|part| part.len() as f64 >= (SHORTEST_PART * rate).max(64.0));
    let parts: Vec<Part> = long_enough.map(|part| Part::new(part, rate, offset, width, &mut planner)).collect();
    let mut groups: Vec<&[Part]> = Vec::new();
    let mut rest = &parts[..];
    while !rest.is_empty() {
        let lasts = |count: usize| rest[..count].iter().map(|part| part.samples.len()).sum::<usize>() as f64 / rate;
        let enough = (1..=rest.len()).find(|&count| lasts(count) >= SHORTEST_GROUP);
        let (group, later) = rest.split_at(enough.unwrap_or(rest.len()));
        groups.extend((enough.is_some() || groups.is_empty()).then_some(group));
        rest = later;
    }
    let mut of_group =
        |parts: &[Part]| match parts.iter().map(|part| part.tone(rate, offset)).collect::<Option<Vec<_>>>() {
            Some(tones) => {
                let weight = |part: &Part| (part.samples.len() as f64).powi(3);
                Some(
                    parts.iter().zip(tones).map(|(part, tone)| tone * weight(part)).sum::<f64>()
                        / parts.iter().map(weight).sum::<f64>(),
                )
            }
            None => lte(parts, rate, width, &mut planner),
        };
    let errors: Vec<f64> = groups.into_iter().filter_map(&mut of_group).filter(|error| error.is_finite()).collect();
    let worst = errors.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    Some(Frequency::from_hz(if (worst - mean).abs() > SCATTER_HZ { worst } else { mean }))
}

fn wide(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}

impl<'a> Part<'a> {
    fn new(samples: &'a [Complex32], rate: f64, offset: f64, width: f64, planner: &mut FftPlanner<f32>) -> Self {
        let size = samples.len().next_power_of_two();
        let mut all = samples.to_vec();
        all.resize(size, Complex32::ZERO);
        planner.plan_fft_forward(size).process(&mut all);
        let (step, half) = (rate / size as f64, size as i64 / 2);
        let index = |frequency: f64| ((frequency / step).round() as i64).clamp(-half, half - 1);
        let (low, high) = (index(offset - width / 2.0), index(offset + width / 2.0));
        let bins = (low..=high).map(|bin| all[bin.rem_euclid(size as i64) as usize] / size as f32).collect();
        Self { samples, bins, first: low as f64 * step - offset, step }
    }

    /// Whether the signal fills most of the channel.
    fn is_full(&self) -> bool {
        let power = |bins: &[Complex32]| bins.iter().map(Complex32::norm_sqr).sum::<f32>();
        self.bins.chunks(self.bins.len().div_ceil(4)).all(|quarter| power(quarter) > 0.05 * power(&self.bins))
    }

    /// The offset of a single line, refined by its phase advance from the first half to the second.
    fn tone(&self, rate: f64, offset: f64) -> Option<f64> {
        let power = |bins: &[Complex32]| bins.iter().map(|bin| f64::from(bin.norm_sqr())).sum::<f64>();
        let peak = (0..self.bins.len()).max_by(|&a, &b| self.bins[a].norm_sqr().total_cmp(&self.bins[b].norm_sqr()))?;
        let line = &self.bins[peak.saturating_sub(8)..self.bins.len().min(peak + 9)];
        if power(line) <= 0.9 * power(&self.bins) || self.bins.len() < 64 {
            return None;
        }
        let coarse = self.first + peak as f64 * self.step;
        let turn = Complex64::cis(-TAU * (coarse + offset) / rate);
        let half = self.samples.len() / 2;
        let mut phase = Complex64::ONE;
        let [early, late] = [&self.samples[..half], &self.samples[half..2 * half]].map(|samples| {
            samples.iter().fold(Complex64::ZERO, |sum, &sample| {
                phase *= turn;
                sum + wide(sample) * phase
            })
        });
        // A modulated narrow carrier does not add up in phase.
        let steady = (early.norm_sqr() + late.norm_sqr()) / (2 * half * half) as f64;
        let mean_power = power(&self.bins) * (rate / self.step) / self.samples.len() as f64;
        (steady > 0.3 * mean_power).then(|| coarse + (late * early.conj()).arg() / TAU * rate / half as f64)
    }

    /// Σ x(t + 1/15 kHz) · x*(t) over the cyclic prefixes, and the energy there.
    fn prefix_correlation(&self, rate: f64, planner: &mut FftPlanner<f32>) -> (Complex64, f64) {
        let size = self.bins.len().max((TICKS as f64 / SLOT / self.step) as usize).next_power_of_two();
        let inverse = planner.plan_fft_inverse(size);
        // Advancing in the frequency domain is exact at any sample rate.
        let turn = Complex64::cis(TAU * self.step / SPACING);
        let mut phase = Complex64::cis(TAU * self.first / SPACING) / turn;
        // A transmitter's steep filter smears symbols into each other, mostly through the band's edges.
        let sharpness = if self.is_full() { 2 } else { 0 };
        let taper = |index: usize| (PI * (index as f64 + 0.5) / self.bins.len() as f64).sin().powi(sharpness) as f32;
        let tapered: Vec<Complex32> = self.bins.iter().enumerate().map(|(index, bin)| bin * taper(index)).collect();
        let advanced = tapered.iter().map(|bin| {
            phase *= turn;
            bin * Complex32::new(phase.re as f32, phase.im as f32)
        });
        let [later, now] = [advanced.collect(), tapered].map(|mut bins: Vec<Complex32>| {
            bins.resize(size, Complex32::ZERO);
            inverse.process(&mut bins);
            bins
        });
        let interval = 1.0 / (self.step * size as f64);
        let count = ((self.samples.len() as f64 / rate - 1.0 / SPACING) / interval) as usize;
        let mut folded = vec![(Complex64::ZERO, 0.0); TICKS];
        for (index, (now, later)) in now.iter().zip(&later).take(count).enumerate() {
            let tick = &mut folded[(index as f64 * interval / SLOT * TICKS as f64) as usize % TICKS];
            tick.0 += wide(later * now.conj());
            tick.1 += f64::from(now.norm_sqr() + later.norm_sqr()) / 2.0;
        }
        let mut sums = vec![(Complex64::ZERO, 0.0)];
        for tick in folded.iter().chain(&folded) {
            let last = sums[sums.len() - 1];
            sums.push((last.0 + tick.0, last.1 + tick.1));
        }
        let over = |prefixes: &[usize], mut at: usize, inset: usize| {
            prefixes.iter().fold((Complex64::ZERO, 0.0), |total, prefix| {
                let (from, to) = (sums[at + inset], sums[at + prefix - inset]);
                at += prefix + 256;
                (total.0 + to.0 - from.0, total.1 + to.1 - from.1)
            })
        };
        let score = |(sum, energy): (Complex64, f64)| sum.norm_sqr().sqrt() - 0.6 * energy;
        let timings = [NORMAL_PREFIXES, EXTENDED_PREFIXES]
            .into_iter()
            .flat_map(|prefixes| (0..TICKS).map(move |at| (prefixes, at)));
        let best = timings
            .map(|(prefixes, at)| (score(over(prefixes, at, 0)), prefixes, at))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or((Complex64::ZERO, 0.0), |(_, prefixes, at)| over(prefixes, at, SMEARED_TICKS))
    }
}

fn lte(parts: &[Part], rate: f64, width: f64, planner: &mut FftPlanner<f32>) -> Option<f64> {
    if !(1.0e6..=25e6).contains(&width) {
        return None;
    }
    let correlations = parts.iter().map(|part| part.prefix_correlation(rate, planner));
    let (sum, energy) = correlations.fold((Complex64::ZERO, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    if sum.norm() <= 0.85 * energy {
        return None;
    }
    let comb = sum.arg() / TAU * SPACING;
    let reach = (width / 2.0 / SPACING) as usize + 2;
    let mut teeth = vec![0.0; 2 * reach + 1];
    for part in parts {
        for (index, bin) in part.bins.iter().enumerate() {
            let tooth = (part.first + index as f64 * part.step - comb) / SPACING + reach as f64;
            teeth[(tooth.round() as usize).min(2 * reach)] += f64::from(bin.norm_sqr()) / part.step;
        }
    }
    let low = edge(&teeth)?;
    let high = 2 * reach - edge(&teeth.iter().rev().copied().collect::<Vec<_>>())?;
    let frequency = |tooth: f64| comb + (tooth - reach as f64) * SPACING;
    let (count, middle) = (high.checked_sub(low)? + 1, frequency((low + high) as f64 / 2.0));
    let blocks = if width < 2e6 { 6 } else { (width / 200e3).round() as usize };
    match count % 12 {
        // The downlink has one more: the empty subcarrier at its centre.
        0 | 1 if count / 12 == blocks => Some(middle),
        // A part of the uplink starts on a boundary of the 180 kHz resource blocks.
        0 => {
            let from_band_edge = frequency(low as f64 - 0.5) + 90e3 * blocks as f64;
            Some(from_band_edge - 180e3 * (from_band_edge / 180e3).round())
        }
        _ => None,
    }
}

/// The first subcarrier in use. Its empty neighbour gets about a tenth of its power.
fn edge(teeth: &[f64]) -> Option<usize> {
    let strongest = teeth.iter().copied().fold(0.0, f64::max);
    teeth.windows(12).position(|run| run[0] > strongest / 40.0 && run[0] > 0.4 * run.iter().sum::<f64>() / 12.0)
}
