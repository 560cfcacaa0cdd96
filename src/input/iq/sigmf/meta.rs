//! SigMF metadata, and how its captures divide the data.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::input::Fact;
use crate::input::iq::capture::Capture;
use crate::input::iq::segment::Segment;
use crate::input::iq::{Encoding, Extent, Store};
use crate::units::{Frequency, Power};

const ORIGIN: &str = "SigMF metadata";
const MOST_CHANNELS: u64 = 1024;
const MOST_TUNINGS: usize = 1024;

#[derive(Deserialize)]
pub(super) struct Meta {
    #[serde(skip)]
    path: PathBuf,
    global: Global,
    #[serde(default)]
    captures: Vec<Part>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    sample_rate: Option<f64>,
    #[serde(rename = "core:num_channels")]
    channels: Option<Count>,
    #[serde(rename = "core:dataset")]
    dataset: Option<String>,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: Count,
    #[serde(rename = "core:offset", default)]
    offset: Count,
    #[serde(rename = "core:metadata_only", default)]
    metadata_only: bool,
    #[serde(rename = "specmask:full_scale_dbm")]
    full_scale_dbm: Option<f64>,
}

/// What SigMF calls a capture: it lasts until the next, and inherits nothing from the one before.
#[derive(Clone, Default, Deserialize)]
struct Part {
    #[serde(rename = "core:sample_start", default)]
    start: Count,
    #[serde(rename = "core:frequency")]
    frequency: Option<f64>,
    #[serde(rename = "core:global_index")]
    global_index: Option<Count>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: Count,
    #[serde(rename = "core:datetime")]
    datetime: Option<String>,
}

/// A whole number, which MATLAB and JavaScript write as `1.0` or `1e6`.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "serde_json::Number")]
struct Count(u64);

impl TryFrom<serde_json::Number> for Count {
    type Error = String;

    fn try_from(number: serde_json::Number) -> Result<Self, String> {
        let whole = number.as_f64().filter(|value| value.fract() == 0.0 && (0.0..9e18).contains(value));
        number.as_u64().or(whole.map(|value| value as u64)).map(Self).ok_or(format!("{number} is not a count"))
    }
}

impl Part {
    /// Whether the samples run on from the part before. A fresh time stamp alone marks a gap.
    fn continues(&self, before: &Self) -> bool {
        let expected = before.global_index.unwrap_or(before.start).0.saturating_add(self.start.0 - before.start.0);
        self.frequency == before.frequency
            && self.global_index.map_or(self.datetime.is_none(), |index| index.0 == expected)
    }
}

impl Meta {
    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        let meta: Self =
            serde_json::from_str(text).map_err(|fault| Error::content(path, format!("not SigMF metadata: {fault}")))?;
        if meta.global.metadata_only {
            return Err(Error::content(path, "core:metadata_only is set, so there are no samples to read"));
        }
        Ok(Self { path: path.into(), ..meta })
    }

    pub(super) fn dataset(&self) -> Result<Option<&str>> {
        match self.global.dataset.as_deref() {
            Some(name) if name.contains(['/', '\\']) || name.is_empty() => {
                Err(self.wrong("core:dataset must be the bare name of a file in the same folder"))
            }
            name => Ok(name),
        }
    }

    fn wrong(&self, problem: impl std::fmt::Display) -> Error {
        Error::content(&self.path, problem)
    }

    pub(super) fn capture(&self, path: &Path, store: Store<'static>, data: Extent) -> Result<Capture<'static>> {
        let global = &self.global;
        let mut encoding = Encoding::named(&global.datatype).ok_or_else(|| {
            self.wrong(format!(
                "core:datatype \"{}\" is no SigMF datatype, such as cf32_le or ci16_le",
                global.datatype
            ))
        })?;
        encoding.channels = match global.channels.map_or(1, |count| count.0) {
            count @ 1..=MOST_CHANNELS => count as usize,
            count => {
                return Err(self.wrong(format!("core:num_channels is {count}; it must be from 1 to {MOST_CHANNELS}")));
            }
        };
        let mut capture = Capture::new(path, "SigMF", encoding, store, Vec::new());
        capture.rate = global.sample_rate.map(|rate| Fact::new(Frequency::from_hz(rate), ORIGIN));
        capture.full_scale = global.full_scale_dbm.map(|dbm| Fact::new(Power::from_dbm(dbm), ORIGIN));
        let parts = self.parts(&mut capture)?;
        capture.center_origin = parts[0].frequency.map(|_| ORIGIN.into());
        let length = data.length.saturating_sub(global.trailing_bytes.0);
        capture.segments = segments(&parts, encoding.frame_bytes() as u64, Extent { length, ..data });
        capture.clip_to(data.offset.saturating_add(length));
        if capture.centers().len() > MOST_TUNINGS {
            return Err(self.wrong(format!("more than {MOST_TUNINGS} tunings; split the recording")));
        }
        Ok(capture)
    }

    /// The captures in order, the first at sample 0, all with a frequency or none.
    fn parts(&self, capture: &mut Capture) -> Result<Vec<Part>> {
        let mut parts = if self.captures.is_empty() { vec![Part::default()] } else { self.captures.clone() };
        if !parts.is_sorted_by_key(|part| part.start.0) {
            return Err(self.wrong("the captures are not in order of core:sample_start"));
        }
        let offset = self.global.offset.0;
        if offset > 0 {
            // The specification says both that indices include the offset and that they do not.
            let absolute = parts[0].start.0 >= offset;
            parts.iter_mut().for_each(|part| part.start.0 -= if absolute { offset } else { 0 });
            let reading = if absolute { "that offset" } else { "the start of the file" };
            capture.notice(
                "sigmf_offset",
                format!("core:offset is {offset}; core:sample_start was counted from {reading}."),
            );
        }
        if parts[0].start.0 > 0 {
            let message =
                format!("The first {} samples belong to no capture and were read with the first.", parts[0].start.0);
            capture.notice("sigmf_offset", message);
            parts[0].global_index = parts[0].global_index.map(|index| Count(index.0.saturating_sub(parts[0].start.0)));
            parts[0].start.0 = 0;
        }
        let stated = parts.iter().find_map(|part| part.frequency);
        if let Some((frequency, index)) = stated.zip(parts.iter().position(|part| part.frequency.is_none())) {
            if parts.iter().any(|part| part.frequency.is_some_and(|other| other != frequency)) {
                return Err(self.wrong(format!("capture {index} of a retuned recording has no core:frequency; add it")));
            }
            capture
                .notice("assumed_center", format!("Capture {index} states no frequency; that of the others was used."));
            parts.iter_mut().for_each(|part| part.frequency = stated);
        }
        Ok(parts)
    }
}

fn segments(parts: &[Part], frame_bytes: u64, data: Extent) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    let mut headers = 0u64;
    for (index, part) in parts.iter().enumerate() {
        headers = headers.saturating_add(part.header_bytes.0);
        let at = part.start.0.saturating_mul(frame_bytes).saturating_add(headers);
        let length = match parts.get(index + 1) {
            Some(next) => (next.start.0 - part.start.0).saturating_mul(frame_bytes),
            None => data.length.saturating_sub(at),
        };
        let extent = Extent { offset: data.offset.saturating_add(at), length };
        match segments.last_mut() {
            Some(segment) if part.continues(&parts[index - 1]) => segment.extents.push(extent),
            _ => segments.push(Segment {
                center: part.frequency.map(Frequency::from_hz),
                first_sample: part.start.0,
                extents: vec![extent],
            }),
        }
    }
    segments
}
