//! Pictures: drawn as SVG with plotters, and rasterised with resvg and an embedded font.
//!
//! A page is a column of sections. Each takes the height that it starts at and returns the one it ends at.

mod axis;
mod canvas;
mod curves;
mod font;
mod frame;
mod markers;
mod mask;
mod raster;
mod sections;
mod spectrum;
#[cfg(feature = "cli")]
mod study;
mod theme;
mod timeline;

pub(super) use curves::extended_traces;
pub(crate) use raster::{Fonts, Picture};
pub(super) use spectrum::{marker_numbers, views};
#[cfg(feature = "cli")]
pub(crate) use study::study_page;

use self::canvas::Canvas;
use self::theme::{Look, WIDTH};
use super::cells::{HEADINGS, RIGHT_ALIGNED, cells};
use super::{TOOL, facts, masks};
use crate::mask::Mask;
use crate::result::{Check, Report, RunCheck};
use crate::units::Frequency;

/// Narrow enough for its text to be read when it is scaled to a sheet of A4.
const FIGURE_WIDTH: f64 = 1200.0;

/// The labels go in whichever column is shorter.
fn columns(report: &Report, entry: &RunCheck) -> [Vec<facts::Line>; 2] {
    let mut columns = facts::lines(&entry.check);
    let labels = report.labels.iter().take(40).map(facts::capitalised);
    for line in report.title.iter().map(|title| ("Report".into(), title.clone())).chain(labels) {
        columns[usize::from(columns[0].len() > columns[1].len() + 1)].push(line);
    }
    columns
}

/// All that a check's page shows of what users wrote.
pub(crate) fn users_text(report: &Report, entry: &RunCheck) -> String {
    let lines = columns(report, entry)
        .concat()
        .into_iter()
        .chain(facts::traceability(report, entry))
        .map(|(label, text)| label + &text);
    let curves =
        entry.check.plot.limits.iter().map(|curve| curve.test.clone() + curve.label.as_deref().unwrap_or_default());
    lines.chain(curves).collect()
}

/// The spectrum and the timeline by themselves, as SVG.
pub(super) fn figures(check: &Check) -> [String; 2] {
    let spectrum = Canvas::paint(FIGURE_WIDTH, |canvas| spectrum::panels(canvas, 0.0, &check.plot).max(1.0));
    [spectrum.svg, Canvas::paint(FIGURE_WIDTH, |canvas| timelines(canvas, 0.0, check).max(1.0)).svg]
}

pub(crate) fn check_page(report: &Report, entry: &RunCheck) -> Picture {
    let check = &entry.check;
    Canvas::paint(WIDTH, |canvas| {
        let look = Look::of(check.verdict);
        let scope = facts::unmeasured(check).unwrap_or_default();
        let mut y = sections::banner(canvas, look, &check.verdict.to_string(), &check.summary, &scope);
        y = sections::facts(canvas, y, &columns(report, entry));
        y = spectrum::panels(canvas, y, &check.plot);
        y = timelines(canvas, y, check);
        let numbers = spectrum::marker_numbers(&check.plot);
        let row = |test| sections::Row {
            cells: cells(test).into(),
            number: numbers.iter().position(|id| *id == test.id).map(|index| index + 1),
            look: Some(Look::of_test(test.verdict)),
            is_worst: check.worst().is_some_and(|worst| std::ptr::eq(worst, test)),
        };
        y = sections::table(
            canvas,
            y,
            "Results",
            &HEADINGS,
            &RIGHT_ALIGNED,
            &check.tests.iter().map(row).collect::<Vec<_>>(),
        );
        y = sections::notes(
            canvas,
            y,
            check.notices.iter().filter(|notice| notice.code != "error").map(|notice| &notice.message),
        );
        let traced = facts::traceability(report, entry).into_iter().map(|(label, text)| format!("{label}: {text}"));
        sections::footer(
            canvas,
            y,
            &[check.settings.decision_rule.clone()].into_iter().chain(traced).collect::<Vec<_>>(),
        )
    })
}

pub(crate) fn mask_page(mask: &Mask, carrier: Option<Frequency>) -> Picture {
    let (plot, caption) = mask::limits_alone(mask, carrier);
    let rules = &mask.rules;
    Canvas::paint(WIDTH, |canvas| {
        let mut y = sections::banner(
            canvas,
            Look { sign: "", ..Look::NEUTRAL },
            "MASK",
            &format!("{}: {}", rules.id, rules.title),
            &caption,
        );
        y = sections::facts(canvas, y, &[masks::lines(rules)]);
        y = spectrum::panels(canvas, y, &plot);
        let rows: Vec<_> = masks::rows(rules)
            .into_iter()
            .map(|cells| sections::Row { cells: cells.into(), number: None, look: None, is_worst: false })
            .collect();
        y = sections::table(canvas, y, "Limits", &masks::HEADINGS, &masks::RIGHT_ALIGNED, &rows);
        y = sections::notes(canvas, y, masks::notes(rules).iter());
        sections::footer(canvas, y, &[TOOL.into()])
    })
}

fn timelines(canvas: &mut Canvas, mut y: f64, check: &Check) -> f64 {
    if let Some(envelope) = &check.plot.envelope {
        y = timeline::envelope(canvas, y, envelope, check.plot.unit, check.worst().and_then(|test| test.time));
    }
    if let Some(spectrogram) = &check.plot.spectrogram {
        y = timeline::spectrogram(canvas, y, spectrogram, check.plot.unit, check.worst());
    }
    y
}
