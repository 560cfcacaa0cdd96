//! One emission limit against every view: any failure stands, and a pass settles another view's doubt there.

mod lane;

use super::diagnosis::diagnose;
use super::doubt::Doubt;
use super::drawing::{Lane, Mark};
use super::layout::{Row, Run};
use super::reading::{EQUAL, Reading, Status};
use super::result::{Test, TestKind, TestVerdict};
use super::scene::{References, Scene};
use super::view::{View, any_contains};
use crate::error::listed;
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

pub(super) struct Outcome {
    pub test: Test,
    pub lane: Lane,
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
struct Window {
    reading: Reading,
    limit: Option<Power>,
    status: Status,
}

impl Window {
    /// Level over limit; the bare level where the limit is unknown.
    fn excess(&self) -> f64 {
        self.limit.map_or(self.reading.level.milliwatts(), |limit| self.reading.level / limit)
    }
}

/// One view's windows along one run.
struct Sweep<'a> {
    view: &'a View,
    run: &'a Run,
    references: References,
    windows: Vec<Window>,
}

pub(super) fn judge(scene: &Scene, rows: &[Row], index: usize, focus: Band) -> Outcome {
    let row = &rows[index];
    let mut sweeps = Vec::new();
    for run in &row.runs {
        let mut along: Vec<Sweep> =
            scene.views.iter().filter_map(|view| sweep(scene, view, rows, index, run)).collect();
        if along.len() > 1 {
            settle(&mut along);
            doubt_seams(scene, &mut along, run);
        }
        sweeps.append(&mut along);
    }
    let unmeasured = unmeasured(scene, row);
    let needed: Frequency = row.own_runs().map(|run| run.reach().width()).sum();
    let missing: Frequency = unmeasured.iter().map(|band| band.width()).sum();
    let mut test = Test::new(&row.id, TestKind::Emission, row.range(), "dBm");
    test.bandwidth = Some(row.limit.per);
    test.spurious = row.limit.spurious;
    test.coverage = Fraction::new((1.0 - missing / needed).clamp(0.0, 1.0));
    let counted = sweeps.iter().flat_map(|sweep| &sweep.windows).filter(|window| window.status != Status::Glimpse);
    test.at_most = counted.map(|window| window.reading.high).reduce(Power::max);
    let deciding = deciding(&sweeps);
    let doubt = deciding.and_then(|(_, window)| match window.status {
        Status::Doubt(doubt) => Some(doubt),
        _ => None,
    });
    // The figures are those of the mean, even where one burst is what stands in the way.
    let shown = deciding.map(|found| match doubt {
        Some(Doubt::OneBurst { .. }) => {
            least_margin(&sweeps, |window| window.status != Status::Glimpse).unwrap_or(found)
        }
        _ => found,
    });
    match shown {
        Some((sweep, window)) => fill(&mut test, row, sweep, window),
        None => {
            let references = scene
                .views
                .iter()
                .find(|view| view.calibrated)
                .map_or(References::absolute(), |view| scene.references(view, row));
            test.set_figures(None, references.limit(row, row.range().center(), Ratio::UNITY).map(Power::dbm));
        }
    }
    test.verdict = match deciding.map(|(_, window)| window.status) {
        Some(Status::Fail) => TestVerdict::Fail,
        Some(Status::Doubt(_)) => TestVerdict::Inconclusive,
        Some(Status::Pass) if unmeasured.is_empty() => TestVerdict::Pass,
        Some(Status::Pass) if test.coverage > Fraction::ZERO => TestVerdict::Partial,
        _ => TestVerdict::NotMeasured,
    };
    if let Some(doubt) = doubt {
        test.explain_doubt(doubt);
        if doubt == Doubt::PeakDetector {
            test.explain(
                doubt.code(),
                format!("{}; measure again at {} MHz", doubt.remark(), to_measure_again(&sweeps)),
            );
        }
    } else if let Some((sweep, window)) = shown.filter(|_| test.verdict == TestVerdict::Fail) {
        let band = Band::around(window.reading.center, sweep.run.width);
        if let Some((reason, remark)) = diagnose(scene, sweep.view, band, &window.reading) {
            test.explain(reason, remark);
        }
    }
    let lane = lane::draw(scene, row, &sweeps, shown.map(|(_, window)| window), unmeasured, focus);
    Outcome { test, lane, doubt }
}

fn sweep<'a>(scene: &Scene, view: &'a View, rows: &[Row], index: usize, run: &'a Run) -> Option<Sweep<'a>> {
    let row = &rows[index];
    view.seen.iter().find_map(|seen| seen.touch(run.centers))?;
    let references = scene.references(view, row);
    if let Some(straddle) = run.straddle {
        if straddle.is_narrow && view.capture().is_none() {
            return None;
        }
        let other = &rows[straddle.other_row];
        let own = references.limit(row, straddle.own_at, Ratio::UNITY)?;
        let others = scene.references(view, other).limit(other, straddle.other_at, Ratio::UNITY)?;
        // Equal limits: the row that a default check must cover takes them, or else the lower.
        let wins_a_tie = (row.limit.spurious, index) < (other.limit.spurious, straddle.other_row);
        if own * EQUAL < others || (own <= others * EQUAL && !wins_a_tie) {
            return None;
        }
    }
    let unknown = view.blind.unwrap_or(if view.calibrated { Doubt::NoReference } else { Doubt::Uncalibrated });
    let judged = |reading: Reading| {
        let at = run.straddle.map_or(reading.center, |straddle| straddle.own_at);
        let limit = references.limit(row, at, reading.drive());
        let status = match limit {
            Some(limit) => {
                let driven = |drive| {
                    if drive == reading.drive() { limit } else { references.limit(row, at, drive).unwrap_or(limit) }
                };
                reading.against(driven, scene.guard())
            }
            None if reading.whole => Status::Doubt(unknown),
            None => Status::Glimpse,
        };
        Window { reading, limit, status }
    };
    Some(Sweep { view, run, references, windows: view.sweep(run).into_iter().map(judged).collect() })
}

/// Drops the doubts and glimpses at frequencies where another view passes.
fn settle(sweeps: &mut [Sweep]) {
    let passes = |sweep: &Sweep| -> Vec<Band> {
        let stretches = sweep.windows.chunk_by(|a, b| a.status == b.status && is_unbroken(sweep, a, b));
        let passing = stretches.filter(|stretch| stretch[0].status == Status::Pass);
        passing.map(|stretch| Band::new(stretch[0].reading.center, stretch[stretch.len() - 1].reading.center)).collect()
    };
    let passed = Band::union(sweeps.iter().flat_map(passes));
    for sweep in sweeps {
        sweep.windows.retain(|window| match window.status {
            Status::Doubt(doubt) if !doubt.can_be_settled() => true,
            Status::Doubt(_) | Status::Glimpse => {
                !any_contains(&passed, Band::around(window.reading.center, Frequency::ZERO))
            }
            Status::Pass | Status::Fail => true,
        });
    }
}

fn is_unbroken(sweep: &Sweep, a: &Window, b: &Window) -> bool {
    sweep.view.sees(Band::new(a.reading.center, b.reading.center))
}

/// Where two views meet without overlapping by a window, the windows on both sides must fit the limit together.
fn doubt_seams(scene: &Scene, sweeps: &mut [Sweep], run: &Run) {
    let fitting = || scene.views.iter().flat_map(|view| &view.covers).filter(|cover| cover.fits(run.width));
    let reached: Vec<Band> = fitting().map(|cover| cover.widened(Frequency::from_hz(0.1) - run.width / 2.0)).collect();
    let covered = Band::union(fitting().copied());
    for seam in
        run.centers.without(&reached).into_iter().filter(|seam| any_contains(&covered, seam.widened(run.width / 2.0)))
    {
        let beside = |edge: Frequency| {
            let all = sweeps
                .iter()
                .enumerate()
                .flat_map(|(s, sweep)| sweep.windows.iter().enumerate().map(move |(w, window)| (s, w, *window)));
            let passing = all.filter(|(_, _, window)| window.status == Status::Pass);
            passing.min_by(|a, b| (a.2.reading.center - edge).abs().order(&(b.2.reading.center - edge).abs()))
        };
        if let (Some((s, w, below)), Some((_, _, above))) = (beside(seam.low), beside(seam.high)) {
            let share = |window: Window| window.limit.map_or(0.0, |limit| window.reading.high * scene.guard() / limit);
            if share(below) + share(above) > EQUAL {
                sweeps[s].windows[w].status = Status::Doubt(Doubt::Seam);
            }
        }
    }
}

fn unmeasured(scene: &Scene, row: &Row) -> Vec<Band> {
    let missing = |run: &Run| {
        let seen = scene.views.iter().flat_map(|view| &view.covers).filter_map(|cover| cover.overlap(run.reach()));
        run.reach().without(&seen.filter(|part| part.fits(run.width)).collect::<Vec<_>>())
    };
    row.own_runs().flat_map(missing).collect()
}

/// The highest point of each stretch that a peak trace leaves in doubt, worst first.
fn to_measure_again(sweeps: &[Sweep]) -> String {
    const MOST: usize = 5;
    let stretches = sweeps
        .iter()
        .flat_map(|sweep| sweep.windows.chunk_by(|a, b| a.status == b.status).map(move |stretch| (sweep, stretch)));
    let doubtful = stretches.filter(|(_, stretch)| stretch[0].status == Status::Doubt(Doubt::PeakDetector));
    let mut peaks: Vec<Found> = doubtful
        .filter_map(|(sweep, stretch)| Some((sweep, stretch.iter().max_by(|a, b| a.excess().total_cmp(&b.excess()))?)))
        .collect();
    peaks.sort_by(|a, b| b.1.excess().total_cmp(&a.1.excess()));
    let place = |(sweep, window): &Found| {
        format!("{:.3}", sweep.view.spectrum.peak(Band::around(window.reading.center, sweep.run.width)).mhz())
    };
    listed(peaks.iter().take(MOST).map(place)) + if peaks.len() > MOST { " …" } else { "" }
}

type Found<'a> = (&'a Sweep<'a>, &'a Window);

/// The window that decides the test.
fn deciding<'a>(sweeps: &'a [Sweep]) -> Option<Found<'a>> {
    let windows = || sweeps.iter().flat_map(|sweep| sweep.windows.iter().map(move |window| (sweep, window)));
    let mark = windows().map(|(_, window)| window.status.mark()).max().filter(|&mark| mark > Mark::Glimpsed)?;
    let burst_level = |(_, window): &Found| match window.status {
        Status::Doubt(Doubt::OneBurst { level, .. }) => Some(level / window.limit?),
        _ => None,
    };
    let lasting = least_margin(sweeps, |window| {
        window.status.mark() == mark && !matches!(window.status, Status::Doubt(Doubt::OneBurst { .. }))
    });
    let bursts = || windows().filter_map(|found| Some((burst_level(&found)?, found)));
    let worst = bursts().map(|(excess, _)| excess).fold(0.0, f64::max);
    let equally_bad: Vec<Found> =
        bursts().filter(|(excess, _)| excess * 1.002 >= worst).map(|(_, found)| found).collect();
    lasting.or(equally_bad.get(equally_bad.len() / 2).copied())
}

/// A line reads the same in every window that holds it, so among equals the middle one is taken.
fn least_margin<'a>(sweeps: &'a [Sweep], counts: impl Fn(&Window) -> bool) -> Option<Found<'a>> {
    let best_of = |sweep: &'a Sweep<'a>| {
        let counted = sweep.windows.iter().enumerate().filter(|(_, window)| counts(window));
        let (index, worst) = counted.max_by(|a, b| a.1.excess().total_cmp(&b.1.excess()))?;
        let equal = |window: &&Window| counts(window) && window.excess() * EQUAL >= worst.excess();
        let (before, after) =
            (sweep.windows[..index].iter().rev().take_while(equal), sweep.windows[index..].iter().take_while(equal));
        let (first, end) = (index - before.count(), index + after.count().max(1));
        let middle = (sweep.windows[first].reading.center + sweep.windows[end - 1].reading.center) / 2.0;
        let index = first + sweep.windows[first..end].partition_point(|window| window.reading.center < middle);
        Some((sweep, &sweep.windows[index.min(end - 1)]))
    };
    let rank =
        |(sweep, window): &Found| window.excess() * if sweep.run.straddle.is_none() { EQUAL * EQUAL } else { 1.0 };
    sweeps.iter().filter_map(best_of).max_by(|a, b| rank(a).total_cmp(&rank(b)))
}

fn fill(test: &mut Test, row: &Row, sweep: &Sweep, window: &Window) {
    let reading = window.reading;
    let carrier = sweep.references.carrier.map(|carrier| carrier * reading.drive());
    test.relative = carrier.map(|carrier| Ratio::from_linear(reading.level / carrier));
    test.frequency = Some(reading.center);
    test.time = reading.time();
    test.peak = Some(sweep.view.spectrum_behind(&reading).peak(Band::around(reading.center, sweep.run.width)));
    match (window.limit, carrier) {
        _ if sweep.view.calibrated => test.set_figures(Some(reading.level.dbm()), window.limit.map(Power::dbm)),
        (Some(limit), Some(carrier)) => {
            test.unit = "dBc";
            test.set_figures(test.relative.map(Ratio::db), Some(Ratio::from_linear(limit / carrier).db()));
        }
        _ => test.set_figures(None, References::absolute().limit(row, reading.center, Ratio::UNITY).map(Power::dbm)),
    }
}
