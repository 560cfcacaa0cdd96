//! One frame to |X|² in each bin: on the processor's widest vectors where it can be, otherwise with rustfft.

#[cfg(target_arch = "x86_64")]
mod avx512;

use std::sync::Arc;

use multiversion::multiversion;
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

pub(super) enum Transform {
    Portable {
        fft: Arc<dyn Fft<f32>>,
        /// Each weight twice, for I and Q.
        doubled: Vec<f32>,
    },
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Plan),
}

#[derive(Clone, Copy)]
pub(super) enum Frame<'a> {
    /// Still to be multiplied by the window.
    Plain(&'a [Complex32]),
    Weighted(&'a [Complex32]),
}

#[derive(Default)]
pub(super) struct Scratch {
    frame: Vec<Complex32>,
    spare: Vec<Complex32>,
    #[cfg(target_arch = "x86_64")]
    vectors: Vec<avx512::Vector>,
}

impl Transform {
    pub(super) fn new(window: &[f32]) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(plan) = avx512::Plan::new(window) {
            return Self::Avx512(plan);
        }
        Self::portable(window)
    }

    fn portable(window: &[f32]) -> Self {
        Self::Portable {
            fft: FftPlanner::new().plan_fft_forward(window.len()),
            doubled: window.iter().flat_map(|&weight| [weight, weight]).collect(),
        }
    }

    /// Adds the frame's unscaled |X|² to `bins`, in the FFT's order, and returns that of bin zero.
    /// `upcoming` samples are fetched into the cache meanwhile.
    pub(super) fn add_powers(
        &self,
        frame: Frame,
        upcoming: &[Complex32],
        bins: &mut [f32],
        scratch: &mut Scratch,
    ) -> f32 {
        match self {
            Self::Portable { fft, doubled } => {
                let _ = upcoming;
                scratch.frame.resize(bins.len(), Complex32::ZERO);
                scratch.spare.resize(fft.get_inplace_scratch_len(), Complex32::ZERO);
                match frame {
                    Frame::Plain(samples) => {
                        multiply(bytemuck::cast_slice(samples), doubled, bytemuck::cast_slice_mut(&mut scratch.frame));
                    }
                    Frame::Weighted(samples) => scratch.frame.copy_from_slice(samples),
                }
                fft.process_with_scratch(&mut scratch.frame, &mut scratch.spare);
                add_norms(&scratch.frame, bins);
                scratch.frame[0].norm_sqr()
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(plan) => plan.add_powers(frame, upcoming, bins, &mut scratch.vectors),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn multiply(values: &[f32], weights: &[f32], out: &mut [f32]) {
    for ((out, value), weight) in out.iter_mut().zip(values).zip(weights) {
        *out = value * weight;
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_norms(frame: &[Complex32], bins: &mut [f32]) {
    for (bin, value) in bins.iter_mut().zip(frame) {
        *bin += value.norm_sqr();
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn in_double_precision(samples: &[Complex32], window: &[f32]) -> Vec<f64> {
        let weighted = |(sample, &weight): (&Complex32, &f32)| {
            Complex64::new(sample.re.into(), sample.im.into()) * f64::from(weight)
        };
        let mut frame: Vec<Complex64> = samples.iter().zip(window).map(weighted).collect();
        rustfft::FftPlannerScalar::new().plan_fft_forward(frame.len()).process(&mut frame);
        frame.iter().map(Complex64::norm_sqr).collect()
    }

    #[test]
    fn every_size_and_path_agrees_with_a_double_precision_transform() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(7);
        for size in (4..=17).map(|power| 1 << power) {
            let window: Vec<f32> = (0..size).map(|_| random.random()).collect();
            let samples: Vec<_> = (0..size).map(|_| Complex32::new(random.random(), random.random()) - 0.5).collect();
            let weighted: Vec<_> = samples.iter().zip(&window).map(|(sample, weight)| sample * weight).collect();
            let expected = in_double_precision(&samples, &window);
            let close = |found: f32, power: f64| (f64::from(found) - power).abs() < 1e-5 * (power + size as f64);
            for transform in [Transform::new(&window), Transform::portable(&window)] {
                let (mut bins, mut scratch) = (vec![0.0; size], Scratch::default());
                for frame in [Frame::Plain(&samples), Frame::Weighted(&weighted)] {
                    assert!(close(transform.add_powers(frame, &[], &mut bins, &mut scratch), expected[0]));
                }
                assert!(bins.iter().zip(&expected).all(|(&bin, &power)| close(bin / 2.0, power)), "size {size}");
            }
        }
    }

    #[test]
    fn rounding_leaves_less_than_minus_130_db_beside_a_tone() {
        let size = 8192;
        let turn = |index: usize| Complex64::cis(std::f64::consts::TAU * (index * 1237 % size) as f64 / size as f64);
        let tone: Vec<_> = (0..size).map(turn).map(|exact| Complex32::new(exact.re as f32, exact.im as f32)).collect();
        let mut bins = vec![0.0; size];
        Transform::new(&vec![1.0; size]).add_powers(Frame::Plain(&tone), &[], &mut bins, &mut Scratch::default());
        let peak = std::mem::take(&mut bins[1237]);
        assert!(bins.iter().sum::<f32>() < 1e-13 * peak);
    }
}
