//! Where the carrier is and how wide: the channel plan, occupied bandwidth and frequency error.

use super::doubt::Doubt;
use super::finding::Finding;
use super::reading::Status;
use super::result::{Test, TestKind, rounded};
use super::scene::Scene;
use super::view::{View, any_contains};
use crate::measure::frequency_error;
use crate::units::{Band, Frequency, Power};

/// Only for carriers that the user named: one picked from the list could never fail.
pub(super) fn plan(scene: &Scene) -> Vec<Finding> {
    let plan = &scene.job.rules().channel;
    if scene.job.settings.carriers.is_empty() || (plan.carriers.is_empty() && plan.band.is_none()) {
        return Vec::new();
    }
    scene.for_each_channel("channel-plan", |id, channel| {
        let carrier = channel.center();
        let listed = plan.carriers.iter().copied().min_by(|a, b| (*a - carrier).abs().order(&(*b - carrier).abs()));
        let in_band = plan.band.map(|band| band.widened(-channel.width() / 2.0).clamp(carrier));
        let nearest = listed.or(in_band).unwrap_or(carrier);
        let mut test = Test::new(id, TestKind::ChannelPlan, channel, "Hz");
        test.set_figures(Some(carrier.hz()), Some(nearest.hz()));
        test.margin = test.margin.map(|margin| rounded(-margin.abs()));
        let is_allowed = (nearest - carrier).abs().hz() <= 1.0;
        if !is_allowed {
            test.explain("unlisted_carrier", format!("the nearest allowed carrier is {nearest}"));
        }
        Finding::new(test, if is_allowed { Status::Pass } else { Status::Fail })
    })
}

pub(super) fn occupied_bandwidth(scene: &Scene) -> Vec<Finding> {
    let limit = scene.job.rules().occupied_bandwidth;
    scene.for_each_channel("occupied-bandwidth", |id, channel| {
        let mut blank = Test::new(id, TestKind::Bandwidth, channel, "Hz");
        blank.set_figures(None, limit.map(Frequency::hz));
        // Test procedures look at 2 to 3.5 times the limit; a neighbouring carrier ends the span halfway.
        let width = limit.unwrap_or(channel.width());
        let span = scene.carriers.iter().fold(
            Band::around(channel.center(), width.max(channel.width()) * 3.5),
            |span, &other| {
                let halfway = (other + channel.center()) / 2.0;
                match other - channel.center() {
                    distance if distance.hz() > 1.0 => Band::new(span.low, span.high.min(halfway)),
                    distance if distance.hz() < -1.0 => Band::new(span.low.max(halfway), span.high),
                    _ => span,
                }
            },
        );
        let judged = |view: &View| {
            let mut test = blank.clone();
            if view.capture().is_none() && view.resolution().max(view.step()) > width * 0.03 {
                return Finding::unjudged(test, "rbw_too_wide", "needs an RBW under 3 % of the limit");
            }
            let occupied = view.spectrum.occupied(span);
            let is_absent = view.blind == Some(Doubt::NoCarrier) || view.blind == Some(Doubt::TooShort);
            test.set_figures((!is_absent).then(|| occupied.width().hz().round()), limit.map(Frequency::hz));
            let Some(limit) = limit else { return Finding::unjudged(test, "no_limit", "the mask sets no limit") };
            let status = match (view.blind, floor_in(view, span)) {
                (Some(why), _) => Status::Doubt(why),
                // At this share of the power the receiver's floor moves the edges.
                (_, (floor, why)) if occupied.width() > limit && floor > view.power(span) * 0.004 => Status::Doubt(why),
                _ if occupied.width() > limit => Status::Fail,
                _ if any_contains(&view.covers, channel.hull(occupied)) => Status::Pass,
                _ => Status::Glimpse,
            };
            Finding::new(test, status)
        };
        Finding::combined(scene.seeing(&[channel]).map(judged), blank.clone())
    })
}

/// How much of the power in a band may be the receiver's own, and what kind that is.
fn floor_in(view: &View, band: Band) -> (Power, Doubt) {
    let reading = view.read(band.center(), band.width(), 0.0);
    (reading.level - reading.low, reading.if_over)
}

pub(super) fn frequency_error(scene: &Scene) -> Vec<Finding> {
    let Some(tolerance) = scene.job.rules().frequency_error else { return Vec::new() };
    scene.for_each_channel("frequency-error", |id, channel| {
        let limit = channel.center() * tolerance.share();
        let mut blank = Test::new(id, TestKind::FrequencyError, channel, "Hz");
        blank.set_figures(None, Some(limit.hz()));
        let judged = |view: &View| {
            let capture = view.capture().filter(|_| view.blind.is_none())?;
            let mut test = blank.clone();
            let Some(error) = frequency_error::estimate(&capture.measurement.excerpts, capture.tuning, channel) else {
                return Some(Finding::unjudged(test, "unknown_signal", "needs LTE or an unmodulated carrier"));
            };
            test.measured = Some((error.hz() * 10.0).round() / 10.0 + 0.0);
            if !scene.job.settings.locked {
                return Some(Finding::unjudged(test, "not_locked", "judged only with --locked"));
            }
            test.margin = test.measured.map(|error| rounded(limit.hz() - error.abs()));
            Some(Finding::new(test, if error.abs() <= limit { Status::Pass } else { Status::Fail }))
        };
        Finding::combined(scene.seeing(&[channel]).filter_map(judged), blank.clone())
    })
}
