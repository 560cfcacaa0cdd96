//! What every IQ reader returns: where the samples are, and what is known about them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use num_complex::Complex32;

use super::encoding::{Encoding, Layout};
use super::samples::Samples;
use super::segment::Segment;
use super::store::{Extent, Store};
use crate::error::{Error, Result};
use crate::input::Fact;
use crate::notice::Notice;
use crate::settings::ReadSettings;
use crate::units::{Frequency, Power, Time};

pub(crate) struct Capture<'a> {
    pub path: PathBuf,
    /// Every file that the capture was read from, samples first.
    pub files: Vec<PathBuf>,
    pub format: &'static str,
    pub encoding: Encoding,
    pub store: Store<'a>,
    pub segments: Vec<Segment>,
    pub center_origin: Option<String>,
    pub rate: Option<Fact<Frequency>>,
    /// The power of |x| = 1.
    pub full_scale: Option<Fact<Power>>,
    pub usable_span: Option<Fact<Frequency>>,
    /// What the instrument flagged, if it says that the acquisition is faulty.
    pub overload: Option<String>,
    /// It is the one of several in its file that `--select` could name.
    pub was_selected: bool,
    pub notices: Vec<Notice>,
}

/// Makers differ by 3 dB in what an instrument's volts mean.
#[derive(Clone, Copy)]
pub(crate) enum Volts {
    Peak,
    Rms,
}

impl<'a> Capture<'a> {
    /// One unbroken run of samples, about which nothing is known yet.
    pub(crate) fn new(
        path: &Path,
        format: &'static str,
        encoding: Encoding,
        store: Store<'a>,
        data: Vec<Extent>,
    ) -> Self {
        Self {
            path: path.into(),
            files: if matches!(store, Store::Stdin) { Vec::new() } else { vec![path.into()] },
            format,
            encoding,
            store,
            segments: vec![Segment { center: None, first_sample: 0, extents: data }],
            center_origin: None,
            rate: None,
            full_scale: None,
            usable_span: None,
            overload: None,
            was_selected: false,
            notices: Vec::new(),
        }
    }

    pub(crate) fn in_memory(samples: &'a [Complex32]) -> Self {
        let data = vec![Extent { offset: 0, length: size_of_val(samples) as u64 }];
        let store = Store::Memory(bytemuck::cast_slice(samples).into());
        let capture = Self::new(Path::new("(memory)"), "samples in memory", Encoding::native(), store, data);
        Self { files: Vec::new(), ..capture }
    }

    /// Samples that a reader has had to convert: I and Q in turn, or real values.
    pub(crate) fn of_values(
        path: &Path,
        format: &'static str,
        values: Vec<f32>,
        is_real: bool,
        channels: usize,
    ) -> Self {
        let layout = if is_real { Layout::Real } else { Layout::Complex };
        let encoding = Encoding { layout, channels, ..Encoding::native() };
        let data = vec![Extent { offset: 0, length: 4 * values.len() as u64 }];
        Self::new(path, format, encoding, Store::Memory(values.into()), data)
    }

    /// For samples in volts: |x| = 1 is then one volt.
    pub(crate) fn set_volts(&mut self, volts: Volts, ohms: f64) {
        let (name, watts) = match volts {
            Volts::Peak => ("peak", 0.5 / ohms),
            Volts::Rms => ("RMS", 1.0 / ohms),
        };
        let origin = format!("{}, taken as {name} volts into {ohms} Ω", self.format);
        self.full_scale = Some(Fact::new(Power::from_milliwatts(watts * 1e3), origin));
    }

    /// All that the file holds is read, whatever count its header states.
    pub(crate) fn expect_samples(&mut self, stated: Option<f64>) {
        let (Some(stated), Some(found)) = (stated, self.sample_count()) else { return };
        if stated != found as f64 && !self.notices.iter().any(|notice| notice.code == "truncated") {
            let code = if stated > found as f64 { "truncated" } else { "sample_count" };
            self.notice(
                code,
                format!("The header states {stated:.0} samples; the file holds {found}, and those were read."),
            );
        }
    }

    pub(crate) fn notice(&mut self, code: &'static str, message: impl Into<String>) {
        self.notices.push(Notice::new(code, message));
    }

    pub(crate) fn set_center(&mut self, center: Frequency, origin: &str) {
        self.segments.iter_mut().for_each(|segment| segment.center = Some(center));
        self.center_origin = Some(origin.into());
    }

    /// The distinct tunings, in the order first met.
    pub(crate) fn centers(&self) -> Vec<Option<Frequency>> {
        let mut seen = std::collections::HashSet::new();
        let centers = self.segments.iter().map(|segment| segment.center);
        centers.filter(|center| seen.insert(center.map(|center| center.hz().to_bits()))).collect()
    }

    pub(crate) fn is_real(&self) -> bool {
        self.encoding.layout == Layout::Real
    }

    pub(crate) fn can_be_read_again(&self) -> bool {
        !matches!(self.store, Store::Stdin)
    }

    /// `None` for a pipe.
    pub(crate) fn sample_count(&self) -> Option<u64> {
        let bytes: u64 = self.segments.iter().map(Segment::bytes).sum();
        self.can_be_read_again().then(|| bytes / self.encoding.frame_bytes() as u64)
    }

    pub(crate) fn required_rate(&self) -> Result<Frequency> {
        let ask =
            || Error::content(&self.path, "the sample rate is not stated; give it with --rate, such as --rate 30.72M");
        self.rate.as_ref().map(|rate| rate.value).ok_or_else(ask)
    }

    /// The segments that were tuned to `center`, less the `holes`, which are ascending numbers of samples in the file.
    pub(crate) fn segments_at(&self, center: Option<Frequency>, holes: &[Range<u64>]) -> Vec<Segment> {
        let tuned = self.segments.iter().filter(|segment| segment.center == center);
        tuned.flat_map(|segment| segment.without(holes, self.encoding.frame_bytes() as u64)).collect()
    }

    pub(crate) fn samples(&self, segments: Vec<Segment>) -> Result<Samples<'_>> {
        Samples::open(self.files.first().unwrap_or(&self.path), &self.store, self.encoding, segments)
    }

    /// Lays the user's options over what the file says, and checks the result.
    pub(crate) fn settle(mut self, settings: &ReadSettings) -> Result<Self> {
        self.choose_channel(settings.channel)?;
        self.encoding.swap_iq ^= settings.swap_iq;
        Fact::overrule(&mut self.rate, settings.rate, "--rate", &mut self.notices);
        Fact::overrule(&mut self.full_scale, settings.full_scale, "--full-scale", &mut self.notices);
        Fact::overrule(&mut self.usable_span, settings.usable_span, "--usable-span", &mut self.notices);
        if let Some(center) = settings.center {
            let [stated] = self.centers()[..] else {
                return Err(Error::content(&self.path, "the recording is retuned, so one --center cannot describe it"));
            };
            let mut fact = stated.zip(self.center_origin.take()).map(|(value, origin)| Fact { value, origin });
            Fact::overrule(&mut fact, Some(center), "--center", &mut self.notices);
            self.set_center(center, "--center");
        }
        self.refuse_the_absurd()?;
        self.drop_cut_sample();
        if self.is_real() {
            self.notice("real_signal", "The file holds one real signal, not I and Q, so its spectrum is one-sided.");
        }
        if settings.start.is_some() || settings.duration.is_some() {
            self.narrow(settings.start.unwrap_or_default(), settings.duration)?;
        }
        self.segments.retain(|segment| segment.bytes() > 0);
        if self.segments.is_empty() {
            return Err(Error::content(&self.path, "holds no samples; was the recording started?"));
        }
        Ok(self)
    }

    fn choose_channel(&mut self, chosen: Option<usize>) -> Result<()> {
        let channels = self.encoding.channels;
        match chosen {
            Some(channel) if channel > channels => {
                return Err(Error::content(
                    &self.path,
                    format!("--channel {channel} does not exist; it has {channels}"),
                ));
            }
            Some(channel) => self.encoding.channel = channel - 1,
            None if channels > 1 => {
                self.notice("channels", format!("Only channel 1 of {channels} was read; --channel picks another."));
            }
            None => {}
        }
        Ok(())
    }

    fn refuse_the_absurd(&self) -> Result<()> {
        let refuse = |what: String| Err(Error::content(&self.path, format!("{what} cannot be right")));
        if let Some(rate) = self.rate.as_ref().filter(|rate| !(1.0..=1e12).contains(&rate.value.hz())) {
            return Err(Error::content(
                &self.path,
                format!("a sample rate of {} ({}) cannot be right; give --rate", rate.value.as_rate(), rate.origin),
            ));
        }
        if let Some(center) = self.segments.iter().filter_map(|s| s.center).find(|c| !(0.0..=1e13).contains(&c.hz())) {
            return refuse(format!("a centre frequency of {center}"));
        }
        if let Some(span) = self.usable_span.as_ref().filter(|span| !(1e-3..=1e13).contains(&span.value.hz())) {
            return refuse(format!("a usable span of {} ({})", span.value, span.origin));
        }
        if let Some(level) =
            self.full_scale.as_ref().filter(|level| !(1e-20..=1e20).contains(&level.value.milliwatts()))
        {
            return refuse(format!("a full scale of {} ({})", level.value, level.origin));
        }
        if !(1e-30..=1e30).contains(&self.encoding.scale.abs()) {
            return refuse(format!("a scale factor of {:e}", self.encoding.scale));
        }
        Ok(())
    }

    fn drop_cut_sample(&mut self) {
        let frame = self.encoding.frame_bytes() as u64;
        let mut dropped = 0;
        for segment in &mut self.segments {
            let (bytes, spare) = (segment.bytes(), segment.bytes() % frame);
            segment.narrow(0, bytes - spare);
            dropped += spare;
        }
        if dropped > 0 && self.can_be_read_again() && !self.notices.iter().any(|notice| notice.code == "truncated") {
            let message =
                format!("The file ends {dropped} bytes into a sample: it was cut short, or has another sample type.");
            self.notice("truncated", message);
        }
    }

    fn narrow(&mut self, start: Time, duration: Option<Time>) -> Result<()> {
        let (rate, frame) = (self.required_rate()?, self.encoding.frame_bytes() as u64);
        let count = |time: Time| time.samples(rate).round() as u64;
        let (first, wanted) = (count(start), duration.map_or(u64::MAX, count));
        if let Some(length) = self.sample_count().filter(|&length| length > 0) {
            let lasts = Time::of_samples(length as f64, rate);
            if first >= length {
                return Err(Error::content(&self.path, format!("--start {start} is past the end; it lasts {lasts}")));
            } else if duration.is_some() && first.saturating_add(wanted) > length {
                self.notice("short_capture", format!("--duration runs past the end; the capture lasts {lasts}."));
            }
        }
        for segment in &mut self.segments {
            let skip = first.saturating_sub(segment.first_sample);
            segment.first_sample += skip;
            let keep = first.saturating_add(wanted).saturating_sub(segment.first_sample);
            segment.narrow(skip.saturating_mul(frame), keep.saturating_mul(frame));
        }
        Ok(())
    }

    /// Cuts the extents back to what a store of `size` bytes really holds.
    pub(crate) fn clip_to(&mut self, size: u64) {
        let mut missing = 0u64;
        for extent in self.segments.iter_mut().flat_map(|segment| &mut segment.extents) {
            let length = extent.length.min(size.saturating_sub(extent.offset));
            missing = missing.saturating_add(extent.length - length);
            *extent = Extent { offset: extent.offset.min(size), length };
        }
        if missing > 0 {
            self.notice(
                "truncated",
                format!("The file is {missing} bytes shorter than it says; what is there was read."),
            );
        }
    }
}
