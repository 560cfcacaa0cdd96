//! Notices about a check as a whole: what was out of reach, and what looks like a mistake in the set-up.

use super::capture::CaptureView;
use super::doubt::Doubt;
use super::layout::Row;
use super::result::{Test, TestKind};
use super::scene::Scene;
use super::{aclr, verdict};
use crate::mask::Reference;
use crate::notice::Notice;
use crate::settings::{Coverage, Gate};
use crate::units::{Band, Frequency, Power, Time};

/// What rules out a pass besides the tests' own doubts.
pub(super) fn obstacles(scene: &Scene, rows: &[Row], tests: &[Test]) -> Vec<Notice> {
    let rules = scene.job.rules();
    let mut obstacles = Vec::new();
    let is_absolute =
        rules.power.is_some() || rules.limits.iter().any(|limit| limit.ceiling.uses(Reference::Milliwatt));
    let has_no_carrier = scene.views.iter().any(|view| view.blind == Some(Doubt::NoCarrier));
    if is_absolute
        && !scene.views.iter().any(|view| view.calibrated)
        && !(has_no_carrier && scene.job.settings.carrier_power.is_some())
    {
        obstacles.push(match scene.job.settings.carrier_power {
            Some(_) => Notice::new(
                "uncalibrated",
                "--carrier-power needs an input that sees the whole channel. Give --full-scale instead.",
            ),
            None => Doubt::Uncalibrated.notice(),
        });
    }
    let lacking = verdict::lacking(tests, scene.job.settings.coverage);
    if !lacking.is_empty() {
        obstacles.push(coverage(scene, rows, &lacking));
    }
    obstacles
}

fn coverage(scene: &Scene, rows: &[Row], lacking: &[&Test]) -> Notice {
    let is_lacking = |id: &str| lacking.iter().any(|test| test.id == id);
    let reaches = rows.iter().filter(|row| is_lacking(&row.id)).flat_map(|row| row.own_runs().map(|run| run.reach()));
    let neighbours = aclr::neighbours(scene.job.rules(), &scene.carriers).map(|neighbour| neighbour.reach());
    let needed = reaches.chain(neighbours).chain(lacking.iter().map(|test| test.range)).reduce(Band::hull);
    let rate = |capture: &CaptureView| {
        let (needed, center) = (needed?, capture.tuning.center);
        let rate = (needed.high - center).max(center - needed.low) * 2.0 / capture.usable_share;
        (rate > capture.tuning.rate && rate.mhz() <= 500.0).then(|| {
            let step = 10f64.powi(rate.hz().log10().floor() as i32 - 2);
            Frequency::from_hz((rate.hz() / step).ceil() * step)
        })
    };
    let need = match &scene.views[..] {
        [view] => {
            view.capture().and_then(rate).map(|rate| format!(": that needs {} or more at this tuning", rate.as_rate()))
        }
        _ => None,
    };
    let settle = if scene.job.settings.coverage == Coverage::Any {
        ""
    } else {
        ", or judge only what was seen with --coverage any"
    };
    let remedy = format!("Add captures or analyser sweeps of what is missing with --combine{settle}.");
    verdict::coverage_notice(lacking, &need.unwrap_or_default(), &remedy)
}

/// Things that do not change the verdict but that its reader should know.
pub(super) fn cautions(scene: &Scene, tests: &[Test], channel_power: Option<Power>) -> Vec<Notice> {
    let (rules, settings) = (scene.job.rules(), scene.job.settings);
    let mut notices = Vec::new();
    let mut note = |applies: bool, code, message: String| notices.extend(applies.then(|| Notice::new(code, message)));
    for view in &scene.views {
        if let Some(raise) = view.raise.filter(|&raise| raise > 1.001) {
            let message = format!(
                "Levels that average over the gaps were raised by {:.2} dB for the duty cycle.",
                10.0 * raise.log10()
            );
            note(true, "duty_cycle", message);
        }
        let Some(capture) = view.capture().filter(|_| view.blind.is_none()) else { continue };
        let at_center = |test: &&Test| {
            let is_near_limit = test.margin.is_some_and(|margin| margin < 10.0) && test.kind == TestKind::Emission;
            is_near_limit
                && test.peak.is_some_and(|peak| (peak - capture.tuning.center).abs() <= view.resolution() * 2.0)
        };
        if let Some(test) = tests.iter().find(at_center) {
            let message = format!(
                "The worst point of {} is at the tuned centre, so it may be the receiver's DC; try --remove-dc or another tuning.",
                test.id
            );
            note(true, "receiver_dc", message);
        }
        let on_time = capture.measurement.bursts.as_ref().map_or(Time::ZERO, |bursts| bursts.duration);
        let message = format!(
            "Only {on_time} of transmission was measured, so noise-like levels are uncertain; record 1 ms or more."
        );
        note(on_time.seconds() < 0.8e-3, "short_capture", message);
    }
    if let Some((power, limit)) = channel_power.zip(rules.power).filter(|_| scene.obstacles.is_empty()) {
        let message = format!(
            "The carrier is {power}, far below the {} allowed. If an attenuator is in the path, add it back with --offset.",
            limit.max
        );
        note(power * 100.0 < limit.max, "weak_carrier", message);
    }
    let is_unmeasured = tests.iter().any(|test| test.kind == TestKind::FrequencyError && test.measured.is_none());
    note(settings.locked && is_unmeasured, "frequency_error", "The frequency error could not be measured, so the verdict does not cover it; record an unmodulated or fully loaded carrier.".into());
    let stated = scene.views.iter().any(|view| view.is_scaled_to_carrier);
    note(
        stated && settings.offset.is_some(),
        "offset_ignored",
        "--carrier-power is the power at the device, so --offset changes nothing.".into(),
    );
    note(
        settings.remove_dc,
        "dc_removed",
        "--remove-dc also removes any real emission exactly at the tuned centre.".into(),
    );
    note(
        settings.gate == Gate::Off && rules.channel.time_division,
        "gate_off",
        "The gate is off, so levels are means over the whole record, while this mask's limits hold within the burst."
            .into(),
    );
    note(
        rules.channel.bandwidth.is_none() && !settings.carriers.is_empty(),
        "carrier_ignored",
        "This mask has no channel, so --carrier was not used.".into(),
    );
    if let Some(later) = &rules.superseded_by {
        note(
            true,
            "later_edition",
            format!("A later edition of this mask exists, and is what a lab certifies against: {later}."),
        );
    }
    notices
}
