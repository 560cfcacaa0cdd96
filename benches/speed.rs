//! `cargo bench`: the stages of a check, each through the public API, and a study.

use std::fmt::Write;
use std::path::Path;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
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
fn estimator(criterion: &mut Criterion) {
    let (mask, continuous) = (mask(), noise(|_| 1.0));
    let bursts = noise(|index| if index % (FRAME / 2) < FRAME / 5 { 1.0 } else { 1e-3 });
    let mut group = criterion.benchmark_group("estimator");
    group.throughput(Throughput::Elements(SAMPLES as u64));
    for (name, samples, hold) in [
        ("continuous", &continuous, Hold::Average),
        ("bursts", &bursts, Hold::Average),
        ("worst", &bursts, Hold::Worst),
    ] {
        let mut settings = settings();
        settings.hold = hold;
        group.bench_function(name, |bench| bench.iter(|| specmask::check_samples(samples, &mask, &settings).unwrap()));
    }
}

/// The same with the decoder in front.
fn decoder(criterion: &mut Criterion) {
    let (folder, mask, samples) = (tempfile::tempdir().unwrap(), mask(), noise(|_| 1.0));
    let values = || samples.iter().flat_map(|sample| [sample.re, sample.im]);
    let files: [(&str, Vec<u8>); 3] = [
        ("cu8", values().map(|value| (value * 128.0 + 128.0) as u8).collect()),
        ("cs16", values().flat_map(|value| ((value * 32768.0) as i16).to_le_bytes()).collect()),
        ("cf32", values().flat_map(f32::to_le_bytes).collect()),
    ];
    let mut group = criterion.benchmark_group("decoder");
    group.throughput(Throughput::Elements(SAMPLES as u64));
    for (ending, bytes) in files {
        let path = folder.path().join("noise").with_extension(ending);
        std::fs::write(&path, bytes).unwrap();
        group.bench_function(ending, |bench| bench.iter(|| specmask::check_file(&path, &mask, &settings()).unwrap()));
    }
}

fn write_sweep(path: &Path, points: usize) {
    let mut table = String::from("Frequency (Hz),Level (dBm)\n");
    for point in 0..points {
        let hertz = 30e6 + 12.72e9 * point as f64 / (points - 1) as f64;
        writeln!(table, "{hertz:.1},{}", if (hertz - 1899.1e6).abs() < 2.25e6 { -3.25 } else { -80.5 }).unwrap();
    }
    std::fs::write(path, table).unwrap();
}

fn trace(criterion: &mut Criterion) {
    let (folder, mask, mut settings) = (tempfile::tempdir().unwrap(), mask(), Settings::default());
    let path = folder.path().join("sweep.csv");
    write_sweep(&path, 1_000_000);
    settings.rbw = "30 kHz".parse().ok();
    criterion.bench_function("trace/million points", |bench| {
        bench.iter(|| specmask::check_file(&path, &mask, &settings).unwrap());
    });
}

/// Six runs of 200,000 trials with seven transmitters each, and their curves against distance.
fn monte_carlo(criterion: &mut Criterion) {
    let mut study = std::process::Command::new(env!("CARGO_BIN_EXE_specmask"));
    study.args(["study", "920mhz-active"]);
    criterion.bench_function("study/920mhz-active", |bench| {
        bench.iter(|| assert!(study.output().unwrap().status.success()))
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).measurement_time(std::time::Duration::from_secs(3));
    targets = estimator, decoder, trace, monte_carlo
}
criterion_main!(benches);
