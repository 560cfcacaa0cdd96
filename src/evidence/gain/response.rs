//! Gain against frequency, and where it is known.

use ndarray::Array1;

use crate::evidence::doubt::Doubt;
use crate::input::Curve;
use crate::notice::Notice;
use crate::result::plot::{SpectrumCurve, columns};
use crate::result::{InputSummary, MeasuredSpectrum};
use crate::units::{Band, Frequency, Ratio};

/// Between points further apart than this, the higher one counts.
pub(super) const FINEST_NEEDED: Frequency = Frequency::from_hz(1.000_001e6);

#[derive(Clone, Copy)]
pub(crate) struct GainPoint {
    pub at: Frequency,
    pub gain: Ratio,
    /// What is left once the output's own noise is taken off.
    pub low: Ratio,
}

#[derive(Default)]
pub(crate) struct Response {
    pub(super) points: Vec<GainPoint>,
    pub spans: Vec<Band>,
    pub blind: Option<Doubt>,
    pub obstacles: Vec<Notice>,
    pub notices: Vec<Notice>,
    pub inputs: Vec<InputSummary>,
}

impl Response {
    /// The measured points in a band, where the gain is known.
    pub(crate) fn points(&self, band: Band) -> impl Iterator<Item = GainPoint> {
        self.spans.iter().filter_map(move |span| span.touch(band)).flat_map(|part| {
            let first = self.points.partition_point(|point| point.at < part.low && !part.holds(point.at));
            self.points[first..].iter().copied().take_while(move |point| part.holds(point.at))
        })
    }

    /// The gain as it is drawn, finest around the pass band.
    pub(crate) fn curves(&self, band: Band) -> Vec<SpectrumCurve> {
        let curve = |&span: &Band| {
            let points: Vec<_> = self.points(span).collect();
            let highest = columns(&points, band.widened(band.width() * 2.0), |point| point.at)
                .filter_map(|column| column.iter().max_by(|a, b| a.gain.order(&b.gain)));
            SpectrumCurve { per: None, points: highest.map(|point| (point.at, point.gain.db())).collect() }
        };
        self.spans.iter().map(curve).collect()
    }

    pub(crate) fn measured_spectrum(&self) -> MeasuredSpectrum {
        let points: Array1<GainPoint> = self.spans.iter().flat_map(|&span| self.points(span)).collect();
        MeasuredSpectrum {
            input: 0,
            frequency_hz: points.map(|point| point.at.hz()),
            level: points.map(|point| point.gain.db()),
            unit: "dB",
            bin_width_hz: None,
            usable: points.map(|_| true),
        }
    }

    fn around(&self, at: Frequency) -> [GainPoint; 2] {
        let above = self.points.partition_point(|point| point.at < at);
        let pair = [self.points[above.saturating_sub(1)], self.points[above.min(self.points.len() - 1)]];
        pair.into_iter().find(|point| Band::new(at, at).holds(point.at)).map_or(pair, |point| [point; 2])
    }

    pub(crate) fn is_coarse_at(&self, at: Frequency) -> bool {
        let [below, above] = self.around(at);
        above.at - below.at > FINEST_NEEDED
    }

    pub(crate) fn at(&self, at: Frequency) -> GainPoint {
        let [below, above] = self.around(at);
        let between = |value: fn(GainPoint) -> Ratio| match self.is_coarse_at(at) {
            true => value(below).max(value(above)),
            false => Curve::between((below.at, value(below)), (above.at, value(above)), at),
        };
        GainPoint { at, gain: between(|point| point.gain), low: between(|point| point.low) }
    }
}
