//! Opened inputs to views, and views to what a report says about each input.

use super::result::InputSummary;
use super::scene::Scene;
use super::view::View;
use super::{Job, capture, trace};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::{Gate, Hold, Settings};
use crate::units::{Band, Frequency, Power};

pub(super) fn views(
    job: &Job,
    inputs: &[Input],
    noise_floor: Option<&Input>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<View>> {
    let mut all = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        let mut own = input.notices().to_vec();
        let mut views = views_of(job, index, input, None, &mut own)?;
        for view in &mut views {
            if let Some(floor) = noise_floor {
                view.noise_floor = floor_for(job, view, floor)?.map(Box::new);
            }
            let span = view.capture().map_or(view.spectrum.span(), |capture| capture.tuning.sampled());
            if job.correction.known(span).is_none_or(|known| !known.contains(span.widened(-view.step()))) {
                own.extend(correction_range(&job.correction));
            }
        }
        if noise_floor.is_some() && views.iter().all(|view| view.noise_floor.is_none()) {
            own.push(Notice::new(
                "noise_floor_unused",
                "--noise-floor is of another kind or covers other frequencies, and was not used.",
            ));
        }
        notices.extend(named(input, own, inputs.len() > 1));
        all.append(&mut views);
    }
    Ok(all)
}

/// With several inputs, a notice says which one it is about.
pub(super) fn named(input: &Input, notices: Vec<Notice>, among_several: bool) -> impl Iterator<Item = Notice> {
    let lead = if among_several { format!("{}: ", input.path().display()) } else { String::new() };
    notices.into_iter().map(move |notice| Notice { message: format!("{lead}{}", notice.message), ..notice })
}

pub(super) fn correction_range(correction: &Correction) -> Option<Notice> {
    let known = correction.known(Band::new(Frequency::ZERO, Frequency::INFINITE));
    let known = known.map_or("no common frequency".into(), |band| format!("only {band}"));
    let message = format!("--correction covers {known}, and is never extrapolated; the rest counts as not measured.");
    (!correction.tables.is_empty()).then(|| Notice::new("correction_range", message))
}

fn views_of(
    job: &Job,
    index: usize,
    input: &Input,
    unstated_center: Option<Frequency>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<View>> {
    match input {
        Input::Iq(capture) => capture::views(job, index, capture, unstated_center, notices),
        Input::Trace(trace) => Ok(vec![trace::view(job, index, trace, notices)?]),
        Input::Network(network) => Err(Error::content(
            &network.path,
            "holds S-parameters, not emissions; use `specmask gain`, or give it as --correction",
        )),
    }
}

/// The view of the terminated receiver that lies over `view`, on the same scale.
fn floor_for(job: &Job, view: &View, floor: &Input) -> Result<Option<View>> {
    let settings = Settings { gate: Gate::Off, hold: Hold::Average, ..job.settings.clone() };
    let job = Job { settings: &settings, correction: job.correction.clone(), choices: job.choices.clone(), ..*job };
    let center = view.capture().map(|capture| capture.tuning.center);
    if center.is_some() != matches!(floor, Input::Iq(_)) {
        return Ok(None);
    }
    let overlap = |floor: &View| floor.spectrum.span().overlap(view.spectrum.span()).map(Band::width);
    let floors = views_of(&job, view.input, floor, center, &mut Vec::new())?.into_iter();
    let Some((_, mut best)) = floors.filter_map(|floor| Some((overlap(&floor)?, floor))).max_by(|a, b| a.0.order(&b.0))
    else {
        return Ok(None);
    };
    if !(best.calibrated && view.calibrated) {
        best.scale = view.scale;
    }
    let total = |view: &View| -> Power { view.power(best.spectrum.span()) };
    if total(&best) > total(view) * 4.0 {
        let problem =
            "holds more power than the measurement; record it with the same settings and the input terminated";
        return Err(Error::content(floor.path(), problem));
    }
    Ok(Some(best))
}

/// What an input says about itself.
pub(super) fn summary(input: &Input) -> InputSummary {
    let path = input.path().display().to_string();
    let blank = InputSummary { path, files: vec![input.path().into()], ..InputSummary::default() };
    match input {
        Input::Iq(capture) => InputSummary {
            kind: Some("iq"),
            format: Some(capture.format),
            sample_rate_hz: capture.rate.as_ref().map(|rate| rate.value),
            center_hz: capture.segments[0].center,
            samples: capture.sample_count(),
            calibration: capture
                .full_scale
                .as_ref()
                .map(|level| format!("full scale {} ({})", level.value, level.origin)),
            rate_origin: capture.rate.as_ref().map(|rate| rate.origin.clone()),
            center_origin: Some(capture.center_origin.clone().unwrap_or_else(|| "assumed".into())),
            files: capture.files.clone(),
            ..blank
        },
        Input::Trace(trace) => InputSummary {
            kind: Some("trace"),
            format: Some(trace.format),
            points: Some(trace.points.len()),
            rbw_hz: trace.rbw.as_ref().map(|rbw| rbw.value),
            detector: trace.detector.as_ref().map(|detector| detector.value),
            calibration: trace.unit.as_ref().map(|unit| format!("{} ({})", unit.value, unit.origin)),
            ..blank
        },
        Input::Network(network) => InputSummary {
            kind: Some("network"),
            format: Some("Touchstone"),
            points: Some(network.forward.points.len()),
            calibration: Some("S21, as the network analyser was calibrated".into()),
            ..blank
        },
    }
}

/// The same, with what measuring has added.
pub(super) fn summaries(scene: &Scene, inputs: &[Input]) -> Vec<InputSummary> {
    let settings = scene.job.settings;
    let measured = |(index, input): (usize, &Input)| {
        let views: Vec<&View> = scene.views.iter().filter(|view| view.input == index).collect();
        let tunings = || views.iter().filter_map(|view| view.capture());
        let gated = || tunings().filter(|tuning| tuning.is_gated);
        let (first, stated) = (views[0], summary(input));
        let is_relative_trace =
            matches!(input, Input::Trace(trace) if trace.unit.as_ref().is_some_and(|unit| unit.value.is_relative()));
        let calibration = match (settings.carrier_power, settings.full_scale) {
            (Some(power), _) if first.is_scaled_to_carrier => {
                Some(format!("scaled to a carrier of {power} (--carrier-power)"))
            }
            (_, Some(level)) if is_relative_trace => Some(format!("0 dB is {level} (--full-scale)")),
            _ => stated.calibration.clone().filter(|_| first.calibrated),
        };
        InputSummary {
            center_hz: tunings().next().map(|first| first.tuning.center),
            samples: tunings().map(|tuning| tuning.measurement.samples).reduce(|a, b| a + b),
            duty_cycle: gated().next().or(tunings().next()).map(|tuning| tuning.measurement.duty_cycle),
            bursts: gated().map(|tuning| tuning.measurement.burst_count).reduce(|a, b| a + b),
            resolution_hz: tunings().map(|tuning| tuning.measurement.resolution).reduce(Frequency::max),
            full_scale_dbm: (first.calibrated && first.capture().is_some())
                .then(|| first.scale * scene.job.correction.offset),
            spans_hz: Band::union(views.iter().flat_map(|view| view.covers.iter().copied())),
            calibration,
            ..stated
        }
    };
    inputs.iter().enumerate().map(measured).collect()
}
