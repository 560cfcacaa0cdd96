//! The plain values that every report is a function of. They serialise to the documented JSON.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::doubt::Doubt;
use super::drawing::Drawing;
use super::export::Export;
use crate::digest;
use crate::error::Error;
use crate::mask::Mask;
use crate::notice::Notice;
use crate::settings::{Coverage, Detector, Gate, Hold, Settings};
use crate::units::{Band, Fraction, Frequency, Power, Ratio, Time};

/// The outcome of a check, or of several. Ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Everything that had to be seen was seen, and is within its limit.
    Pass,
    /// The data cannot decide.
    Inconclusive,
    /// A limit is exceeded.
    Fail,
    /// The check could not run.
    Error,
}

/// The outcome of one limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TestVerdict {
    /// Fully seen and within the limit.
    Pass,
    /// Over the limit.
    Fail,
    /// The data cannot decide.
    Inconclusive,
    /// Within the limit where it was seen.
    Partial,
    /// Not seen, or reported without being judged.
    NotMeasured,
}

/// What a test measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TestKind {
    /// Power in a window that slides across a range.
    Emission,
    /// Channel power within the burst.
    Power,
    /// Channel power against the rated power.
    PowerTolerance,
    /// Channel power between bursts.
    OffPower,
    /// Occupied bandwidth.
    Bandwidth,
    /// The carrier's distance from its nominal frequency.
    FrequencyError,
    /// Adjacent-channel leakage.
    Aclr,
    /// A repeater's gain outside its band.
    Gain,
    /// Whether the carrier is one that the mask allows.
    ChannelPlan,
}

impl TestKind {
    /// Whether it is about frequencies outside the channel, which an input may or may not cover.
    pub(crate) fn has_a_range(self) -> bool {
        matches!(self, Self::Emission | Self::Aclr | Self::Gain)
    }
}

/// One limit and how the device stands against it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Test {
    /// The limit's id in the mask, with `-lower` or `-upper` where it has two sides.
    pub id: String,
    /// What is measured.
    pub kind: TestKind,
    /// The limit's own range, measured or not.
    #[serde(rename = "range_hz")]
    pub range: Band,
    /// The measurement bandwidth.
    #[serde(rename = "bandwidth_hz")]
    pub bandwidth: Option<Frequency>,
    /// The outcome.
    pub verdict: TestVerdict,
    /// In `unit`, at the point with the least margin.
    pub measured: Option<f64>,
    /// In `unit`, at the same point.
    pub limit: Option<f64>,
    /// `dBm`, `dBc`, `dB`, `Hz` or `%`.
    pub unit: &'static str,
    /// The distance to the limit, in dB for levels. Positive is good.
    pub margin: Option<f64>,
    /// The centre of the window with the least margin.
    #[serde(rename = "frequency_hz")]
    pub frequency: Option<Frequency>,
    /// The strongest point in that window.
    #[serde(rename = "peak_hz")]
    pub peak: Option<Frequency>,
    /// The middle of the worst burst, where that decided the outcome.
    #[serde(rename = "time_s")]
    pub time: Option<Time>,
    /// How much of the range was seen.
    pub coverage: Fraction,
    #[serde(rename = "relative_dbc")]
    pub(crate) relative: Option<Ratio>,
    pub(crate) spurious: bool,
    /// The most that the true level can be, for an input that may read low.
    #[serde(skip)]
    pub(crate) at_most: Option<Power>,
    /// A stable name for `remark`.
    pub(crate) reason: Option<&'static str>,
    pub(crate) remark: Option<String>,
}

/// One device against one mask.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The mask's id.
    pub mask: String,
    /// The outcome.
    pub verdict: Verdict,
    /// Why, in a sentence.
    pub summary: String,
    /// The carrier that the limits were placed around; the lowest, if there are several.
    #[serde(rename = "carrier_hz")]
    pub carrier: Option<Frequency>,
    #[serde(rename = "carriers_hz")]
    pub(crate) carriers: Vec<Frequency>,
    #[serde(rename = "channel_power_dbm")]
    pub(crate) channel_power: Option<Power>,
    pub(crate) mask_title: Option<String>,
    pub(crate) mask_source: Option<String>,
    /// Of the mask as `masks export` prints it.
    pub(crate) mask_sha256: String,
    pub(crate) inputs: Vec<InputSummary>,
    pub(crate) settings: Method,
    /// One for each limit and side.
    pub tests: Vec<Test>,
    /// The frequencies at which some emission or gain limit was not seen.
    #[serde(rename = "unmeasured_hz")]
    pub unmeasured: Vec<Band>,
    /// What else the reader should know.
    pub notices: Vec<Notice>,
    #[serde(skip)]
    pub(crate) drawing: Drawing,
    #[serde(skip)]
    pub(crate) spectra: Vec<Export>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct InputSummary {
    pub path: String,
    /// Of the file that holds the samples or the rows.
    pub sha256: Option<String>,
    pub kind: Option<&'static str>,
    pub format: Option<&'static str>,
    pub sample_rate_hz: Option<Frequency>,
    pub center_hz: Option<Frequency>,
    pub samples: Option<u64>,
    pub duty_cycle: Option<Fraction>,
    pub bursts: Option<u64>,
    pub resolution_hz: Option<Frequency>,
    pub points: Option<usize>,
    pub rbw_hz: Option<Frequency>,
    pub detector: Option<Detector>,
    /// Where this input can give a pass.
    pub spans_hz: Vec<Band>,
    /// At the device, offset included.
    pub full_scale_dbm: Option<Power>,
    /// How the level was set, and by whom.
    pub calibration: Option<String>,
    pub rate_origin: Option<String>,
    pub center_origin: Option<String>,
    #[serde(skip)]
    pub files: Vec<PathBuf>,
}

/// The settings that shape a verdict.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Method {
    pub gate: Gate,
    pub gate_threshold_db: Option<Ratio>,
    pub gate_trim_s: Option<Time>,
    pub hold: Hold,
    pub coverage: Coverage,
    pub uncertainty_db: Option<Ratio>,
    pub offset_db: Option<Ratio>,
    pub corrections: Vec<String>,
    pub noise_floor: Option<String>,
    pub rated_power_dbm: Option<Power>,
    pub duty_cycle: Option<Fraction>,
    pub locked: bool,
    pub decision_rule: String,
}

impl Method {
    fn of(settings: &Settings) -> Self {
        let name = |path: &PathBuf| path.display().to_string();
        let decision_rule = match settings.uncertainty {
            Some(band) => format!(
                "Guard band of {band} (ILAC-G8): a level that close to its limit, on either side, is inconclusive."
            ),
            None => {
                "Simple acceptance (ILAC-G8): a level up to its limit passes; measurement uncertainty is not applied."
                    .into()
            }
        };
        Self {
            gate: settings.gate,
            gate_threshold_db: settings.gate_threshold,
            gate_trim_s: settings.gate_trim,
            hold: settings.hold,
            coverage: settings.coverage,
            uncertainty_db: settings.uncertainty,
            offset_db: settings.offset,
            corrections: settings.corrections.iter().map(name).collect(),
            noise_floor: settings.noise_floor.as_ref().map(name),
            rated_power_dbm: settings.rated_power,
            duty_cycle: settings.duty_cycle,
            locked: settings.locked,
            decision_rule,
        }
    }
}

impl Check {
    /// The test with this id.
    pub fn test(&self, id: &str) -> Option<&Test> {
        self.tests.iter().find(|test| test.id == id)
    }

    /// Inconclusive until judged.
    pub(super) fn blank(mask: &Mask, settings: &Settings) -> Self {
        Self {
            mask: mask.id().into(),
            verdict: Verdict::Inconclusive,
            summary: String::new(),
            carrier: None,
            carriers: Vec::new(),
            channel_power: None,
            mask_title: Some(mask.rules.title.clone()),
            mask_source: Some(mask.rules.source.clone()),
            mask_sha256: digest::of_bytes(mask.rules.exported.as_bytes()),
            spectra: Vec::new(),
            inputs: Vec::new(),
            settings: Method::of(settings),
            tests: Vec::new(),
            unmeasured: Vec::new(),
            notices: Vec::new(),
            drawing: Drawing::default(),
        }
    }

    /// Stands in a report for a check that could not run.
    pub(crate) fn failed_to_run(paths: &[PathBuf], mask: &Mask, settings: &Settings, error: &Error) -> Self {
        let input = |path: &PathBuf| InputSummary { path: path.display().to_string(), ..InputSummary::default() };
        Self {
            verdict: Verdict::Error,
            summary: error.to_string(),
            inputs: paths.iter().map(input).collect(),
            notices: vec![Notice::new("error", error.to_string())],
            ..Self::blank(mask, settings)
        }
    }

    /// The test that stands worst against a limit on its level, among those with the verdict that counts.
    pub(crate) fn worst(&self) -> Option<&Test> {
        let counts = |test: &&Test| self.verdict != Verdict::Fail || test.verdict == TestVerdict::Fail;
        let candidates = || self.tests.iter().filter(counts);
        let levels =
            candidates().filter(|test| test.unit.starts_with("dB") && test.verdict != TestVerdict::NotMeasured);
        // A transmitter is meant to run near its power limit, so that margin says little unless it fails.
        let levels = levels.filter(|test| test.kind != TestKind::Power || test.verdict == TestVerdict::Fail);
        let least = levels.filter_map(|test| Some((test.margin?, test))).min_by(|a, b| a.0.total_cmp(&b.0));
        least.map(|(_, test)| test).or_else(|| candidates().find(|test| test.verdict == TestVerdict::Fail))
    }
}

impl fmt::Debug for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Check");
        fields.field("mask", &self.mask).field("verdict", &self.verdict).field("summary", &self.summary);
        fields.field("tests", &self.tests).field("notices", &self.notices).finish_non_exhaustive()
    }
}

impl Test {
    /// Not measured until judged.
    pub(super) fn new(id: impl Into<String>, kind: TestKind, range: Band, unit: &'static str) -> Self {
        Self {
            id: id.into(),
            kind,
            range,
            bandwidth: None,
            verdict: TestVerdict::NotMeasured,
            measured: None,
            limit: None,
            unit,
            margin: None,
            frequency: None,
            peak: None,
            time: None,
            coverage: Fraction::ZERO,
            relative: None,
            spurious: false,
            at_most: None,
            reason: None,
            remark: None,
        }
    }

    /// For an upper limit.
    pub(super) fn set_figures(&mut self, measured: Option<f64>, limit: Option<f64>) {
        self.measured = measured.map(rounded);
        self.limit = limit.map(rounded);
        self.margin = limit.zip(measured).map(|(limit, measured)| rounded(limit - measured));
    }

    pub(super) fn explain_doubt(&mut self, doubt: Doubt) {
        self.explain(doubt.code(), doubt.remark());
        if let Doubt::OneBurst { time, .. } = doubt {
            self.time = Some(time);
        }
    }

    pub(super) fn explain(&mut self, reason: &'static str, remark: impl Into<String>) {
        (self.reason, self.remark) = (Some(reason), Some(remark.into()));
    }
}

/// To four decimals, and never minus zero.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

impl Verdict {
    /// The program's exit status: 0 pass, 1 fail, 2 error, 3 inconclusive.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Fail => 1,
            Self::Error => 2,
            Self::Inconclusive => 3,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Inconclusive => "INCONCLUSIVE",
            Self::Error => "ERROR",
        })
    }
}

impl fmt::Display for TestVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "FAIL",
            Self::Inconclusive => "inconclusive",
            Self::Partial => "partial",
            Self::NotMeasured => "not measured",
        })
    }
}
