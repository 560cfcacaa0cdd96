//! Adds the pieces of a record up, in order and in double precision.

use multiversion::multiversion;

use super::periodogram::{Energy, Periodogram};
use super::pieces::Piece;
use super::worst::{About, Moment, Tracker};
use super::{Kind, Period, Request, Spectrum, Worst};
use crate::units::{Ratio, Time};

const SHORTEST_MOMENT: Time = Time::from_seconds(0.25e-3);
const LINE_BINS: usize = 6;

pub(super) struct Tally {
    bins: Vec<f64>,
    weight: f64,
    on: f64,
    dc: f64,
    worst: Tracker,
}

impl Tally {
    pub(super) fn new(kind: Kind, request: &Request) -> Self {
        let worst = Tracker::new(kind, request.watch.len(), SHORTEST_MOMENT.samples(request.tuning.rate));
        Self { bins: vec![0.0; request.fft_size], weight: 0.0, on: 0.0, dc: 0.0, worst }
    }

    /// `origin` is the number in the file of the run's first sample.
    pub(super) fn add(&mut self, energy: Energy, piece: &Piece, origin: u64) {
        accumulate(&mut self.bins, &energy.bins);
        self.weight += energy.weight;
        self.on += energy.on;
        self.dc += energy.dc;
        let Energy { total, weight, on, middle, windows, .. } = energy;
        self.worst.add(Moment { windows, about: About { total, weight, on, middle: origin as f64 + middle } }, piece);
    }

    /// Counts what had been taken for bursts as gaps.
    pub(super) fn absorb(&mut self, bursts: Self) {
        self.bins.iter_mut().zip(&bursts.bins).for_each(|(sum, energy)| *sum += energy);
        self.weight += bursts.weight;
        self.on += bursts.weight;
        self.dc += bursts.dc;
        self.worst.absorb(&bursts.worst);
    }

    /// Mean powers; `None` if there was nothing.
    ///
    /// A burst's stretch is longer than its on-time, so what is always there (the `gaps`) would read high.
    /// That share is taken off, but never more than if all of the energy were of that kind.
    pub(super) fn period(&self, request: &Request, periodogram: &Periodogram, gaps: Option<&Period>) -> Option<Period> {
        if self.on < 1.0 {
            return None;
        }
        let mean = |energy: f64, always: f64, weight: f64, on: f64| {
            let margin = (weight - on).max(0.0);
            (energy - always * margin).max(energy * on / (on + margin)) / on
        };
        let (positive, negative) = self.bins.split_at(self.bins.len() / 2);
        let energies: Vec<f64> =
            negative.iter().chain(positive).zip(&periodogram.scale).map(|(bin, scale)| bin * scale).collect();
        // Cutting a line to a short burst broadens it, so the share is found over several bins and not in each.
        let power = |bin: usize| {
            let around = bin.saturating_sub(LINE_BINS)..energies.len().min(bin + LINE_BINS + 1);
            let always = gaps.map_or(0.0, |gaps| around.clone().map(|bin| gaps.spectrum.bin_power(bin).linear()).sum());
            let energy: f64 = energies[around].iter().sum();
            if energy > 0.0 { energies[bin] / energy * mean(energy, always, self.weight, self.on) } else { 0.0 }
        };
        let powers = (0..energies.len()).map(power).collect();
        let spectrum = Spectrum::new(periodogram.edges.clone(), powers);
        let (rate, total) = (request.tuning.rate, spectrum.total().linear());
        let worst =
            request.watch.iter().zip(&self.worst.levels).zip(&self.worst.abouts).map(|((&window, &level), about)| {
                if about.on < 1.0 {
                    return Worst::default();
                }
                let always = gaps.map_or(0.0, |gaps| gaps.spectrum.power(window).linear());
                Worst {
                    level: Ratio::from_linear(mean(f64::from(level) * about.on, always, about.weight, about.on)),
                    time: Time::of_samples(about.middle, rate),
                    duration: Time::of_samples(about.on, rate),
                    drive: Ratio::from_linear(about.total / about.on / total),
                }
            });
        Some(Period {
            worst: worst.collect(),
            dc: Ratio::from_linear(self.dc / self.weight) * request.correction.at(request.tuning.center),
            duration: Time::of_samples(self.on, rate),
            moments: self.worst.moments,
            spectrum,
        })
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn accumulate(sums: &mut [f64], values: &[f32]) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += f64::from(value);
    }
}
