//! Adjacent-channel leakage: the power in a neighbouring channel over the power in the carrier's own.

use super::judged::Judged;
use super::status::Status;
use crate::evidence::{Acquisition, Doubt, Evidence, diagnose};
use crate::mask::placement::{AdjacentChannel, adjacent_channels};
use crate::result::plot::{LimitCurve, Point};
use crate::result::{Test, TestKind};
use crate::units::{Band, Frequency, Power, Ratio};

pub(super) fn judge(evidence: &Evidence) -> Vec<Judged> {
    let judged = |neighbour: AdjacentChannel| {
        let limit = neighbour.limit;
        let mut blank = Test::new(neighbour.id(), TestKind::Aclr, Band::around(neighbour.center, limit.per), "dBc");
        blank.bandwidth = Some(limit.per);
        blank.set_figures(None, Some(limit.max.db()));
        let seeing = evidence
            .acquisitions
            .iter()
            .filter(|acquisition| acquisition.sees(Band::around(neighbour.center, Frequency::ZERO)));
        let judged = Judged::combined(
            seeing.map(|acquisition| in_acquisition(evidence, acquisition, &neighbour, blank.clone())),
            blank.clone(),
        );
        Judged { curve: Some(curve(evidence, &neighbour, &judged)), ..judged }
    };
    adjacent_channels(evidence.setup.rules(), &evidence.carriers).map(judged).collect()
}

fn carrier_power(evidence: &Evidence, acquisition: &Acquisition, neighbour: &AdjacentChannel) -> Option<Power> {
    let own = [neighbour.reference];
    evidence.reference_for(acquisition, &own).map(|source| source.power(own[0])).filter(|&power| power > Power::ZERO)
}

/// The test's ratios, as levels beside the other limits.
fn curve(evidence: &Evidence, neighbour: &AdjacentChannel, judged: &Judged) -> LimitCurve {
    let shown =
        evidence.acquisitions.iter().find(|acquisition| acquisition.is_calibrated).or(evidence.acquisitions.first());
    let carrier = shown.and_then(|acquisition| carrier_power(evidence, acquisition, neighbour));
    let level = |dbc: Option<f64>| Some(carrier? * Ratio::from_db(dbc?));
    let (test, mark) = (&judged.test, judged.status.mark());
    let limit = level(test.limit);
    let worst = level(test.measured).map(|level| Point {
        frequency: neighbour.center,
        level: level.dbm(),
        limit: limit.map(Power::dbm),
        mark,
    });
    let unmeasured = if judged.status == Status::Glimpse { vec![test.range] } else { Vec::new() };
    LimitCurve {
        traces: worst.iter().map(|&point| vec![point]).collect(),
        worst,
        unmeasured,
        ..LimitCurve::of_leakage(neighbour, limit)
    }
}

fn in_acquisition(
    evidence: &Evidence,
    acquisition: &Acquisition,
    neighbour: &AdjacentChannel,
    mut test: Test,
) -> Judged {
    let limit = neighbour.limit;
    let reading = acquisition.read(neighbour.center, limit.per, limit.roll_off);
    let Some(carrier) = carrier_power(evidence, acquisition, neighbour) else {
        let status = if reading.whole {
            Status::Doubt(acquisition.blind.unwrap_or(Doubt::NoReference))
        } else {
            Status::Glimpse
        };
        return Judged::new(test, status);
    };
    let floor = limit.floor.filter(|_| acquisition.is_calibrated).unwrap_or_default();
    let allowed = |drive: Ratio| neighbour.allowed(carrier * drive, acquisition.is_calibrated);
    let status = match reading.against(allowed, evidence.setup.settings.guard_band()) {
        Status::Fail if limit.floor.is_some() && !acquisition.is_calibrated => Status::Doubt(Doubt::Uncalibrated),
        status => status,
    };
    if status != Status::Glimpse {
        let dbc = |power: Power| Ratio::from_linear(power / (carrier * reading.drive())).db();
        test.set_figures(Some(dbc(reading.level)), Some(dbc(allowed(reading.drive()))));
        test.frequency = Some(neighbour.center);
        test.peak = Some(acquisition.peak(&reading, test.range));
        test.time = reading.time();
        if let Some((reason, remark)) =
            diagnose(evidence, acquisition, test.range, &reading).filter(|_| status == Status::Fail)
        {
            test.explain(reason, remark);
        } else if floor >= allowed(reading.drive()) {
            test.explain("floor", format!("held to the floor of {floor}"));
        }
    }
    Judged::new(test, status)
}
