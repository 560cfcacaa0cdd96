//! Gain against frequency from any of its sources, and where it is known.

mod captures;

use crate::error::{Error, Result};
use crate::input::trace::Trace;
use crate::input::{Curve, Input, Network};
use crate::judge::doubt::Doubt;
use crate::judge::trace::coverage;
use crate::judge::{Check, InputSummary, inputs};
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::Settings;
use crate::units::{Band, Frequency, Ratio};

/// Between points further apart than this, the higher one counts.
const FINEST_NEEDED: Frequency = Frequency::from_hz(1.000_001e6);

#[expect(clippy::large_enum_variant, reason = "there is one for each check")]
pub(crate) enum Measured {
    /// S21, or a table of gain.
    Gain(Input<'static>),
    Pair {
        input: Input<'static>,
        output: Input<'static>,
    },
}

impl Measured {
    pub(super) fn amplifies_in_reverse(&self, band: Band) -> bool {
        let Self::Gain(Input::Network(network)) = self else { return false };
        network.reverse.points.iter().any(|&(at, gain)| band.holds(at) && gain.db() > super::LEAST_GAIN_DB)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub at: Frequency,
    pub gain: Ratio,
    /// What is left once the output's own noise is taken off.
    pub low: Ratio,
}

#[derive(Default)]
pub(super) struct Response {
    points: Vec<Point>,
    pub spans: Vec<Band>,
    pub blind: Option<Doubt>,
    pub obstacles: Vec<Notice>,
}

impl Response {
    /// Also tells the check about the inputs.
    pub(super) fn of(
        measured: &Measured,
        correction: &Correction,
        settings: &Settings,
        check: &mut Check,
    ) -> Result<Self> {
        let sources = match measured {
            Measured::Gain(only) => vec![only],
            Measured::Pair { input, output } => vec![input, output],
        };
        check.notices.extend(
            sources.iter().flat_map(|source| inputs::named(source, source.notices().to_vec(), sources.len() > 1)),
        );
        let mut offset = correction.offset;
        if let Some(Input::Trace(output)) = sources.last() {
            let notice;
            (offset, notice) = output.offset_to_add(offset);
            check.notices.extend(notice);
        }
        let mut response = match measured {
            Measured::Gain(Input::Network(network)) => Self::of_network(network),
            Measured::Gain(Input::Trace(table)) if table.format == "table" && table.required_unit()?.is_relative() => {
                Self::of_traces(None, table)?
            }
            Measured::Pair { input: Input::Trace(input), output: Input::Trace(output) } => {
                Self::of_traces(Some(input), output)?
            }
            Measured::Pair { input: Input::Iq(input), output: Input::Iq(output) } => {
                captures::response(input, output, settings, &mut check.notices)?
            }
            Measured::Gain(other) => {
                return Err(Error::content(
                    other.path(),
                    "holds levels, not gain; give a .s2p file, or two measurements as --input and --output",
                ));
            }
            Measured::Pair { output, .. } => {
                return Err(Error::content(
                    output.path(),
                    "--input and --output must both be traces or both be captures",
                ));
            }
        };
        for point in &mut response.points {
            let loss = correction.at(point.at) * (offset / correction.offset);
            (point.gain, point.low) = (point.gain * loss, point.low * loss);
        }
        let known: Vec<Band> = response.spans.iter().filter_map(|&span| correction.known(span)).collect();
        check.notices.extend(inputs::correction_range(correction).filter(|_| known != response.spans));
        response.spans = known;
        check.inputs = sources
            .iter()
            .map(|source| InputSummary { spans_hz: response.spans.clone(), ..inputs::summary(source) })
            .collect();
        Ok(response)
    }

    fn of_network(network: &Network) -> Self {
        let points = network.forward.points.iter().map(|&(at, gain)| Point { at, gain, low: gain }).collect();
        Self { points, spans: vec![network.forward.span()], ..Self::default() }
    }

    /// Without an input, the output is the gain itself.
    fn of_traces(input: Option<&Trace>, output: &Trace) -> Result<Self> {
        let (levels, mut spans) = linear(output)?;
        let mut stimulus = None;
        if let Some(input) = input {
            let differ = |what: &str| {
                Error::content(
                    &output.path,
                    format!("its {what} differs from that of {}; measure both alike", input.path.display()),
                )
            };
            let (units, rbw) = ([input.required_unit()?, output.required_unit()?], |trace: &Trace| {
                trace.rbw.as_ref().map(|rbw| rbw.value)
            });
            if rbw(input).zip(rbw(output)).is_some_and(|(a, b)| (a / b - 1.0).abs() > 0.01) {
                return Err(differ("RBW"));
            } else if units[0] != units[1] && !units.iter().all(|unit| unit.is_power()) {
                return Err(differ("unit"));
            }
            let (levels, known) = linear(input)?;
            spans = spans.iter().flat_map(|span| known.iter().filter_map(|other| span.touch(*other))).collect();
            stimulus = Some(levels);
        }
        let gain = |(at, level): (Frequency, Ratio)| {
            let gain = Ratio::from_linear(level / stimulus.as_ref().map_or(Ratio::UNITY, |stimulus| stimulus.at(at)));
            Point { at, gain, low: gain }
        };
        Ok(Self { points: levels.points.into_iter().map(gain).collect(), spans, ..Self::default() })
    }

    /// The measured points in a band, where the gain is known.
    pub(super) fn points(&self, band: Band) -> impl Iterator<Item = Point> {
        self.spans.iter().filter_map(move |span| span.touch(band)).flat_map(|part| {
            let first = self.points.partition_point(|point| point.at < part.low && !part.holds(point.at));
            self.points[first..].iter().copied().take_while(move |point| part.holds(point.at))
        })
    }

    fn around(&self, at: Frequency) -> [Point; 2] {
        let above = self.points.partition_point(|point| point.at < at);
        let pair = [self.points[above.saturating_sub(1)], self.points[above.min(self.points.len() - 1)]];
        pair.into_iter().find(|point| Band::new(at, at).holds(point.at)).map_or(pair, |point| [point; 2])
    }

    pub(super) fn is_coarse_at(&self, at: Frequency) -> bool {
        let [below, above] = self.around(at);
        above.at - below.at > FINEST_NEEDED
    }

    pub(super) fn at(&self, at: Frequency) -> Point {
        let [below, above] = self.around(at);
        let between = |value: fn(Point) -> Ratio| match self.is_coarse_at(at) {
            true => value(below).max(value(above)),
            false => Curve::between((below.at, value(below)), (above.at, value(above)), at),
        };
        Point { at, gain: between(|point| point.gain), low: between(|point| point.low) }
    }
}

/// A trace's measured points, and the stretches between them that have no hole.
fn linear(trace: &Trace) -> Result<(Curve, Vec<Band>)> {
    let unit = trace.required_unit()?;
    let level = |level: f64| Ratio::from_linear(unit.linear(level, trace.ohms, Frequency::from_hz(1.0)).max(1e-30));
    let points = trace.points.iter().filter(|point| !point.1.is_nan()).map(|&(at, value)| (at, level(value))).collect();
    let (buckets, _) = coverage::buckets(&trace.points, FINEST_NEEDED);
    let stretches = buckets.chunk_by(|a, b| a.0 + 1 == b.0 && a.1.adjoins(b.1));
    let spans =
        stretches.map(|stretch| Band::new(trace.points[stretch[0].0].0, trace.points[stretch[stretch.len() - 1].0].0));
    Ok((Curve { points }, spans.collect()))
}
