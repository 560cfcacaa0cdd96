//! The picture of one emission test: the very windows that were judged, so it cannot disagree with the verdict.

use super::{Sweep, Window, is_unbroken};
use crate::judge::drawing::{Lane, Mark, Point, columns};
use crate::judge::layout::Row;
use crate::judge::scene::{References, Scene};
use crate::judge::view::any_contains;
use crate::units::{Band, Frequency, Power, Ratio};

fn is_objection(window: &Window) -> bool {
    window.status.mark() > Mark::Within
}

/// The one window of a narrow range is centred beyond it, and is drawn within it.
fn point(row: &Row, window: &Window) -> Point {
    let (center, range) = (window.reading.center, row.range());
    let frequency = if range.fits(row.limit.per) || range.holds(center) { center } else { range.center() };
    Point {
        frequency,
        level: window.reading.level.dbm(),
        limit: window.limit.map(Power::dbm),
        mark: window.status.mark(),
    }
}

pub(super) fn draw(
    scene: &Scene,
    row: &Row,
    sweeps: &[Sweep],
    worst: Option<&Window>,
    unmeasured: Vec<Band>,
    focus: Band,
) -> Lane {
    let calibrated = scene.views.iter().any(|view| view.calibrated);
    let shown = scene.views.iter().find(|view| view.calibrated == calibrated);
    let references = shown.map_or(References::absolute(), |view| scene.references(view, row));
    let mut lane = Lane::empty(row, |at| references.limit(row, at, Ratio::UNITY));
    let captured = scene.captured(calibrated);
    for sweep in sweeps.iter().filter(|sweep| sweep.view.calibrated == calibrated) {
        // Beyond its range a straddling window would seem to cross the neighbour's stricter line.
        let decides = |window: &Window| is_objection(window) && worst.is_some_and(|worst| std::ptr::eq(worst, window));
        let whole_run = sweep.run.straddle.is_none() || sweep.windows.iter().any(decides);
        // Where a capture passes too, a trace's coarser line would only clutter the picture.
        let is_outdone = |window: &Window| {
            let is_plain = !is_objection(window) && !worst.is_some_and(|worst| std::ptr::eq(worst, window));
            is_plain
                && sweep.view.capture().is_none()
                && any_contains(&captured, Band::around(window.reading.center, sweep.run.width))
        };
        let is_narrow = sweep.run.straddle.is_some_and(|straddle| straddle.is_narrow);
        let is_inside = |window: &Window| !is_narrow && row.parts.iter().any(|part| part.holds(window.reading.center));
        let is_drawn = |window: &Window| !is_outdone(window) && (whole_run || is_inside(window));
        let settled_away = sweep.view.resolution().max(sweep.run.width).max(sweep.view.step()) * 1.6;
        let joined = |a: &Window, b: &Window| {
            is_drawn(a)
                && is_drawn(b)
                && is_unbroken(sweep, a, b)
                && b.reading.center - a.reading.center <= settled_away
        };
        for stretch in sweep.windows.chunk_by(joined).filter(|stretch| is_drawn(&stretch[0])) {
            let worse = |a: &&Window, b: &&Window| {
                a.status.mark().cmp(&b.status.mark()).then(a.excess().total_cmp(&b.excess()))
            };
            let thinned = columns(stretch, focus, |window| window.reading.center)
                .filter_map(|column| column.iter().max_by(worse));
            let mut trace: Vec<Point> =
                stretch[..1].iter().chain(thinned).chain(stretch.last()).map(|window| point(row, window)).collect();
            trace.dedup_by_key(|point| point.frequency);
            lane.traces.push(trace);
        }
    }
    let is_comparable = |window: &&Window| window.limit.is_some() || !calibrated;
    let marked = |window: &Window| {
        let point = point(row, window);
        if is_objection(window) { point } else { Point { frequency: row.range().clamp(point.frequency), ..point } }
    };
    Lane { worst: worst.filter(is_comparable).map(marked), unmeasured, ..lane }
}

impl Lane {
    /// A row's limit with nothing measured against it.
    pub(crate) fn empty(row: &Row, limit: impl Fn(Frequency) -> Option<Power>) -> Self {
        // Enough points for the corner where two joined limits cross.
        let line = |part: &Band| {
            let steps = if row.limit.ceiling.lines().iter().all(|line| line.start == line.end) { 1 } else { 48 };
            let places = (0..=steps).map(|step| part.low + part.width() * (f64::from(step) / f64::from(steps)));
            places.map(|at| Some((at, limit(at)?.dbm()))).collect::<Option<Vec<_>>>()
        };
        Self {
            test: row.id.clone(),
            label: row.limit.label.clone(),
            overlay: row.channel.is_none() && row.limit.label.is_some(),
            per: Some(row.limit.per),
            parts: row.parts.clone(),
            limit: row.parts.iter().filter_map(line).collect(),
            traces: Vec::new(),
            worst: None,
            unmeasured: Vec::new(),
        }
    }
}
