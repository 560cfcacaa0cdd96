//! Gain from captures of a wideband stimulus before and after the repeater.

use super::response::{GainPoint, Response};
use crate::error::{Error, Result};
use crate::evidence::capture::usable_width;
use crate::evidence::doubt::Doubt;
use crate::input::iq::Capture;
use crate::measure::{self, Correction, GateRule, Request, Spectrum, Tuning};
use crate::notice::Notice;
use crate::settings::InputSettings;
use crate::units::{Band, Frequency, Ratio, Time};

/// Gain is the ratio of the powers in cells this wide: narrow beside a filter's skirt, wide enough to average.
const CELL: Frequency = Frequency::from_hz(200e3);
const FFT_SIZE: usize = 16384;
/// How far the stimulus must stand above the noise, and how near its own top it must stay.
const CLEAR: f64 = 10.0;
const DEEPEST: f64 = 1000.0;

struct Side {
    /// In milliwatts where calibrated.
    spectrum: Spectrum,
    scale: f64,
    usable: Band,
    /// The converter's noise in one cell.
    quantisation: Ratio,
    blind: Option<Doubt>,
}

impl Side {
    fn measure(capture: &Capture, settings: &InputSettings) -> Result<Self> {
        let [Some(center)] = capture.centers()[..] else {
            return Err(Error::content(&capture.path, "gain needs one stated centre frequency; give it with --center"));
        };
        let tuning = Tuning { center, rate: capture.required_rate()?, real: capture.is_real() };
        let request = Request {
            tuning,
            fft_size: FFT_SIZE,
            // Both captures need not hold the same share of a pulsed stimulus.
            gate: Some(GateRule { depth: None, minimum_gap: Time::from_seconds(300e-6), trim: None }),
            remove_dc: settings.remove_dc,
            watch: &[],
            correction: &Correction::none(),
            spectrogram: false,
        };
        let measurement = measure::measure(capture, Some(center), &request)?;
        let silent = || Error::content(&capture.path, "is silent, so it gives no gain");
        let is_short = measurement.resolution > CELL / 8.0;
        Ok(Self {
            blind: Doubt::about(capture, &measurement).or(is_short.then_some(Doubt::TooShort)),
            scale: capture.full_scale.as_ref().map_or(1.0, |level| level.value.milliwatts()),
            usable: tuning.middle(usable_width(capture, tuning.rate)),
            quantisation: measurement.quantisation_noise * (CELL / tuning.rate),
            spectrum: measurement.bursts.ok_or_else(silent)?.spectrum,
        })
    }

    fn cell(&self, at: Frequency) -> Ratio {
        self.spectrum.power(Band::around(at, CELL))
    }
}

pub(super) fn response(input: &Capture, output: &Capture, settings: &InputSettings) -> Result<Response> {
    let mut notices = Vec::new();
    match (&input.full_scale, &output.full_scale) {
        (None, None) => notices.push(Notice::new(
            "assumed_level",
            "Neither capture is calibrated; the receiver's gain was taken to be the same for both.",
        )),
        (Some(_), Some(_)) => {}
        _ => {
            return Err(Error::content(
                &output.path,
                "only one of the two captures is calibrated; calibrate both or neither",
            ));
        }
    }
    let (before, after) = (Side::measure(input, settings)?, Side::measure(output, settings)?);
    let common =
        before.usable.overlap(after.usable).filter(|common| common.fits(CELL * 2.0) && common.width() / CELL < 1e5);
    let common = common
        .ok_or_else(|| Error::content(&output.path, "the two captures have no frequencies in common"))?
        .widened(-CELL / 2.0);
    let step = CELL / 2.0;
    let places: Vec<Frequency> = ((common.low / step).ceil() as i64..=(common.high / step).floor() as i64)
        .map(|index| step * index as f64)
        .collect();
    let quantile = |mut levels: Vec<Ratio>, share: f64| {
        levels.sort_by(Ratio::order);
        levels.get((levels.len() as f64 * share) as usize).copied().unwrap_or_default()
    };
    let stimulus: Vec<Ratio> = places.iter().map(|&at| before.cell(at)).collect();
    let (lowest, top) = (quantile(stimulus.clone(), 0.01), quantile(stimulus.clone(), 0.995));
    let shows_a_floor = lowest * CLEAR < top;
    if !shows_a_floor {
        notices.push(Notice::new("flat_stimulus", "The input is level across the whole span, so it was all taken for stimulus and none for the receiver's noise."));
    }
    let least = (before.quantisation.max(if shows_a_floor { lowest } else { Ratio::ZERO }) * CLEAR).max(top / DEEPEST);
    let is_clear = |index: usize| stimulus[index] > least;
    let unlit = (0..places.len()).filter(|&index| !is_clear(index)).map(|index| after.cell(places[index]));
    let floor = quantile(unlit.collect(), 0.25).max(after.quantisation) * 1.26;
    let point = |index: usize| {
        let gain =
            |output: Ratio| Ratio::from_linear(output.max(Ratio::ZERO) / stimulus[index] * after.scale / before.scale);
        GainPoint {
            at: places[index],
            gain: gain(after.cell(places[index])),
            low: gain(after.cell(places[index]) - floor),
        }
    };
    let clear: Vec<usize> = (0..places.len()).filter(|&index| is_clear(index)).collect();
    let spans =
        clear.chunk_by(|a, b| a + 1 == *b).map(|run| Band::new(places[run[0]], places[run[run.len() - 1]])).collect();
    let blind = before.blind.or(after.blind);
    Ok(Response {
        points: clear.into_iter().map(point).collect(),
        spans,
        blind,
        obstacles: blind.map(Doubt::notice).into_iter().collect(),
        notices,
        inputs: Vec::new(),
    })
}
