//! The options that several commands share, resolved once into [`Settings`].

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::settings::{Coverage, Detector, Gate, Hold, Settings};
use crate::units::{Band, Fraction, Frequency, Power, Ratio, Time};

/// One of a fixed set of words, in any letter case.
pub(super) fn word<T: Copy + Send + Sync + 'static>(words: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|(word, _)| *word)).try_map(move |typed| {
        words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&typed)).map(|(_, value)| *value).ok_or("unknown word")
    })
}

#[derive(Args)]
pub(super) struct InputOptions {
    /// Sample type of a raw file: cf32, cf64, cs16, cs8, cu8, or a SigMF datatype
    #[arg(long, value_name = "TYPE", help_heading = "IQ input")]
    format: Option<String>,
    /// Sample rate, such as 30.72M
    #[arg(long, help_heading = "IQ input")]
    rate: Option<Frequency>,
    /// Frequency that the receiver was tuned to, such as 1899.1MHz
    #[arg(long, alias = "centre", value_name = "FREQUENCY", help_heading = "IQ input")]
    center: Option<Frequency>,
    /// Exchange I and Q, which mirrors the spectrum
    #[arg(long, help_heading = "IQ input")]
    swap_iq: bool,
    /// Skip this much of the capture, such as 5ms
    #[arg(long, value_name = "TIME", help_heading = "IQ input")]
    start: Option<Time>,
    /// Read no more than this
    #[arg(long, value_name = "TIME", help_heading = "IQ input")]
    duration: Option<Time>,
    /// Width in which the receiver is flat [default: the file's, else 85 % of the rate]
    #[arg(long, value_name = "WIDTH", help_heading = "IQ input")]
    usable_span: Option<Frequency>,
    /// Channel of a multi-channel file, from 1
    #[arg(long, value_name = "N", help_heading = "IQ input")]
    channel: Option<usize>,
    /// Variable of a MAT file, or recording of an archive
    #[arg(long, value_name = "NAME", help_heading = "IQ input")]
    select: Option<String>,

    /// Resolution bandwidth, such as 100kHz
    #[arg(long, value_name = "WIDTH", help_heading = "Trace input")]
    rbw: Option<Frequency>,
    /// The analyser's detector
    #[arg(long, value_parser = word(Detector::WORDS), ignore_case = true, help_heading = "Trace input")]
    detector: Option<Detector>,
    /// Unit of the levels: dBm, dBuV, dBmV, dBW, W, mW, V, dBm/Hz, or dB for uncalibrated
    #[arg(long, help_heading = "Trace input")]
    unit: Option<String>,
    /// Unit of the frequencies: Hz, kHz, MHz or GHz
    #[arg(long, value_name = "UNIT", help_heading = "Trace input")]
    frequency_unit: Option<String>,
    /// Which trace of the file, from 1
    #[arg(long, value_name = "N", help_heading = "Trace input")]
    trace: Option<usize>,

    /// Power of a complex tone with |x| = 1, such as -10dBm
    #[arg(long, value_name = "POWER", allow_hyphen_values = true, help_heading = "Level")]
    full_scale: Option<Power>,
}

#[derive(Args)]
#[command(next_help_heading = "Level")]
pub(super) struct PathLoss {
    /// Attenuation between device and receiver to add back, such as 30dB
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    offset: Option<Ratio>,
    /// Loss against frequency to add back: .s2p or two columns. Repeatable
    #[arg(long, value_name = "FILE")]
    correction: Vec<PathBuf>,
}

#[derive(Args)]
pub(super) struct TransmitterOptions {
    /// Scale so that the channel power in the burst is this, such as 100mW
    #[arg(long, value_name = "POWER", allow_hyphen_values = true, help_heading = "Level")]
    carrier_power: Option<Power>,
    /// Subtract the receiver's DC offset
    #[arg(long, help_heading = "IQ input")]
    remove_dc: bool,
    /// Share of time that the transmitter is on, for inputs that cannot show it, such as 40%
    #[arg(long, value_name = "SHARE", help_heading = "Trace input")]
    duty_cycle: Option<Fraction>,

    /// Carrier frequency. Repeatable [default: the mask's carrier that holds the most power]
    #[arg(long, value_name = "FREQUENCY", help_heading = "Device")]
    carrier: Vec<Frequency>,
    /// Power that the maker declares, such as 100mW
    #[arg(long, value_name = "POWER", allow_hyphen_values = true, help_heading = "Device")]
    rated_power: Option<Power>,
    /// The receiver's reference is good enough to judge frequency error
    #[arg(long, help_heading = "Device")]
    locked: bool,

    /// Measure within bursts, or over the whole record
    #[arg(long, value_parser = word(Gate::WORDS), ignore_case = true, default_value = "auto", help_heading = "Method")]
    gate: Gate,
    /// How far below the strong bursts a burst may lie [default: 25dB, and clear of the floor]
    #[arg(long, value_name = "DB", allow_hyphen_values = true, help_heading = "Method")]
    gate_threshold: Option<Ratio>,
    /// Leave this much out at both ends of each burst
    #[arg(long, value_name = "TIME", num_args = 0..=1, default_missing_value = "20us", help_heading = "Method")]
    gate_trim: Option<Time>,
    /// Judge the mean over all bursts, or the worst burst
    #[arg(long, value_parser = word(Hold::WORDS), ignore_case = true, default_value = "average", help_heading = "Method")]
    hold: Hold,
    /// Capture or trace of the same receiver with its input terminated
    #[arg(long, value_name = "FILE", help_heading = "Method")]
    noise_floor: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
struct DecisionRule {
    /// What a pass needs seen: part of one limit, all but the spurious domain, or everything
    #[arg(long, value_parser = word(Coverage::WORDS), ignore_case = true, default_value = "near")]
    coverage: Coverage,
    /// A level this close to its limit, on either side, is inconclusive
    #[arg(long, value_name = "DB")]
    uncertainty: Option<Ratio>,
}

/// Everything that says how emissions are read.
#[derive(Args)]
pub(super) struct MeasureOptions {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    transmitter: TransmitterOptions,
    #[command(flatten)]
    loss: PathLoss,
}

/// The same, and how they are judged.
#[derive(Args)]
pub(super) struct CheckOptions {
    #[command(flatten)]
    measure: MeasureOptions,
    #[command(flatten)]
    rule: DecisionRule,
}

/// Everything that says how gain is read and judged.
#[derive(Args)]
pub(super) struct GainOptions {
    /// The pass band, in place of the mask's, such as 2110MHz:2170MHz
    #[arg(long, value_name = "LOW:HIGH")]
    band: Option<Band>,
    #[command(flatten)]
    reading: InputOptions,
    #[command(flatten)]
    loss: PathLoss,
    #[command(flatten)]
    rule: DecisionRule,
}

impl GainOptions {
    pub(super) fn settings(self) -> Settings {
        Settings { band: self.band, ..self.rule.added_to(self.loss.added_to(self.reading.settings())) }
    }
}

impl InputOptions {
    pub(super) fn settings(self) -> Settings {
        Settings {
            format: self.format,
            rate: self.rate,
            center: self.center,
            swap_iq: self.swap_iq,
            start: self.start,
            duration: self.duration,
            usable_span: self.usable_span,
            channel: self.channel,
            select: self.select,
            rbw: self.rbw,
            detector: self.detector,
            unit: self.unit,
            frequency_unit: self.frequency_unit,
            trace: self.trace,
            full_scale: self.full_scale,
            ..Settings::default()
        }
    }
}

impl PathLoss {
    pub(super) fn added_to(self, settings: Settings) -> Settings {
        Settings { offset: self.offset, corrections: self.correction, ..settings }
    }
}

impl DecisionRule {
    pub(super) fn added_to(self, settings: Settings) -> Settings {
        Settings { coverage: self.coverage, uncertainty: self.uncertainty, ..settings }
    }
}

impl CheckOptions {
    pub(super) fn settings(self) -> Settings {
        self.rule.added_to(self.measure.settings())
    }
}

impl MeasureOptions {
    pub(super) fn settings(self) -> Settings {
        let own = self.transmitter;
        // "25 dB down" and "-25 dB" are the same wish.
        let depth = |ratio: Ratio| Ratio::from_db(ratio.db().abs());
        Settings {
            carrier_power: own.carrier_power,
            remove_dc: own.remove_dc,
            duty_cycle: own.duty_cycle,
            carriers: own.carrier,
            rated_power: own.rated_power,
            locked: own.locked,
            gate: own.gate,
            gate_threshold: own.gate_threshold.map(depth),
            gate_trim: own.gate_trim,
            hold: own.hold,
            noise_floor: own.noise_floor,
            ..self.loss.added_to(self.input.settings())
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(super) struct Threads {
    /// How many threads to use. The results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

impl Threads {
    pub(super) fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> anyhow::Result<T> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build()?.install(work))
    }
}
