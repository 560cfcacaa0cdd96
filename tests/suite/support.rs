//! Signals whose power in every band is known by construction, and a folder to run the program in.
//!
//! Samples are in √mW, so full scale is 0 dBm. Frequencies are absolute megahertz.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::path::PathBuf;

use num_complex::Complex64;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;
use specmask::{Check, Complex32, Frequency, Mask, Power, Settings, Test, TestKind};

pub const CARRIER: f64 = 1899.1;
pub const MOBILE: &str = "sxgp-5m-mobile";

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn milliwatts(dbm: f64) -> f64 {
    10f64.powf(dbm / 10.0)
}

pub fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

#[derive(Clone)]
pub struct Signal {
    pub rate: f64,
    pub center: f64,
    pub samples: Vec<Complex64>,
    random: Pcg64Mcg,
}

impl Signal {
    pub fn silence(rate: f64, center: f64, count: usize) -> Self {
        Self { rate, center, samples: vec![Complex64::ZERO; count], random: Pcg64Mcg::seed_from_u64(count as u64) }
    }

    /// 19 dBm in 4.5 MHz, at 30.72 MS/s.
    pub fn clean(milliseconds: f64) -> Self {
        Self::silence(30.72, CARRIER, (milliseconds * 30720.0) as usize).carrier(CARRIER, 4.5, 19.0)
    }

    pub fn carrier(self, at: f64, width: f64, dbm: f64) -> Self {
        self.noise(at - width / 2.0..at + width / 2.0, dbm)
    }

    /// Equal lines of random phase, `dbm` in all.
    pub fn noise(mut self, band: Range<f64>, dbm: f64) -> Self {
        let count = self.samples.len();
        let frequency = |bin: usize| {
            self.center + self.rate * (((bin + count / 2) % count) as f64 - (count / 2) as f64) / count as f64
        };
        let inside: Vec<usize> = (0..count).filter(|&bin| band.contains(&frequency(bin))).collect();
        let mut bins = vec![Complex64::ZERO; count];
        for &bin in &inside {
            bins[bin] = Complex64::from_polar(
                (milliwatts(dbm) / inside.len() as f64).sqrt(),
                TAU * self.random.random::<f64>(),
            );
        }
        rustfft::FftPlanner::new().plan_fft_inverse(count).process(&mut bins);
        self.samples.iter_mut().zip(bins).for_each(|(sample, noise)| *sample += noise);
        self
    }

    pub fn floor(self, dbm_per_mhz: f64) -> Self {
        let total = dbm_per_mhz + db(self.rate);
        self.noise(f64::MIN..f64::MAX, total)
    }

    pub fn tone(self, at: f64, dbm: f64) -> Self {
        self.tone_during(at, dbm, &[(-1.0, 1e9)])
    }

    /// Times are in milliseconds.
    pub fn tone_during(mut self, at: f64, dbm: f64, times: &[(f64, f64)]) -> Self {
        let step = (at - self.center) / self.rate;
        for (index, sample) in self.samples.iter_mut().enumerate() {
            let keying: f64 = times.iter().map(|&(from, to)| keying(index as f64 / self.rate / 1e3, from, to)).sum();
            *sample += Complex64::from_polar(milliwatts(dbm).sqrt() * keying, TAU * (step * index as f64).fract());
        }
        self
    }

    /// Keeps each `(from, to, gain in dB)` and silences the rest. Times are in milliseconds.
    pub fn keyed(mut self, bursts: &[(f64, f64, f64)]) -> Self {
        for (index, sample) in self.samples.iter_mut().enumerate() {
            let time = index as f64 / self.rate / 1e3;
            *sample *=
                bursts.iter().map(|&(from, to, gain)| keying(time, from, to) * milliwatts(gain).sqrt()).sum::<f64>();
        }
        self
    }

    /// Bursts of 2 ms every 5 ms, the first at 0.5 ms.
    pub fn time_divided(self) -> Self {
        let periods = (self.samples.len() as f64 / self.rate / 5e3).ceil() as usize;
        self.keyed(
            &(0..periods).map(|period| (period as f64 * 5.0 + 0.5, period as f64 * 5.0 + 2.5, 0.0)).collect::<Vec<_>>(),
        )
    }

    pub fn narrowed(&self) -> Vec<Complex32> {
        self.samples.iter().map(|sample| Complex32::new(sample.re as f32, sample.im as f32)).collect()
    }

    /// I and Q in turn, as fractions of a full scale.
    pub fn values(&self, full_scale_dbm: f64) -> Vec<f64> {
        let scale = milliwatts(full_scale_dbm).sqrt();
        self.samples.iter().flat_map(|sample| [sample.re / scale, sample.im / scale]).collect()
    }

    /// As a converter of this many bits would give it, its rails at a full scale.
    pub fn quantised(mut self, bits: i32, full_scale_dbm: f64) -> Self {
        let (top, scale) = (2f64.powi(bits - 1), milliwatts(full_scale_dbm).sqrt());
        let convert = |value: f64| (value / scale * top).round().clamp(-top, top - 1.0) / top * scale;
        self.samples.iter_mut().for_each(|sample| *sample = Complex64::new(convert(sample.re), convert(sample.im)));
        self
    }

    pub fn check(&self, mask: &str) -> Check {
        self.check_with(mask, |_| {})
    }

    /// `mask` is an id or a whole file.
    pub fn check_with(&self, mask: &str, adjust: impl FnOnce(&mut Settings)) -> Check {
        let mut settings = Settings::default();
        settings.rate = Some(Frequency::from_mhz(self.rate));
        settings.center = Some(Frequency::from_mhz(self.center));
        settings.full_scale = Some(Power::from_dbm(0.0));
        adjust(&mut settings);
        let mask = if mask.contains('\n') { Mask::from_toml(mask) } else { Mask::builtin(mask) };
        specmask::check_samples(&self.narrowed(), &mask.unwrap(), &settings).unwrap()
    }
}

/// Ramps of 10 µs whose power passes one half at `from` and `to`.
fn keying(time: f64, from: f64, to: f64) -> f64 {
    let along = ((time - from).min(to - time) / 0.01 + 0.5).clamp(0.0, 1.0);
    if along == 0.0 || along == 1.0 { along } else { (FRAC_PI_2 * (FRAC_PI_2 * along).sin().powi(2)).sin() }
}

/// The one test of a kind.
#[track_caller]
pub fn only(check: &Check, kind: TestKind) -> &Test {
    match check.tests.iter().filter(|test| test.kind == kind).collect::<Vec<_>>()[..] {
        [test] => test,
        _ => panic!("not exactly one {kind:?} test in\n{check}"),
    }
}

/// The one emission test whose range holds a frequency and whose bandwidth is `per`.
#[track_caller]
pub fn emission(check: &Check, at: f64, per: f64) -> &Test {
    let has_bandwidth = |test: &&Test| test.bandwidth.is_some_and(|width| (width.mhz() - per).abs() < 1e-6);
    let holds = |test: &&Test| test.kind == TestKind::Emission && test.range.holds(Frequency::from_mhz(at));
    match check.tests.iter().filter(holds).filter(has_bandwidth).collect::<Vec<_>>()[..] {
        [test] => test,
        _ => panic!("not exactly one test at {at} MHz per {per} MHz in\n{check}"),
    }
}

#[track_caller]
pub fn near(value: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let value = value.into();
    assert!(
        value.is_some_and(|value| (value - expected).abs() <= tolerance),
        "{value:?}, expected {expected} ± {tolerance}"
    );
}

#[track_caller]
pub fn assert_notice(check: &Check, code: &str) {
    assert!(check.notices.iter().any(|notice| notice.code == code), "no {code} notice in\n{check}");
}

pub fn json(check: &Check) -> Value {
    serde_json::from_str::<Value>(&check.to_json()).unwrap()["checks"][0].take()
}

pub fn cf32(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect()
}

pub fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Bench(tempfile::TempDir);

/// Keeps the start of each file as a seed, when `fuzz/run` asks for them.
impl Drop for Bench {
    fn drop(&mut self) {
        let Some(seeds) = std::env::var_os("SPECMASK_FUZZ_SEEDS").map(PathBuf::from) else { return };
        for path in std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path()) {
            let (name, Ok(mut bytes)) = (path.file_name().unwrap().to_string_lossy(), std::fs::read(&path)) else {
                continue;
            };
            bytes.truncate(8000);
            let (target, seed) = match name.split_once('.').map_or("", |(_, ending)| ending) {
                "toml" => ("documents", bytes),
                ending => ("inputs", [ending.as_bytes(), b"\n", &bytes].concat()),
            };
            std::fs::write(seeds.join(target).join(format!("{}-{name}", seed.len())), seed).unwrap();
        }
    }
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// A calibrated SigMF pair.
    pub fn record(&self, stem: &str, signal: &Signal) {
        self.write(&format!("{stem}.sigmf-data"), cf32(&signal.values(36.0)));
        let meta = serde_json::json!({
            "global": {"core:datatype": "cf32_le", "core:sample_rate": signal.rate * 1e6, "specmask:full_scale_dbm": 36},
            "captures": [{"core:sample_start": 0, "core:frequency": signal.center * 1e6}],
        });
        self.write(&format!("{stem}.sigmf-meta"), meta.to_string());
    }

    pub fn command(&self) -> assert_cmd::Command {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!();
        command.current_dir(self.0.path());
        command
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command().args(arguments.split_whitespace()))
    }
}

impl Run {
    pub fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        let run = self.exits(2);
        assert!(words.iter().all(|word| run.stderr.contains(word)), "not all of {words:?} in: {}", run.stderr);
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {}", self.stderr))
    }

    /// The first check's test of this id.
    #[track_caller]
    pub fn test(&self, id: &str) -> Value {
        self.json()["checks"][0]["tests"].as_array().unwrap().iter().find(|test| test["id"] == id).unwrap().clone()
    }
}

/// What an RMS detector behind a Gaussian filter reads of white noise and tones, as `(MHz, dBm)`.
pub fn swept(range: Range<f64>, step: f64, rbw: f64, dbm_per_mhz: f64, tones: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let level = |at: f64| {
        let lines: f64 =
            tones.iter().map(|&(tone, dbm)| milliwatts(dbm) * 0.5f64.powf((2.0 * (at - tone) / rbw).powi(2))).sum();
        db(lines + milliwatts(dbm_per_mhz) * 1.0645 * rbw)
    };
    (0..=((range.end - range.start) / step).round() as u32)
        .map(|index| range.start + step * f64::from(index))
        .map(|at| (at, level(at)))
        .collect()
}

/// A row for each point, from its frequency in hertz and its level.
pub fn rows(points: &[(f64, f64)], row: impl Fn(f64, f64) -> String) -> String {
    points.iter().map(|&(mhz, level)| row((mhz * 1e6).round(), level) + "\n").collect()
}

pub fn table(points: &[(f64, f64)]) -> String {
    format!("Frequency (Hz),Level (dBm)\n{}", rows(points, |hz, level| format!("{hz},{level:.4}")))
}
