//! Opened inputs to views, and views to what a report says about each input.

use super::result::InputSummary;
use super::scene::Scene;
use super::view::View;
use super::{Job, capture};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::iq::Capture;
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
            if !job.correction.tables.is_empty() && !view.sees(view.spectrum.span().widened(-view.step())) {
                let known = job.correction.known(Band::new(Frequency::ZERO, Frequency::INFINITE));
                let known = known.map_or("no common frequency".into(), |band| format!("only {band}"));
                own.push(Notice::new(
                    "correction_range",
                    format!("--correction covers {known}; the rest counts as not measured."),
                ));
            }
        }
        if noise_floor.is_some() && views.iter().all(|view| view.noise_floor.is_none()) {
            own.push(Notice::new(
                "noise_floor_unused",
                "--noise-floor is of another kind or covers other frequencies, and was not used.",
            ));
        }
        if inputs.len() > 1 {
            own.iter_mut()
                .for_each(|notice| notice.message = format!("{}: {}", input.path().display(), notice.message));
        }
        notices.append(&mut own);
        all.append(&mut views);
    }
    Ok(all)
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

pub(super) fn summaries(scene: &Scene, inputs: &[Input]) -> Vec<InputSummary> {
    let summary = |(index, input): (usize, &Input)| {
        let views: Vec<&View> = scene.views.iter().filter(|view| view.input == index).collect();
        let summary = match input {
            Input::Iq(capture) => of_capture(scene, capture, &views),
        };
        InputSummary {
            path: input.path().display().to_string(),
            spans_hz: Band::union(views.iter().flat_map(|view| view.covers.iter().copied())),
            ..summary
        }
    };
    inputs.iter().enumerate().map(summary).collect()
}

fn of_capture(scene: &Scene, capture: &Capture, views: &[&View]) -> InputSummary {
    let tunings = || views.iter().filter_map(|view| view.capture());
    let gated = || tunings().filter(|tuning| tuning.is_gated);
    let full_scale = views[0].calibrated.then(|| views[0].scale * scene.job.correction.offset);
    let calibration = match (scene.job.settings.carrier_power, &capture.full_scale) {
        (Some(power), _) if views[0].is_scaled_to_carrier => {
            Some(format!("scaled to a carrier of {power} (--carrier-power)"))
        }
        (_, level) => level.as_ref().map(|level| format!("full scale {} ({})", level.value, level.origin)),
    };
    InputSummary {
        kind: Some("iq"),
        format: Some(capture.format),
        sample_rate_hz: capture.rate.as_ref().map(|rate| rate.value),
        center_hz: tunings().next().map(|first| first.tuning.center),
        samples: Some(tunings().map(|tuning| tuning.measurement.samples).sum()),
        duty_cycle: gated().next().or(tunings().next()).map(|tuning| tuning.measurement.duty_cycle),
        bursts: gated().map(|tuning| tuning.measurement.burst_count).reduce(|a, b| a + b),
        resolution_hz: views.iter().map(|view| view.resolution()).reduce(Frequency::max),
        full_scale_dbm: full_scale,
        calibration,
        rate_origin: capture.rate.as_ref().map(|rate| rate.origin.clone()),
        center_origin: Some(capture.center_origin.clone().unwrap_or_else(|| "assumed".into())),
        files: capture.files.clone(),
        ..InputSummary::default()
    }
}
