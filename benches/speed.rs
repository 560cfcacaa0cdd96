//! `cargo bench`: the stages of a check, each through the public API, and a study.

use std::fmt::Write;
use std::path::Path;

use divan::Bencher;
use divan::counter::ItemsCount;
use rand::{RngExt, SeedableRng};
use specmask::{Complex32, Hold, Mask, Settings};

const SAMPLES: usize = 1 << 23;
const FRAME: usize = 307_200;

fn noise(level: impl Fn(usize) -> f32) -> Vec<Complex32> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut value = || random.random_range(-0.25..0.25);
    (0..SAMPLES).map(|index| Complex32::new(value(), value()) * level(index)).collect()
}

fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.rate = "30.72 MS/s".parse().ok();
    settings.full_scale = "34 dBm".parse().ok();
    settings
}

fn mask() -> Mask {
    Mask::builtin("sxgp-5m-mobile").unwrap()
}

/// Envelope, transform and worst burst, without a file.
#[divan::bench(args = ["continuous", "bursts", "worst"], sample_count = 20)]
fn estimator(bencher: Bencher, case: &str) {
    let (mask, mut settings) = (mask(), settings());
    let samples = noise(|index| if case == "continuous" || index % (FRAME / 2) < FRAME / 5 { 1.0 } else { 1e-3 });
    settings.hold = if case == "worst" { Hold::Worst } else { Hold::Average };
    bencher
        .counter(ItemsCount::new(SAMPLES))
        .bench_local(|| specmask::check_samples(&samples, &mask, &settings).unwrap());
}

/// The same with the decoder in front.
#[divan::bench(args = ["cu8", "cs16", "cf32"], sample_count = 20)]
fn decoder(bencher: Bencher, ending: &str) {
    let (folder, mask) = (tempfile::tempdir().unwrap(), mask());
    let values = noise(|_| 1.0).into_iter().flat_map(|sample| [sample.re, sample.im]);
    let bytes: Vec<u8> = match ending {
        "cu8" => values.map(|value| (value * 128.0 + 128.0) as u8).collect(),
        "cs16" => values.flat_map(|value| ((value * 32768.0) as i16).to_le_bytes()).collect(),
        _ => values.flat_map(f32::to_le_bytes).collect(),
    };
    let path = folder.path().join("noise").with_extension(ending);
    std::fs::write(&path, bytes).unwrap();
    bencher.counter(ItemsCount::new(SAMPLES)).bench_local(|| specmask::check_file(&path, &mask, &settings()).unwrap());
}

fn write_sweep(path: &Path, points: usize) {
    let mut table = String::from("Frequency (Hz),Level (dBm)\n");
    for point in 0..points {
        let hertz = 30e6 + 12.72e9 * point as f64 / (points - 1) as f64;
        writeln!(table, "{hertz:.1},{}", if (hertz - 1899.1e6).abs() < 2.25e6 { -3.25 } else { -80.5 }).unwrap();
    }
    std::fs::write(path, table).unwrap();
}

#[divan::bench(sample_count = 10)]
fn trace_of_a_million_points(bencher: Bencher) {
    let (folder, mask, mut settings) = (tempfile::tempdir().unwrap(), mask(), Settings::default());
    let path = folder.path().join("sweep.csv");
    write_sweep(&path, 1_000_000);
    settings.rbw = "30 kHz".parse().ok();
    bencher.bench_local(|| specmask::check_file(&path, &mask, &settings).unwrap());
}

/// Six runs of 200,000 trials with seven transmitters each, and their curves against distance.
#[divan::bench(sample_count = 10)]
fn monte_carlo(bencher: Bencher) {
    let mut study = std::process::Command::new(env!("CARGO_BIN_EXE_specmask"));
    study.args(["study", "920mhz-active"]);
    bencher.bench_local(|| assert!(study.output().unwrap().status.success()));
}

fn main() {
    divan::main();
}
