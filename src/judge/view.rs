//! One look at the device: one tuning of a capture, or one trace.

use super::capture::CaptureView;
use super::doubt::Doubt;
use super::layout::Run;
use super::reading::Reading;
use super::trace::TraceView;
use crate::measure::Spectrum;
use crate::units::{Band, Frequency, Power, Ratio};

pub(super) struct View {
    /// Which input it is from.
    pub input: usize,
    /// Within the bursts, corrections included.
    pub spectrum: Spectrum,
    /// What a ratio of one in `spectrum` stands for; 1 mW if not calibrated.
    pub scale: Power,
    pub calibrated: bool,
    /// By `--carrier-power`, so its channel power is stated and not measured.
    pub is_scaled_to_carrier: bool,
    /// Where it has data, and can fail a device.
    pub seen: Vec<Band>,
    /// Where it can pass one.
    pub covers: Vec<Band>,
    /// Where a carrier at the edge of the sampled span folds back in, beyond the usable span.
    pub aliases: Vec<Band>,
    /// Why it can do neither.
    pub blind: Option<Doubt>,
    /// From a mean over all time to one within the burst; `None` if that needs a duty cycle that is unknown.
    pub raise: Option<f64>,
    pub noise_floor: Option<Box<View>>,
    pub source: Source,
}

pub(super) enum Source {
    Capture(Box<CaptureView>),
    Trace(TraceView),
}

/// Whether one of some ascending, disjoint bands holds all of `band`.
pub(super) fn any_contains(bands: &[Band], band: Band) -> bool {
    let after = bands.partition_point(|candidate| candidate.low <= band.center());
    after > 0 && bands[after - 1].contains(band)
}

impl View {
    pub(super) fn sees(&self, band: Band) -> bool {
        any_contains(&self.seen, band)
    }

    pub(super) fn capture(&self) -> Option<&CaptureView> {
        match &self.source {
            Source::Capture(capture) => Some(capture),
            Source::Trace(_) => None,
        }
    }

    /// The mean power in a band, in the burst as far as that is known.
    pub(super) fn power(&self, band: Band) -> Power {
        self.scale * self.spectrum.power(band) * self.raise.unwrap_or(1.0)
    }

    /// The level to draw at a frequency. A trace is drawn as the analyser showed it.
    pub(super) fn shown_power(&self, center: Frequency, per: Frequency) -> Power {
        match &self.source {
            Source::Capture(_) => self.power(Band::around(center, per)),
            Source::Trace(trace) => self.scale * trace.level_at(center) * self.raise.unwrap_or(1.0),
        }
    }

    /// The narrowest detail that it shows.
    pub(super) fn resolution(&self) -> Frequency {
        match &self.source {
            Source::Capture(capture) => capture.measurement.resolution,
            Source::Trace(trace) => trace.rbw,
        }
    }

    /// The distance between its points.
    pub(super) fn step(&self) -> Frequency {
        if let Source::Trace(trace) = &self.source { trace.step } else { self.resolution() }
    }

    /// That of the gaps for a reading from the gaps.
    pub(super) fn spectrum_behind(&self, reading: &Reading) -> &Spectrum {
        let gaps = self.capture().and_then(CaptureView::gaps).filter(|_| reading.in_gaps);
        gaps.map_or(&self.spectrum, |gaps| &gaps.spectrum)
    }

    /// Readings along a run, ascending, close enough together to miss nothing.
    pub(super) fn sweep(&self, run: &Run) -> Vec<Reading> {
        let mut centers = match &self.source {
            Source::Capture(capture) => capture.centers(run),
            Source::Trace(trace) => trace.centers(run),
        };
        let fitting = self.covers.iter().filter(|cover| cover.fits(run.width));
        let ends = fitting.filter_map(|cover| cover.widened(-run.width / 2.0).touch(run.centers));
        centers.extend(ends.flat_map(|ends| [ends.low, ends.high]));
        centers.sort_by(Frequency::order);
        centers.dedup();
        let is_seen = |&center: &Frequency| {
            self.sees(Band::new(center, center))
                && self.aliases.iter().all(|alias| alias.overlap(Band::around(center, run.width)).is_none())
        };
        centers.into_iter().filter(is_seen).map(|center| self.read(center, run.width, 0.0)).collect()
    }

    /// One window; root-raised-cosine if `roll_off` is above zero.
    pub(super) fn read(&self, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let window = Band::around(center, width);
        let mut reading = match &self.source {
            Source::Capture(capture) => capture.read(self, center, width, roll_off),
            Source::Trace(trace) => trace.read(self, center, width, roll_off),
        };
        reading.whole = any_contains(&self.covers, window.widened(width * (roll_off / 2.0)));
        if self.raise.is_none() {
            reading.cannot_pass(Doubt::NeedsDutyCycle);
        }
        self.blinded(reading)
    }

    pub(super) fn blinded(&self, mut reading: Reading) -> Reading {
        self.blind.into_iter().for_each(|why| reading.blind(why));
        reading
    }

    /// What the receiver alone reads in a window, by the user's `--noise-floor`.
    pub(super) fn stated_floor(&self, window: Band) -> Power {
        self.noise_floor.as_ref().map_or(Power::ZERO, |floor| floor.power(window))
    }

    /// The bands that it covers outside the channels.
    pub(super) fn outside(&self, channels: &[Band]) -> Vec<Band> {
        self.covers.iter().flat_map(|cover| cover.without(channels)).collect()
    }

    pub(super) fn calibrate(&mut self, scale: Power) {
        let change = Ratio::from_linear(scale / self.scale);
        self.noise_floor.iter_mut().for_each(|floor| floor.scale = floor.scale * change);
        (self.scale, self.calibrated) = (scale, true);
    }
}
