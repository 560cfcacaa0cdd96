//! Pictures: drawn as SVG with plotters, and rasterised with resvg and an embedded font.
//!
//! A page is a column of sections. Each takes the height that it starts at and returns the one it ends at.

mod axis;
mod canvas;
mod font;
mod frame;
mod lanes;
mod markers;
mod raster;
mod sections;
mod spectrum;
mod theme;
mod timeline;

pub(crate) use raster::Picture;

use self::canvas::Canvas;
use self::theme::{Look, WIDTH};
use super::cells::{HEADINGS, RIGHT_ALIGNED, cells};
use super::{facts, masks};
use crate::judge::Check;
use crate::judge::drawing::Drawing;
use crate::mask::Mask;

pub(crate) fn check_page(check: &Check) -> Picture {
    Canvas::paint(WIDTH, |canvas| {
        let look = Look::of(check.verdict);
        let scope = facts::unmeasured(check).unwrap_or_default();
        let mut y = sections::banner(canvas, look, &check.verdict.to_string(), &check.summary, &scope);
        y = sections::facts(canvas, y, &facts::lines(check));
        y = panels(canvas, y, check);
        let numbers = spectrum::marker_numbers(&check.drawing);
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
        sections::footer(
            canvas,
            y,
            &[check.settings.decision_rule.clone(), format!("specmask {}", env!("CARGO_PKG_VERSION"))],
        )
    })
}

pub(crate) fn mask_page(mask: &Mask, drawing: &Drawing, caption: &str) -> Picture {
    let rules = &mask.rules;
    Canvas::paint(WIDTH, |canvas| {
        let mut y = sections::banner(
            canvas,
            Look { sign: "", ..Look::NEUTRAL },
            "MASK",
            &format!("{}: {}", rules.id, rules.title),
            caption,
        );
        y = sections::facts(canvas, y, &[masks::lines(rules)]);
        y = spectrum::panels(canvas, y, drawing);
        let rows: Vec<_> = masks::rows(rules)
            .into_iter()
            .map(|cells| sections::Row { cells: cells.into(), number: None, look: None, is_worst: false })
            .collect();
        y = sections::table(canvas, y, "Limits", &masks::HEADINGS, &masks::RIGHT_ALIGNED, &rows);
        y = sections::notes(canvas, y, masks::notes(rules).iter());
        sections::footer(canvas, y, &[format!("specmask {}", env!("CARGO_PKG_VERSION"))])
    })
}

fn panels(canvas: &mut Canvas, mut y: f64, check: &Check) -> f64 {
    y = spectrum::panels(canvas, y, &check.drawing);
    if let Some((overview, scale)) = &check.drawing.envelope {
        y = timeline::envelope(
            canvas,
            y,
            overview,
            *scale,
            check.drawing.unit,
            check.worst().and_then(|test| test.time),
        );
    }
    if let Some((spectrogram, scale)) = &check.drawing.spectrogram {
        y = timeline::spectrogram(canvas, y, spectrogram, *scale, check.drawing.unit, check.worst());
    }
    y
}
