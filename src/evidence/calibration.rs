//! `--carrier-power`: a calibration that is only as good as the carrier's reading.

use super::acquisition::Acquisition;
use super::doubt::Doubt;
use super::source::Source;
use crate::notice::Notice;
use crate::units::{Band, Power, Ratio};

/// 0.5 dB. A calibration that is this near to the stated power is not gainsaid by it.
const SAME: f64 = 1.122;
/// 3 dB.
const FAR_OFF: f64 = 2.0;

/// Scales each input that sees the carrier, in all its tunings. Returns what rules out a pass.
pub(super) fn scale_to_carrier_power(
    sources: &[Source],
    acquisitions: &mut [Acquisition],
    channels: &[Band],
    notices: &mut Vec<Notice>,
) -> Vec<Notice> {
    let sees_the_carrier = |each: &Acquisition| {
        !channels.is_empty()
            && channels.iter().all(|&channel| each.sees(channel))
            && each.blind != Some(Doubt::NoCarrier)
    };
    let has_capture = acquisitions.iter().any(|each| each.resolves_time() && sees_the_carrier(each));
    let mut too_weak = Vec::new();
    for (input, source) in sources.iter().enumerate() {
        let Some(stated) = source.settings.carrier_power else { continue };
        let Some(own) = acquisitions.iter().find(|each| each.input == input && sees_the_carrier(each)) else {
            continue;
        };
        let read = own.instrument.read_carriers(&own.level, channels)[0].as_reference();
        let agrees = read.low <= stated * SAME && stated <= read.high * SAME;
        // Beside a capture, a calibrated trace is a second opinion on the carrier, unless the power is stated for it by name.
        let keeps_its_own = own.is_calibrated()
            && !own.resolves_time()
            && (agrees || (has_capture && !source.has_own("carrier-power")));
        if keeps_its_own || read.level <= Power::ZERO {
            continue;
        }
        if own.is_calibrated() && !agrees {
            let message = format!(
                "--carrier-power {stated} was used in place of the {} that the input's own calibration gives.",
                read.level
            );
            notices.extend(source.named(vec![Notice::new("overridden", message)], sources.len() > 1));
            too_weak.extend((read.high * FAR_OFF < stated && !source.has_own("carrier-power")).then_some(source));
        }
        let (gain, milliwatt) =
            (Ratio::from_linear(stated / read.level), read.times(Ratio::from_linear(read.level.milliwatts().recip())));
        for each in acquisitions.iter_mut().filter(|each| each.input == input) {
            each.level.scale = each.level.scale * gain;
            (each.milliwatt, each.stated_power) = (Some(milliwatt), Some(stated));
        }
    }
    let unscaled =
        acquisitions.iter().find(|each| each.is_calibrated() && each.stated_power.is_none() && !sees_the_carrier(each));
    let doubt = too_weak.first().zip(unscaled).map(|(weak, other)| {
        let (weak, other) = (weak.input.path().display(), sources[other.input].input.path().display());
        let message = format!(
            "{weak} reads far below --carrier-power, and {other} does not see the carrier, so it could not be scaled likewise. \
             State the loss with --offset instead."
        );
        Notice::new(Doubt::Disagreement.code(), message)
    });
    doubt.into_iter().collect()
}
