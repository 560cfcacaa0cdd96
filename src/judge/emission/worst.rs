//! Which of all the windows speaks for the test.

use super::windows::Scanned;
use crate::error::listed;
use crate::evidence::Doubt;
use crate::judge::status::{EQUAL, Standing, Status};
use crate::result::plot::Mark;
use crate::units::Band;

/// 0.01 dB: moments are held in single precision.
const EQUALLY_BAD: f64 = 1.002;

/// The highest point of each stretch that a peak trace leaves in doubt, worst first.
pub(super) fn to_measure_again(scans: &[Scanned]) -> String {
    const MOST: usize = 5;
    let stretches = scans.iter().flat_map(|scanned| {
        scanned.windows.chunk_by(|a, b| a.status == b.status).map(move |stretch| (scanned, stretch))
    });
    let doubtful = stretches.filter(|(_, stretch)| stretch[0].status == Status::Doubt(Doubt::PeakDetector));
    let mut peaks: Vec<Found> = doubtful
        .filter_map(|(scanned, stretch)| {
            Some((scanned, stretch.iter().max_by(|a, b| a.excess().total_cmp(&b.excess()))?))
        })
        .collect();
    peaks.sort_by(|a, b| b.1.excess().total_cmp(&a.1.excess()));
    let place = |(scanned, window): &Found| {
        format!(
            "{:.3}",
            scanned.acquisition.peak(&window.reading, Band::around(window.reading.center, scanned.scan.width)).mhz()
        )
    };
    listed(peaks.iter().take(MOST).map(place)) + if peaks.len() > MOST { " …" } else { "" }
}

pub(super) type Found<'a> = (&'a Scanned<'a>, &'a Standing);

/// The window that decides the test.
pub(super) fn deciding<'a>(scans: &'a [Scanned]) -> Option<Found<'a>> {
    let windows = || scans.iter().flat_map(|scanned| scanned.windows.iter().map(move |window| (scanned, window)));
    let mark = windows().map(|(_, window)| window.status.mark()).max().filter(|&mark| mark > Mark::Glimpsed)?;
    let burst_level = |(_, window): &Found| match window.status {
        Status::Doubt(Doubt::OneBurst { level, .. }) => Some(level / window.limit?),
        _ => None,
    };
    let lasting = least_margin(scans, |window| {
        window.status.mark() == mark && !matches!(window.status, Status::Doubt(Doubt::OneBurst { .. }))
    });
    let bursts = || windows().filter_map(|found| Some((burst_level(&found)?, found)));
    let worst = bursts().map(|(excess, _)| excess).fold(0.0, f64::max);
    let equally_bad: Vec<Found> =
        bursts().filter(|(excess, _)| excess * EQUALLY_BAD >= worst).map(|(_, found)| found).collect();
    lasting.or(equally_bad.get(equally_bad.len() / 2).copied())
}

/// A line reads the same in every window that holds it, so among equals the middle one is taken.
pub(super) fn least_margin<'a>(scans: &'a [Scanned], counts: impl Fn(&Standing) -> bool) -> Option<Found<'a>> {
    let best_of = |scanned: &'a Scanned<'a>| {
        let counted = scanned.windows.iter().enumerate().filter(|(_, window)| counts(window));
        let (index, worst) = counted.max_by(|a, b| a.1.excess().total_cmp(&b.1.excess()))?;
        let equal = |window: &&Standing| counts(window) && window.excess() * EQUAL >= worst.excess();
        let (before, after) = (
            scanned.windows[..index].iter().rev().take_while(equal),
            scanned.windows[index..].iter().take_while(equal),
        );
        let (first, end) = (index - before.count(), index + after.count().max(1));
        let middle = (scanned.windows[first].reading.center + scanned.windows[end - 1].reading.center) / 2.0;
        let index = first + scanned.windows[first..end].partition_point(|window| window.reading.center < middle);
        Some((scanned, &scanned.windows[index.min(end - 1)]))
    };
    let rank =
        |(scanned, window): &Found| window.excess() * if scanned.scan.straddle.is_none() { EQUAL * EQUAL } else { 1.0 };
    scans.iter().filter_map(best_of).max_by(|a, b| rank(a).total_cmp(&rank(b)))
}
