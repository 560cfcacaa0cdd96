//! The units that analysers give levels in.

use std::fmt;

use crate::units::{Frequency, Ratio, tidy};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelUnit {
    name: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Decibels above this many milliwatts.
    PowerDb(f64),
    /// Decibels above this many volts.
    VoltageDb(f64),
    Power(f64),
    Voltage(f64),
    /// dBm in this many hertz.
    DensityDb(f64),
    /// Decibels above something unknown.
    Relative,
    /// Not a power at the input without antenna or probe data.
    Field,
}

const UNITS: [(&str, Kind); 23] = [
    ("dBm", Kind::PowerDb(1.0)),
    ("dBW", Kind::PowerDb(1e3)),
    ("dBpW", Kind::PowerDb(1e-9)),
    ("dBuV", Kind::VoltageDb(1e-6)),
    ("dBmV", Kind::VoltageDb(1e-3)),
    ("dBV", Kind::VoltageDb(1.0)),
    ("W", Kind::Power(1e3)),
    ("mW", Kind::Power(1.0)),
    ("uW", Kind::Power(1e-3)),
    ("V", Kind::Voltage(1.0)),
    ("mV", Kind::Voltage(1e-3)),
    ("uV", Kind::Voltage(1e-6)),
    ("dBm/Hz", Kind::DensityDb(1.0)),
    ("dBm/kHz", Kind::DensityDb(1e3)),
    ("dBm/MHz", Kind::DensityDb(1e6)),
    ("dB", Kind::Relative),
    ("dBFS", Kind::Relative),
    ("dBc", Kind::Relative),
    ("dBuV/m", Kind::Field),
    ("dBuA/m", Kind::Field),
    ("dBuA", Kind::Field),
    ("dBmV/m", Kind::Field),
    ("V/m", Kind::Field),
];

impl LevelUnit {
    pub(crate) const RELATIVE: Self = Self { name: "dB", kind: Kind::Relative };

    pub(crate) fn named(text: &str) -> Option<Self> {
        let text = tidy(text).to_lowercase().replace("permeter", "/m").replace([' ', '(', ')'], "");
        let text = match text.as_str() {
            "watt" | "watts" => "w",
            "volt" | "volts" => "v",
            text => text,
        };
        UNITS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(name, kind)| Self { name, kind })
    }

    /// The last unit in a heading such as `Level (dBm)`, `Pegel/dBµV` or `power_dbm`.
    pub(crate) fn in_heading(heading: &str) -> Option<Self> {
        let heading = tidy(heading).to_lowercase();
        let mut words = heading.split(|c: char| !c.is_ascii_alphanumeric() && c != '/').rev();
        words.find_map(|word| Self::named(word).or_else(|| Self::named(word.split_once('/')?.1)))
    }

    pub(crate) fn is_relative(self) -> bool {
        self.kind == Kind::Relative
    }

    /// Whether it says what power reaches the connector, whatever the bandwidth.
    pub(crate) fn is_power(self) -> bool {
        !matches!(self.kind, Kind::DensityDb(_) | Kind::Relative | Kind::Field)
    }

    pub(crate) fn is_field(self) -> bool {
        self.kind == Kind::Field
    }

    pub(crate) fn is_linear(self) -> bool {
        matches!(self.kind, Kind::Power(_) | Kind::Voltage(_)) || self.name == "V/m"
    }

    /// A reading in milliwatts, or as a bare ratio where the unit has no absolute meaning.
    pub(crate) fn linear(self, level: f64, ohms: f64, noise_bandwidth: Frequency) -> f64 {
        let ratio = || Ratio::from_db(level).linear();
        match self.kind {
            Kind::PowerDb(milliwatts) => ratio() * milliwatts,
            Kind::VoltageDb(volts) => ratio() * volts * volts / ohms * 1e3,
            Kind::Power(milliwatts) => level * milliwatts,
            Kind::Voltage(volts) => (level * volts).powi(2) / ohms * 1e3,
            Kind::DensityDb(hertz) => ratio() * noise_bandwidth.hz() / hertz,
            Kind::Field if self.is_linear() => level * level,
            Kind::Relative | Kind::Field => ratio(),
        }
    }
}

impl fmt::Display for LevelUnit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name)
    }
}
