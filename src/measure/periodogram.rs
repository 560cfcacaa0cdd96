//! One piece of a capture to its energy in each bin and each watched window.

use std::ops::Range;
use std::sync::Arc;

use multiversion::multiversion;
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::pieces::{Piece, rise};
use super::{Kind, Request};
use crate::units::{Band, Frequency};

/// Samples in memory, and the position of the first in their run.
#[derive(Clone, Copy)]
pub(super) struct Held<'a> {
    pub samples: &'a [Complex32],
    pub start: i64,
}

impl<'a> Held<'a> {
    pub(super) fn get(self, range: Range<i64>) -> &'a [Complex32] {
        &self.samples[(range.start - self.start) as usize..(range.end - self.start) as usize]
    }
}

/// Energies are in full-scale samples: over `on`, they are mean powers.
pub(super) struct Energy {
    pub kind: Kind,
    /// Unscaled |X|², in the FFT's order.
    pub bins: Vec<f32>,
    pub windows: Vec<f32>,
    pub total: f64,
    pub dc: f64,
    /// The summed weights of all samples, and of those in the on-time.
    pub weight: f64,
    pub on: f64,
    /// The weighted mean position in the run.
    pub middle: f64,
}

/// A frequency in bins from the low end of the spectrum.
#[derive(Clone, Copy)]
struct Position {
    bin: usize,
    into: f64,
}

pub(super) struct Periodogram {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    /// Each weight twice, for I and Q.
    doubled: Vec<f32>,
    window_sum: f64,
    /// From unscaled |X|² to energy, lowest frequency first: 1/N, the correction, and the fold of a real signal.
    pub scale: Vec<f64>,
    pub edges: Vec<Frequency>,
    windows: Vec<[Position; 2]>,
}

#[derive(Default)]
pub(super) struct Workspace {
    frame: Vec<Complex32>,
    scratch: Vec<Complex32>,
    weights: Vec<f32>,
    sums: Vec<f64>,
}

impl Periodogram {
    pub(super) fn new(request: &Request, windows: &[Band]) -> Self {
        let (size, tuning) = (request.fft_size, request.tuning);
        let half: Vec<f32> = (0..size / 2).map(|index| rise((index as f32 + 0.5) / (size / 2) as f32)).collect();
        let window: Vec<f32> = half.iter().chain(half.iter().rev()).copied().collect();
        let step = tuning.rate / size as f64;
        let frequency = |bins: f64| tuning.center + step * (bins - (size / 2) as f64);
        let fold = |bin: usize| match bin.cmp(&(size / 2)) {
            _ if !tuning.real => 1.0,
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => 1.0,
            std::cmp::Ordering::Greater => 2.0,
        };
        let position = |at: Frequency| {
            let bins = ((at - frequency(-0.5)) / step).clamp(0.0, size as f64);
            let bin = (bins as usize).min(size - 1);
            Position { bin, into: bins - bin as f64 }
        };
        Self {
            fft: FftPlanner::new().plan_fft_forward(size),
            doubled: window.iter().flat_map(|&weight| [weight, weight]).collect(),
            window_sum: window.iter().copied().map(f64::from).sum(),
            window,
            scale: (0..size)
                .map(|bin| fold(bin) * request.correction.at(frequency(bin as f64)).linear() / size as f64)
                .collect(),
            edges: (0..=size).map(|edge| frequency(edge as f64 - 0.5)).collect(),
            windows: windows.iter().map(|band| [position(band.low), position(band.high)]).collect(),
        }
    }

    pub(super) fn energy(&self, piece: &Piece, held: Held, work: &mut Workspace) -> Energy {
        let size = self.window.len();
        let hop = (size / 2) as i64;
        work.frame.resize(size, Complex32::ZERO);
        work.scratch.resize(self.fft.get_inplace_scratch_len(), Complex32::ZERO);
        let mut energy = Energy {
            kind: piece.kind,
            bins: vec![0.0; size],
            windows: Vec::new(),
            total: 0.0,
            dc: 0.0,
            weight: 0.0,
            on: 0.0,
            middle: 0.0,
        };
        let shape = &piece.shape;
        let plain = shape.flat.start.max(shape.on.start)..shape.flat.end.min(shape.on.end);
        for start in (0..piece.frames as i64).map(|index| piece.first + index * hop) {
            let frame = start..start + 2 * hop;
            let (sum, weight, on) = if !piece.whole && plain.start <= frame.start && frame.end <= plain.end {
                multiply(
                    bytemuck::cast_slice(held.get(frame)),
                    &self.doubled,
                    bytemuck::cast_slice_mut(&mut work.frame),
                );
                (self.window_sum, hop as f64, hop as f64)
            } else {
                self.fill_edge_frame(piece, frame, held, work)
            };
            if weight > 0.0 {
                self.fft.process_with_scratch(&mut work.frame, &mut work.scratch);
                add_powers(&work.frame, &mut energy.bins);
                energy.dc += f64::from(work.frame[0].norm_sqr()) / (sum * sum) * weight;
                energy.middle += (start + hop).clamp(shape.span.start, shape.span.end) as f64 * weight;
                energy.weight += weight;
                energy.on += on;
            }
        }
        energy.middle = if piece.whole {
            (shape.span.start + shape.span.end) as f64 / 2.0
        } else {
            energy.middle / energy.weight.max(f64::MIN_POSITIVE)
        };
        self.integrate(&mut energy, &mut work.sums);
        energy
    }

    /// Returns the weights' sum, their squares' sum, and that within the on-time.
    fn fill_edge_frame(&self, piece: &Piece, frame: Range<i64>, held: Held, work: &mut Workspace) -> (f64, f64, f64) {
        let shape = &piece.shape;
        let part = |range: &Range<i64>| {
            let index = |at: i64| (at.clamp(frame.start, frame.end) - frame.start) as usize;
            index(range.start)..index(range.end.max(range.start))
        };
        let inside = part(&shape.span);
        if inside.is_empty() {
            return (0.0, 0.0, 0.0);
        }
        let weights = &mut work.weights;
        weights.clone_from(&self.window);
        if piece.whole {
            weights.fill(1.0);
        }
        let position = |index: usize| frame.start + index as i64;
        for index in part(&(shape.span.start..shape.flat.start)) {
            weights[index] *= self.fade(position(index) - shape.span.start, shape.flat.start - shape.span.start);
        }
        for index in part(&(shape.flat.end..shape.span.end)) {
            weights[index] *= self.fade(shape.span.end - 1 - position(index), shape.span.end - shape.flat.end);
        }
        work.frame[..inside.start].fill(Complex32::ZERO);
        work.frame[inside.end..].fill(Complex32::ZERO);
        let samples = held.get(position(inside.start)..position(inside.end));
        for ((out, sample), weight) in work.frame[inside.clone()].iter_mut().zip(samples).zip(&weights[inside.clone()])
        {
            *out = sample * weight;
        }
        let (sum, squares) = sums(&weights[inside]);
        (sum, squares, sums(&weights[part(&shape.on)]).1)
    }

    /// The weight of the sample `index` places into a fade of `length`.
    fn fade(&self, index: i64, length: i64) -> f32 {
        if length as usize == self.window.len() / 2 {
            self.window[index as usize]
        } else {
            rise((index as f32 + 0.5) / length as f32)
        }
    }

    fn integrate(&self, energy: &mut Energy, sums: &mut Vec<f64>) {
        let (positive, negative) = energy.bins.split_at(energy.bins.len() / 2);
        let mut sum = 0.0;
        sums.clear();
        sums.push(sum);
        for (bins, scale) in [negative, positive].into_iter().zip(self.scale.chunks(positive.len())) {
            sums.extend(bins.iter().zip(scale).map(|(&bin, scale)| {
                sum += f64::from(bin) * scale;
                sum
            }));
        }
        let below = |at: Position| sums[at.bin] + at.into * (sums[at.bin + 1] - sums[at.bin]);
        energy.total = sum;
        energy.windows = self.windows.iter().map(|&[low, high]| (below(high) - below(low)) as f32).collect();
    }
}

/// The sum of the values and the sum of their squares.
fn sums(values: &[f32]) -> (f64, f64) {
    let (rows, rest) = values.as_chunks::<16>();
    let (mut plain, mut squares) = ([0.0f32; 16], [0.0f32; 16]);
    for row in rows {
        for lane in 0..16 {
            plain[lane] += row[lane];
            squares[lane] += row[lane] * row[lane];
        }
    }
    let lanes = plain.into_iter().zip(squares).chain(rest.iter().map(|&value| (value, value * value)));
    lanes.fold((0.0, 0.0), |(plain, squares), (a, b)| (plain + f64::from(a), squares + f64::from(b)))
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn multiply(values: &[f32], weights: &[f32], out: &mut [f32]) {
    for ((out, value), weight) in out.iter_mut().zip(values).zip(weights) {
        *out = value * weight;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_powers(frame: &[Complex32], bins: &mut [f32]) {
    for (bin, value) in bins.iter_mut().zip(frame) {
        *bin += value.norm_sqr();
    }
}
