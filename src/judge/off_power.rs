//! Leakage in the channel between the bursts.

use super::judged::{Judged, for_each_channel};
use super::status::Status;
use crate::evidence::{Acquisition, Doubt, Evidence};
use crate::result::{Test, TestKind};
use crate::units::Ratio;

pub(super) fn judge(evidence: &Evidence) -> Vec<Judged> {
    let Some(limit) = evidence.setup.rules().off_power else { return Vec::new() };
    for_each_channel(evidence, "off-power", |id, channel| {
        let mut blank = Test { bandwidth: Some(channel.width()), ..Test::new(id, TestKind::OffPower, channel, "dBm") };
        blank.set_figures(None, Some(limit.dbm()));
        let judged = |acquisition: &Acquisition| {
            let Some(reading) = acquisition.read_gaps(channel, limit) else {
                return acquisition
                    .resolves_time()
                    .then(|| Judged::unjudged(blank.clone(), "no_gaps", "no gaps to measure"));
            };
            let mut test = blank.clone();
            test.set_figures(acquisition.is_calibrated.then(|| reading.level.dbm()), Some(limit.dbm()));
            test.relative =
                Some(Ratio::from_linear(reading.level / acquisition.power(channel))).filter(|ratio| ratio.is_finite());
            test.time = reading.time();
            if reading.moment.is_some() && reading.low > limit {
                test.explain("weak_burst", "partly a weak burst? See --gate-threshold");
            }
            let unknown = Status::Doubt(acquisition.blind.unwrap_or(Doubt::Uncalibrated));
            Some(Judged::new(
                test,
                if acquisition.is_calibrated {
                    reading.against(|_| limit, evidence.setup.settings.guard_band())
                } else {
                    unknown
                },
            ))
        };
        Judged::combined(evidence.seeing(&[channel]).filter_map(judged), blank.clone())
    })
}
