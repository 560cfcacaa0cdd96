//! A software radio, and how its operator tunes and starts it.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Random;
use super::device::{Device, Emission};
use crate::support::{Signal, db};

/// From the carrier's mean power to full scale.
const HEADROOM: f64 = 14.0;
const PERIODS: f64 = 2.4;

#[derive(Clone, Debug)]
pub struct Operator {
    /// The tuned centre, from the carrier.
    pub tuning: f64,
    /// How long after the start of the record the first period begins. A negative time cuts its burst.
    pub delay: f64,
}

impl Operator {
    /// One who leaves every limit near the carrier in the flat part of the span.
    pub fn careful(device: &Device, random: &mut Random) -> Self {
        let room = 0.42 * device.system.rate - device.system.reach;
        let tuning = if random.random() { 0.0 } else { random.random_range(-room..room) };
        Self { tuning, delay: random.random_range(-0.9..0.9) * device.system.slot }
    }

    /// Any tuning that keeps the carrier in view.
    pub fn careless(device: &Device, random: &mut Random) -> Self {
        let mirrors_the_defect = device.offset / 2.0;
        let anywhere = random.random_range(-0.3..0.3) * device.system.rate;
        let tuning = *[mirrors_the_defect, device.offset, anywhere].choose(random).unwrap();
        Self { tuning, ..Self::careful(device, random) }
    }

    /// What reaches the receiver. What lies beyond half its rate does not.
    pub fn tune(&self, device: &Device, seed: u64) -> Signal {
        let system = device.system;
        let count = (PERIODS * system.period * system.rate * 1e3).round() as usize;
        let silence = Signal::silence(system.rate, system.carrier + self.tuning, count);
        let in_view = |emission: &Emission| {
            [emission.band.start, emission.band.end].iter().all(|at| (at - silence.center).abs() < system.rate / 2.0)
        };
        let signal = |(Emission { band, dbm, keying, once }, index): (Emission, u64)| {
            let blank = silence.blank().seeded(2 * seed + index);
            let steady = if band.is_empty() { blank.tone(band.start, dbm) } else { blank.noise(band, dbm) };
            let Some(slots) = keying else { return steady };
            let starts = if once { 1..2 } else { 0..3 }.map(|period| f64::from(period) * system.period + self.delay);
            let bursts = starts.flat_map(|at| slots.iter().map(move |(from, to, gain)| (at + from, at + to, *gain)));
            steady.keyed(&bursts.collect::<Vec<_>>())
        };
        let parts = device.emissions().into_iter().filter(in_view).zip(0..).map(signal);
        parts.fold(silence.blank().seeded(!seed), |sum, part| sum.plus(&part))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    /// Relative to the carrier, as are the image and the floor in each megahertz.
    dc: Option<f64>,
    image: Option<f64>,
    floor: Option<f64>,
    /// The share of the rate that its filter passes.
    filter: Option<f64>,
    bits: Option<i32>,
    dropouts: Vec<(f64, f64)>,
}

impl Receiver {
    pub fn with_a_flaw(&self, random: &mut Random) -> Self {
        let mut worse = self.clone();
        match random.random_range(0..7) {
            0 => worse.dc = Some(random.random_range(-55.0..-20.0)),
            1 => worse.image = Some(random.random_range(-50.0..-31.0)),
            2 => worse.floor = Some(random.random_range(-70.0..-40.0)),
            3 => worse.filter = Some(random.random_range(0.45..0.85)),
            4 => worse.bits = [8, 12].choose(random).copied(),
            5 => worse.dropouts.push((0.0, random.random_range(0.05..1.0))),
            _ => {
                let from = random.random_range(1.0..11.0);
                worse.dropouts.push((from, from + random.random_range(0.02..0.12)));
            }
        }
        worse
    }

    pub fn has_floor_or_filter(&self) -> bool {
        self.floor.or(self.filter).is_some()
    }

    pub fn full_scale(device: &Device) -> f64 {
        device.power() + HEADROOM
    }

    pub fn receive(&self, device: &Device, signal: &Signal) -> Signal {
        let (carrier, full_scale) = (device.power(), Self::full_scale(device));
        let mut floor = carrier + self.floor.unwrap_or(-90.0);
        if let (Some(bits), Some(_)) = (self.bits, self.filter) {
            // A filter shows only in noise that stands above the converter's. Nothing in a capture tells of any other.
            floor = floor.max(full_scale - 6.02 * f64::from(bits) - 1.76 - db(signal.rate) + 8.0);
        }
        let mut signal = signal.clone().thermal_noise(floor);
        if let Some(share) = self.filter {
            let span = share * signal.rate;
            signal = signal.filtered(span);
        }
        if let Some(dbc) = self.image {
            signal = signal.image(dbc);
        }
        if let Some(dbc) = self.dc {
            signal = signal.dc(carrier + dbc);
        }
        if let Some(bits) = self.bits {
            signal = signal.quantised(bits, full_scale);
        }
        self.dropouts.iter().fold(signal, |signal, &(from, to)| signal.dropout(from, to))
    }
}
