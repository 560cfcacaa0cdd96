//! The stretches that the record cuts. Each joins its like, or else stands apart as an oddity.

use crate::measure::hops;
use crate::measure::measurement::{Activity, Oddity};
use crate::measure::periodogram::{Energy, Periodogram};
use crate::measure::request::Request;
use crate::measure::scatter::Looks;
use crate::measure::tally::Tally;
use crate::units::Time;

const BANDS: usize = 32;
/// 3 dB. Stretches of one transmitter agree this well in every band.
const ALIKE: f64 = 2.0;
/// Without the gate, an opening that holds a burst stands this much further above the mean of a record.
const UNGATED: f64 = 8.0;
/// An opening that takes more of the record is no first buffer.
const MOST_OF_A_RECORD: f64 = 0.3;
/// The fade at the record's start leaks up to this much of a band into the next, and this much of all into any.
const LEAKS: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-8;
/// An opening this close to a kind's level, in dB, is of that kind.
const SAME_LEVEL_DB: f64 = 1.5;

/// How many pieces at the start of a record each have a band with far more in it than any of the last few.
pub(super) fn odd_pieces(pieces: &[Energy]) -> usize {
    let bands = |piece: &Energy| -> Vec<f64> {
        let each = piece.bins.chunks(piece.bins.len() / BANDS);
        each.map(|band| f64::from(band.iter().sum::<f32>()) / piece.weight.max(1.0)).collect()
    };
    let (early, late) = pieces.split_at(pieces.len() * 3 / 4);
    let higher = |most: Vec<f64>, next: Vec<f64>| most.into_iter().zip(next).map(|(a, b)| a.max(b)).collect();
    let usual = late.iter().map(bands).reduce(higher).unwrap_or_default();
    let is_odd = |piece: &&Energy| bands(piece).iter().zip(&usual).any(|(own, usual)| *own > usual * ALIKE * ALIKE);
    early.iter().take_while(is_odd).count()
}

pub(super) fn settle(
    mut tallies: Vec<Tally>,
    request: &Request,
    periodogram: &Periodogram,
    shortest: Time,
) -> Vec<Tally> {
    let record: f64 = tallies.iter().map(|tally| tally.character.on).sum();
    let is_scrap =
        |tally: &Tally| !tally.has_whole_stretch && tally.character.on < shortest.samples(request.tuning.rate);
    for index in (0..tallies.len()).rev() {
        let mut tally = tallies.remove(index);
        let is_opening = tally.oddity.take().is_some();
        let is_short = tally.character.on <= MOST_OF_A_RECORD * record;
        if is_opening && is_short && is_unlike(&tally, &tallies, request, periodogram) {
            tally.oddity = Some(Oddity::Opening);
        } else if is_opening || (is_scrap(&tally) && tally.activity == Activity::Burst) {
            match like(&tally, &tallies, request, is_scrap(&tally)) {
                Some(kind) => {
                    tallies[kind].absorb(tally);
                    continue;
                }
                None if is_scrap(&tally) && is_short && tally.activity == Activity::Burst => {
                    tally.oddity = Some(Oddity::Scrap)
                }
                None => {}
            }
        }
        tallies.insert(index, tally);
    }
    tallies
}

/// A scrap's own level says little: it may be all ramp.
fn like(tally: &Tally, others: &[Tally], request: &Request, is_scrap: bool) -> Option<usize> {
    let own = tally.character;
    let above_db = |other: &Tally| own.level().db() - other.character.level().db();
    let fits = |other: &Tally| {
        let is_level = if is_scrap {
            own.level() <= other.character.level() * ALIKE
        } else {
            above_db(other).abs() <= SAME_LEVEL_DB
        };
        let is_in_place = hops::is_same_carrier(request.channels, own.place(), other.character.place());
        tally.activity == Activity::Gap || request.gate.is_none() || (is_level && is_in_place)
    };
    let candidates = others
        .iter()
        .enumerate()
        .filter(|(_, other)| other.activity == tally.activity && other.oddity.is_none() && fits(other));
    candidates.min_by(|a, b| above_db(a.1).abs().total_cmp(&above_db(b.1).abs())).map(|(index, _)| index)
}

/// Whether some band holds clearly more in the opening than in any stretch of its activity that follows.
fn is_unlike(opening: &Tally, others: &[Tally], request: &Request, periodogram: &Periodogram) -> bool {
    let bands = |tally: &Tally| -> Vec<f64> {
        tally.powers(periodogram).chunks(request.fft_size / BANDS).map(|band| band.iter().sum()).collect()
    };
    let mut usual = [0.0f64; BANDS];
    for other in others.iter().filter(|other| other.activity == opening.activity || other.activity == Activity::Gap) {
        // Part of a burst may hold as much of a ramp as a whole one does.
        let length = other.character.on / other.count.max(1) as f64;
        let is_burst = other.activity == Activity::Burst && other.has_ramps();
        let allowance = if is_burst { (length / opening.character.on).max(1.0) } else { 1.0 };
        usual.iter_mut().zip(bands(other)).for_each(|(usual, power)| *usual = usual.max(power * allowance));
    }
    let usual: [f64; BANDS] = std::array::from_fn(|band| {
        usual[band] + LEAKS * (usual[band.saturating_sub(1)] + usual[(band + 1).min(BANDS - 1)])
    });
    let strongest = others.iter().fold(0.0, |most: f64, other| most.max(other.character.level().linear()));
    let keyed = if request.gate.is_some() { 1.0 } else { UNGATED };
    let chance = Looks(opening.character.on / BANDS as f64).reads_high(BANDS as f64) * keyed;
    let is_louder = opening.character.level().linear() > strongest * ALIKE * chance;
    is_louder
        || bands(opening)
            .into_iter()
            .zip(usual)
            .any(|(power, usual)| power > (usual * ALIKE * chance).max(strongest * NEGLIGIBLE))
}
