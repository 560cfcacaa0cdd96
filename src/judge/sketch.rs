//! Gathers the drawing of a check, or of a mask alone.

use super::drawing::{Backdrop, Drawing, Lane, columns};
use super::layout::Row;
use super::scene::Scene;
use super::view::View;
use crate::units::{Band, Frequency};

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
    let captures = || shown().filter_map(|view| Some((view.capture()?, view.scale)));
    let timed = captures().find(|(capture, _)| capture.is_gated).or_else(|| captures().next());
    Drawing {
        unit: if calibrated { "dBm" } else { "dBFS" },
        channels: scene.channels.clone(),
        lanes,
        backdrops: shown().flat_map(|view| view.seen.iter().map(move |&seen| backdrop(view, seen))).collect(),
        envelope: timed.map(|(capture, scale)| {
            (capture.measurement.overview.clone(), scale * scene.job.correction.at(capture.tuning.center))
        }),
        spectrogram: timed.and_then(|(capture, scale)| Some((capture.measurement.spectrogram.clone()?, scale))),
    }
}
