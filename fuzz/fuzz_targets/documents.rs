//! The loaders of masks, plans and studies. A mask that loads is also used.
#![no_main]

use specmask::{Complex32, Mask, Settings};

libfuzzer_sys::fuzz_target!(|text: &str| {
    specmask::cli::load_for_fuzzing(text);
    if let Ok(mask) = Mask::from_toml(text) {
        let samples: Vec<Complex32> = (0..4096).map(|n| Complex32::cis((n * n) as f32)).collect();
        let mut settings = Settings::default();
        settings.rate = "1 MS/s".parse().ok();
        settings.center = "1899.1 MHz".parse().ok();
        settings.carriers.extend(settings.center);
        settings.full_scale = "20 dBm".parse().ok();
        drop(specmask::check_samples(&samples, &mask, &settings).map(|check| check.to_string()));
    }
});
