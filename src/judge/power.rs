//! Channel power in the bursts, and its tolerance around the rating.

use super::judged::Judged;
use super::status::{EQUAL, Status};
use crate::evidence::{Acquisition, Doubt, Evidence, Moment, Reading};
use crate::mask::PowerLimit;
use crate::result::{Test, TestKind, rounded};
use crate::units::{Band, Fraction, Power, Ratio};

pub(super) fn judge(evidence: &Evidence) -> Vec<Judged> {
    let limit = evidence.setup.rules().power;
    let together = if limit.is_some_and(|limit| limit.per_carrier) { 1 } else { evidence.channels.len().max(1) };
    let groups = evidence.channels.chunks(together).enumerate();
    let mut judged = Vec::new();
    for (index, channels) in groups {
        let suffix = if together < evidence.channels.len() { format!("-{}", index + 1) } else { String::new() };
        let blank = |id: &str, kind, unit| {
            let range = channels[0].hull(channels[channels.len() - 1]);
            Test { bandwidth: Some(channels[0].width()), ..Test::new(format!("{id}{suffix}"), kind, range, unit) }
        };
        let mut power = blank("power", TestKind::Power, "dBm");
        power.set_figures(None, limit.map(|limit| limit.max.dbm()));
        let readings = || evidence.seeing(channels).map(|acquisition| (acquisition, summed(acquisition, channels)));
        match (limit, evidence.setup.settings.rated_power) {
            (Some(PowerLimit { max, tolerance: Some(tolerance), .. }), Some(rated)) => {
                judged.push(rating(power, rated, max));
                let blank = blank("power-tolerance", TestKind::PowerTolerance, "%");
                let each = readings().map(|(acquisition, reading)| {
                    around_rating(evidence, acquisition, reading, blank.clone(), rated, tolerance)
                });
                judged.push(Judged::combined(each, blank.clone()));
            }
            (Some(limit), Some(rated)) if rated > limit.max * EQUAL => judged.push(rating(power, rated, limit.max)),
            _ => {
                let each = readings()
                    .map(|(acquisition, reading)| below_maximum(evidence, acquisition, reading, power.clone(), limit));
                judged.push(Judged::combined(each, power.clone()));
            }
        }
    }
    judged
}

/// The power of all these channels within the bursts.
fn summed(acquisition: &Acquisition, channels: &[Band]) -> Reading {
    let mut readings = channels.iter().map(|channel| acquisition.read(channel.center(), channel.width(), 0.0));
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

fn rating(mut test: Test, rated: Power, max: Power) -> Judged {
    test.set_figures(Some(rated.dbm()), Some(max.dbm()));
    test.explain("rated", "the rating, as stated");
    Judged::new(test, if rated <= max * EQUAL { Status::Pass } else { Status::Fail })
}

fn below_maximum(
    evidence: &Evidence,
    acquisition: &Acquisition,
    reading: Reading,
    mut test: Test,
    limit: Option<PowerLimit>,
) -> Judged {
    test.set_figures(acquisition.is_calibrated.then(|| reading.level.dbm()), limit.map(|limit| limit.max.dbm()));
    test.time = reading.time();
    test.at_most = Some(reading.high).filter(|_| acquisition.stated_power.is_none());
    let Some(limit) = limit else { return Judged::unjudged(test, "no_limit", "the mask sets no limit") };
    if !acquisition.is_calibrated {
        return Judged::new(test, Status::Doubt(acquisition.blind.unwrap_or(Doubt::Uncalibrated)));
    }
    let tolerated = limit.max * (1.0 + limit.tolerance.map_or(0.0, |[_, above]| above.share()));
    let status = if acquisition.stated_power.is_some() && acquisition.blind.is_none() {
        test.explain("stated", "as stated, not measured");
        // The mean is the user's word; single bursts may still use the tolerance.
        let stated = acquisition
            .stated_power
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
        match (
            reading.against(|_| limit.max, evidence.setup.settings.guard_band()),
            reading.against(|_| tolerated, evidence.setup.settings.guard_band()),
        ) {
            (Status::Fail, Status::Pass | Status::Glimpse) => Status::Doubt(Doubt::NeedsRating),
            (Status::Fail, with_tolerance) => with_tolerance,
            (status, _) => status,
        }
    };
    Judged::new(test, status)
}

fn around_rating(
    evidence: &Evidence,
    acquisition: &Acquisition,
    reading: Reading,
    mut test: Test,
    rated: Power,
    tolerance: [Fraction; 2],
) -> Judged {
    if !acquisition.is_calibrated {
        return Judged::new(test, Status::Doubt(acquisition.blind.unwrap_or(Doubt::Uncalibrated)));
    }
    let [below, above] = tolerance.map(Fraction::percent);
    let deviation = (reading.level / rated - 1.0) * 100.0;
    let is_nearer_below = deviation < 0.0 && deviation - below < above - deviation;
    test.set_figures(Some(deviation), Some(if is_nearer_below { below } else { above }));
    test.margin = Some(rounded(if is_nearer_below { deviation - below } else { above - deviation }));
    test.time = reading.time();
    test.explain("against_rating", format!("{} against {rated}", reading.level));
    let [least, most] = tolerance.map(|share| rated * (1.0 + share.share()));
    let guard = evidence.setup.settings.guard_band();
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
    Judged::new(test, status)
}
