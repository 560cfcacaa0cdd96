//! A repeater's gain outside its band, against limits at spots or over ranges.

use super::judged::Judged;
use super::status::{EQUAL, Status};
use super::{coverage, verdict};
use crate::error::Result;
use crate::evidence::gain::{GainPoint, GainSources, Response};
use crate::evidence::{Doubt, Reading};
use crate::mask::GainLimit;
use crate::mask::placement::{PlacedGainLimit, gain_limits};
use crate::notice::Notice;
use crate::result::plot::{LimitCurve, Plot, Point, columns};
use crate::result::{Check, Test, TestKind, TestVerdict};
use crate::settings::CheckSettings;
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

/// Less than this in the band is a cable and the analyser's own ripple, not an amplifier.
const LEAST_GAIN_DB: f64 = 1.0;

/// Fills in a blank check.
pub(crate) fn judge(
    sources: &GainSources,
    limits: &[GainLimit],
    band: Band,
    settings: &CheckSettings,
    blank: Check,
) -> Result<Check> {
    let response = sources.response()?;
    let mut check = Check { inputs: response.inputs.clone(), notices: response.notices.clone(), ..blank };
    let mut obstacles = response.obstacles.clone();
    obstacles.extend(missing_gain(sources, &response, band));
    let mut curves = Vec::new();
    for placed in gain_limits(limits, band, response.spans.iter().copied().reduce(Band::hull).unwrap_or(band)) {
        let judged = judge_limit(&response, band, &placed, settings.guard_band());
        obstacles.extend(judged.doubt().map(Doubt::notice));
        check.notices.extend(rise_beyond(&response, &placed).filter(|_| judged.status == Status::Pass));
        check.tests.push(judged.test);
        curves.extend(judged.curve);
    }
    check.unmeasured = Band::union(curves.iter().flat_map(|curve| curve.unmeasured.iter().copied()));
    let lacking = coverage::lacking(&check.tests, settings.coverage);
    if !lacking.is_empty() {
        let needed = check.tests.iter().map(|test| test.range).fold(band, Band::hull);
        let need = format!(": the measurement must span {needed}");
        obstacles.push(coverage::notice(&lacking, &need, "Widen the sweep or the stimulus."));
    }
    check.plot =
        Plot { unit: "dB", channels: vec![band], limits: curves, spectra: response.curves(band), ..Plot::default() };
    check.spectra = vec![response.measured_spectrum()];
    verdict::conclude(&mut check, obstacles);
    check.notices.extend(sources.output.path_notices.iter().cloned());
    Ok(check)
}

fn missing_gain(sources: &GainSources, response: &Response, band: Band) -> Option<Notice> {
    let (strongest, least) =
        (response.points(band).map(|point| point.gain).reduce(Ratio::max), Ratio::from_db(LEAST_GAIN_DB));
    let seen = strongest.map_or("the input has no point there".into(), |gain| format!("it is {gain} at most"));
    let cause = if sources.amplifies_in_reverse(band, least) {
        "S12 has gain, so the ports are swapped."
    } else {
        "Is the unit on, and are its ports the right way round?"
    };
    let message = format!("No gain is seen inside {band}: {seen}. {cause}");
    strongest.is_none_or(|gain| gain < least).then(|| Notice::new("no_gain", message))
}

fn judge_limit(response: &Response, band: Band, placed: &PlacedGainLimit, guard: Ratio) -> Judged {
    let (mut curve, limit) = (LimitCurve::of_gain(placed), placed.limit);
    let range = curve.parts[0];
    let parts: Vec<Band> = response.spans.iter().filter_map(|span| span.touch(range)).collect();
    curve.unmeasured = if parts.is_empty() { vec![range] } else { range.without(&parts) };
    // A gain stands in as the power that it makes of one milliwatt.
    let power = |gain: Ratio| Power::from_milliwatts(gain.linear());
    let judged = |point: GainPoint| {
        let mut reading = Reading {
            low: power(point.low),
            if_over: Doubt::OutputFloor,
            ..Reading::exact(point.at, power(point.gain))
        };
        response.blind.into_iter().for_each(|why| reading.blind(why));
        let status = reading.against(|_| power(limit.max), guard);
        (
            status,
            Point { frequency: point.at, level: point.gain.db(), limit: Some(limit.max.db()), mark: status.mark() },
        )
    };
    let along = |part: &Band| {
        [response.at(part.low)]
            .into_iter()
            .chain(response.points(*part))
            .chain([response.at(part.high)])
            .map(judged)
            .collect()
    };
    let stretches: Vec<Vec<(Status, Point)>> = parts.iter().map(along).collect();
    let worse =
        |a: &&(Status, Point), b: &&(Status, Point)| a.1.mark.cmp(&b.1.mark).then(a.1.level.total_cmp(&b.1.level));
    let worst = stretches.iter().flatten().max_by(worse).copied();
    let thinned = |stretch: &Vec<_>| {
        columns(stretch, band, |(_, point): &(Status, Point)| point.frequency)
            .filter_map(|column| column.iter().max_by(worse))
            .map(|found| found.1)
            .collect()
    };
    (curve.traces, curve.worst) = (stretches.iter().map(thinned).collect(), worst.map(|(_, point)| point));

    let mut test = Test::new(&curve.test, TestKind::Gain, range, "dB");
    test.set_figures(curve.worst.map(|point| point.level), Some(limit.max.db()));
    test.frequency = curve.worst.map(|point| point.frequency);
    if !limit.offsets.high.is_finite() && worst.is_some() {
        test.explain("open_range", "as far as the sweep goes");
    } else if test.frequency.is_some_and(|at| response.is_coarse_at(at)) {
        test.explain("coarse_sweep", "the higher of two points over 1 MHz apart");
    }
    let mut judged = Judged::new(test, worst.map_or(Status::Glimpse, |(status, _)| status));
    if !curve.unmeasured.is_empty() && worst.is_some() {
        judged.test.coverage = Fraction::new(parts.iter().map(|part| part.width()).sum::<Frequency>() / range.width());
        judged.test.verdict = if judged.status == Status::Pass { TestVerdict::Partial } else { judged.test.verdict };
    }
    Judged { curve: Some(curve), ..judged }
}

/// Spot limits bind only at their spots, but gain that comes back further out is worth knowing of.
fn rise_beyond(response: &Response, placed: &PlacedGainLimit) -> Option<Notice> {
    let (spot, side, limit) = (placed.start, placed.side, placed.limit);
    let beyond = response.points(Band::between(spot, side.step(spot, Frequency::from_hz(1e13))));
    let highest = beyond
        .max_by(|a, b| a.gain.order(&b.gain))
        .filter(|point| point.gain > limit.max * EQUAL && limit.offsets.width() == Frequency::ZERO)?;
    let message = format!(
        "Beyond {spot}, where the limit is {}, the gain rises again to {} at {:.3} MHz.",
        limit.max,
        highest.gain,
        highest.at.mhz()
    );
    Some(Notice::new("gain_beyond_spot", message))
}
