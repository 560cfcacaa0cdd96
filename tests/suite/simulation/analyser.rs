//! A swept analyser with a Gaussian filter, and how its operator sets it.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::Gamma;

use super::Random;
use super::device::{Defect, Device, Emission};
use crate::support::{db, export, milliwatts};

const NOISE_BANDWIDTHS: f64 = 1.0645;
const FLOOR_DBM_PER_MHZ: f64 = -65.0;

#[derive(Clone, Debug)]
pub struct Analyser {
    rbw: f64,
    step: f64,
    detector: &'static str,
    /// Milliseconds on each point.
    dwell: f64,
    /// It sees only the strongest slot, and the operator says so.
    pub gated: bool,
    pub pad: f64,
    pub pad_is_stated: bool,
}

impl Analyser {
    pub fn careful(random: &mut Random) -> Self {
        let pad = *[0.0, 10.0, 30.0].choose(random).unwrap();
        Self { rbw: 0.01, step: 0.005, detector: "RMS", dwell: 20.0, gated: true, pad, pad_is_stated: true }
    }

    pub fn careless(device: &Device, random: &mut Random) -> Self {
        let rbw = *[0.01, 0.03, 0.1, 1.0].choose(random).unwrap();
        Self {
            rbw,
            step: rbw * [0.2, 0.5, 1.0, 3.0].choose(random).unwrap(),
            detector: ["RMS", "RMS", "MAXPEAK", "SAMPLE"].choose(random).unwrap(),
            dwell: *[0.3, 2.0, 20.0].choose(random).unwrap(),
            // Nothing in a mean over bursts and gaps tells that a line never pauses.
            gated: random.random() || device.defect == Defect::SteadySpur,
            ..Self::careful(random)
        }
    }

    pub fn sweep(&self, device: &Device, random: &mut Random) -> Vec<(f64, f64)> {
        let (system, emissions) = (device.system, device.emissions());
        let half = (1.2 * system.reach / self.step).ceil() as i32;
        let start: f64 = random.random_range(0.0..system.period);
        let point = |index: i32| {
            let (at, time) =
                (system.carrier + f64::from(index) * self.step, start + f64::from(index + half) * self.dwell);
            let (mut lines, mut noise) = (0.0, milliwatts(FLOOR_DBM_PER_MHZ) * NOISE_BANDWIDTHS * self.rbw);
            for emission in emissions.iter().filter(|emission| !emission.once) {
                let power = self.through_filter(emission, at) * self.keyed_share(emission, time, system.period);
                *(if emission.band.is_empty() { &mut lines } else { &mut noise }) += power;
            }
            (at, db(self.detect(lines, noise, random)) - self.pad)
        };
        (-half..=half).map(point).collect()
    }

    pub fn save(&self, points: &[(f64, f64)]) -> String {
        export(points, self.rbw, self.detector, &format!("SWT;{};s\n", self.dwell * points.len() as f64 / 1e3))
    }

    /// The detector sees the filter pass over its point's whole share of the span, unless it takes one sample.
    fn through_filter(&self, emission: &Emission, at: f64) -> f64 {
        let response = |offset: f64| 0.5f64.powf((2.0 * offset / self.rbw).powi(2));
        let tuned_to = |at: f64| {
            if emission.band.is_empty() {
                return response(at - emission.band.start);
            }
            let slices = (-20..=20).map(|tenth| f64::from(tenth) / 10.0 * self.rbw);
            let seen: f64 = slices.filter(|offset| emission.band.contains(&(at + offset))).map(response).sum();
            seen * self.rbw / 10.0 / (emission.band.end - emission.band.start)
        };
        if at < emission.band.start - 4.0 * self.rbw || at > emission.band.end + 4.0 * self.rbw {
            return 0.0;
        }
        let passed = (-4..=4).map(|ninth| tuned_to(at + f64::from(ninth) / 9.0 * self.step));
        milliwatts(emission.dbm)
            * match self.detector {
                "RMS" => passed.sum::<f64>() / 9.0,
                "MAXPEAK" => passed.fold(0.0, f64::max),
                _ => tuned_to(at),
            }
    }

    fn keyed_share(&self, emission: &Emission, from: f64, period: f64) -> f64 {
        let Some(slots) = emission.keying.as_ref().filter(|_| !self.gated) else { return 1.0 };
        let level = |time: f64| {
            let slot = slots.iter().find(|(from, to, _)| (*from..*to).contains(&(time % period)));
            slot.map_or(0.0, |&(_, _, gain)| milliwatts(gain))
        };
        let moments = (self.dwell * 100.0) as u32;
        let levels = (0..moments).map(|moment| level(from + f64::from(moment) / 100.0));
        match self.detector {
            "RMS" => levels.sum::<f64>() / f64::from(moments),
            "MAXPEAK" => levels.fold(0.0, f64::max),
            _ => level(from),
        }
    }

    fn detect(&self, lines: f64, noise: f64, random: &mut Random) -> f64 {
        let looks = (self.dwell * self.rbw * 1e3).max(1.0);
        match self.detector {
            "RMS" => lines + noise * random.sample(Gamma::new(looks, looks.recip()).unwrap()),
            "MAXPEAK" => {
                let greatest = -(1.0 - random.random::<f64>().powf(looks.recip())).ln();
                (lines.sqrt() + (noise * greatest).sqrt()).powi(2)
            }
            _ => lines + noise * random.sample(Gamma::new(1.0, 1.0).unwrap()),
        }
    }
}
