//! A transmitter with one defect, which is over or under its limit by a known amount.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Random;
use crate::support::{CARRIER, db};

/// The figures of a mask that the defects are set against, from its source. Megahertz, dBm and milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct System {
    pub mask: &'static str,
    pub carrier: f64,
    pub occupied: f64,
    /// How far the limits outside the spurious domain reach from the carrier.
    pub reach: f64,
    pub rate: f64,
    pub power: f64,
    /// The maximum rating, and the most that its tolerance allows.
    pub power_limits: Option<(f64, f64)>,
    /// Offsets at which a whole megahertz has one limit, and that limit.
    pub flat: (f64, f64, f64),
    pub off_power: Option<f64>,
    pub period: f64,
    pub slot: f64,
}

const SYSTEMS: [System; 3] = [
    System {
        mask: "sxgp-5m-mobile",
        carrier: CARRIER,
        occupied: 4.5,
        reach: 12.5,
        rate: 38.4,
        power: 18.0,
        power_limits: Some((20.0, 22.72)),
        flat: (8.0, 11.9, -25.0),
        off_power: Some(-41.0),
        period: 5.0,
        slot: 1.0,
    },
    System {
        mask: "dect-jp",
        carrier: 1897.344,
        occupied: 1.15,
        reach: 4.32,
        rate: 12.8,
        power: 21.0,
        power_limits: Some((23.8, 24.6)),
        flat: (3.2, 3.7, -29.5),
        off_power: Some(-41.0),
        period: 10.0,
        slot: 0.37,
    },
    System {
        mask: "lte-ue-5m",
        carrier: 1950.0,
        occupied: 4.5,
        reach: 12.5,
        rate: 38.4,
        power: 21.0,
        power_limits: None,
        flat: (9.5, 11.4, -25.0),
        off_power: None,
        period: 5.0,
        slot: 1.0,
    },
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Traffic {
    Continuous,
    OneSlot,
    TwoSlots,
    /// One slot at full power, and three weaker ones straight after it.
    PowerControl {
        drop: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Defect {
    /// A line that follows the carrier's level.
    Spur,
    /// A line that never pauses.
    SteadySpur,
    /// A line in one subframe, or one shorter burst, of one period.
    RareSpur,
    /// Noise that follows the carrier's level.
    Regrowth,
    Overpower,
    /// The carrier never quite goes off.
    Leakage,
}

#[derive(Clone, Debug)]
pub struct Device {
    pub system: System,
    pub traffic: Traffic,
    pub defect: Defect,
    /// The defect's offset from the carrier.
    pub offset: f64,
    /// Decibels over the limit. A good device has less than none.
    pub excess: f64,
}

/// A line, if its band is empty, or flat noise.
pub struct Emission {
    pub band: Range<f64>,
    pub dbm: f64,
    /// `(from, to, gain in dB)` within a period, or `None` if it never pauses.
    pub keying: Option<Vec<(f64, f64, f64)>>,
    /// Only in the record's second period.
    pub once: bool,
}

impl Device {
    pub fn draw(random: &mut Random) -> Self {
        let system = *SYSTEMS.choose(random).unwrap();
        let control = Traffic::PowerControl { drop: random.random_range(4.0..18.0) };
        let traffic = match system.mask {
            "dect-jp" => *[Traffic::OneSlot, Traffic::TwoSlots].choose(random).unwrap(),
            _ => *[Traffic::Continuous, Traffic::OneSlot, Traffic::TwoSlots, control].choose(random).unwrap(),
        };
        let mut defects = vec![Defect::Spur, Defect::SteadySpur, Defect::RareSpur, Defect::Regrowth];
        defects.extend(system.power_limits.map(|_| Defect::Overpower));
        defects.extend(system.off_power.filter(|_| traffic != Traffic::Continuous).map(|_| Defect::Leakage));
        let mut sign = || if random.random() { 1.0 } else { -1.0 };
        let (side, way) = (sign(), sign());
        Self {
            system,
            traffic,
            defect: *defects.choose(random).unwrap(),
            offset: side * random.random_range(system.flat.0..system.flat.1),
            excess: way * 1.5 * 8f64.powf(random.random()),
        }
    }

    pub fn is_good(&self) -> bool {
        self.excess < 0.0
    }

    pub fn worse_by(&self, decibels: f64) -> Self {
        Self { excess: self.excess + decibels, ..self.clone() }
    }

    pub fn power(&self) -> f64 {
        match (self.defect, self.system.power_limits) {
            (Defect::Overpower, Some((rating, tolerated))) => {
                self.excess + if self.is_good() { rating } else { tolerated }
            }
            _ => self.system.power,
        }
    }

    /// The mean power over a period, as a share of the strongest slot's.
    pub fn duty_cycle(&self) -> f64 {
        let energy = |slots: Vec<(f64, f64, f64)>| {
            slots.iter().map(|(from, to, gain)| (to - from) * 10f64.powf(gain / 10.0)).sum::<f64>()
        };
        self.slots().map_or(1.0, |slots| energy(slots) / self.system.period)
    }

    fn slots(&self) -> Option<Vec<(f64, f64, f64)>> {
        let slot = self.system.slot;
        match self.traffic {
            Traffic::Continuous => None,
            Traffic::OneSlot => Some(vec![(0.0, slot, 0.0)]),
            Traffic::TwoSlots => Some(vec![(0.0, 2.0 * slot, 0.0)]),
            Traffic::PowerControl { drop } => Some(vec![(0.0, slot, 0.0), (slot, 4.0 * slot, -drop)]),
        }
    }

    pub fn emissions(&self) -> Vec<Emission> {
        let System { carrier, occupied, flat: (_, _, limit), .. } = self.system;
        let around = |at: f64, width: f64| at - width / 2.0..at + width / 2.0;
        let keyed = |band, dbm| Emission { band, dbm, keying: self.slots(), once: false };
        let steady = |band, dbm| Emission { band, dbm, keying: None, once: false };
        let (line, level) = (around(carrier + self.offset, 0.0), limit + self.excess);
        let defect = match self.defect {
            Defect::Spur => Some(keyed(line, level)),
            Defect::SteadySpur => Some(steady(line, level)),
            Defect::RareSpur => {
                let burst = self.slots().map_or(1.0, |slots| slots[0].1);
                Some(Emission { band: line, dbm: level, keying: Some(vec![(0.0, burst.min(1.0), 0.0)]), once: true })
            }
            Defect::Regrowth => Some(keyed(around(line.start, 1.2), level + db(1.2))),
            Defect::Overpower => None,
            Defect::Leakage => {
                self.system.off_power.map(|limit| steady(around(carrier, occupied), limit + self.excess))
            }
        };
        [keyed(around(carrier, occupied), self.power())].into_iter().chain(defect).collect()
    }
}
