//! One transmitter into one victim, term by term.

use serde::Serialize;

use super::model::{Link, Source};
use super::propagation::Geometry;
use crate::units::{Frequency, Length, Power, Ratio};

pub(super) const NEAREST: Length = Length::from_metres(0.01);
pub(super) const FURTHEST: Length = Length::from_metres(1e6);

/// Levels are in one megahertz in band, and whole for blocking. Losses are positive.
#[derive(Clone, Serialize)]
pub(crate) struct Budget {
    pub system: String,
    #[serde(skip)]
    pub name: String,
    pub count: u32,
    pub frequency_hz: Frequency,
    pub level_dbm: Power,
    pub transmit_antenna_db: Ratio,
    pub transmit_feeder_db: Ratio,
    pub receive_antenna_db: Ratio,
    pub receive_feeder_db: Ratio,
    pub wall_db: Ratio,
    pub body_db: Ratio,
    pub pattern_db: Ratio,
    /// These two are `None` where the distance is random.
    pub path_loss_db: Option<Ratio>,
    pub received_dbm: Option<Power>,
}

impl Source {
    pub(super) fn at(&self, distance: Length) -> Geometry {
        Geometry { frequency: self.frequency, distance, high: self.heights[0], low: self.heights[1] }
    }
}

impl Link {
    /// What the victim would receive over a path without loss.
    pub(super) fn before_path_loss(&self, source: &Source) -> Power {
        let (from, to) = (&source.system, &self.victim);
        let losses = from.feeder * to.feeder * from.body * to.body * self.wall * self.pattern;
        source.level * from.antenna * to.antenna / losses.linear()
    }

    pub(super) fn received(&self, source: &Source, distance: Length) -> Power {
        self.before_path_loss(source) / self.model.loss(source.at(distance)).linear()
    }

    pub(super) fn budget(&self, source: &Source, distance: Option<Length>) -> Budget {
        let (from, to) = (&source.system, &self.victim);
        Budget {
            system: from.id.clone(),
            name: from.name.clone(),
            count: source.count,
            frequency_hz: source.frequency,
            level_dbm: source.level,
            transmit_antenna_db: from.antenna,
            transmit_feeder_db: from.feeder,
            receive_antenna_db: to.antenna,
            receive_feeder_db: to.feeder,
            wall_db: self.wall,
            body_db: from.body * to.body,
            pattern_db: self.pattern,
            path_loss_db: distance.map(|distance| self.model.loss(source.at(distance))),
            received_dbm: distance.map(|distance| self.received(source, distance)),
        }
    }

    /// The required improvement with the one transmitter of a fixed path at `distance`.
    pub(super) fn improvement(&self, distance: Length) -> Ratio {
        Ratio::from_linear(self.received(&self.sources[0], distance) / self.allowed)
    }

    /// The distance beyond which no improvement is needed: zero if any will do, `None` if none does.
    pub(super) fn separation(&self) -> Option<Length> {
        let is_enough = |metres: f64| self.improvement(Length::from_metres(metres)) <= Ratio::UNITY;
        let (mut near, mut far) = (NEAREST.metres(), FURTHEST.metres());
        if is_enough(near) || !is_enough(far) {
            return is_enough(far).then(Length::default);
        }
        // Every model's loss grows with distance, so there is one crossing.
        for _ in 0..40 {
            let middle = (near * far).sqrt();
            *(if is_enough(middle) { &mut far } else { &mut near }) = middle;
        }
        Some(Length::from_metres(far))
    }
}

/// Distances from `near` to `far`, each a fixed factor from the last.
pub(super) fn log_steps(near: Length, far: Length, steps: u32) -> Vec<Length> {
    let at = |step| near.metres() * (far.metres() / near.metres()).powf(f64::from(step) / f64::from(steps));
    (0..=steps).map(at).map(Length::from_metres).collect()
}
