//! Adjacent-channel leakage: the power in a neighbouring channel over the power in the carrier's own.

use super::diagnosis::diagnose;
use super::doubt::Doubt;
use super::drawing::{Lane, Point};
use super::finding::Finding;
use super::reading::Status;
use super::result::{Test, TestKind};
use super::scene::Scene;
use super::view::View;
use crate::mask::{Aclr, Rules, Side};
use crate::units::{Band, Frequency, Power, Ratio};

pub(super) struct Neighbour<'a> {
    pub limit: &'a Aclr,
    pub center: Frequency,
    side: Side,
    carrier: Frequency,
}

/// Outward from the outermost carriers.
pub(super) fn neighbours<'a>(rules: &'a Rules, carriers: &[Frequency]) -> impl Iterator<Item = Neighbour<'a>> {
    let outermost = [(Side::Lower, carriers.first().copied()), (Side::Upper, carriers.last().copied())];
    rules.aclr.iter().flat_map(move |limit| {
        outermost.into_iter().filter_map(move |(side, carrier)| {
            carrier.map(|carrier| Neighbour { limit, center: side.step(carrier, limit.offset), side, carrier })
        })
    })
}

impl Neighbour<'_> {
    fn id(&self) -> String {
        format!("{}-{}", self.limit.id, self.side.name())
    }

    /// The floor is absolute, so it helps only a calibrated input.
    pub(super) fn allowed(&self, carrier: Power, calibrated: bool) -> Power {
        (carrier * self.limit.max).max(self.limit.floor.filter(|_| calibrated).unwrap_or_default())
    }

    pub(super) fn lane(&self, limit: Option<Power>) -> Lane {
        let band = Band::around(self.center, self.limit.per);
        Lane {
            test: self.id(),
            label: Some(self.limit.id.to_uppercase()),
            overlay: true,
            per: Some(self.limit.per),
            parts: vec![band],
            limit: limit.iter().map(|limit| vec![(band.low, limit.dbm()), (band.high, limit.dbm())]).collect(),
            traces: Vec::new(),
            worst: None,
            unmeasured: Vec::new(),
        }
    }

    /// All that its filter takes in.
    pub(super) fn reach(&self) -> Band {
        Band::around(self.center, self.limit.per * (1.0 + self.limit.roll_off))
    }
}

pub(super) fn judge(scene: &Scene) -> Vec<(Finding, Lane)> {
    let judged = |neighbour: Neighbour| {
        let limit = neighbour.limit;
        let mut blank = Test::new(neighbour.id(), TestKind::Aclr, Band::around(neighbour.center, limit.per), "dBc");
        blank.bandwidth = Some(limit.per);
        blank.set_figures(None, Some(limit.max.db()));
        let seeing = scene.views.iter().filter(|view| view.sees(Band::around(neighbour.center, Frequency::ZERO)));
        let finding =
            Finding::combined(seeing.map(|view| in_view(scene, view, &neighbour, blank.clone())), blank.clone());
        let lane = drawn(scene, &neighbour, &finding);
        (finding, lane)
    };
    neighbours(scene.job.rules(), &scene.carriers).map(judged).collect()
}

fn carrier_power(scene: &Scene, view: &View, neighbour: &Neighbour) -> Option<Power> {
    let width = neighbour.limit.carrier_per.or(scene.job.rules().channel.bandwidth).unwrap_or(neighbour.limit.per);
    let own = [Band::around(neighbour.carrier, width)];
    scene.carrier_view(view, &own).map(|source| source.power(own[0])).filter(|&power| power > Power::ZERO)
}

/// The test's ratios, as levels beside the other limits.
fn drawn(scene: &Scene, neighbour: &Neighbour, finding: &Finding) -> Lane {
    let shown = scene.views.iter().find(|view| view.calibrated).or(scene.views.first());
    let carrier = shown.and_then(|view| carrier_power(scene, view, neighbour));
    let level = |dbc: Option<f64>| Some(carrier? * Ratio::from_db(dbc?));
    let (test, mark) = (&finding.test, finding.status.mark());
    let limit = level(test.limit);
    let worst = level(test.measured).map(|level| Point {
        frequency: neighbour.center,
        level: level.dbm(),
        limit: limit.map(Power::dbm),
        mark,
    });
    let unmeasured = if finding.status == Status::Glimpse { vec![test.range] } else { Vec::new() };
    Lane { traces: worst.iter().map(|&point| vec![point]).collect(), worst, unmeasured, ..neighbour.lane(limit) }
}

fn in_view(scene: &Scene, view: &View, neighbour: &Neighbour, mut test: Test) -> Finding {
    let limit = neighbour.limit;
    let reading = view.read(neighbour.center, limit.per, limit.roll_off);
    let Some(carrier) = carrier_power(scene, view, neighbour) else {
        let status =
            if reading.whole { Status::Doubt(view.blind.unwrap_or(Doubt::NoReference)) } else { Status::Glimpse };
        return Finding::new(test, status);
    };
    let floor = limit.floor.filter(|_| view.calibrated).unwrap_or_default();
    let allowed = |drive: Ratio| neighbour.allowed(carrier * drive, view.calibrated);
    let status = match reading.against(allowed, scene.guard()) {
        Status::Fail if limit.floor.is_some() && !view.calibrated => Status::Doubt(Doubt::Uncalibrated),
        status => status,
    };
    if status != Status::Glimpse {
        let dbc = |power: Power| Ratio::from_linear(power / (carrier * reading.drive())).db();
        test.set_figures(Some(dbc(reading.level)), Some(dbc(allowed(reading.drive()))));
        test.frequency = Some(neighbour.center);
        test.peak = Some(view.spectrum_behind(&reading).peak(test.range));
        test.time = reading.time();
        if let Some((reason, remark)) = diagnose(scene, view, test.range, &reading).filter(|_| status == Status::Fail) {
            test.explain(reason, remark);
        } else if floor >= allowed(reading.drive()) {
            test.explain("floor", format!("held to the floor of {floor}"));
        }
    }
    Finding::new(test, status)
}
