//! The carrier's distance from its nominal frequency.

use super::judged::{Judged, for_each_channel};
use super::status::Status;
use crate::evidence::{Acquisition, Evidence};
use crate::result::{Test, TestKind, rounded};

pub(super) fn judge(evidence: &Evidence) -> Vec<Judged> {
    let Some(tolerance) = evidence.setup.rules().frequency_error else { return Vec::new() };
    for_each_channel(evidence, "frequency-error", |id, channel| {
        let limit = channel.center() * tolerance.share();
        let mut blank = Test::new(id, TestKind::FrequencyError, channel, "Hz");
        blank.set_figures(None, Some(limit.hz()));
        let judged = |acquisition: &Acquisition| {
            if !acquisition.resolves_time() || acquisition.blind.is_some() {
                return None;
            }
            let mut test = blank.clone();
            let Some(error) = acquisition.frequency_error(channel) else {
                return Some(Judged::unjudged(test, "unknown_signal", "needs LTE or an unmodulated carrier"));
            };
            test.measured = Some((error.hz() * 10.0).round() / 10.0 + 0.0);
            if !evidence.setup.settings.locked {
                return Some(Judged::unjudged(test, "not_locked", "judged only with --locked"));
            }
            test.margin = test.measured.map(|error| rounded(limit.hz() - error.abs()));
            Some(Judged::new(test, if error.abs() <= limit { Status::Pass } else { Status::Fail }))
        };
        Judged::combined(evidence.seeing(&[channel]).filter_map(judged), blank.clone())
    })
}
