//! What an emission looks like, said only where its shape is clear.

use super::acquisition::Acquisition;
use super::device::Evidence;
use super::reading::Reading;
use crate::units::{Band, Frequency, Ratio};

/// A code and a few words.
pub(crate) fn diagnose(
    evidence: &Evidence,
    acquisition: &Acquisition,
    window: Band,
    reading: &Reading,
) -> Option<(&'static str, String)> {
    let spectrum = acquisition.spectrum_behind(reading);
    let (power, peak) = (spectrum.power(window), spectrum.peak(window));
    let when = if reading.in_gaps { ", between bursts" } else { "" };
    // One bad burst may leave too little in the mean spectrum to tell its shape.
    let beside = |side: f64| spectrum.power(Band::around(window.center() + window.width() * side, window.width()));
    if reading.time().is_some()
        && acquisition.power(window) * 2.0 < reading.level
        && power < beside(-1.0).min(beside(1.0)) * 2.0
    {
        return None;
    }
    let line = |at: Frequency| Band::around(at, acquisition.resolution() * 5.0);
    let is_line = spectrum.power(line(peak)) > power * 0.5
        && spectrum.power(line(peak)) > spectrum.power(Band::around(peak, acquisition.resolution() * 25.0)) * 0.7;
    if let Some(tuning) = acquisition.instrument.tuning().filter(|tuning| !tuning.real) {
        let mirror = |band: Band| Band::between(tuning.center * 2.0 - band.low, tuning.center * 2.0 - band.high);
        if is_line && line(tuning.center).holds(peak) {
            return Some(("receiver_dc", "a line at the tuned centre, likely the receiver's DC".into()));
        }
        let is_image = |channel: &Band| {
            let image = mirror(*channel);
            let own = image.without(&evidence.channels).into_iter().find(|part| part.holds(peak));
            let margin = channel.width() * 0.1;
            let outer = if image.center() > channel.center() { image.high + margin } else { image.low - margin };
            let density = |band: Band| spectrum.power(band) / band.width().hz();
            let source_is_line = spectrum.power(mirror(line(peak))) > spectrum.power(*channel) * 0.5;
            is_line == source_is_line
                && own.is_some_and(|own| density(own) > density(Band::around(outer, margin)) * 10.0)
        };
        if evidence.channels.iter().any(is_image) {
            return Some((
                "receiver_image",
                "the carrier mirrored about the tuned centre, likely the receiver's image".into(),
            ));
        }
    }
    if is_line {
        return Some(("spur", format!("a discrete spur at {:.3} MHz{when}", peak.mhz())));
    }
    if reading.in_gaps {
        return Some(("in_gaps", "between bursts".into()));
    }
    is_regrowth(evidence, acquisition, window)
        .then(|| ("regrowth", "broadband regrowth, on both sides of the carrier".into()))
}

/// Intermodulation is about as strong on the other side, and falls away from the carrier.
fn is_regrowth(evidence: &Evidence, acquisition: &Acquisition, window: Band) -> bool {
    let Some(all) = evidence.channels.iter().copied().reduce(Band::hull) else { return false };
    let offset = window.center() - all.center();
    let at = |offset: Frequency| Band::around(all.center() + offset, window.width());
    let level = |band: Band| acquisition.sees(band).then(|| acquisition.spectrum().power(band));
    let further = offset * (1.0 + all.width() * 0.75 / offset.abs());
    let (here, opposite, beyond) = (acquisition.spectrum().power(window), level(at(-offset)), level(at(further)));
    let alike = |other: Ratio| other * 4.0 > here && here * 4.0 > other;
    offset.abs() < all.width() * 2.5 && opposite.is_some_and(alike) && beyond.is_some_and(|beyond| beyond * 1.6 < here)
}
