//! Erlang B: the share of calls lost when all channels are busy.

use serde::Serialize;

use super::model::TrafficCase;
use crate::units::{Fraction, Traffic};

#[derive(Serialize)]
pub(crate) struct TrafficOutcome {
    pub name: String,
    pub offered_erlangs: Traffic,
    pub tolerated_loss: Fraction,
    pub channels_needed: u32,
    pub channels_available: Option<u32>,
    /// A bare share, since it may be far too small for a rounded one.
    pub loss_on_available: Option<f64>,
    pub published_channels: Option<u32>,
    pub published_loss: Option<f64>,
}

/// The loss with no channel, with one, and so on. The recursion never overflows, as the factorials would.
fn losses(offered: Traffic) -> impl Iterator<Item = f64> {
    (0..).scan(1.0, move |loss, channels| {
        let carried_over = offered.erlangs * *loss;
        Some(std::mem::replace(loss, carried_over / (f64::from(channels + 1) + carried_over)))
    })
}

pub(super) fn work_out(case: &TrafficCase) -> TrafficOutcome {
    TrafficOutcome {
        name: case.name.clone(),
        offered_erlangs: case.offered,
        tolerated_loss: case.tolerated,
        channels_needed: losses(case.offered).take_while(|&loss| loss > case.tolerated.share()).count() as u32,
        channels_available: case.available,
        loss_on_available: case.available.and_then(|channels| losses(case.offered).nth(channels as usize)),
        published_channels: case.published_channels,
        published_loss: case.published_loss,
    }
}
