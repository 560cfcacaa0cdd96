//! Gathers the drawing of a check, or of a mask alone.

use super::drawing::{Backdrop, Drawing, Lane, columns};
use super::layout::{self, Row};
use super::scene::Scene;
use super::view::View;
use super::{aclr, gain};
use crate::mask::{Mask, Reference};
use crate::units::{Band, Frequency, Power};

/// The frequencies of most interest: the channels and the limits tied to them.
pub(super) fn focus(rows: &[Row], channels: &[Band]) -> Band {
    let near = rows.iter().filter(|row| row.channel.is_some()).map(Row::range);
    let near = near.chain(channels.iter().map(|channel| channel.widened(channel.width())));
    let all = || rows.iter().map(Row::range).reduce(Band::hull);
    near.reduce(Band::hull).or_else(all).unwrap_or(Band::new(Frequency::ZERO, Frequency::from_hz(1.0)))
}

pub(super) fn drawing(scene: &Scene, rows: &[Row], lanes: Vec<Lane>, focus: Band) -> Drawing {
    let calibrated = scene.views.iter().any(|view| view.calibrated);
    let shown = || scene.views.iter().filter(|view| view.calibrated == calibrated);
    let near = rows.iter().filter(|row| row.range().overlap(focus).is_some()).map(|row| row.limit.per);
    // The narrowest of the mask's bandwidths, unless that would blur the carrier's shape.
    let detail = scene.channels.first().map_or(Frequency::INFINITE, |channel| channel.width() / 20.0);
    let detail = Frequency::from_hz(10f64.powf(detail.hz().log10().floor()));
    let per = near.reduce(Frequency::min).filter(|&per| per <= detail * 5.0).unwrap_or(detail);
    let backdrop = |view: &View, seen: Band| {
        let per = if view.capture().is_some() {
            per.min(seen.width() / 100.0).max(view.resolution())
        } else {
            view.resolution()
        };
        let centers: Vec<Frequency> = view.spectrum.bins(seen).map(|(bin, _)| bin.center()).collect();
        let level = |&center: &Frequency| (center, view.shown_power(center, per));
        let highest = |column: &[Frequency]| column.iter().map(level).max_by(|a, b| a.1.order(&b.1));
        let points = columns(&centers, focus, |&center| center).filter_map(highest);
        Backdrop { per: Some(per), points: points.map(|(center, power)| (center, power.dbm())).collect() }
    };
    let captured = scene.captured(calibrated);
    let drawn = |view: &View| match (view.capture(), &scene.views[..]) {
        (Some(_), [_]) => view.seen.clone(),
        (Some(_), _) => view.covers.clone(),
        (None, _) => view.seen.iter().flat_map(|seen| seen.without(&captured)).collect(),
    };
    let captures = || shown().filter_map(|view| Some((view.capture()?, view.scale)));
    let timed = captures().find(|(capture, _)| capture.is_gated).or_else(|| captures().next());
    Drawing {
        unit: if calibrated { "dBm" } else { "dBFS" },
        channels: scene.channels.clone(),
        lanes,
        backdrops: shown().flat_map(|view| drawn(view).into_iter().map(move |seen| backdrop(view, seen))).collect(),
        envelope: timed.map(|(capture, scale)| {
            (capture.measurement.overview.clone(), scale * scene.job.correction.at(capture.tuning.center))
        }),
        spectrogram: timed.and_then(|(capture, scale)| Some((capture.measurement.spectrogram.clone()?, scale))),
    }
}

/// A mask's limits around one carrier, and a sentence on what was assumed to place them.
pub(crate) fn of_mask(mask: &Mask, carrier: Option<Frequency>) -> (Drawing, String) {
    let rules = &mask.rules;
    let example = Frequency::from_mhz(1950.0);
    if let Some(limits) = &rules.gain {
        let band = limits.band.unwrap_or(Band::around(example, Frequency::from_mhz(20.0)));
        let lane = |(side, limit)| gain::lane(band, side, limit, band.widened(band.width()));
        let lanes = gain::placed(&limits.limits).into_iter().map(lane).collect();
        return (
            Drawing { unit: "dB", channels: vec![band], lanes, ..Drawing::default() },
            format!("Drawn for a pass band of {band}."),
        );
    }
    let carriers: Vec<Frequency> =
        rules.channel.bandwidth.map(|_| carrier.or(mask.typical_carrier()).unwrap_or(example)).into_iter().collect();
    let width = rules.channel.bandwidth.unwrap_or_default();
    let power = rules.power.map_or(Power::from_dbm(23.0), |limit| limit.max);
    let level = |row: &Row, at| {
        row.limit.ceiling.at(row.along(at), |reference| match reference {
            Reference::Milliwatt => Some(Power::from_milliwatts(1.0)),
            Reference::ChannelPower => Some(power),
            Reference::PeakDensity => Some(power * (row.limit.per / width).min(1.0)),
        })
    };
    let rows = layout::rows(rules, &carriers);
    let leakage =
        aclr::neighbours(rules, &carriers).map(|neighbour| neighbour.lane(Some(neighbour.allowed(power, true))));
    let lanes = rows.iter().map(|row| Lane::empty(row, |at| level(row, at))).chain(leakage).collect();
    let is_relative = !rules.aclr.is_empty()
        || rules
            .limits
            .iter()
            .any(|limit| limit.ceiling.lines().iter().any(|line| line.reference != Reference::Milliwatt));
    let assumed = if is_relative { format!(" of {power}") } else { String::new() };
    let caption =
        carriers.first().map(|carrier| format!("Drawn for a carrier{assumed} at {carrier}.")).unwrap_or_default();
    let channels = carriers.iter().map(|&carrier| Band::around(carrier, width)).collect();
    (Drawing { unit: "dBm", channels, lanes, ..Drawing::default() }, caption)
}
