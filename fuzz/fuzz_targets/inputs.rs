//! Every reader of captures, traces and networks. An input is a file name's ending, a line break, and the file.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use specmask::{Mask, Settings};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.sigmf-data"), [0x31; 4096]).unwrap();
    folder
});
static MASKS: LazyLock<[Mask; 2]> =
    LazyLock::new(|| ["sxgp-5m-mobile", "wimax-repeater-gain"].map(|id| Mask::builtin(id).unwrap()));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(split) = data.iter().take(16).position(|&byte| byte == b'\n') else { return };
    let (ending, content) = (String::from_utf8_lossy(&data[..split]), &data[split + 1..]);
    if ending == "sigmf-data" || !ending.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-".contains(letter)) {
        return;
    }
    let path = FOLDER.path().join(format!("input.{ending}"));
    std::fs::write(&path, content).unwrap();
    specmask::cli::read_for_fuzzing(&path);
    // A whole check takes a hundred times as long as reading.
    if data.len().is_multiple_of(32) {
        judge(&path);
    }
    std::fs::remove_file(path).unwrap();
});

fn judge(path: &Path) {
    let mut settings = Settings::default();
    settings.carrier_power = "20 dBm".parse().ok();
    if specmask::check_file(path, &MASKS[0], &settings).map(|check| check.to_string()).is_err() {
        settings.rate = "1 MS/s".parse().ok();
        settings.rbw = "30 kHz".parse().ok();
        drop(specmask::check_file(path, &MASKS[0], &settings));
        drop(specmask::check_gain(path, &MASKS[1], &Settings::default()));
    }
}
