//! Channel power in the bursts, its tolerance around the rating, and leakage between the bursts.

use super::doubt::Doubt;
use super::finding::Finding;
use super::reading::{EQUAL, Moment, Reading, Status};
use super::result::{Test, TestKind, rounded};
use super::scene::Scene;
use super::view::{View, any_contains};
use crate::mask::PowerLimit;
use crate::units::{Band, Fraction, Power, Ratio};

pub(super) fn judge(scene: &Scene) -> Vec<Finding> {
    let limit = scene.job.rules().power;
    let together = if limit.is_some_and(|limit| limit.per_carrier) { 1 } else { scene.channels.len().max(1) };
    let groups = scene.channels.chunks(together).enumerate();
    let mut findings = Vec::new();
    for (index, channels) in groups {
        let suffix = if together < scene.channels.len() { format!("-{}", index + 1) } else { String::new() };
        let blank = |id: &str, kind, unit| {
            let range = channels[0].hull(channels[channels.len() - 1]);
            Test { bandwidth: Some(channels[0].width()), ..Test::new(format!("{id}{suffix}"), kind, range, unit) }
        };
        let mut power = blank("power", TestKind::Power, "dBm");
        power.set_figures(None, limit.map(|limit| limit.max.dbm()));
        let readings = || scene.seeing(channels).map(|view| (view, summed(view, channels)));
        match (limit, scene.job.settings.rated_power) {
            (Some(PowerLimit { max, tolerance: Some(tolerance), .. }), Some(rated)) => {
                findings.push(rating(power, rated, max));
                let blank = blank("power-tolerance", TestKind::PowerTolerance, "%");
                let each = readings()
                    .map(|(view, reading)| around_rating(scene, view, reading, blank.clone(), rated, tolerance));
                findings.push(Finding::combined(each, blank.clone()));
            }
            (Some(limit), Some(rated)) if rated > limit.max * EQUAL => findings.push(rating(power, rated, limit.max)),
            _ => {
                let each = readings().map(|(view, reading)| below_maximum(scene, view, reading, power.clone(), limit));
                findings.push(Finding::combined(each, power.clone()));
            }
        }
    }
    findings
}

/// The power of all these channels within the bursts.
fn summed(view: &View, channels: &[Band]) -> Reading {
    let mut readings = channels.iter().map(|channel| view.read(channel.center(), channel.width(), 0.0));
    let first = readings.next().unwrap_or_else(|| Reading::exact(Default::default(), Power::ZERO));
    readings.fold(first, |sum, next| {
        let raised = |moment: Moment, by: Power| Moment { level: moment.level + by, ..moment };
        let others = |reading: &Reading| reading.moment.map_or(reading.level, |moment| moment.level);
        Reading {
            level: sum.level + next.level,
            low: sum.low + next.low,
            high: sum.high + next.high,
            whole: sum.whole && next.whole,
            moment: sum
                .moment
                .map(|moment| raised(moment, others(&next)))
                .or(next.moment.map(|moment| raised(moment, sum.level))),
            ..sum
        }
    })
}

fn rating(mut test: Test, rated: Power, max: Power) -> Finding {
    test.set_figures(Some(rated.dbm()), Some(max.dbm()));
    test.explain("rated", "the rating, as stated");
    Finding::new(test, if rated <= max * EQUAL { Status::Pass } else { Status::Fail })
}

fn below_maximum(scene: &Scene, view: &View, reading: Reading, mut test: Test, limit: Option<PowerLimit>) -> Finding {
    test.set_figures(view.calibrated.then(|| reading.level.dbm()), limit.map(|limit| limit.max.dbm()));
    test.time = reading.time();
    test.at_most = Some(reading.high).filter(|_| !view.is_scaled_to_carrier);
    let Some(limit) = limit else { return Finding::unjudged(test, "no_limit", "the mask sets no limit") };
    if !view.calibrated {
        return Finding::new(test, Status::Doubt(view.blind.unwrap_or(Doubt::Uncalibrated)));
    }
    let tolerated = limit.max * (1.0 + limit.tolerance.map_or(0.0, |[_, above]| above.share()));
    let status = if view.is_scaled_to_carrier && view.blind.is_none() {
        test.explain("stated", "as stated, not measured");
        // The mean is the user's word; single bursts may still use the tolerance.
        let stated = scene
            .job
            .settings
            .carrier_power
            .filter(|_| reading.time().is_some() && !limit.per_carrier)
            .unwrap_or(reading.level);
        test.set_figures(Some(stated.dbm()), Some(limit.max.dbm()));
        test.time = None;
        let exact = Reading { moment: reading.moment, ..Reading::exact(reading.center, reading.level) };
        if stated > limit.max * EQUAL {
            Status::Fail
        } else if limit.tolerance.is_none() {
            Status::Pass
        } else {
            exact.against(|_| tolerated, Ratio::UNITY)
        }
    } else {
        match (reading.against(|_| limit.max, scene.guard()), reading.against(|_| tolerated, scene.guard())) {
            (Status::Fail, Status::Pass | Status::Glimpse) => Status::Doubt(Doubt::NeedsRating),
            (Status::Fail, with_tolerance) => with_tolerance,
            (status, _) => status,
        }
    };
    Finding::new(test, status)
}

fn around_rating(
    scene: &Scene,
    view: &View,
    reading: Reading,
    mut test: Test,
    rated: Power,
    tolerance: [Fraction; 2],
) -> Finding {
    if !view.calibrated {
        return Finding::new(test, Status::Doubt(view.blind.unwrap_or(Doubt::Uncalibrated)));
    }
    let [below, above] = tolerance.map(Fraction::percent);
    let deviation = (reading.level / rated - 1.0) * 100.0;
    let is_nearer_below = deviation < 0.0 && deviation - below < above - deviation;
    test.set_figures(Some(deviation), Some(if is_nearer_below { below } else { above }));
    test.margin = Some(rounded(if is_nearer_below { deviation - below } else { above - deviation }));
    test.time = reading.time();
    test.explain("against_rating", format!("{} against {rated}", reading.level));
    let [least, most] = tolerance.map(|share| rated * (1.0 + share.share()));
    let guard = scene.guard();
    let status = match reading.against(|_| most, guard) {
        Status::Pass if reading.high * guard * EQUAL < least => Status::Fail,
        Status::Pass if reading.low * EQUAL < least * guard => {
            Status::Doubt(if reading.low * EQUAL < least && reading.level >= least {
                reading.if_over
            } else {
                Doubt::Uncertainty
            })
        }
        status => status,
    };
    Finding::new(test, status)
}

pub(super) fn off_power(scene: &Scene) -> Vec<Finding> {
    let Some(limit) = scene.job.rules().off_power else { return Vec::new() };
    scene.for_each_channel("off-power", |id, channel| {
        let mut blank = Test { bandwidth: Some(channel.width()), ..Test::new(id, TestKind::OffPower, channel, "dBm") };
        blank.set_figures(None, Some(limit.dbm()));
        let judged = |view: &View| {
            let capture = view.capture()?;
            let Some(mut reading) = capture.read_gaps(view, channel.center(), channel.width(), 0.0) else {
                return Some(Finding::unjudged(blank.clone(), "no_gaps", "no gaps to measure"));
            };
            reading.whole = any_contains(&view.covers, channel);
            if capture.measurement.shallow_gaps && reading.low > limit {
                reading.cannot_fail(Doubt::ShallowGaps);
            }
            let (mut test, reading) = (blank.clone(), view.blinded(reading));
            test.set_figures(view.calibrated.then(|| reading.level.dbm()), Some(limit.dbm()));
            test.relative =
                Some(Ratio::from_linear(reading.level / view.power(channel))).filter(|ratio| ratio.is_finite());
            test.time = reading.time();
            if reading.moment.is_some() && reading.low > limit {
                test.explain("weak_burst", "partly a weak burst? See --gate-threshold");
            }
            let unknown = Status::Doubt(view.blind.unwrap_or(Doubt::Uncalibrated));
            Some(Finding::new(test, if view.calibrated { reading.against(|_| limit, scene.guard()) } else { unknown }))
        };
        Finding::combined(scene.seeing(&[channel]).filter_map(judged), blank.clone())
    })
}
