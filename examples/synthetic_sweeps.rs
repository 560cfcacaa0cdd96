//! Writes the synthetic analyser files of `captures/` into a folder:
//! `cargo run --example synthetic_sweeps -- captures`.

use std::fmt::Write;
use std::path::PathBuf;

use rand::{RngExt, SeedableRng};

/// An amplifier of 55 dB behind a Butterworth band-pass filter, with some leakage around both.
fn repeater(order: i32) -> String {
    let mut text = format!("! Synthetic WiMAX repeater with a filter of order {order}\n# MHz S DB R 50\n");
    for mhz in (0..=640).map(|step| 2530.0 + 0.25 * f64::from(step)) {
        let gain = 10f64.powf(5.5) / (1.0 + ((mhz - 2610.0) / 15.5).powi(2 * order)) + 0.05;
        writeln!(text, "{mhz:.2} -18 0 {:.2} 0 -80 0 -16 0", 10.0 * gain.log10()).unwrap();
    }
    text
}

/// A gated RMS sweep of a 22 dBm sXGP carrier with two harmonics, as an R&S analyser exports it.
fn spurious_sweep() -> String {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let carrier = |center: f64, dbm: f64| {
        (-22..=22).map(move |step| (center + 0.1 * f64::from(step), dbm - 10.0 * 45f64.log10()))
    };
    let lines: Vec<(f64, f64)> = carrier(1899.1, 22.0)
        .chain(carrier(3798.2, -36.0))
        .chain(carrier(5697.3, -44.0))
        .chain([(122.88, -52.0)])
        .collect();
    let points = (0..=19_940).map(|step| 30.0 + 0.5 * f64::from(step));
    let mut text = "Type;Synthetic;\nMode;ANALYZER;\nRBW;1000000;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nTrace;1;\nDetector;RMS;\nValues;19941;\n".to_string();
    for mhz in points {
        let floor = 10f64.powf((-63.0 + mhz / 2000.0 + random.random_range(-0.5..0.5)) / 10.0);
        let seen: f64 =
            lines.iter().map(|(at, dbm)| 10f64.powf(dbm / 10.0) * 0.5f64.powf((2.0 * (mhz - at)).powi(2))).sum();
        writeln!(text, "{:.0};{:.1};", mhz * 1e6, 10.0 * (floor + seen).log10()).unwrap();
    }
    text
}

fn main() -> std::io::Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or(".".into()));
    std::fs::write(folder.join("wimax-repeater-pass.s2p"), repeater(11))?;
    std::fs::write(folder.join("wimax-repeater-fail.s2p"), repeater(8))?;
    std::fs::write(folder.join("sxgp-5m-base-spurious.dat"), spurious_sweep())
}
