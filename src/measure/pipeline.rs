//! Drives one tuning of a capture through the stages.

mod block;
mod planner;
mod sums;
mod workers;

use self::block::Reader;
use self::planner::Planner;
use self::sums::Sums;
use super::levels::Threshold;
use super::periodogram::Periodogram;
use super::{Measurement, Request, Spectrogram};
use crate::error::Result;
use crate::input::iq::Capture;
use crate::units::{Frequency, Time};

const PIECE: Time = Time::from_seconds(0.5e-3);

/// Measures the segments of a capture that are stated to be tuned to `stated_center`.
///
/// The burst threshold follows the envelope seen so far. If the end of a file shows that it was
/// off for the beginning, the file is read once more with the final one.
pub(crate) fn measure(capture: &Capture, stated_center: Option<Frequency>, request: &Request) -> Result<Measurement> {
    let reader = || Ok(Reader::new(capture.samples(stated_center)?, request, capture.encoding.step()));
    let (threshold, measurement) = pass(reader()?, request, None)?;
    if measurement.gate_unsettled && capture.can_be_read_again() {
        Ok(pass(reader()?, request, Some(threshold))?.1)
    } else {
        Ok(measurement)
    }
}

fn pass<'a>(reader: Reader<'a>, request: &'a Request, fixed: Option<Threshold>) -> Result<(Threshold, Measurement)> {
    let (rate, hop) = (request.tuning.rate, request.fft_size / 2);
    let frames_per_piece = (PIECE.samples(rate).min((1 << 18) as f64) / hop as f64).round().max(1.0) as usize;
    let row_length = Time::of_samples((frames_per_piece * hop) as f64 / 4.0, rate);
    let mut spectrogram = request.spectrogram.then(|| Spectrogram::new(request.tuning.sampled(), row_length));
    let columns = spectrogram.iter().flat_map(|spectrogram| &spectrogram.columns);
    let windows: Vec<_> = request.watch.iter().chain(columns).copied().collect();
    let periodogram = Periodogram::new(request, &windows);
    let planner = Planner::new(reader, request, frames_per_piece, fixed);
    spectrogram.iter_mut().for_each(|picture| picture.start = planner.start());

    let (planner, sums) = workers::run(planner, Sums::new(request, spectrogram), &periodogram)?;
    Ok((planner.threshold, planner.finish(sums, periodogram)))
}
