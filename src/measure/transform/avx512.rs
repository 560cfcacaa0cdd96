//! Window, FFT and |X|² in one, sixteen bins to a vector.
//!
//! The first pass weights the samples, takes 16-point transforms across the frame and transposes, which leaves
//! sixteen independent transforms side by side in the lanes. Those need no shuffles, and each of their results
//! is sixteen neighbouring bins, so nothing is ever reordered.

use std::arch::x86_64::{
    __m512, __m512i, _MM_HINT_T1, _mm_prefetch, _mm512_add_ps, _mm512_cvtss_f32, _mm512_fmadd_ps, _mm512_fmsub_ps,
    _mm512_fnmadd_ps, _mm512_mul_ps, _mm512_permutex2var_ps, _mm512_set1_ps, _mm512_sub_ps,
};
use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;

use bytemuck::{Pod, Zeroable, cast};
use num_complex::{Complex32, Complex64};

use super::Frame;

const LANES: usize = 16;

// Which lanes of a pair of vectors each shuffle takes.
const EVEN: [u32; LANES] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
const ODD: [u32; LANES] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];
const LOW_HALVES: [u32; LANES] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const HIGH_HALVES: [u32; LANES] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];

/// Sixteen complex numbers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::measure) struct Vector {
    re: __m512,
    im: __m512,
}

/// Exists only on a processor with AVX-512.
pub(in crate::measure) struct Plan {
    /// Both in the order in which the first pass reads them.
    window: Vec<[__m512; LANES]>,
    twiddles: Vec<[Vector; LANES]>,
    passes: Vec<Pass>,
    /// For each last transform of eight vectors, the vector of bins that its first result is.
    places: Vec<usize>,
}

struct Pass {
    radix: usize,
    twiddles: Vec<Complex32>,
}

fn root(turns: usize, of: usize) -> Complex32 {
    let exact = Complex64::cis(-TAU * turns as f64 / of as f64);
    Complex32::new(exact.re as f32, exact.im as f32)
}

fn lanes<T>(each: impl FnMut(usize) -> T) -> [T; LANES] {
    std::array::from_fn(each)
}

impl Plan {
    pub(super) fn new(window: &[f32]) -> Option<Self> {
        let size = window.len();
        if !(is_x86_feature_detected!("avx512f") && size.is_power_of_two() && size >= LANES * LANES) {
            return None;
        }
        let (stride, columns) = (size / LANES, 0..size / LANES / LANES);
        let (mut passes, mut places, mut length) = (Vec::new(), vec![0], stride);
        while length > 8 {
            let radix = [8, 2, 4][length.ilog2() as usize % 3];
            let twiddles = (0..length).map(|index| root(index / radix * (index % radix), length)).collect();
            passes.push(Pass { radix, twiddles });
            let step = places.len();
            places = places.iter().flat_map(|place| (0..radix).map(move |digit| place + digit * step)).collect();
            length /= radix;
        }
        let weights = |column, row| cast(lanes(|lane| window[row * stride + column * LANES + lane]));
        let twiddle = |column, row| {
            let roots = lanes(|lane| root(row * (column * LANES + lane), size));
            Vector { re: cast(roots.map(|root| root.re)), im: cast(roots.map(|root| root.im)) }
        };
        Some(Self {
            window: columns.clone().map(|column| lanes(|row| weights(column, row))).collect(),
            twiddles: columns.map(|column| lanes(|row| twiddle(column, row))).collect(),
            passes,
            places,
        })
    }

    #[expect(unsafe_code, reason = "takes a third off the time of a whole check: see docs/performance.md")]
    pub(super) fn add_powers(
        &self,
        frame: Frame,
        upcoming: &[Complex32],
        bins: &mut [f32],
        work: &mut Vec<Vector>,
    ) -> f32 {
        work.resize(bins.len() / LANES, Vector::zeroed());
        // SAFETY: `run` is safe code that only needs AVX-512F, and `new` makes no plan without it.
        unsafe { self.run(frame, upcoming, bins.as_chunks_mut().0, work) }
    }

    #[target_feature(enable = "avx512f")]
    fn run(&self, frame: Frame, upcoming: &[Complex32], bins: &mut [[f32; LANES]], work: &mut [Vector]) -> f32 {
        self.first_pass(frame, work);
        descend(&self.passes, work, &self.places, upcoming, bins);
        _mm512_cvtss_f32(add_norm(dft8(work.as_chunks().0[0])[0], _mm512_set1_ps(0.0)))
    }

    #[target_feature(enable = "avx512f")]
    fn first_pass(&self, frame: Frame, work: &mut [Vector]) {
        let (Frame::Plain(samples) | Frame::Weighted(samples)) = frame;
        let ones = [_mm512_set1_ps(1.0); LANES];
        let (samples, columns) = (samples.as_chunks::<LANES>().0, self.window.len());
        let tables = self.window.iter().zip(&self.twiddles);
        for (column, (out, (window, twiddles))) in work.as_chunks_mut::<LANES>().0.iter_mut().zip(tables).enumerate() {
            let window = if matches!(frame, Frame::Plain(_)) { window } else { &ones };
            let mut rows = [Vector::zeroed(); LANES];
            for (index, row) in rows.iter_mut().enumerate() {
                let [low, high]: [__m512; 2] = cast(samples[index * columns + column]);
                let weighted =
                    |lanes: [u32; LANES]| _mm512_mul_ps(_mm512_permutex2var_ps(low, cast(lanes), high), window[index]);
                *row = Vector { re: weighted(EVEN), im: weighted(ODD) };
            }
            let rows = dft16(rows);
            let (mut re, mut im) = ([rows[0].re; LANES], [rows[0].im; LANES]);
            for index in 1..LANES {
                Vector { re: re[index], im: im[index] } = times(rows[index], twiddles[index]);
            }
            for (out, re) in out.iter_mut().zip(transpose(re)) {
                out.re = re;
            }
            for (out, im) in out.iter_mut().zip(transpose(im)) {
                out.im = im;
            }
        }
    }
}

/// Decimation in frequency, depth first, so that the later passes stay in the nearest cache.
#[target_feature(enable = "avx512f")]
fn descend(passes: &[Pass], work: &mut [Vector], places: &[usize], upcoming: &[Complex32], bins: &mut [[f32; LANES]]) {
    let Some((pass, later)) = passes.split_first() else { return };
    match pass.radix {
        2 => butterflies(work, &pass.twiddles, |[a, b]| [plus(a, b), minus(a, b)]),
        4 => butterflies(work, &pass.twiddles, |values| dft4(values)),
        _ => butterflies(work, &pass.twiddles, |values| dft8(values)),
    }
    if later.is_empty() {
        return last_pass(work, places, upcoming, bins);
    }
    let mut upcoming = upcoming.chunks(upcoming.len().div_ceil(pass.radix).max(1));
    for (part, places) in work.chunks_mut(work.len() / pass.radix).zip(places.chunks(places.len() / pass.radix)) {
        descend(later, part, places, upcoming.next().unwrap_or_default(), bins);
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn butterflies<const RADIX: usize>(
    work: &mut [Vector],
    twiddles: &[Complex32],
    dft: impl Fn([Vector; RADIX]) -> [Vector; RADIX],
) {
    let stride = work.len() / RADIX;
    for (offset, twiddles) in twiddles.as_chunks::<RADIX>().0.iter().enumerate() {
        let mut values = [Vector::zeroed(); RADIX];
        for (index, value) in values.iter_mut().enumerate() {
            *value = work[offset + index * stride];
        }
        let values = dft(values);
        work[offset] = values[0];
        for index in 1..RADIX {
            work[offset + index * stride] = times(values[index], splat(twiddles[index]));
        }
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn last_pass(work: &[Vector], places: &[usize], upcoming: &[Complex32], bins: &mut [[f32; LANES]]) {
    let stride = bins.len() / 8;
    let mut cache_lines = upcoming.iter().step_by(8);
    for (&values, place) in work.as_chunks().0.iter().zip(places) {
        for (index, value) in dft8(values).into_iter().enumerate() {
            let bins = &mut bins[place + index * stride];
            *bins = cast(add_norm(value, cast(*bins)));
            if let Some(line) = cache_lines.next() {
                _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(line).cast());
            }
        }
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn transpose(mut rows: [__m512; LANES]) -> [__m512; LANES] {
    let (low, high): (__m512i, __m512i) = (cast(LOW_HALVES), cast(HIGH_HALVES));
    // Four perfect shuffles swap the four bits of the row with the four of the lane.
    for _ in 0..4 {
        let before = rows;
        for index in 0..LANES / 2 {
            rows[2 * index] = _mm512_permutex2var_ps(before[index], low, before[index + LANES / 2]);
            rows[2 * index + 1] = _mm512_permutex2var_ps(before[index], high, before[index + LANES / 2]);
        }
    }
    rows
}

#[inline]
#[target_feature(enable = "avx512f")]
fn dft16(x: [Vector; 16]) -> [Vector; 16] {
    const COS: f32 = 0.923_879_5;
    const SIN: f32 = 0.382_683_43;
    let turned = |value, re, im| times(value, splat(Complex32::new(re, im)));
    let a = dft4([x[0], x[4], x[8], x[12]]);
    let b = dft4([x[1], x[5], x[9], x[13]]);
    let c = dft4([x[2], x[6], x[10], x[14]]);
    let d = dft4([x[3], x[7], x[11], x[15]]);
    let half = FRAC_1_SQRT_2;
    let e = dft4([a[0], b[0], c[0], d[0]]);
    let f = dft4([a[1], turned(b[1], COS, -SIN), turned(c[1], half, -half), turned(d[1], SIN, -COS)]);
    let (sum, difference) = with_minus_j(a[2], c[2]);
    let g = finish4(sum, difference, turned(b[2], half, -half), turned(d[2], -half, -half));
    let h = dft4([a[3], turned(b[3], SIN, -COS), turned(c[3], -half, -half), turned(d[3], -COS, SIN)]);
    [e[0], f[0], g[0], h[0], e[1], f[1], g[1], h[1], e[2], f[2], g[2], h[2], e[3], f[3], g[3], h[3]]
}

#[inline]
#[target_feature(enable = "avx512f")]
fn dft8(x: [Vector; 8]) -> [Vector; 8] {
    let (even, odd) = (dft4([x[0], x[2], x[4], x[6]]), dft4([x[1], x[3], x[5], x[7]]));
    let half = _mm512_set1_ps(FRAC_1_SQRT_2);
    let with_half = |a: Vector, b: Vector| {
        (
            Vector { re: _mm512_fmadd_ps(b.re, half, a.re), im: _mm512_fmadd_ps(b.im, half, a.im) },
            Vector { re: _mm512_fnmadd_ps(b.re, half, a.re), im: _mm512_fnmadd_ps(b.im, half, a.im) },
        )
    };
    // An eighth of a turn back is (1 − j)/√2, and three eighths are −(1 + j)/√2.
    let (y1, y5) = with_half(even[1], with_minus_j(odd[1], odd[1]).0);
    let (y2, y6) = with_minus_j(even[2], odd[2]);
    let (y7, y3) = with_half(even[3], with_minus_j(odd[3], odd[3]).1);
    [plus(even[0], odd[0]), y1, y2, y3, minus(even[0], odd[0]), y5, y6, y7]
}

#[inline]
#[target_feature(enable = "avx512f")]
fn dft4([a, b, c, d]: [Vector; 4]) -> [Vector; 4] {
    finish4(plus(a, c), minus(a, c), b, d)
}

/// A 4-point transform, given the sum and the difference of its even inputs.
#[inline]
#[target_feature(enable = "avx512f")]
fn finish4(sum: Vector, difference: Vector, b: Vector, d: Vector) -> [Vector; 4] {
    let (y1, y3) = with_minus_j(difference, minus(b, d));
    [plus(sum, plus(b, d)), y1, minus(sum, plus(b, d)), y3]
}

/// a − jb and a + jb.
#[inline]
#[target_feature(enable = "avx512f")]
fn with_minus_j(a: Vector, b: Vector) -> (Vector, Vector) {
    (
        Vector { re: _mm512_add_ps(a.re, b.im), im: _mm512_sub_ps(a.im, b.re) },
        Vector { re: _mm512_sub_ps(a.re, b.im), im: _mm512_add_ps(a.im, b.re) },
    )
}

#[inline]
#[target_feature(enable = "avx512f")]
fn plus(a: Vector, b: Vector) -> Vector {
    Vector { re: _mm512_add_ps(a.re, b.re), im: _mm512_add_ps(a.im, b.im) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn minus(a: Vector, b: Vector) -> Vector {
    Vector { re: _mm512_sub_ps(a.re, b.re), im: _mm512_sub_ps(a.im, b.im) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn times(a: Vector, b: Vector) -> Vector {
    Vector {
        re: _mm512_fmsub_ps(a.re, b.re, _mm512_mul_ps(a.im, b.im)),
        im: _mm512_fmadd_ps(a.re, b.im, _mm512_mul_ps(a.im, b.re)),
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(value: Complex32) -> Vector {
    Vector { re: _mm512_set1_ps(value.re), im: _mm512_set1_ps(value.im) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn add_norm(value: Vector, sum: __m512) -> __m512 {
    _mm512_fmadd_ps(value.re, value.re, _mm512_fmadd_ps(value.im, value.im, sum))
}
