//! How far a carrier is from where it should be: unmodulated, LTE, frequency-shift keyed or π/4-DQPSK.
//!
//! Each kind must prove itself by its own structure. What none recognises is not measured.

mod fsk;
mod lte;
mod part;
mod psk;
mod tone;

use rustfft::FftPlanner;

use self::part::{Estimate, Part};
use super::{Excerpts, Tuning};
use crate::units::{Band, Frequency, Interval};

/// In seconds: most of DECT's shortest packet, and four LTE symbols.
const SHORTEST_PART: f64 = 60e-6;
const SHORTEST_OFDM: f64 = 4.0 / 15e3;
const FEWEST_SAMPLES: f64 = 64.0;
/// Short bursts of LTE are taken together until they last this long.
const SHORTEST_GROUP: f64 = 0.9e-3;
/// The bounds lie this many standard deviations out.
const DEVIATIONS: f64 = 3.0;
/// Estimates from one steady carrier stay this close to their mean, beyond their own uncertainty.
const STEADY_HZ: f64 = 50.0;

/// Positive if the carrier is too high.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrequencyError {
    pub value: Frequency,
    pub bounds: Interval<Frequency>,
}

/// The mean over the excerpts, or the worst of them if the carrier has moved between them.
pub(crate) fn estimate(excerpts: &Excerpts, tuning: Tuning, channel: Band) -> Option<FrequencyError> {
    let mut planner = FftPlanner::new();
    let long_enough = excerpts
        .parts
        .iter()
        .filter(|part| part.len() as f64 >= (SHORTEST_PART * tuning.rate.hz()).max(FEWEST_SAMPLES));
    let parts = long_enough.filter_map(|part| Part::new(part, excerpts.offset, tuning, channel, &mut planner));
    let (mut estimates, mut modulated) = (Vec::new(), Vec::new());
    for part in parts {
        match tone::estimate(&part) {
            Some(estimate) => estimates.push(estimate),
            None => modulated.push(part),
        }
    }
    modulated.sort_by_key(|part| part.seconds() < SHORTEST_OFDM);
    let of_symbols = &modulated[..modulated.partition_point(|part| part.seconds() >= SHORTEST_OFDM)];
    match lte::estimates(&groups(of_symbols), &mut planner) {
        Some(of_ofdm) => estimates.extend(of_ofdm),
        None => estimates.extend(
            modulated
                .iter()
                .filter_map(|part| fsk::estimate(part, &mut planner).or_else(|| psk::estimate(part, &mut planner))),
        ),
    }
    estimates.retain(|estimate| estimate.hz.is_finite() && estimate.deviation.is_finite());
    let Estimate { hz, deviation } = overall(&estimates)?;
    let bounds = Interval::new(hz - DEVIATIONS * deviation, hz + DEVIATIONS * deviation).map(Frequency::from_hz);
    Some(FrequencyError { value: Frequency::from_hz(hz), bounds })
}

fn groups<'a, 'b>(parts: &'a [Part<'b>]) -> Vec<&'a [Part<'b>]> {
    let (mut groups, mut rest) = (Vec::new(), parts);
    while !rest.is_empty() {
        let enough =
            (1..=rest.len()).find(|&count| rest[..count].iter().map(Part::seconds).sum::<f64>() >= SHORTEST_GROUP);
        let (group, later) = rest.split_at(enough.unwrap_or(rest.len()));
        groups.extend((enough.is_some() || groups.is_empty()).then_some(group));
        rest = later;
    }
    groups
}

fn overall(estimates: &[Estimate]) -> Option<Estimate> {
    let proven = |estimate: &Estimate| estimate.hz.abs() - DEVIATIONS * estimate.deviation;
    let worst = *estimates.iter().max_by(|a, b| proven(a).total_cmp(&proven(b)))?;
    let weight = |estimate: &Estimate| (estimate.deviation.powi(2) + 1.0).recip();
    let total: f64 = estimates.iter().map(weight).sum();
    let hz = estimates.iter().map(|estimate| estimate.hz * weight(estimate)).sum::<f64>() / total;
    let has_moved = (worst.hz - hz).abs() > STEADY_HZ + DEVIATIONS * worst.deviation;
    Some(if has_moved { worst } else { Estimate { hz, deviation: total.sqrt().recip() } })
}
