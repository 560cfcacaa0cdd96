//! Adjacent-channel leakage: the power in a neighbouring channel over the power in the carrier's own.

use super::diagnosis::diagnose;
use super::doubt::Doubt;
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
    /// All that its filter takes in.
    pub(super) fn reach(&self) -> Band {
        Band::around(self.center, self.limit.per * (1.0 + self.limit.roll_off))
    }
}

pub(super) fn judge(scene: &Scene) -> Vec<Finding> {
    let judged = |neighbour: Neighbour| {
        let (limit, id) = (neighbour.limit, format!("{}-{}", neighbour.limit.id, neighbour.side.name()));
        let mut blank = Test::new(id, TestKind::Aclr, Band::around(neighbour.center, limit.per), "dBc");
        blank.bandwidth = Some(limit.per);
        blank.set_figures(None, Some(limit.max.db()));
        let seeing = scene.views.iter().filter(|view| view.sees(Band::around(neighbour.center, Frequency::ZERO)));
        Finding::combined(seeing.map(|view| in_view(scene, view, &neighbour, blank.clone())), blank.clone())
    };
    neighbours(scene.job.rules(), &scene.carriers).map(judged).collect()
}

fn in_view(scene: &Scene, view: &View, neighbour: &Neighbour, mut test: Test) -> Finding {
    let limit = neighbour.limit;
    let own = [Band::around(
        neighbour.carrier,
        limit.carrier_per.or(scene.job.rules().channel.bandwidth).unwrap_or(limit.per),
    )];
    let reading = view.read(neighbour.center, limit.per, limit.roll_off);
    let Some(carrier) =
        scene.carrier_view(view, &own).map(|source| source.power(own[0])).filter(|&power| power > Power::ZERO)
    else {
        let status =
            if reading.whole { Status::Doubt(view.blind.unwrap_or(Doubt::NoReference)) } else { Status::Glimpse };
        return Finding::new(test, status);
    };
    let floor = limit.floor.filter(|_| view.calibrated).unwrap_or_default();
    let allowed = |drive: Ratio| (carrier * drive * limit.max).max(floor);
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
