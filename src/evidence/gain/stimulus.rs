//! Gain from two measurements. It is known only where the stimulus stands clear of the input's own floor.

use super::response::{GainPoint, Response};
use super::scatter;
use crate::evidence::doubt::Doubt;
use crate::measure::Looks;
use crate::notice::Notice;
use crate::units::{Band, Frequency, Power, Ratio};

/// How far the stimulus must stand above the floor, and how near its own top it must stay where it has skirts.
const CLEAR: f64 = 10.0;
const DEEPEST: f64 = 1000.0;
/// 6 dB. An input with less between its lowest and its highest level is all stimulus.
const CONTRAST: f64 = 4.0;
/// 3 dB, within which a floor lies.
const FLAT: f64 = 2.0;
/// 1 dB, for the ripple of the output's floor.
const FLOOR_ALLOWANCE: f64 = 1.26;
/// With more looks than this, a level is too smooth to be noise.
const NOISE_LIKE: Looks = Looks(1e6);

#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub at: Frequency,
    pub input: Ratio,
    pub output: Ratio,
    /// How much of the output may be the receiver's image.
    pub image: Ratio,
}

/// What is known of each side's noise beforehand.
#[derive(Clone, Copy, Default)]
pub(super) struct Floors {
    pub input: Ratio,
    pub output: Ratio,
}

fn quantile(mut levels: Vec<Ratio>, share: f64) -> Ratio {
    levels.sort_by(Ratio::order);
    levels.get((levels.len() as f64 * share) as usize).copied().unwrap_or_default()
}

/// `pairs` ascend, those that are `lag` apart share no noise, and `spans` are where both were measured.
pub(super) fn response(pairs: &[Pair], lag: usize, spans: &[Band], known: Floors) -> Response {
    let inputs: Vec<Ratio> = pairs.iter().map(|pair| pair.input).collect();
    let top = quantile(inputs.clone(), 0.995);
    let shown_floor = floor(&inputs, top);
    let floor = known.input.max(shown_floor.unwrap_or_default());
    let is_clear = |pair: &Pair| pair.input > (floor * CLEAR).max(top / DEEPEST);
    let unlit = pairs.iter().filter(|pair| !is_clear(pair)).map(|pair| pair.output);
    let output_floor = quantile(unlit.collect(), 0.25).max(known.output) * FLOOR_ALLOWANCE;
    let clear: Vec<Pair> = pairs.iter().copied().filter(is_clear).collect();
    let outputs: Vec<Ratio> = pairs.iter().map(|pair| pair.output).collect();
    let lowest_output = self::floor(&outputs, quantile(outputs.clone(), 0.995)).filter(|_| clear.len() == pairs.len());
    let ratios: Vec<Ratio> = clear.iter().map(|pair| Ratio::from_linear(pair.output / pair.input)).collect();
    let point = |(pair, looks): (&Pair, Looks)| {
        let mut point = GainPoint::new(pair.at, Ratio::from_linear(pair.output / pair.input));
        let gain = &mut point.gain;
        gain.excuse(Power::from_milliwatts(output_floor / pair.input), Doubt::OutputFloor);
        gain.excuse(Power::from_milliwatts(pair.image / pair.input), Doubt::ReceiverImage);
        gain.raise_to(Power::from_milliwatts(pair.output / (pair.input - floor)), Doubt::WeakStimulus);
        gain.lower_to(gain.low / looks.reads_high((clear.len() / lag) as f64), Doubt::Scatter);
        gain.raise_to(gain.high * looks.reads_low(), Doubt::Scatter);
        // With a stimulus everywhere, a rough level at which the output dwells may be the instrument's floor.
        if looks < NOISE_LIKE && lowest_output.is_some_and(|lowest| pair.output < lowest * CONTRAST) {
            gain.cannot_fail(Doubt::OutputFloor);
        }
        point
    };
    let lit = pairs.chunk_by(|a, b| is_clear(a) == is_clear(b)).filter(|run| is_clear(&run[0]));
    let lit = lit.map(|run| Band::new(run[0].at, run[run.len() - 1].at));
    let flat =
        "The input shows no floor of its own, so it was all taken for stimulus and none for the instrument's noise.";
    let reached = lit.clone().reduce(Band::hull).zip(spans.iter().copied().reduce(Band::hull));
    let narrow = reached.filter(|(lit, swept)| lit.width() * 2.0 < swept.width()).map(|(lit, swept)| {
        Notice::new(
            "narrow_stimulus",
            format!("The stimulus reaches only {lit} of {swept}. The gain beyond was not measured."),
        )
    });
    Response {
        points: clear.iter().zip(scatter::looks(&ratios, lag)).map(point).collect(),
        spans: lit.flat_map(|lit| spans.iter().filter_map(move |span| span.touch(lit))).collect(),
        notices: shown_floor.is_none().then(|| Notice::new("flat_stimulus", flat)).into_iter().chain(narrow).collect(),
        ..Response::default()
    }
}

/// A level well under the top at which a side dwells. A tilted stimulus passes through its lowest levels and does not.
fn floor(levels: &[Ratio], top: Ratio) -> Option<Ratio> {
    let count = |from: Ratio, to: Ratio| levels.iter().filter(|&&level| from <= level && level < to).count();
    let lowest = quantile(levels.to_vec(), 0.01);
    let dwells = count(lowest, lowest * FLAT) > 2 * count(lowest * FLAT, lowest * FLAT * FLAT);
    let is_floor = (lowest * CONTRAST < top && dwells) || lowest * DEEPEST < top;
    // A floor that is one look at noise scatters widely, so its middle is taken among all that is far from the top.
    let low: Vec<Ratio> =
        levels.iter().copied().filter(|&level| level < (top / CLEAR / CLEAR).max(lowest * FLAT)).collect();
    (is_floor || low.len() * 10 > levels.len() && lowest * CLEAR * CLEAR < top).then(|| quantile(low, 0.5))
}
