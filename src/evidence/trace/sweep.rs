//! Readings from an analyser trace: what each point says, at least and at most, about the power in a window.

use std::ops::Range;

use super::coverage;
use crate::error::{Error, Result};
use crate::evidence::acquisition::Acquisition;
use crate::evidence::doubt::Doubt;
use crate::evidence::instrument::{Calibration, Instrument};
use crate::evidence::reading::Reading;
use crate::evidence::source::Source;
use crate::input::trace::{Bias, Trace};
use crate::mask::placement::Scan;
use crate::measure::Spectrum;
use crate::notice::Notice;
use crate::settings::Detector;
use crate::units::{Band, Frequency, Power, Ratio};

/// Averaging logarithms reads noise 2.51 dB low.
const LOG_AVERAGING: f64 = 1.781;
/// Within this many RBWs of the channel the filter sees the carrier itself.
const SKIRT: f64 = 2.5;

struct Sweep {
    rbw: Frequency,
    /// The usual distance between points.
    step: Frequency,
    channels: Vec<Band>,
    noise_bandwidth: Frequency,
    detector: Option<Detector>,
    bias: Bias,
    points: Vec<Point>,
    spectrum: Spectrum,
}

#[derive(Clone, Copy)]
struct Point {
    at: Frequency,
    /// The stretch of the sweep that it stands for.
    bucket: Band,
    level: Ratio,
}

pub(in crate::evidence) fn acquisition(
    (input, source): (usize, &Source),
    trace: &Trace,
    notices: &mut Vec<Notice>,
) -> Result<Acquisition> {
    let ask = || {
        Error::content(&trace.path, "the resolution bandwidth is not stated; give it with --rbw, such as --rbw 100kHz")
    };
    let (rbw, unit) = (trace.rbw.as_ref().ok_or_else(ask)?.value, trace.required_unit()?);
    if unit.is_field() {
        let problem = format!(
            "levels in {unit} are not a power at the connector; save the trace in dBm, without transducer factors"
        );
        return Err(Error::content(&trace.path, problem));
    }
    let noise_bandwidth = rbw * trace.noise_width;
    let (offset, about_offset) = trace.offset_to_add(source.correction.offset);
    notices.extend(about_offset);
    let linear = |index: usize| {
        let neighbours = if trace.bias.alternating {
            index.saturating_sub(1)..trace.points.len().min(index + 2)
        } else {
            index..index + 1
        };
        let level = trace.points[neighbours].iter().fold(f64::NAN, |highest, point| highest.max(point.1));
        let loss = source.correction.at(trace.points[index].0) * (offset / source.correction.offset);
        loss * unit.linear(level, trace.ohms, noise_bandwidth)
    };
    let (buckets, step) = coverage::buckets(&trace.points, rbw);
    let points: Vec<Point> = buckets
        .into_iter()
        .map(|(index, bucket)| Point { at: trace.points[index].0, bucket, level: linear(index) })
        .collect();
    let covers: Vec<Band> = Band::union(points.iter().map(|point| point.bucket))
        .into_iter()
        .filter_map(|band| {
            source.correction.known(Band::new(band.low.max(Frequency::ZERO), band.high.max(Frequency::ZERO)))
        })
        .collect();
    let scale = source.settings.read.full_scale.filter(|_| unit.is_relative());
    let sweep = Sweep {
        rbw,
        step,
        channels: Vec::new(),
        noise_bandwidth,
        detector: trace.detector.as_ref().map(|detector| detector.value),
        bias: trace.bias,
        spectrum: Sweep::integrable(&points, noise_bandwidth),
        points,
    };
    Ok(Acquisition {
        input,
        instrument: Box::new(sweep),
        level: Calibration::new(scale),
        correction: source.correction.clone(),
        is_calibrated: scale.is_some() || !unit.is_relative(),
        stated_power: None,
        seen: covers.clone(),
        covers,
        aliases: Vec::new(),
        blind: None,
    })
}

impl Sweep {
    /// Each bucket's power is its level times its width over the noise bandwidth.
    fn integrable(points: &[Point], noise_bandwidth: Frequency) -> Spectrum {
        let (mut edges, mut powers) = (vec![points[0].bucket.low], Vec::with_capacity(points.len()));
        for point in points {
            if point.bucket.low > edges[edges.len() - 1] {
                edges.push(point.bucket.low);
                powers.push(0.0);
            }
            edges.push(point.bucket.high);
            powers.push(point.level.linear() * (point.bucket.width() / noise_bandwidth));
        }
        Spectrum::new(edges, powers)
    }

    fn is_integrated(&self, width: Frequency) -> bool {
        self.rbw < width * 0.99
    }

    /// The points whose buckets reach into a band; at least the nearest.
    fn touching(&self, band: Band) -> Range<usize> {
        let first = self.count_near(band.low, |point| point.bucket.high <= band.low).min(self.points.len() - 1);
        first..self.count_near(band.high, |point| point.bucket.low < band.high).max(first + 1)
    }

    /// How many points are `below`. Most sweeps are even, so the search starts where that would put `frequency`.
    fn count_near(&self, frequency: Frequency, below: impl Fn(&Point) -> bool) -> usize {
        let points = &self.points;
        let span = points[0].bucket.hull(points[points.len() - 1].bucket);
        let guess = (((frequency - span.low) / span.width() * points.len() as f64) as usize).min(points.len() - 1);
        let (from, to) = (guess.saturating_sub(4), (guess + 4).min(points.len() - 1));
        if below(&points[from]) && !below(&points[to]) {
            from + points[from..to].partition_point(below)
        } else {
            points.partition_point(below)
        }
    }

    /// A line halfway between two points of a Gaussian filter is 3.01 (step/RBW)² dB down at both.
    fn between_points(&self, spacing: f64) -> f64 {
        if self.shows_bursts() { 1.0 } else { (spacing.min(1.0).powi(2)).exp2() }
    }

    /// The RBW is the window's or wider. Returns the level and its bounds.
    fn direct(&self, window: Band, nearest: Point, spacing: f64) -> (Ratio, Ratio, Ratio) {
        let share = window.width() / self.noise_bandwidth;
        let low = if self.rbw > window.width() * 1.01 { share.min(1.0) } else { 1.0 };
        (nearest.level, nearest.level * low, nearest.level * self.between_points(spacing).max(share))
    }

    /// The RBW is narrower than the window. Returns the level and its bounds.
    fn integrated(&self, window: Band, roll_off: f64, spacing: f64, is_channel: bool) -> (Ratio, Ratio, Ratio) {
        let sum = self.spectrum.filtered_power(window, roll_off);
        // How far the sum over a Gaussian's samples strays from its area: 5.7 % at a step of one RBW.
        let ripple = if spacing > 1.01 { 0.0 } else { 2.0 * (-3.56 / (spacing * spacing)).exp() };
        let mut high = if is_channel { self.spectrum.power(window.widened(self.rbw)) } else { sum } / (1.0 - ripple);
        // A filter nearly as wide as the window spreads part of a line beyond it.
        if self.rbw * 2.5 > window.width() {
            let inside = self.points[self.touching(window)].iter().filter(|point| window.holds(point.at));
            high = inside.fold(high, |high, point| high.max(point.level * self.between_points(spacing)));
        }
        (sum, sum / (1.0 + ripple), high)
    }
}

impl Instrument for Sweep {
    fn resolution(&self) -> Frequency {
        self.rbw
    }

    fn step(&self) -> Frequency {
        self.step
    }

    fn place(&mut self, channels: &[Band], _covers: &[Band]) {
        self.channels = channels.into();
    }

    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    /// A peak detector catches the bursts, given a sweep slow enough.
    fn shows_bursts(&self) -> bool {
        self.detector == Some(Detector::Peak)
    }

    /// As the analyser showed it.
    fn shown(&self, at: Frequency, _per: Frequency) -> Ratio {
        self.points[self.touching(Band::new(at, at)).start].level
    }

    fn centers(&self, scan: &Scan) -> Vec<Frequency> {
        let near = &self.points[self.touching(scan.centers)];
        let mut centers: Vec<Frequency> =
            near.iter().map(|point| point.at).filter(|&at| scan.centers.holds(at)).collect();
        // A narrow line, or a sparse trace, needs every point; a dense one need not slide in tiny steps.
        centers.dedup_by(|next, kept| self.is_integrated(scan.width) && *next - *kept < scan.width / 64.0);
        centers
    }

    fn read(&self, calibration: &Calibration, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let window = Band::around(center, width);
        let nearest = self.points[self.touching(Band::new(center, center)).start];
        let spacing = nearest.bucket.width() / self.rbw;
        let is_sparse = spacing > 1.01;
        let is_channel = self.channels.iter().any(|channel| channel.holds(center));
        let (level, mut low, mut high) = if self.is_integrated(width) {
            self.integrated(window, roll_off, spacing, is_channel)
        } else {
            self.direct(window, nearest, spacing)
        };
        if is_sparse {
            let touched = &self.points[self.touching(window)];
            // A line anywhere in a bucket shows at its point: whole to a peak detector, spread over the bucket to an RMS one.
            let whole = || self.spectrum.power(touched[0].bucket.hull(touched[touched.len() - 1].bucket));
            high = high.max(if self.shows_bursts() {
                touched.iter().take(64).fold(level, |most, point| most.max(point.level))
            } else {
                whole()
            });
        }
        let raise = calibration.raise();
        let reads_low = self.bias.smoothed || matches!(self.detector, None | Some(Detector::Average));
        // Each sample is from a burst or from a gap, so the duty cycle does not raise its lower bound.
        low = low * if self.detector == Some(Detector::Sample) { 1.0 } else { raise };
        let floor = calibration.stated_floor(window) * (raise * 1.26);
        let mut reading = Reading {
            low: (calibration.scale * low - floor).max(Power::ZERO),
            high: calibration.scale * high * (raise * if reads_low { LOG_AVERAGING } else { 1.0 }),
            if_over: if floor > calibration.scale * (level * raise - low) {
                Doubt::NoiseFloor
            } else if self.rbw > width * 1.01 {
                Doubt::WideRbw
            } else {
                Doubt::CoarseSweep
            },
            if_under: if self.detector.is_none() {
                Doubt::UnknownDetector
            } else if reads_low {
                Doubt::ReadsLow
            } else {
                Doubt::CoarseSweep
            },
            ..Reading::exact(center, calibration.scale * level * raise)
        };
        let seen = if self.is_integrated(width) { window } else { Band::new(center, center) };
        if !is_channel
            && self
                .channels
                .iter()
                .any(|channel| channel.widened(self.rbw * SKIRT + nearest.bucket.width() / 2.0).touch(seen).is_some())
        {
            reading.cannot_fail(Doubt::FilterSkirt);
        }
        match self.detector {
            None => reading.cannot_fail(Doubt::UnknownDetector),
            Some(detector) if detector == Detector::Peak || self.bias.high => reading.cannot_fail(Doubt::PeakDetector),
            Some(_) => {}
        }
        if is_sparse && !matches!(self.detector, Some(Detector::Peak | Detector::Rms)) {
            reading.cannot_pass(Doubt::CoarseSweep);
        } else if self.bias.low || (raise > 1.001 && (reads_low || self.detector == Some(Detector::Sample))) {
            reading.cannot_pass(Doubt::ReadsLow);
        }
        reading
    }
}
