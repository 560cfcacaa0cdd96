//! One sweep that was saved in parts. Where they meet at the carrier, only all together show its power and its width.

use crate::evidence::source::Source;
use crate::input::Input;
use crate::input::trace::{Pace, Trace};
use crate::units::{Band, Frequency, Time};

/// Parts adjoin if no more than this many of their steps lie between them.
const STEPS_APART: f64 = 1.5;

fn span(trace: &Trace) -> Band {
    Band::new(trace.points[0].0, trace.points[trace.points.len() - 1].0)
}

fn step(trace: &Trace) -> Frequency {
    span(trace).width() / (trace.points.len() - 1) as f64
}

/// The traces across a band as one, with the index of the first; `None` if one spans it alone, or they are not alike.
pub(in crate::evidence) fn across(band: Band, sources: &[Source]) -> Option<(usize, Trace)> {
    let part = |index: usize| match &sources[index].input {
        Input::Trace(trace) if !sources[index].settings.notched => span(trace).overlap(band).map(|_| (index, trace)),
        _ => None,
    };
    let mut parts: Vec<(usize, &Trace)> = (0..sources.len()).filter_map(part).collect();
    parts.sort_by(|a, b| span(a.1).low.order(&span(b.1).low));
    let is_continued = |[(one, below), (other, above)]: &[(usize, &Trace); 2]| {
        are_alike(below, above)
            && have_one_path(&sources[*one], &sources[*other])
            && span(above).low - span(below).high <= step(below).max(step(above)) * STEPS_APART
    };
    if parts.len() < 2
        || parts.iter().any(|part| span(part.1).contains(band))
        || !parts.array_windows().all(is_continued)
    {
        return None;
    }
    let (index, first) = parts[0];
    let mut points = first.points.clone();
    for (_, next) in &parts[1..] {
        let end = points[points.len() - 1].0 + step(next) / 2.0;
        points.extend(next.points.iter().filter(|point| point.0 > end));
    }
    let dwells = parts.iter().filter_map(|(_, trace)| Some(trace.pace.sweep_time? / trace.points.len() as f64));
    let pace = Pace { sweep_time: dwells.reduce(Time::min).map(|dwell| dwell * points.len() as f64), ..first.pace };
    Some((index, Trace { points, pace, notices: Vec::new(), ..first.clone() }))
}

fn are_alike(one: &Trace, other: &Trace) -> bool {
    let setting = |trace: &Trace| {
        let stated = (
            trace.unit.as_ref().map(|unit| unit.value),
            trace.rbw.as_ref().map(|rbw| rbw.value),
            trace.detector.as_ref().map(|detector| detector.value),
        );
        (stated, trace.bias, trace.pace.sweeps, trace.noise_width, trace.ohms, trace.applied_offset)
    };
    setting(one) == setting(other)
}

fn have_one_path(one: &Source, other: &Source) -> bool {
    let (one, other) = (&one.settings, &other.settings);
    one.noise_floor == other.noise_floor
        && (one.offset, &one.corrections, one.duty_cycle, one.read.full_scale, one.carrier_power)
            == (other.offset, &other.corrections, other.duty_cycle, other.read.full_scale, other.carrier_power)
}
