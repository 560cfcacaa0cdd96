//! An analyser's settings, under whichever names its maker gives them.

use std::ops::Range;

use super::vendor::{Vendor, fieldfox_names};
use super::{LevelUnit, Pace, Trace};
use crate::input::Fact;
use crate::input::table::{Block, Cell, Table, simplified};
use crate::settings::Detector;
use crate::units::{Frequency, Quantity, Ratio, Time};

const RBW_KEYS: [&str; 5] = ["rbw", "resolutionbandwidth", "resbw", "resolutionbw", "分解能帯域幅"];
const VBW_KEYS: [&str; 2] = ["vbw", "videobandwidth"];
const DETECTOR_KEYS: [&str; 5] = ["detector", "tracedetector", "detection", "detectortype", "検波"];
const MODE_KEYS: [&str; 4] = ["tracemode", "tracetype", "function", "traceprocessingfunction"];
const UNIT_KEYS: [&str; 8] =
    ["yunit", "yunits", "yaxisunit", "yaxisunits", "dataunit", "amplitudeunit", "unit", "units"];
const OFFSET_KEYS: [&str; 5] = ["leveloffset", "refleveloffset", "refoffset", "referenceleveloffset", "externalgain"];
const SWEEP_TIME_KEYS: [&str; 5] = ["swt", "sweeptime", "sweeptimes", "sweeptimesec", "掃引時間"];
const SWEEP_COUNT_KEYS: [&str; 3] = ["sweepcount", "averagecount", "averageholdnumber"];
const COUNT_KEYS: [&str; 4] = ["values", "numberofpoints", "numpoints", "numberpoints"];
/// A narrower video filter does not settle within the shortest bursts.
const SLOW_VIDEO: Frequency = Frequency::from_hz(30e3);
/// A Gaussian filter's noise bandwidth over its width at 6 dB, which is how EMI receivers state it.
const EMI_NOISE_WIDTH: f64 = 0.7527;

/// The settings that go with one column of one block.
pub(super) struct Header<'a> {
    pub table: &'a Table,
    pub block: &'a Block,
    pub vendor: Vendor,
    /// Which of the block's level columns, and how many there are.
    pub place: (usize, usize),
}

impl Header<'_> {
    /// The nearest above the block: its own lines, then those of the blocks before.
    fn values(&self, keys: &[&str]) -> Option<Vec<String>> {
        let earlier = self.table.blocks.iter().rev().filter(|other| other.preamble.end <= self.block.preamble.end);
        let scopes = self.own_section().into_iter().chain(earlier.map(|block| block.preamble.clone()).take(64));
        scopes
            .into_iter()
            .find_map(|lines| keys.iter().find_map(|key| self.table.find(lines.clone(), key)))
            .map(|(_, values)| values)
    }

    /// Tektronix names each trace after `[Trace]`, and gives its settings under that name further up.
    fn tektronix_title(&self) -> Option<&[String]> {
        let lines = &self.table.lines[self.block.preamble.clone()];
        let opener = lines.iter().rposition(|line| line.cells[0].eq_ignore_ascii_case("[Trace]"))?;
        lines.get(opener + 1).map(|line| &line.cells[..]).filter(|_| self.vendor == Vendor::Tektronix)
    }

    /// Where a maker keeps one trace's settings apart from its data.
    fn own_section(&self) -> Option<Range<usize>> {
        let lines = &self.table.lines;
        let title = match self.vendor {
            Vendor::Anritsu => {
                simplified(&lines[self.block.preamble.clone()].last()?.cells.concat()).replace("data", "setup")
            }
            _ => simplified(&self.tektronix_title()?[0]),
        };
        let start = lines.iter().position(|line| simplified(&line.cells.concat()) == title)?;
        let is_end = |cell: &str| cell.starts_with('[') || simplified(cell) == "setupdone";
        Some(start..(start + 1..lines.len()).find(|&index| is_end(&lines[index].cells[0])).unwrap_or(lines.len()))
    }

    /// With several traces side by side, a key has a value for each.
    pub(super) fn word(&self, keys: &[&str]) -> Option<String> {
        let values = self.values(keys)?;
        values.get(if values.len() == self.place.1 { self.place.0 } else { 0 }).cloned()
    }

    fn simple_word(&self, keys: &[&str]) -> String {
        simplified(&self.word(keys).unwrap_or_default())
    }

    /// The numbers that follow a key, each with its unit.
    fn numbers(&self, keys: &[&str]) -> Vec<(f64, String)> {
        let mut numbers: Vec<(f64, String)> = Vec::new();
        for value in self.values(keys).unwrap_or_default() {
            match (self.table.dialect.read(&value), numbers.last_mut()) {
                (Cell::Number(number, unit), _) => numbers.push((number, unit)),
                (Cell::Unit(unit), Some(last)) => last.1 = unit,
                (Cell::Missing, _) => {}
                _ => break,
            }
        }
        numbers
    }

    pub(super) fn number(&self, keys: &[&str]) -> Option<f64> {
        self.numbers(keys).first().map(|number| number.0)
    }

    /// `None` too where the ranges of a scan have different values.
    pub(super) fn bandwidth(&self, keys: &[&str]) -> Option<Frequency> {
        let in_key = ["hz", "khz", "mhz"].into_iter().find_map(|unit| {
            let keyed: Vec<String> = keys.iter().map(|key| format!("{key}{unit}")).collect();
            Frequency::with_unit(self.number(&keyed.iter().map(String::as_str).collect::<Vec<_>>())?, unit)
        });
        let read = |(number, unit): &(f64, String)| match self.vendor {
            Vendor::Anritsu if unit.is_empty() => Frequency::with_unit(*number, "mhz"),
            // Someone's own note of "RBW, 100" hardly means hertz.
            Vendor::Plain if unit.is_empty() && *number < 1000.0 => None,
            _ => Frequency::with_unit(*number, unit),
        };
        let all: Vec<Frequency> = self.numbers(keys).iter().map(read).collect::<Option<_>>()?;
        all.first().copied().filter(|first| all.iter().all(|other| other == first)).or(in_key)
    }

    fn unit(&self, column: usize) -> Option<LevelUnit> {
        let by_code = || {
            LevelUnit::named("dBm").filter(|_| self.vendor == Vendor::Anritsu && self.number(&["units"]) == Some(0.0))
        };
        (self.block.columns[column].unit.as_deref().and_then(LevelUnit::named))
            .or_else(|| self.tektronix_title()?.iter().skip(1).find_map(|cell| LevelUnit::named(cell)))
            .or_else(|| LevelUnit::in_heading(&self.table.heading(self.block, column)))
            .or_else(|| LevelUnit::named(&self.word(&UNIT_KEYS)?))
            .or_else(|| LevelUnit::in_heading(&self.values(&["tracedata"])?.concat()))
            .or_else(by_code)
    }

    /// Whether a column's own name has this word, such as `min` in `Amplitude Min` or `SA Min Hold`.
    pub(super) fn is_named(&self, column: usize, start: &str) -> bool {
        let name = fieldfox_names(self.table, self.block).and_then(|names| names.get(column).cloned());
        let name = name.unwrap_or_else(|| self.table.heading(self.block, column)).to_lowercase();
        name.split(|c: char| !c.is_alphabetic()).any(|word| word.starts_with(start))
    }

    /// Whether the analyser marks this column as switched off.
    pub(super) fn is_blank(&self, column: usize) -> bool {
        let name = fieldfox_names(self.table, self.block).and_then(|names| names.get(column).cloned());
        let is_all_zero =
            self.vendor != Vendor::Plain && self.block.columns[column].values.iter().all(|&level| level == 0.0);
        is_all_zero || name.is_some_and(|name| simplified(&name).contains("blank"))
    }

    pub(super) fn describe(&self, trace: &mut Trace, column: usize) {
        const ORIGIN: &str = "file header";
        trace.unit = self.unit(column).map(|unit| Fact::new(unit, ORIGIN));
        trace.rbw = self.bandwidth(&RBW_KEYS).map(|rbw| Fact::new(rbw, ORIGIN));
        let is_emi = self.simple_word(&["rbwfilterbw"]) == "6db"
            || self.table.lines.iter().take(2).any(|line| simplified(&line.cells[0]).contains("emi"));
        let stated = self
            .numbers(&["markerpowerenbw"])
            .first()
            .zip(trace.rbw.as_ref())
            .map(|(width, rbw)| width.0 / rbw.value.hz());
        let by_filter = (is_emi && self.vendor != Vendor::Plain).then_some(EMI_NOISE_WIDTH);
        trace.noise_width =
            stated.filter(|width| (0.3..=4.0).contains(width)).or(by_filter).unwrap_or(trace.noise_width);
        self.describe_detector(trace);
        trace.bias.low |= self.is_named(column, "min");
        trace.bias.high |= self.is_named(column, "max");
        trace.pace = self.pace(column);
        let offsets = OFFSET_KEYS
            .iter()
            .filter_map(|key| self.number(&[key]))
            .filter(|offset| *offset != 0.0 && offset.abs() < 300.0);
        trace.offset_may_be_gain = self.number(&["externalgain"]).is_some_and(|gain| gain != 0.0);
        trace.applied_offset = offsets.map(Ratio::from_db).next();
        if self.word(&["rfinput", "inputimpedance", "impedance"]).is_some_and(|ohms| ohms.starts_with("75")) {
            trace.ohms = 75.0;
        }
        if let Some(math) = self.word(&["tracemath"]).filter(|math| !["off", ""].contains(&simplified(math).as_str())) {
            (trace.bias.low, trace.bias.high) = (true, true);
            trace.notice(
                "trace_math",
                format!("Trace math was on ({math}), so these may not be the levels at the input."),
            );
        }
        if let Some(stated) = self.number(&COUNT_KEYS).filter(|&stated| stated > self.block.rows() as f64) {
            trace.notice(
                "truncated",
                format!("The header states {stated} points; the file holds {}.", self.block.rows()),
            );
        }
    }

    fn pace(&self, column: usize) -> Pace {
        let in_unit = |(number, unit): &(f64, String)| Time::with_unit(*number, &unit.replace("sec", "s"));
        let in_milliseconds = self.number(&["sweeptimems"]).and_then(|number| Time::with_unit(number, "ms"));
        Pace {
            sweep_time: self
                .numbers(&SWEEP_TIME_KEYS)
                .first()
                .and_then(in_unit)
                .or(in_milliseconds)
                .filter(|time| *time > Time::ZERO),
            holds_maximum: self.simple_word(&MODE_KEYS).contains("max") || self.is_named(column, "hold"),
            sweeps: self.number(&SWEEP_COUNT_KEYS).filter(|&count| count >= 1.0),
        }
    }

    fn describe_detector(&self, trace: &mut Trace) {
        // An EMC scan lists all its detectors; the description names this trace's.
        let described = self
            .word(&["detection"])
            .or_else(|| self.word(&["tracedescription"]))
            .filter(|_| self.vendor == Vendor::Tektronix);
        let name = described.or_else(|| self.word(&DETECTOR_KEYS)).unwrap_or_default();
        let (word, mode) = (simplified(&name), self.simple_word(&MODE_KEYS));
        let has = |parts: &[&str]| parts.iter().any(|part| word.contains(part));
        let averages_power =
            ["power", "rms"].iter().any(|start| self.simple_word(&["averagetype", "averagemode"]).starts_with(start));
        let is_minimum = has(&["min", "neg"]) || name.contains("-P");
        let kinds = [
            (is_minimum || has(&["quasi", "qp"]), None),
            (
                has(&["rms"]) || (has(&["av"]) && averages_power && self.vendor != Vendor::RohdeSchwarzBench),
                Some(Detector::Rms),
            ),
            (has(&["av"]), Some(Detector::Average)),
            (has(&["peak", "pk", "pos", "normal", "rosenfell"]), Some(Detector::Peak)),
            (has(&["samp"]), Some(Detector::Sample)),
        ];
        let detector = kinds.into_iter().find(|(found, _)| *found).and_then(|(_, detector)| detector);
        trace.detector = detector.map(|detector| Fact::new(detector, format!("file header, {name}")));
        let video_is_off = self.vendor == Vendor::Tektronix
            || (self.vendor == Vendor::KeysightXSeries && detector == Some(Detector::Rms));
        let video = self.bandwidth(&VBW_KEYS).filter(|_| !video_is_off);
        let has_narrow_video = video.zip(trace.rbw.as_ref()).is_some_and(|(video, rbw)| video < rbw.value * 0.7);
        // A frozen trace does not say what its several sweeps were for.
        let is_frozen = mode == "view" && self.number(&SWEEP_COUNT_KEYS).is_some_and(|count| count > 1.0);
        let averages_logarithms = !averages_power && !mode.contains("rms") && (mode.contains("av") || is_frozen);
        trace.bias.high |= mode.contains("max") || is_frozen;
        trace.bias.low = is_minimum || mode.contains("min");
        trace.bias.alternating = has(&["normal", "rosenfell"]);
        trace.bias.smoothed = has_narrow_video || averages_logarithms;
        trace.bias.blurs_bursts =
            averages_logarithms || (has_narrow_video && video.is_some_and(|video| video < SLOW_VIDEO));
    }
}
