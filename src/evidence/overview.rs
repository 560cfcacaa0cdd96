//! The evidence as it is drawn and exported: the whole signal against frequency and against time.

use ndarray::Array1;

use super::acquisition::Acquisition;
use super::device::Evidence;
use crate::result::MeasuredSpectrum;
use crate::result::plot::{LimitCurve, Plot, SpectrumCurve, columns};
use crate::result::timeline::{Envelope, Slice, Spectrogram};
use crate::units::{Band, Frequency, Ratio};

/// A carrier keeps its shape when drawn in this many cells.
const CELLS_IN_A_CHANNEL: f64 = 20.0;
const CELLS_IN_A_SPAN: f64 = 100.0;
/// One of the mask's own bandwidths is worth this much blur.
const MOST_BLUR: f64 = 5.0;

impl Evidence<'_> {
    /// The frequencies of most interest: the channels and the limits tied to them.
    pub(crate) fn focus(&self) -> Band {
        let near = self.limits.iter().filter(|placed| placed.channel.is_some()).map(|placed| placed.range());
        let near = near.chain(self.channels.iter().map(|channel| channel.widened(channel.width())));
        let all = || self.limits.iter().map(|placed| placed.range()).reduce(Band::hull);
        near.reduce(Band::hull).or_else(all).unwrap_or(Band::new(Frequency::ZERO, Frequency::from_hz(1.0)))
    }

    pub(crate) fn plot(&self, limits: Vec<LimitCurve>) -> Plot {
        let shown = || self.acquisitions.iter().filter(|each| each.is_calibrated() == self.is_calibrated());
        let (per, focus, covered) = (self.drawn_bandwidth(), self.focus(), self.sharply_covered());
        let curves = |acquisition: &Acquisition| {
            let spans = match (acquisition.has_sharp_edges(), self.acquisitions.len()) {
                (true, 1) => acquisition.seen.clone(),
                (true, _) => acquisition.covers.clone(),
                (false, _) => acquisition.seen.iter().flat_map(|seen| seen.without(&covered)).collect(),
            };
            spans.into_iter().map(|span| acquisition.curve(span, per, focus)).collect::<Vec<_>>()
        };
        let records = || shown().filter(|each| each.resolves_time());
        let timed = records().find(|each| each.instrument.keying().is_some()).or_else(|| records().next());
        Plot {
            unit: if self.is_calibrated() { "dBm" } else { "dBFS" },
            channels: self.channels.clone(),
            limits,
            spectra: shown().filter(|each| !each.is_joint).flat_map(curves).collect(),
            envelope: timed.and_then(Acquisition::envelope),
            spectrogram: timed.and_then(Acquisition::spectrogram),
        }
    }

    /// The narrowest of the mask's bandwidths, unless that would blur the carrier's shape.
    fn drawn_bandwidth(&self) -> Frequency {
        let focus = self.focus();
        let near = self.limits.iter().filter(|placed| placed.range().overlap(focus).is_some());
        let detail = self.channels.first().map_or(Frequency::INFINITE, |channel| channel.width() / CELLS_IN_A_CHANNEL);
        let round = Frequency::from_hz(10f64.powf(detail.hz().log10().floor()));
        near.map(|placed| placed.limit.per)
            .reduce(Frequency::min)
            .filter(|&per| per <= round * MOST_BLUR)
            .unwrap_or(round)
    }
}

impl Acquisition {
    fn curve(&self, span: Band, per: Frequency, focus: Band) -> SpectrumCurve {
        let per = match self.has_sharp_edges() {
            true => per.min(span.width() / CELLS_IN_A_SPAN).max(self.resolution()),
            false => self.resolution(),
        };
        let scale = self.scale_in_burst();
        let centers: Vec<Frequency> = self.spectrum().bins(span).map(|(bin, _)| bin.center()).collect();
        let level = |&at: &Frequency| (at, scale * self.instrument.shown(at, per));
        let highest = |column: &[Frequency]| column.iter().map(level).max_by(|a, b| a.1.order(&b.1));
        let points = columns(&centers, focus, |&center| center).filter_map(highest);
        SpectrumCurve { per: Some(per), points: points.map(|(center, power)| (center, power.dbm())).collect() }
    }

    fn envelope(&self) -> Option<Envelope> {
        let overview = &self.instrument.measurement()?.overview;
        let scale = self.level.scale * self.correction.at(self.instrument.tuning()?.center);
        let slices = overview.points().map(|point| Slice {
            from: point.from,
            to: point.to,
            mean: scale * point.mean,
            peak: scale * point.peak,
            gated: point.gated,
        });
        Some(Envelope { slices: slices.collect(), threshold: overview.threshold.map(|level| scale * level) })
    }

    fn spectrogram(&self) -> Option<Spectrogram> {
        let held = self.instrument.measurement()?.spectrogram.as_ref()?;
        let levels = held.levels().mapv(|level| (self.level.scale * Ratio::from_linear(level.into())).dbm());
        Some(Spectrogram { columns: held.columns.clone(), start: held.start, row_length: held.row_length, levels })
    }

    pub(crate) fn measured_spectrum(&self) -> MeasuredSpectrum {
        let (spectrum, scale) = (self.spectrum(), self.scale_in_burst());
        let bins: Array1<_> =
            spectrum.bins(spectrum.span()).filter(|(bin, _)| self.sees(Band::at(bin.center()))).collect();
        MeasuredSpectrum {
            input: self.input,
            frequency_hz: bins.map(|(bin, _)| bin.center().hz()),
            level: bins.map(|&(_, power)| (scale * power).dbm()),
            unit: if self.is_calibrated() { "dBm" } else { "dBFS" },
            bin_width_hz: Some(bins.map(|(bin, _)| bin.width().hz())),
            usable: bins.map(|(bin, _)| bin.lies_in(&self.covers)),
        }
    }
}
