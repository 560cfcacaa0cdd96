//! Every test of an emission mask, in the order of the report.

use super::judged::Judged;
use super::{aclr, bandwidth, channel_plan, coverage, emission, frequency_error, off_power, power, verdict};
use crate::evidence::{Acquisition, Doubt, Evidence};
use crate::mask::Reference;
use crate::notice::Notice;
use crate::result::{Check, Test};
use crate::units::Band;

const TESTS: [fn(&Evidence) -> Vec<Judged>; 7] = [
    channel_plan::judge,
    power::judge,
    bandwidth::judge,
    frequency_error::judge,
    off_power::judge,
    emission::judge,
    aclr::judge,
];

/// Fills in a blank check.
pub(crate) fn judge(evidence: &Evidence, blank: Check) -> Check {
    let judged: Vec<Judged> = TESTS.iter().flat_map(|judge| judge(evidence)).collect();
    let doubts = judged.iter().filter_map(Judged::doubt).collect();
    let (tests, curves): (Vec<Test>, Vec<_>) = judged.into_iter().map(|judged| (judged.test, judged.curve)).unzip();
    let curves: Vec<_> = curves.into_iter().flatten().collect();
    let obstacles = obstacles(evidence, &tests, doubts);
    let mut check = Check {
        carrier: evidence.carriers.first().copied(),
        carriers: evidence.carriers.clone(),
        channel_power: evidence.channel_power(),
        inputs: evidence.summaries(),
        notices: [evidence.notices.clone(), evidence.cautions(&tests)].concat(),
        unmeasured: Band::union(curves.iter().flat_map(|curve| curve.unmeasured.iter().copied())),
        plot: evidence.plot(curves),
        spectra: evidence.acquisitions.iter().map(Acquisition::measured_spectrum).collect(),
        tests,
        ..blank
    };
    verdict::conclude(&mut check, obstacles);
    check
}

/// All that rules out a pass. What holds for the whole check says it better than one test's doubt of the same kind.
fn obstacles(evidence: &Evidence, tests: &[Test], mut doubts: Vec<Doubt>) -> Vec<Notice> {
    let general: Vec<Notice> =
        missing_calibration(evidence).into_iter().chain(coverage::shortfall(evidence, tests)).collect();
    doubts.retain(|doubt| !general.iter().any(|notice| notice.code == doubt.code()));
    evidence.obstacles.iter().cloned().chain(doubts.into_iter().map(Doubt::notice)).chain(general).collect()
}

fn missing_calibration(evidence: &Evidence) -> Option<Notice> {
    let rules = evidence.setup.rules();
    let is_absolute =
        rules.power.is_some() || rules.limits.iter().any(|limit| limit.ceiling.uses(Reference::Milliwatt));
    if !is_absolute || evidence.is_calibrated() {
        return None;
    } else if !evidence.has_stated_power() {
        return Some(Doubt::Uncalibrated.notice());
    }
    let has_no_carrier = evidence.acquisitions.iter().any(|each| each.blind == Some(Doubt::NoCarrier));
    let advice = "--carrier-power needs an input that sees the whole channel. Give --full-scale instead.";
    (!has_no_carrier).then(|| Notice::new("uncalibrated", advice))
}
