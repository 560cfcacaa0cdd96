//! Several acquisitions along one scan: a pass settles another's doubt, and a seam between two hides nothing.

use super::windows::{Scanned, Window, is_unbroken};
use crate::evidence::{Doubt, Evidence};
use crate::judge::status::{EQUAL, Status};
use crate::mask::placement::Scan;
use crate::units::{Band, Frequency};

/// Drops the doubts and glimpses at frequencies where another acquisition passes.
pub(super) fn settle(scans: &mut [Scanned]) {
    let passes = |scanned: &Scanned| -> Vec<Band> {
        let stretches = scanned.windows.chunk_by(|a, b| a.status == b.status && is_unbroken(scanned, a, b));
        let passing = stretches.filter(|stretch| stretch[0].status == Status::Pass);
        passing.map(|stretch| Band::new(stretch[0].reading.center, stretch[stretch.len() - 1].reading.center)).collect()
    };
    let passed = Band::union(scans.iter().flat_map(passes));
    for scanned in scans {
        scanned.windows.retain(|window| match window.status {
            Status::Doubt(doubt) if !doubt.can_be_settled() => true,
            Status::Doubt(_) | Status::Glimpse => !Band::at(window.reading.center).lies_in(&passed),
            Status::Pass | Status::Fail => true,
        });
    }
}

/// Where two acquisitions meet without overlapping by a window, the windows on both sides must fit the limit together.
pub(super) fn doubt_seams(evidence: &Evidence, scans: &mut [Scanned], scan: &Scan) {
    let fitting = || {
        evidence.acquisitions.iter().flat_map(|acquisition| &acquisition.covers).filter(|cover| cover.fits(scan.width))
    };
    let reached: Vec<Band> = fitting().map(|cover| cover.widened(Frequency::from_hz(0.1) - scan.width / 2.0)).collect();
    let covered = Band::union(fitting().copied());
    for seam in
        scan.centers.without(&reached).into_iter().filter(|seam| seam.widened(scan.width / 2.0).lies_in(&covered))
    {
        let beside = |edge: Frequency| {
            let all = scans
                .iter()
                .enumerate()
                .flat_map(|(s, scanned)| scanned.windows.iter().enumerate().map(move |(w, window)| (s, w, *window)));
            let passing = all.filter(|(_, _, window)| window.status == Status::Pass);
            passing.min_by(|a, b| (a.2.reading.center - edge).abs().order(&(b.2.reading.center - edge).abs()))
        };
        if let (Some((s, w, below)), Some((_, _, above))) = (beside(seam.low), beside(seam.high)) {
            let share = |window: Window| {
                window.limit.map_or(0.0, |limit| window.reading.high * evidence.setup.settings.guard_band() / limit)
            };
            if share(below) + share(above) > EQUAL {
                scans[s].windows[w].status = Status::Doubt(Doubt::Seam);
            }
        }
    }
}
