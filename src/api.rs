//! The library's entry points: open the files, then judge.

use std::path::Path;

use num_complex::Complex32;

use crate::error::{Error, Result};
use crate::input::iq::Capture;
use crate::input::{self, Input};
use crate::judge::gain::Measured;
use crate::judge::{self, Check, Evidence};
use crate::mask::Mask;
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::Settings;
use crate::units::Ratio;

/// Judges one capture or analyser trace.
///
/// ```
/// use specmask::{Mask, Settings, Verdict};
///
/// let mask = Mask::builtin("sxgp-5m-mobile")?;
/// let check = specmask::check_file("captures/sxgp-5m-mobile-dect-fail.sigmf-meta", &mask, &Settings::default())?;
/// assert_eq!(check.verdict, Verdict::Fail);
/// assert!(check.test("dect-f5").unwrap().margin.unwrap() < 0.0);
/// # Ok::<(), specmask::Error>(())
/// ```
pub fn check_file(path: impl AsRef<Path>, mask: &Mask, settings: &Settings) -> Result<Check> {
    check_combined(&[path], mask, settings)
}

/// Judges several captures and traces as views of one device, with one verdict.
pub fn check_combined(paths: &[impl AsRef<Path>], mask: &Mask, settings: &Settings) -> Result<Check> {
    settings.validate()?;
    if paths.is_empty() {
        return Err(Error::usage("there is no input to check"));
    }
    let inputs = paths.iter().map(|path| input::open(path.as_ref(), settings)).collect::<Result<_>>()?;
    judge::check(evidence(inputs, settings)?, mask, settings)
}

/// Judges samples in memory. `settings` must give the rate, and a level if the mask has absolute limits.
pub fn check_samples(samples: &[Complex32], mask: &Mask, settings: &Settings) -> Result<Check> {
    settings.validate()?;
    let capture = Capture::in_memory(samples).settle(settings)?;
    judge::check(evidence(vec![Input::Iq(capture)], settings)?, mask, settings)
}

/// Judges a repeater's out-of-band gain from a Touchstone file or a table of gain.
pub fn check_gain(path: impl AsRef<Path>, mask: &Mask, settings: &Settings) -> Result<Check> {
    settings.validate()?;
    gain(&Measured::Gain(input::open(path.as_ref(), settings)?), mask, settings)
}

/// Judges a repeater's out-of-band gain from two traces, or two captures, of a wideband stimulus.
pub fn check_gain_between(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    mask: &Mask,
    settings: &Settings,
) -> Result<Check> {
    settings.validate()?;
    gain(
        &Measured::Pair {
            input: input::open(input.as_ref(), settings)?,
            output: input::open(output.as_ref(), settings)?,
        },
        mask,
        settings,
    )
}

fn gain(measured: &Measured, mask: &Mask, settings: &Settings) -> Result<Check> {
    let (correction, mut notices) = correction(settings)?;
    let mut check = judge::gain::check(measured, &correction, mask, settings)?;
    check.notices.append(&mut notices);
    Ok(check)
}

fn correction(settings: &Settings) -> Result<(Correction, Vec<Notice>)> {
    let mut notices = Vec::new();
    let tables =
        settings.corrections.iter().map(|path| input::trace::read_loss(path, &mut notices)).collect::<Result<_>>()?;
    Ok((Correction { offset: settings.offset.unwrap_or(Ratio::UNITY), tables }, notices))
}

fn evidence<'a>(inputs: Vec<Input<'a>>, settings: &Settings) -> Result<Evidence<'a>> {
    let whole = Settings { start: None, duration: None, ..settings.clone() };
    let noise_floor = settings.noise_floor.as_ref().map(|path| input::open(path, &whole)).transpose()?;
    let (correction, notices) = correction(settings)?;
    Ok(Evidence { inputs, noise_floor, correction, notices })
}
