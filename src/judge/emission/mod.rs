//! One emission limit against every acquisition: any failure stands, and a pass settles another's doubt there.

mod combine;
mod curve;
mod windows;
mod worst;

use self::combine::{doubt_seams, settle};
use self::windows::{Scanned, Window, scanned};
use self::worst::{deciding, least_margin, to_measure_again};
use super::judged::{Judged, explain_doubt};
use super::status::Status;
use crate::evidence::{Doubt, Evidence, References, diagnose};
use crate::mask::placement::{PlacedLimit, Scan};
use crate::result::{Test, TestKind, TestVerdict};
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

pub(super) fn judge(evidence: &Evidence) -> Vec<Judged> {
    (0..evidence.limits.len()).map(|index| judge_limit(evidence, index)).collect()
}

fn judge_limit(evidence: &Evidence, index: usize) -> Judged {
    let placed = &evidence.limits[index];
    let mut scans = Vec::new();
    for scan in &placed.scans {
        let mut along: Vec<Scanned> = evidence
            .acquisitions
            .iter()
            .filter_map(|acquisition| scanned(evidence, acquisition, index, scan))
            .collect();
        if along.len() > 1 {
            settle(&mut along);
            doubt_seams(evidence, &mut along, scan);
        }
        scans.append(&mut along);
    }
    let unmeasured = unmeasured(evidence, placed);
    let needed: Frequency = placed.own_scans().map(|scan| scan.reach().width()).sum();
    let missing: Frequency = unmeasured.iter().map(|band| band.width()).sum();
    let mut test = Test::new(&placed.id, TestKind::Emission, placed.range(), "dBm");
    test.bandwidth = Some(placed.limit.per);
    test.spurious = placed.limit.spurious;
    test.coverage = Fraction::new((1.0 - missing / needed).clamp(0.0, 1.0));
    let counted = scans.iter().flat_map(|scanned| &scanned.windows).filter(|window| window.status != Status::Glimpse);
    test.at_most = counted.map(|window| window.reading.high).reduce(Power::max);
    let deciding = deciding(&scans);
    let doubt = deciding.and_then(|(_, window)| match window.status {
        Status::Doubt(doubt) => Some(doubt),
        _ => None,
    });
    // The figures are those of the mean, even where one burst is what stands in the way.
    let shown = deciding.map(|found| match doubt {
        Some(Doubt::OneBurst { .. }) => {
            least_margin(&scans, |window| window.status != Status::Glimpse).unwrap_or(found)
        }
        _ => found,
    });
    match shown {
        Some((scanned, window)) => fill(&mut test, placed, scanned, window),
        None => {
            let references = evidence
                .acquisitions
                .iter()
                .find(|acquisition| acquisition.is_calibrated)
                .map_or(References::absolute(), |acquisition| evidence.references(acquisition, placed));
            test.set_figures(None, references.limit(placed, placed.range().center(), Ratio::UNITY).map(Power::dbm));
        }
    }
    test.verdict = match deciding.map(|(_, window)| window.status) {
        Some(Status::Fail) => TestVerdict::Fail,
        Some(Status::Doubt(_)) => TestVerdict::Inconclusive,
        Some(Status::Pass) if unmeasured.is_empty() => TestVerdict::Pass,
        Some(Status::Pass) if test.coverage > Fraction::ZERO => TestVerdict::Partial,
        _ => TestVerdict::NotMeasured,
    };
    if let Some(doubt) = doubt {
        explain_doubt(&mut test, doubt);
        if doubt == Doubt::PeakDetector {
            test.explain(
                doubt.code(),
                format!("{}; measure again at {} MHz", doubt.remark(), to_measure_again(&scans)),
            );
        }
    } else if let Some((scanned, window)) = shown.filter(|_| test.verdict == TestVerdict::Fail) {
        let band = Band::around(window.reading.center, scanned.scan.width);
        if let Some((reason, remark)) = diagnose(evidence, scanned.acquisition, band, &window.reading) {
            test.explain(reason, remark);
        }
    }
    let curve = curve::record(evidence, placed, &scans, shown.map(|(_, window)| window), unmeasured);
    Judged { test, status: deciding.map_or(Status::Glimpse, |(_, window)| window.status), curve: Some(curve) }
}

fn unmeasured(evidence: &Evidence, placed: &PlacedLimit) -> Vec<Band> {
    let missing = |scan: &Scan| {
        let seen = evidence
            .acquisitions
            .iter()
            .flat_map(|acquisition| &acquisition.covers)
            .filter_map(|cover| cover.overlap(scan.reach()));
        scan.reach().without(&seen.filter(|part| part.fits(scan.width)).collect::<Vec<_>>())
    };
    placed.own_scans().flat_map(missing).collect()
}

fn fill(test: &mut Test, placed: &PlacedLimit, scanned: &Scanned, window: &Window) {
    let reading = window.reading;
    let carrier = scanned.references.carrier.map(|carrier| carrier * reading.drive());
    test.relative = carrier.map(|carrier| Ratio::from_linear(reading.level / carrier));
    test.frequency = Some(reading.center);
    test.time = reading.time();
    test.peak = Some(scanned.acquisition.peak(&reading, Band::around(reading.center, scanned.scan.width)));
    match (window.limit, carrier) {
        _ if scanned.acquisition.is_calibrated => {
            test.set_figures(Some(reading.level.dbm()), window.limit.map(Power::dbm))
        }
        (Some(limit), Some(carrier)) => {
            test.unit = "dBc";
            test.set_figures(test.relative.map(Ratio::db), Some(Ratio::from_linear(limit / carrier).db()));
        }
        _ => test.set_figures(None, References::absolute().limit(placed, reading.center, Ratio::UNITY).map(Power::dbm)),
    }
}
