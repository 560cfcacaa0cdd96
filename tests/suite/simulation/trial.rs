//! One device on one bench, and the changes to either that must not change the answer.

use std::path::PathBuf;

use rand::{RngExt, SeedableRng};
use specmask::{Check, Frequency, Mask, Settings};

use super::Random;
use super::analyser::Analyser;
use super::device::{Defect, Device, Traffic};
use super::receiver::{Operator, Receiver};
use crate::support::{Bench, Signal, cf32};

#[derive(Clone, Debug)]
pub enum Instrument {
    Radio(Operator, Receiver),
    Analyser(Analyser),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    Whole,
    /// Double precision, or a trace with decimal commas.
    Recoded,
    /// A recording in segments, or a trace in two files that meet in the channel.
    Split,
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub seed: u64,
    pub device: Device,
    pub instruments: Vec<Instrument>,
    pub storage: Storage,
    /// Nothing is wrong with the instrument or its use.
    pub is_sound: bool,
}

/// A file, and the options that the operator gives for it.
type Input = (PathBuf, Vec<(&'static str, String)>);

impl Trial {
    pub fn draw(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let (device, is_sound) = (Device::draw(random), random.random_bool(0.4));
        // No sweep shows what happens once, or between the bursts.
        let can_be_swept = !matches!(device.defect, Defect::RareSpur | Defect::Leakage);
        let instrument = match (can_be_swept && random.random_bool(0.3), is_sound) {
            (true, true) => Instrument::Analyser(Analyser::careful(random)),
            (true, false) => Instrument::Analyser(Analyser::careless(&device, random)),
            (false, true) => Instrument::Radio(Operator::careful(&device, random), Receiver::default()),
            (false, false) => flawed_radio(&device, random),
        };
        Self { seed, device, instruments: vec![instrument], storage: Storage::Whole, is_sound }
    }

    pub fn with_a_worse_device(&self, random: &mut Random) -> Self {
        Self { device: self.device.worse_by(random.random_range(0.5..6.0)), ..self.clone() }
    }

    pub fn with_a_worse_instrument(&self, random: &mut Random) -> Self {
        let worse = match &self.instruments[0] {
            Instrument::Radio(operator, receiver) => Instrument::Radio(operator.clone(), receiver.with_a_flaw(random)),
            Instrument::Analyser(_) => Instrument::Analyser(Analyser::careless(&self.device, random)),
        };
        Self { instruments: vec![worse], is_sound: false, ..self.clone() }
    }

    /// Beside an input that shows the carrier's true level, the operator may forget a pad.
    pub fn with_another_input(&self, random: &mut Random) -> Self {
        let another = if random.random() {
            flawed_radio(&self.device, random)
        } else {
            let mut analyser = Analyser::careless(&self.device, random);
            analyser.pad_is_stated = !self.is_sound || random.random();
            Instrument::Analyser(analyser)
        };
        Self { instruments: vec![self.instruments[0].clone(), another], is_sound: false, ..self.clone() }
    }

    pub fn stored(&self, storage: Storage) -> Self {
        Self { storage, ..self.clone() }
    }

    pub fn check(&self) -> Check {
        let bench = Bench::new();
        let mut settings = Settings::default();
        settings.carriers = vec![Frequency::from_mhz(self.device.system.carrier)];
        let inputs: Vec<Input> = self
            .instruments
            .iter()
            .zip(0..)
            .flat_map(|(instrument, index)| self.measure(instrument, index, &bench))
            .collect();
        for (path, options) in &inputs {
            options.iter().for_each(|(option, value)| settings.set_for(path, option, value).unwrap());
        }
        let paths: Vec<&PathBuf> = inputs.iter().map(|(path, _)| path).collect();
        specmask::check_combined(&paths, &Mask::builtin(self.device.system.mask).unwrap(), &settings).unwrap()
    }

    fn measure(&self, instrument: &Instrument, index: u64, bench: &Bench) -> Vec<Input> {
        let seed = 2 * self.seed + index;
        match instrument {
            Instrument::Radio(operator, receiver) => {
                let signal = operator.tune(&self.device, seed);
                let record = |name: &str, signal: &Signal| {
                    self.record(&receiver.receive(&self.device, signal), &format!("{name}-{index}"), bench)
                };
                // Without gaps, only a recording of the receiver alone tells its floor and its filter from the device's.
                let terminated = (self.device.traffic == Traffic::Continuous && receiver.has_floor_or_filter())
                    .then(|| ("noise-floor", record("floor", &signal.blank().seeded(seed)).display().to_string()));
                vec![(record("device", &signal), terminated.into_iter().collect())]
            }
            Instrument::Analyser(analyser) => {
                let points = analyser.sweep(&self.device, &mut Random::seed_from_u64(seed));
                let duty_cycle = if analyser.gated { 1.0 } else { self.device.duty_cycle() };
                let mut options = vec![("duty-cycle", format!("{}%", 100.0 * duty_cycle))];
                options.extend(analyser.pad_is_stated.then(|| ("offset", format!("{}dB", analyser.pad))));
                let texts = match self.storage {
                    Storage::Whole => vec![analyser.save(&points)],
                    Storage::Recoded => vec![analyser.save(&points).replace('.', ",")],
                    Storage::Split => {
                        let (below, above) = points.split_at(points.len() * 51 / 100);
                        vec![analyser.save(below), analyser.save(above)]
                    }
                };
                let save = |(text, part)| (bench.write(&format!("{index}-{part}.dat"), text), options.clone());
                texts.into_iter().zip(0..).map(save).collect()
            }
        }
    }

    fn record(&self, signal: &Signal, stem: &str, bench: &Bench) -> PathBuf {
        let full_scale = Receiver::full_scale(&self.device);
        let values = signal.values(full_scale);
        let (datatype, bytes) = match self.storage {
            Storage::Recoded => ("cf64_be", values.iter().flat_map(|value| value.to_be_bytes()).collect()),
            _ => ("cf32_le", cf32(&values)),
        };
        let segments = if self.storage == Storage::Split { 3 } else { 1 };
        let segment = |part| serde_json::json!({"core:sample_start": part * signal.samples.len() / segments, "core:frequency": signal.center * 1e6});
        let meta = serde_json::json!({
            "global": {"core:datatype": datatype, "core:sample_rate": signal.rate * 1e6, "specmask:full_scale_dbm": full_scale},
            "captures": (0..segments).map(segment).collect::<Vec<_>>(),
        });
        bench.write(&format!("{stem}.sigmf-data"), bytes);
        bench.write(&format!("{stem}.sigmf-meta"), meta.to_string())
    }
}

fn flawed_radio(device: &Device, random: &mut Random) -> Instrument {
    let operator = if random.random_bool(0.3) { Operator::careless } else { Operator::careful }(device, random);
    let flaws = random.random_range(1..=3);
    Instrument::Radio(operator, (0..flaws).fold(Receiver::default(), |receiver, _| receiver.with_a_flaw(random)))
}
