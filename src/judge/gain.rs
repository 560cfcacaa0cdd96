//! A repeater's gain outside its band, against limits at spots or over ranges.

mod response;

pub(crate) use self::response::Measured;

use self::response::Response;
use super::doubt::Doubt;
use super::drawing::{Backdrop, Drawing, Lane, Point, columns};
use super::export::Export;
use super::finding::Finding;
use super::reading::{EQUAL, Reading, Status};
use super::result::{Check, Test, TestKind, TestVerdict};
use super::verdict;
use crate::error::{Error, Result};
use crate::mask::{GainLimit, Mask, Side};
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::Settings;
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

/// Less than this in the band is a cable and the analyser's own ripple, not an amplifier.
const LEAST_GAIN_DB: f64 = 1.0;

pub(crate) fn check(measured: &Measured, correction: &Correction, mask: &Mask, settings: &Settings) -> Result<Check> {
    let id = mask.id();
    let wrong = || Error::usage(format!("{id} limits emissions, not gain; use `specmask check FILE --mask {id}`"));
    let rules = mask.rules.gain.as_ref().ok_or_else(wrong)?;
    let band = settings.band.or(rules.band).ok_or_else(|| {
        Error::usage(format!("{id} needs the pass band; give --band, such as --band 2110MHz:2170MHz"))
    })?;
    let mut check = Check::blank(mask, settings);
    let response = Response::of(measured, correction, settings, &mut check)?;
    let mut obstacles = response.obstacles.clone();
    let strongest = response.points(band).map(|point| point.gain).reduce(Ratio::max);
    if strongest.is_none_or(|gain| gain.db() < LEAST_GAIN_DB) {
        let seen = strongest.map_or("the input has no point there".into(), |gain| format!("it is {gain} at most"));
        let cause = if measured.amplifies_in_reverse(band) {
            "S12 has gain, so the ports are swapped."
        } else {
            "Is the unit on, and are its ports the right way round?"
        };
        obstacles.push(Notice::new("no_gain", format!("No gain is seen inside {band}: {seen}. {cause}")));
    }
    let mut lanes = Vec::new();
    for (side, limit) in placed(&rules.limits) {
        let (finding, lane) = judge(&response, band, side, limit, settings.uncertainty.unwrap_or(Ratio::UNITY));
        obstacles.extend(finding.doubt().map(Doubt::notice));
        check.notices.extend(rise_beyond(&response, band, side, limit).filter(|_| finding.status == Status::Pass));
        check.tests.push(finding.test);
        lanes.push(lane);
    }
    check.unmeasured = Band::union(lanes.iter().flat_map(|lane| lane.unmeasured.iter().copied()));
    let lacking = verdict::lacking(&check.tests, settings.coverage);
    if !lacking.is_empty() {
        let needed = check.tests.iter().map(|test| test.range).fold(band, Band::hull);
        obstacles.push(verdict::coverage_notice(
            &lacking,
            &format!(": the measurement must span {needed}"),
            "Widen the sweep or the stimulus.",
        ));
    }
    let backdrop = |&span: &Band| {
        let points: Vec<_> = response.points(span).collect();
        let highest = columns(&points, band.widened(band.width() * 2.0), |point| point.at)
            .filter_map(|column| column.iter().max_by(|a, b| a.gain.order(&b.gain)));
        Backdrop { per: None, points: highest.map(|point| (point.at, point.gain.db())).collect() }
    };
    check.drawing = Drawing {
        unit: "dB",
        channels: vec![band],
        lanes,
        backdrops: response.spans.iter().map(backdrop).collect(),
        ..Drawing::default()
    };
    check.spectra = vec![Export::of_gain(
        response.spans.iter().flat_map(|&span| response.points(span)).map(|point| (point.at, point.gain)).collect(),
    )];
    verdict::conclude(&mut check, obstacles);
    Ok(check)
}

/// Each limit on each side, from the lowest frequency to the highest.
pub(super) fn placed(limits: &[GainLimit]) -> Vec<(Side, &GainLimit)> {
    let mut outward: Vec<&GainLimit> = limits.iter().collect();
    outward.sort_by(|a, b| a.offsets.low.order(&b.offsets.low));
    outward
        .iter()
        .rev()
        .map(|&limit| (Side::Lower, limit))
        .chain(outward.iter().map(|&limit| (Side::Upper, limit)))
        .collect()
}

fn edge(band: Band, side: Side) -> Frequency {
    if side == Side::Lower { band.low } else { band.high }
}

/// A limit with no outer end runs as far as `seen` does.
pub(super) fn lane(band: Band, side: Side, limit: &GainLimit, seen: Band) -> Lane {
    let reach = (edge(seen, side) - edge(band, side)) / side.step(Frequency::ZERO, Frequency::from_hz(1.0));
    let outer = if limit.offsets.high.is_finite() {
        limit.offsets.high
    } else {
        Frequency::from_hz(reach).max(limit.offsets.low)
    };
    let range = Band::between(side.step(edge(band, side), limit.offsets.low), side.step(edge(band, side), outer));
    Lane {
        test: format!("{}-{}", limit.id, side.name()),
        label: None,
        overlay: false,
        per: None,
        parts: vec![range],
        limit: vec![vec![(range.low, limit.max.db()), (range.high, limit.max.db())]],
        traces: Vec::new(),
        worst: None,
        unmeasured: Vec::new(),
    }
}

fn judge(response: &Response, band: Band, side: Side, limit: &GainLimit, guard: Ratio) -> (Finding, Lane) {
    let mut lane = lane(band, side, limit, response.spans.iter().copied().reduce(Band::hull).unwrap_or(band));
    let range = lane.parts[0];
    let parts: Vec<Band> = response.spans.iter().filter_map(|span| span.touch(range)).collect();
    lane.unmeasured = if parts.is_empty() { vec![range] } else { range.without(&parts) };
    // A gain stands in as the power that it makes of one milliwatt.
    let power = |gain: Ratio| Power::from_milliwatts(gain.linear());
    let judged = |point: response::Point| {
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
    (lane.traces, lane.worst) = (stretches.iter().map(thinned).collect(), worst.map(|(_, point)| point));

    let mut test = Test::new(&lane.test, TestKind::Gain, range, "dB");
    test.set_figures(lane.worst.map(|point| point.level), Some(limit.max.db()));
    test.frequency = lane.worst.map(|point| point.frequency);
    if !limit.offsets.high.is_finite() && worst.is_some() {
        test.explain("open_range", "as far as the sweep goes");
    } else if test.frequency.is_some_and(|at| response.is_coarse_at(at)) {
        test.explain("coarse_sweep", "the higher of two points over 1 MHz apart");
    }
    let mut finding = Finding::new(test, worst.map_or(Status::Glimpse, |(status, _)| status));
    if !lane.unmeasured.is_empty() && worst.is_some() {
        finding.test.coverage = Fraction::new(parts.iter().map(|part| part.width()).sum::<Frequency>() / range.width());
        finding.test.verdict = if finding.status == Status::Pass { TestVerdict::Partial } else { finding.test.verdict };
    }
    (finding, lane)
}

/// Spot limits bind only at their spots, but gain that comes back further out is worth knowing of.
fn rise_beyond(response: &Response, band: Band, side: Side, limit: &GainLimit) -> Option<Notice> {
    let spot = side.step(edge(band, side), limit.offsets.low);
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
