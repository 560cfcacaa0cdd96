//! Measurements and a mask to one plain [`Check`]. Every rule about verdicts lives here.
//!
//! Each input becomes one or more views. A view gives, for any window, bounds on the power in it, and the
//! tests hold those against the limits. When the bounds cannot decide, a [`doubt`] says why.

mod aclr;
mod baseline;
mod capture;
mod carrier;
mod channel;
mod diagnosis;
mod doubt;
pub(crate) mod drawing;
mod emission;
mod entry;
mod export;
mod finding;
pub(crate) mod gain;
mod inputs;
pub(crate) mod layout;
mod power;
mod reading;
mod remarks;
mod result;
mod scene;
pub(crate) mod sketch;
mod trace;
mod verdict;
mod view;

pub(crate) use baseline::Baseline;
pub(crate) use capture::rate_to_cover;
pub(crate) use entry::{Entry, FileDigest};
pub(crate) use result::InputSummary;
pub use result::{Check, Test, TestKind, TestVerdict, Verdict};

use self::finding::Finding;
use self::scene::Scene;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::mask::{Mask, Rules};
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::Settings;
use crate::units::{Band, Frequency};

/// The files of one check, opened.
pub(crate) struct Evidence<'a> {
    pub inputs: Vec<Input<'a>>,
    pub noise_floor: Option<Input<'a>>,
    pub correction: Correction,
    /// From reading the corrections.
    pub notices: Vec<Notice>,
}

/// What is known before anything is measured.
struct Job<'a> {
    mask: &'a Mask,
    settings: &'a Settings,
    correction: Correction,
    choices: Vec<Vec<Frequency>>,
}

impl Job<'_> {
    fn rules(&self) -> &Rules {
        &self.mask.rules
    }

    fn channels(&self, carriers: &[Frequency]) -> Vec<Band> {
        let width = self.rules().channel.bandwidth.unwrap_or_default();
        carriers.iter().map(|&carrier| Band::around(carrier, width)).collect()
    }
}

/// Judges inputs that are all views of one device.
pub(crate) fn check(evidence: Evidence, mask: &Mask, settings: &Settings) -> Result<Check> {
    if mask.rules.gain.is_some() {
        return Err(Error::usage(format!(
            "{0} limits gain, not emissions; use `specmask gain FILE --mask {0}`",
            mask.id()
        )));
    }
    let job =
        Job { mask, settings, correction: evidence.correction, choices: carrier::choices(&mask.rules, settings)? };
    let mut check = Check { notices: evidence.notices, ..Check::blank(mask, settings) };
    let views = inputs::views(&job, &evidence.inputs, evidence.noise_floor.as_ref(), &mut check.notices)?;
    let carriers = carrier::choose(&job, &views)?;
    let rows = layout::rows(job.rules(), &carriers);
    let scene = Scene::new(&job, carriers, views, &rows);
    let focus = sketch::focus(&rows, &scene.channels);

    let singles =
        [channel::plan, power::judge, channel::occupied_bandwidth, channel::frequency_error, power::off_power];
    let findings: Vec<Finding> = singles.into_iter().flat_map(|judge| judge(&scene)).collect();
    let (leakage, leakage_lanes): (Vec<Finding>, Vec<_>) = aclr::judge(&scene).into_iter().unzip();
    let mut doubts: Vec<_> = findings.iter().chain(&leakage).filter_map(Finding::doubt).collect();
    check.tests = findings.into_iter().map(|finding| finding.test).collect();
    let mut lanes = Vec::new();
    for outcome in (0..rows.len()).map(|index| emission::judge(&scene, &rows, index, focus)) {
        doubts.extend(outcome.doubt);
        check.tests.push(outcome.test);
        lanes.push(outcome.lane);
    }
    lanes.extend(leakage_lanes);
    check.unmeasured = Band::union(lanes.iter().flat_map(|lane| lane.unmeasured.iter().copied()));
    check.tests.extend(leakage.into_iter().map(|finding| finding.test));

    let calibrated = scene.views.iter().find(|view| view.calibrated);
    let carrier_view = calibrated.and_then(|view| scene.carrier_view(view, &scene.channels));
    check.channel_power = carrier_view.map(|view| scene.channels.iter().map(|&channel| view.power(channel)).sum());
    check.carrier = scene.carriers.first().copied();
    check.carriers.clone_from(&scene.carriers);
    check.inputs = inputs::summaries(&scene, &evidence.inputs);
    check.notices.extend(remarks::cautions(&scene, &check.tests, check.channel_power));
    check.drawing = sketch::drawing(&scene, &rows, lanes, focus);

    let mut obstacles = scene.obstacles.clone();
    let general = remarks::obstacles(&scene, &rows, &check.tests);
    doubts.retain(|doubt| !general.iter().any(|notice| notice.code == doubt.code()));
    obstacles.extend(doubts.into_iter().map(doubt::Doubt::notice).chain(general));
    verdict::conclude(&mut check, obstacles);
    check.spectra = scene.views.into_iter().map(export::Export::of_view).collect();
    Ok(check)
}
