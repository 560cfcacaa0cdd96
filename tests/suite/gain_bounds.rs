//! Gain that is only known within bounds.

use rand::{RngExt, SeedableRng};
use rand_distr::Gamma;
use rand_pcg::Pcg64Mcg;

use crate::gain::{gain, response, sweep};
use crate::support::*;

const WIMAX: &str = "--mask wimax-repeater-gain";
const LTE: &str = "--mask lte-repeater-gain --band 2110M:2170M";

/// 4 dB or more under the limits of the band 2110–2170 MHz, with a steep first megahertz.
fn steep(mhz: f64) -> f64 {
    let offset = (2110.0 - mhz).max(mhz - 2170.0).max(0.0);
    (70.0 - 70.0 * offset).max(60.0 - 20.0 * offset).max(41.25 - 1.25 * offset)
}

fn between(input: &[(f64, f64)], output: &[(f64, f64)], (rbw, detector): (f64, &str), mask: &str) -> Run {
    let bench = Bench::new();
    bench.write("in.dat", export(input, rbw, detector, ""));
    bench.write("out.dat", export(output, rbw, detector, ""));
    bench.run(&format!("gain --input in.dat --output out.dat {mask}"))
}

fn with_looks(points: Vec<(f64, f64)>, looks: f64, random: &mut Pcg64Mcg) -> Vec<(f64, f64)> {
    points
        .into_iter()
        .map(|(mhz, level)| (mhz, level + db(random.sample(Gamma::new(looks, looks.recip()).unwrap()))))
        .collect()
}

#[test]
fn few_looks_at_a_noise_stimulus_decide_nothing_near_a_limit() {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    for (excess, looks, status) in [(-2.0, 10.0, 3), (2.0, 10.0, 3), (-2.0, 1000.0, 0), (2.0, 1000.0, 1)] {
        let input = with_looks(sweep(2540.0, 2680.0, 0.1, |_| -50.0), looks, random);
        let output = with_looks(sweep(2540.0, 2680.0, 0.1, |mhz| -49.0 + response(mhz) + excess), looks, random);
        between(&input, &output, (0.1, "RMS"), WIMAX).exits(status);
    }
}

#[test]
fn an_output_that_is_the_analysers_noise_fails_no_unit() {
    let output = sweep(2540.0, 2680.0, 0.1, |mhz| db(milliwatts(-80.0 + response(mhz)) + milliwatts(-65.0)));
    let output = with_looks(output, 100.0, &mut Pcg64Mcg::seed_from_u64(1));
    between(&sweep(2540.0, 2680.0, 0.1, |_| -70.0), &output, (0.1, "RMS"), WIMAX).exits(3);
}

#[test]
fn neither_a_wide_filter_nor_a_peak_detector_fails_a_steep_skirt() {
    let offsets = || (-200..=200).map(|hundredth| f64::from(hundredth) / 100.0);
    let filtered = |mhz: f64| {
        db(offsets().map(|offset| milliwatts(steep(mhz + offset)) * 0.5f64.powf(4.0 * offset * offset)).sum::<f64>()
            / 106.45)
    };
    between(&sweep(2070.0, 2210.0, 0.1, |_| 0.0), &sweep(2070.0, 2210.0, 0.1, filtered), (1.0, "RMS"), LTE).exits(3);
    let highest = |mhz: f64| steep(mhz - 0.175).max(steep(mhz + 0.175));
    between(&sweep(2070.0, 2210.0, 0.35, |_| 0.0), &sweep(2070.0, 2210.0, 0.35, highest), (0.01, "MAXPEAK"), LTE)
        .exits(3);
}

#[test]
fn a_cliff_between_two_points_may_lie_anywhere() {
    gain(&sweep(2040.0, 2240.0, 1.0, steep), LTE).exits(3);
    gain(&sweep(2040.0, 2240.0, 0.05, steep), LTE).exits(0);
}

#[test]
fn a_hole_in_a_sweep_is_not_measured() {
    let mut points = sweep(2540.0, 2680.0, 0.5, response);
    points.retain(|(mhz, _)| !(2631.0..2640.0).contains(mhz));
    assert_eq!(gain(&points, &format!("{WIMAX} --json -")).exits(3).test("at-10-upper")["verdict"], "not_measured");
}

#[test]
fn the_image_of_the_pass_band_fails_no_unit() {
    let bench = Bench::new();
    let stimulus = Signal::silence(200.0, 2620.0, 1 << 18).noise(2537.0..2703.0, -40.0);
    let amplified = Signal::silence(200.0, 2620.0, 1 << 18).noise(2537.0..2703.0, -45.0).noise(2595.0..2625.0, 15.0);
    bench.record("in", &stimulus.image(-35.0).floor(-110.0));
    bench.record("out", &amplified.image(-35.0).floor(-110.0));
    let run = bench.run(&format!("gain --input in.sigmf-meta --output out.sigmf-meta {WIMAX}")).exits(3);
    assert!(run.stdout.contains("receiver image"), "{}", run.stdout);
}

#[test]
fn a_wide_filter_does_not_flatten_a_narrow_peak_into_a_pass() {
    // A resonance of 300 kHz that is 4 dB over its limit of 35 dB, as a filter of 1 MHz shows it.
    let width = 0.3f64.hypot(1.0);
    let peak = |mhz: f64| milliwatts(39.0) * 0.3 / width * 0.5f64.powf((2.0 * (mhz - 2195.0) / width).powi(2));
    let level = |mhz: f64| if (2115.0..2165.0).contains(&mhz) { 50.0 } else { db(milliwatts(20.0) + peak(mhz)) };
    between(&sweep(2070.0, 2210.0, 0.1, |_| 0.0), &sweep(2070.0, 2210.0, 0.1, level), (1.0, "RMS"), LTE).exits(3);
}

#[test]
fn traces_that_name_no_detector_must_still_be_alike() {
    let bench = Bench::new();
    bench.write("in.csv", format!("RBW,100 kHz\nVBW,300 kHz\n{}", table(&sweep(2540.0, 2680.0, 0.5, |_| -50.0))));
    bench.write(
        "out.csv",
        format!("RBW,100 kHz\nVBW,1 kHz\n{}", table(&sweep(2540.0, 2680.0, 0.5, |mhz| response(mhz) - 50.0))),
    );
    assert!(
        bench
            .run(&format!("gain --input in.csv --output out.csv {WIMAX}"))
            .exits(3)
            .stdout
            .contains("detectors differ")
    );
}
