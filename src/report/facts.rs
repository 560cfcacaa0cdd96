//! What was checked and how, as labelled lines, the same in every report.

use crate::error::listed;
use crate::judge::{Check, InputSummary};
use crate::settings::{Gate, Hold};
use crate::units::{Band, Time};

pub(super) type Line = (String, String);

/// The inputs, then the mask and the method.
pub(super) fn lines(check: &Check) -> [Vec<Line>; 2] {
    let numbered = |label: &str, index: usize| {
        if check.inputs.len() > 1 { format!("{label} {}", index + 1) } else { label.into() }
    };
    let mut inputs = Vec::new();
    for (index, input) in check.inputs.iter().enumerate() {
        let about = [("Input", Some(input.path.clone())), ("Data", data(input)), ("Level", level(check, input))];
        inputs.extend(about.into_iter().filter_map(|(label, text)| Some((numbered(label, index), text?))));
    }
    let title = check.mask_title.as_deref().unwrap_or_default();
    let method = [
        ("Mask", Some(format!("{}: {title}", check.mask))),
        ("Source", check.mask_source.clone()),
        ("Carrier", (!check.carriers.is_empty()).then(|| listed(&check.carriers))),
        ("Method", (!check.tests.is_empty()).then(|| method(check))),
    ];
    [inputs, method.into_iter().filter_map(|(label, text)| Some((label.into(), text?))).collect()]
}

fn data(input: &InputSummary) -> Option<String> {
    let mut parts = vec![input.format?.to_string()];
    if let Some((rate, samples)) = input.sample_rate_hz.zip(input.samples) {
        let named = |origin: &Option<String>| {
            origin.as_ref().filter(|origin| origin.starts_with("file name") || *origin == "assumed").cloned()
        };
        let note = |origin| named(origin).map(|origin| format!(" ({origin})")).unwrap_or_default();
        parts.push(format!(
            "{} at {}{}",
            Time::of_samples(samples as f64, rate),
            rate.as_rate(),
            note(&input.rate_origin)
        ));
        parts.extend(input.center_hz.map(|center| format!("centre {center}{}", note(&input.center_origin))));
    }
    parts.extend(input.points.map(|points| format!("{points} points")));
    parts.extend(input.rbw_hz.map(|rbw| format!("RBW {rbw}")));
    parts.extend(input.detector.map(|detector| format!("{detector} detector")));
    if !input.spans_hz.is_empty() {
        parts.push(format!("covers {}", bands(&input.spans_hz)));
    }
    Some(parts.join(", "))
}

fn level(check: &Check, input: &InputSummary) -> Option<String> {
    input.kind?;
    let Some(calibration) = &input.calibration else { return Some("not calibrated".into()) };
    let offset = check.settings.offset_db.map(|offset| format!("offset {offset}"));
    let corrections = check.settings.corrections.iter().map(|path| format!("corrected by {path}"));
    Some(listed(std::iter::once(calibration.clone()).chain(offset).chain(corrections)))
}

fn method(check: &Check) -> String {
    let settings = &check.settings;
    let mut parts = Vec::new();
    if let Some(input) =
        check.inputs.iter().filter(|input| input.resolution_hz.is_some()).max_by_key(|input| input.bursts.is_some())
    {
        parts.extend(input.resolution_hz.map(|bin| format!("resolution {bin}")));
        parts.push(match (input.bursts, input.duty_cycle) {
            (Some(0), _) => "no bursts found".into(),
            (Some(_), Some(duty)) if duty.share() >= 1.0 => "gate auto: continuous".into(),
            (Some(count), Some(duty)) => {
                format!("gate auto: {count} burst{}, on {duty} of the time", if count == 1 { "" } else { "s" })
            }
            _ if settings.gate == Gate::Off => "gate off".into(),
            _ => "not gated".into(),
        });
        parts.push(if settings.hold == Hold::Worst { "worst burst judged" } else { "mean judged" }.into());
    }
    parts.extend(settings.gate_threshold_db.map(|depth| format!("threshold {depth} down")));
    parts.extend(settings.gate_trim_s.map(|trim| format!("bursts trimmed by {trim}")));
    parts.extend(settings.duty_cycle.map(|duty| format!("duty cycle {duty} as stated")));
    parts.extend(settings.uncertainty_db.map(|band| format!("guard band {band}")));
    parts.extend(settings.noise_floor.as_ref().map(|path| format!("noise floor {path}")));
    parts.push(format!("coverage {}", settings.coverage));
    parts.join(", ")
}

fn bands(bands: &[Band]) -> String {
    const SHOWN: usize = 6;
    let more = if bands.len() > SHOWN { format!(" and {} more", bands.len() - SHOWN) } else { String::new() };
    listed(bands.iter().take(SHOWN)) + &more
}

/// The scope of the verdict.
pub(super) fn unmeasured(check: &Check) -> Option<String> {
    (!check.unmeasured.is_empty()).then(|| format!("Not measured: {}.", bands(&check.unmeasured)))
}
