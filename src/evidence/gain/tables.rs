//! Gain from a network analyser, a table of gain, or two traces.

use super::response::{FINEST_NEEDED, GainPoint, Response};
use crate::error::{Error, Result};
use crate::evidence::trace::coverage;
use crate::input::trace::Trace;
use crate::input::{Curve, Network};
use crate::units::{Band, Frequency, Ratio};

pub(super) fn of_network(network: &Network) -> Response {
    let points = network.forward.points.iter().map(|&(at, gain)| GainPoint { at, gain, low: gain }).collect();
    Response { points, spans: vec![network.forward.span()], ..Response::default() }
}

/// Without an input, the output is the gain itself.
pub(super) fn of_traces(input: Option<&Trace>, output: &Trace) -> Result<Response> {
    let (levels, mut spans) = linear(output)?;
    let mut stimulus = None;
    if let Some(input) = input {
        let differ = |what: &str| {
            Error::content(
                &output.path,
                format!("its {what} differs from that of {}; measure both alike", input.path.display()),
            )
        };
        let (units, rbw) = ([input.required_unit()?, output.required_unit()?], |trace: &Trace| {
            trace.rbw.as_ref().map(|rbw| rbw.value)
        });
        if rbw(input).zip(rbw(output)).is_some_and(|(a, b)| (a / b - 1.0).abs() > 0.01) {
            return Err(differ("RBW"));
        } else if units[0] != units[1] && !units.iter().all(|unit| unit.is_power()) {
            return Err(differ("unit"));
        }
        let (levels, known) = linear(input)?;
        spans = spans.iter().flat_map(|span| known.iter().filter_map(|other| span.touch(*other))).collect();
        stimulus = Some(levels);
    }
    let gain = |(at, level): (Frequency, Ratio)| {
        let gain = Ratio::from_linear(level / stimulus.as_ref().map_or(Ratio::UNITY, |stimulus| stimulus.at(at)));
        GainPoint { at, gain, low: gain }
    };
    Ok(Response { points: levels.points.into_iter().map(gain).collect(), spans, ..Response::default() })
}

/// A trace's measured points, and the stretches between them that have no hole.
fn linear(trace: &Trace) -> Result<(Curve, Vec<Band>)> {
    let unit = trace.required_unit()?;
    let level = |level: f64| Ratio::from_linear(unit.linear(level, trace.ohms, Frequency::from_hz(1.0)).max(1e-30));
    let points = trace.points.iter().filter(|point| !point.1.is_nan()).map(|&(at, value)| (at, level(value))).collect();
    let (buckets, _) = coverage::buckets(&trace.points, FINEST_NEEDED);
    let stretches = buckets.chunk_by(|a, b| a.0 + 1 == b.0 && a.1.adjoins(b.1));
    let spans =
        stretches.map(|stretch| Band::new(trace.points[stretch[0].0].0, trace.points[stretch[stretch.len() - 1].0].0));
    Ok((Curve { points }, spans.collect()))
}
