//! One test's limit, trace and shading within a frame.

use plotters::style::{Color, RGBColor};

use super::canvas::{Canvas, Xy};
use super::frame::Frame;
use super::markers::Crowd;
use super::theme::{AMBER, INK, OVERLAY, PAPER, RED, RULE, TRACE};
use crate::result::plot::{LimitCurve, Mark, Point};
use crate::units::{Band, Frequency};

pub(super) const FAIL_SHADE: f64 = 0.13;
pub(super) const DOUBT_SHADE: f64 = 0.10;
pub(super) const TRACE_WIDTH: f64 = 2.2;
pub(super) const LIMIT_WIDTH: f64 = 3.2;
/// A limit at one frequency is drawn as a bar this wide.
const SPOT_WIDTH: f64 = 36.0;

/// A curve whose outermost windows are drawn on to the edges that they reach.
pub(super) struct Drawn<'a> {
    pub curve: &'a LimitCurve,
    pub traces: Vec<Vec<Point>>,
}

pub(in crate::report) fn extended_traces(curve: &LimitCurve) -> Vec<Vec<Point>> {
    Drawn::new(curve).traces
}

impl<'a> Drawn<'a> {
    pub(super) fn new(curve: &'a LimitCurve) -> Self {
        let mut traces = curve.traces.clone();
        let reach = curve.per.unwrap_or_default() * 0.51;
        for part in &curve.parts {
            for edge in [part.low, part.high] {
                let ends = traces
                    .iter()
                    .enumerate()
                    .flat_map(|(index, trace)| [(index, trace[0]), (index, trace[trace.len() - 1])]);
                let distance = |point: &Point| (point.frequency - edge).abs();
                let nearest = ends.min_by(|a, b| distance(&a.1).order(&distance(&b.1)));
                let Some((index, end)) = nearest.filter(|(_, end)| distance(end) <= reach) else { continue };
                // Parallel to a sloped limit, so that the margin stays what was judged.
                let rise = limit_at(curve, edge)
                    .zip(limit_at(curve, part.clamp(end.frequency)))
                    .map_or(0.0, |(there, here)| there - here);
                let extended = Point {
                    frequency: edge,
                    level: end.level + rise,
                    limit: end.limit.map(|limit| limit + rise),
                    ..end
                };
                let trace = &mut traces[index];
                if edge < trace[0].frequency {
                    trace.insert(0, extended);
                } else if edge > trace[trace.len() - 1].frequency {
                    trace.push(extended);
                }
            }
        }
        Self { curve, traces }
    }

    fn colour(&self) -> RGBColor {
        if self.curve.overlay { OVERLAY } else { TRACE }
    }

    fn stretches(&self, mark: Mark) -> impl Iterator<Item = &[Point]> {
        let stretches = self.traces.iter().flat_map(|trace| trace.chunk_by(|a, b| a.mark == b.mark));
        stretches.filter(move |stretch| stretch[0].mark == mark && stretch[0].limit.is_some())
    }

    pub(super) fn trace(
        &self,
        canvas: &mut Canvas,
        frame: &Frame,
        crowd: &mut Crowd,
        value: impl Fn(&Point) -> Option<f64>,
    ) {
        let path = |points: &[Point]| {
            frame.path(points.iter().filter_map(|point| Some((point.frequency.mhz(), value(point)?))))
        };
        for trace in &self.traces {
            // Each stretch starts at the end of the one before, so the line is unbroken.
            let mut from = 0usize;
            for stretch in trace.chunk_by(|a, b| (a.mark == Mark::Glimpsed) == (b.mark == Mark::Glimpsed)) {
                let line = path(&trace[from.saturating_sub(1)..from + stretch.len()]);
                let is_glimpsed = stretch[0].mark == Mark::Glimpsed;
                canvas.line(&line, self.colour().mix(if is_glimpsed { 0.35 } else { 1.0 }), TRACE_WIDTH);
                crowd.add_line(&line);
                from += stretch.len();
            }
        }
    }

    /// Fills what lies between the trace and the limit where the test fails.
    pub(super) fn excess(&self, canvas: &mut Canvas, frame: &Frame, values: impl Fn(&Point) -> Option<(f64, f64)>) {
        for stretch in self.stretches(Mark::Over) {
            let side = |pick: fn((f64, f64)) -> f64| {
                frame.path(stretch.iter().filter_map(|point| Some((point.frequency.mhz(), pick(values(point)?)))))
            };
            let outline: Vec<Xy> =
                side(|pair| pair.0).into_iter().chain(side(|pair| pair.1).into_iter().rev()).collect();
            canvas.polygon(&outline, RED.mix(0.6));
        }
    }

    pub(super) fn limit(&self, canvas: &mut Canvas, frame: &Frame, crowd: &mut Crowd) {
        let colour = if self.curve.overlay { OVERLAY } else { INK };
        for line in &self.curve.limit {
            let mut path = frame.path(line.iter().map(|&(at, level)| (at.mhz(), level)));
            if let Some(&(x, y)) = path.first().filter(|_| line[0].0 == line[line.len() - 1].0) {
                path = vec![(x - SPOT_WIDTH / 2.0, y), (x + SPOT_WIDTH / 2.0, y)];
            }
            canvas.line(&path, colour, LIMIT_WIDTH);
            if let ([first, .., last], true) = (&path[..], self.curve.overlay) {
                [first, last]
                    .into_iter()
                    .for_each(|&(x, y)| canvas.line(&[(x, y - 1.6), (x, y + 9.0)], colour, LIMIT_WIDTH));
            }
            crowd.add_line(&path);
        }
        // A window across a breakpoint is held to this limit although its centre lies beyond it.
        let is_beyond = |point: &&Point| !self.curve.parts.iter().any(|part| part.holds(point.frequency));
        for trace in &self.traces {
            let beyond: Vec<Xy> = trace
                .iter()
                .filter(is_beyond)
                .filter_map(|point| Some((point.frequency.mhz(), point.limit?)))
                .collect();
            if let [first, .., last] = frame.path(beyond)[..] {
                canvas.dashed(first, last, colour, 2.0);
            }
        }
    }
}

fn limit_at(curve: &LimitCurve, at: Frequency) -> Option<f64> {
    let pair =
        curve.limit.iter().flat_map(|line| line.windows(2)).find(|pair| Band::new(pair[0].0, pair[1].0).holds(at))?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * ((at - pair[0].0) / (pair[1].0 - pair[0].0)).clamp(0.0, 1.0).max(0.0))
}

/// The stripes behind everything: what was not measured, what is in doubt and what fails.
pub(super) fn shade(canvas: &mut Canvas, frame: &Frame, curves: &[Drawn]) {
    let stripes = |bands: Vec<Band>, narrowest| {
        bands.into_iter().filter_map(move |band| frame.stripe(band.low.mhz(), band.high.mhz(), narrowest))
    };
    for stripe in stripes(Band::union(curves.iter().flat_map(|drawn| drawn.curve.unmeasured.iter().copied())), 2.0) {
        canvas.fill(stripe, PAPER);
        canvas.hatch(stripe, RULE.mix(0.7));
    }
    // Closer than a few pixels, stripes would pile up into a solid block.
    for (mark, colour) in [(Mark::Doubtful, AMBER.mix(DOUBT_SHADE)), (Mark::Over, RED.mix(FAIL_SHADE))] {
        let stretches = curves.iter().flat_map(|drawn| drawn.stretches(mark));
        let bands =
            Band::union(stretches.map(|stretch| Band::new(stretch[0].frequency, stretch[stretch.len() - 1].frequency)));
        let mut stripes: Vec<_> = stripes(bands, 8.0).collect();
        stripes.dedup_by(|next, kept| {
            let joins = next.left <= kept.right;
            kept.right = if joins { next.right } else { kept.right };
            joins
        });
        stripes.into_iter().for_each(|stripe| canvas.fill(stripe, colour));
    }
}

/// Thin risers where one limit ends and the next begins.
pub(super) fn steps(canvas: &mut Canvas, frame: &Frame, curves: &[Drawn]) {
    let lines = || curves.iter().filter(|drawn| !drawn.curve.overlay).flat_map(|drawn| &drawn.curve.limit);
    for (end, start) in lines().flat_map(|below| lines().map(move |above| (below[below.len() - 1], above[0]))) {
        if Band::new(end.0, end.0).holds(start.0) && end.1 != start.1 && frame.shows(end.0.mhz()) {
            canvas.line(&[frame.place((end.0.mhz(), end.1)), frame.place((end.0.mhz(), start.1))], INK, 1.2);
        }
    }
}
