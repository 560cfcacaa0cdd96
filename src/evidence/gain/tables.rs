//! Gain from a network analyser, a table of gain, or two traces.

use super::response::{FINEST_NEEDED, GainPoint, Response};
use super::stimulus::{self, Floors, Pair};
use crate::error::{Error, Result};
use crate::evidence::doubt::Doubt;
use crate::evidence::trace::coverage;
use crate::input::Curve;
use crate::input::trace::Trace;
use crate::units::{Band, Frequency, Ratio};

pub(super) fn of_curve(gain: &Curve) -> Response {
    let places: Vec<(Frequency, f64)> = gain.points.iter().map(|&(at, _)| (at, 0.0)).collect();
    known_in(gain, unbroken(&places))
}

pub(super) fn of_table(table: &Trace) -> Result<Response> {
    Ok(known_in(&linear(table)?, unbroken(&table.points)))
}

fn known_in(gain: &Curve, spans: Vec<Band>) -> Response {
    Response {
        points: gain.points.iter().map(|&(at, gain)| GainPoint::new(at, gain)).collect(),
        spans,
        ..Response::default()
    }
}

pub(super) fn of_traces(input: &Trace, output: &Trace) -> Result<Response> {
    let differ = |what: &str| {
        Error::content(
            &output.path,
            format!("its {what} differs from that of {}; measure both alike", input.path.display()),
        )
    };
    let (units, rbw) =
        ([input.required_unit()?, output.required_unit()?], |trace: &Trace| trace.rbw.as_ref().map(|rbw| rbw.value));
    if rbw(input).zip(rbw(output)).is_some_and(|(a, b)| (a / b - 1.0).abs() > 0.01) {
        return Err(differ("RBW"));
    } else if units[0] != units[1] && !units.iter().all(|unit| unit.is_power()) {
        return Err(differ("unit"));
    }
    let (stimulus, known) = (linear(input)?, unbroken(&input.points));
    let spans: Vec<Band> =
        unbroken(&output.points).iter().flat_map(|span| known.iter().filter_map(|other| span.touch(*other))).collect();
    let pairs = linear(output)?.points.into_iter().map(|(at, output)| Pair { at, input: stimulus.at(at), output });
    let response = stimulus::response(&pairs.collect::<Vec<_>>(), &spans, Floors::default());
    Ok(Response { blind: (!are_alike(input, output)).then_some(Doubt::UnlikeDetectors), ..response })
}

/// As far as both say.
fn are_alike(one: &Trace, other: &Trace) -> bool {
    let Some((first, second)) = one.detector.as_ref().zip(other.detector.as_ref()) else {
        return one.bias.high == other.bias.high;
    };
    let treatment = |trace: &Trace| (trace.bias.high, trace.bias.low, trace.bias.smoothed);
    first.value == second.value && treatment(one) == treatment(other)
}

fn linear(trace: &Trace) -> Result<Curve> {
    let unit = trace.required_unit()?;
    let level = |level: f64| Ratio::from_linear(unit.linear(level, trace.ohms, Frequency::from_hz(1.0)).max(1e-30));
    Ok(Curve {
        points: trace.points.iter().filter(|point| !point.1.is_nan()).map(|&(at, value)| (at, level(value))).collect(),
    })
}

/// The stretches between points that have no hole.
fn unbroken(points: &[(Frequency, f64)]) -> Vec<Band> {
    if points.len() < 2 {
        return points.iter().map(|point| Band::at(point.0)).collect();
    }
    let (buckets, _) = coverage::buckets(points, FINEST_NEEDED);
    let stretches = buckets.chunk_by(|a, b| a.0 + 1 == b.0 && a.1.adjoins(b.1));
    stretches.map(|stretch| Band::new(points[stretch[0].0].0, points[stretch[stretch.len() - 1].0].0)).collect()
}
