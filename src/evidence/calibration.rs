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
    let mut common_loss = 1.0f64;
    for (input, source) in sources.iter().enumerate() {
        let Some(stated) = source.settings.carrier_power else { continue };
        let Some(own) = acquisitions.iter().find(|each| each.input == input && sees_the_carrier(each)) else {
            continue;
        };
        let readings = own.instrument.read_carriers(&own.level, channels);
        let mut read = readings[0].as_reference();
        let is_in_roll_off = channels.iter().any(|channel| !Band::at(channel.center()).lies_in(&own.covers));
        if is_in_roll_off && own.is_calibrated() {
            continue;
        } else if is_in_roll_off {
            read.cannot_pass(Doubt::ReceiverFilter);
        }
        // The stated power may be that of a moment that stands above the mean.
        for moment in readings.iter().filter(|reading| reading.stretches == readings[0].stretches) {
            read.raise_to(moment.power.level, moment.power.why_high);
        }
        if own.is_calibrated() && read.high * SAME < stated && !source.has_own("carrier-power") {
            common_loss = common_loss.min(read.level / stated);
        }
        let agrees = read.low <= stated * SAME && stated <= read.high * SAME;
        // Beside a capture, a calibrated trace is a second opinion on the carrier, unless the power is stated for it by name.
        let keeps_its_own = own.is_calibrated()
            && !own.resolves_time()
            && (agrees || (has_capture && !source.has_own("carrier-power")));
        if keeps_its_own && read.low * SAME < stated {
            let why = if agrees { read.why_low } else { Doubt::Disagreement };
            acquisitions
                .iter_mut()
                .filter(|each| each.input == input)
                .for_each(|each| each.may_read_low(read.low / stated, why));
            continue;
        }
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
    // A loss that one input shows may lie before those that cannot see the carrier too.
    for each in acquisitions.iter_mut().filter(|each| each.stated_power.is_none() && !sees_the_carrier(each)) {
        if sources[each.input].settings.carrier_power.is_some() && !sources[each.input].has_own("offset") {
            each.may_read_low(common_loss, Doubt::Disagreement);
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
