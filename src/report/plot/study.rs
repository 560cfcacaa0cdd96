//! A study's picture: for each path, the required improvement against distance.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::axis::Axis;
use super::canvas::{Canvas, Rect, Xy};
use super::font::Font;
use super::frame::{Frame, Key, heading};
use super::raster::Picture;
use super::theme::{GRID, INK, Look, MARGIN, MUTED, OVERLAY, RED, RIGHT, RULE, TRACE, WHITE, WIDTH};
use super::{markers, sections};
use crate::report::{TOOL, study};
use crate::study::{Basis, Figures, Mechanism, Outcome, PathOutcome};
use crate::units::{Length, Ratio};

const PLOT_HEIGHT: f64 = 190.0;
const TICKS: Font = Font::new(13.0, MUTED);
/// How strongly the curve for the assumed level shows behind that for the measured one.
const FADED: f64 = 0.3;

pub(crate) fn study_page(outcome: &Outcome) -> Picture {
    Canvas::paint(WIDTH, |canvas| {
        let look = Look { sign: "", ..Look::NEUTRAL };
        let mut y = sections::banner(canvas, look, "STUDY", &outcome.title, &study::headline(outcome));
        y = sections::facts(canvas, y, &[study::lines(outcome)]);
        if !outcome.paths.is_empty() {
            y = panels(canvas, y, outcome);
        }
        for table in study::tables(outcome) {
            let row = |cells| sections::Row { cells, number: None, look: None, is_worst: false };
            let rows: Vec<_> = table.rows.into_iter().map(row).collect();
            y = sections::table(canvas, y, table.title, table.headings, &table.right, &rows);
        }
        y = sections::notes(canvas, y, study::notes(outcome).iter());
        sections::footer(canvas, y, &[TOOL.into()])
    })
}

fn colour(mechanism: Mechanism) -> RGBColor {
    if mechanism == Mechanism::InBand { TRACE } else { OVERLAY }
}

fn panels(canvas: &mut Canvas, top: f64, outcome: &Outcome) -> f64 {
    let mut legend = vec![(Key::Line(TRACE, 2.6), "in band".into()), (Key::Line(OVERLAY, 1.6), "blocking".into())];
    if outcome.paths.iter().any(|path| path.basis == Basis::Measured) {
        legend.push((Key::Area(TRACE, FADED), "faint: with the assumed level".into()));
    }
    legend.extend([
        (Key::Marker, "as studied;  ○ separation".into()),
        (Key::Area(RED, 0.08), "more isolation needed".into()),
    ]);
    let top = heading(canvas, top, "Required improvement in dB, against distance", &legend);
    let paths: Vec<&[PathOutcome]> = study::by_path(outcome).collect();
    let columns = paths.len().min(4);
    let width = (RIGHT - MARGIN + 24.0) / columns as f64;
    paths.chunks(columns).fold(top, |top, row| {
        let place = |(column, paths)| panel(canvas, (MARGIN + width * column as f64, top), width - 24.0, paths);
        row.iter().copied().enumerate().map(place).fold(top, f64::max)
    })
}

fn assumed(path: &PathOutcome) -> Option<&Figures> {
    path.comparison.as_ref().filter(|_| path.basis == Basis::Measured).map(|comparison| &comparison.assumed)
}

fn point((distance, improvement): (Length, Ratio)) -> Xy {
    (distance.metres(), improvement.db())
}

fn studied(path: &PathOutcome) -> Xy {
    point((path.distance_m.unwrap_or(path.figures.curve[0].0), path.figures.required_improvement_db))
}

/// Wide enough for the studied distance and every separation, and tall enough for the figures there.
fn axes(paths: &[PathOutcome]) -> (Axis, Axis) {
    let all = || paths.iter().flat_map(|path| [&path.figures].into_iter().chain(assumed(path)));
    let x = if let Some(run) = &paths[0].figures.monte_carlo {
        Axis::logarithmic(run.nearest_m.metres(), run.furthest_m.metres())
    } else {
        let separations =
            all().filter_map(|figures| figures.separation_m).map(Length::metres).filter(|&metres| metres > 0.0);
        let (near, far) = separations
            .fold((studied(&paths[0]).0, studied(&paths[0]).0), |(near, far), at| (near.min(at), far.max(at)));
        Axis::logarithmic(10f64.powf((near / 1.5).log10().floor()), 10f64.powf((far * 1.5).log10().ceil()))
    };
    let levels = || all().map(|figures| figures.required_improvement_db.db().min(400.0));
    (x, Axis::rounded(levels().fold(0.0, f64::min) - 10.0, levels().fold(0.0, f64::max) + 10.0, 10.0))
}

fn panel(canvas: &mut Canvas, (left, top): Xy, width: f64, paths: &[PathOutcome]) -> f64 {
    let [from, to] = study::parties(&paths[0]);
    let name = Font::new(14.5, INK).bold();
    canvas.paragraph(&format!("Path {}: {from}", paths[0].path), (left, top), width, name, 1);
    canvas.paragraph(&format!("→ {to}"), (left, top + 20.0), width, name, 1);
    canvas.paragraph(&study::setting(&paths[0]), (left, top + 41.0), width, TICKS, 1);
    let (x, y) = axes(paths);
    let area =
        Rect { left: left + 36.0, top: top + 70.0, right: left + width - 16.0, bottom: top + 70.0 + PLOT_HEIGHT };
    let frame = Frame { area, x, y };
    grid(canvas, &frame);
    let mut bottom = area.bottom + 28.0;
    for path in paths {
        let (colour, thickness) = (colour(path.mechanism), if path.mechanism == Mechanism::InBand { 2.6 } else { 1.6 });
        for (figures, opacity) in
            assumed(path).map(|figures| (figures, FADED)).into_iter().chain([(&path.figures, 1.0)])
        {
            let line = frame.path(figures.curve.iter().copied().map(point));
            for pair in line.chunk_by(|a, b| a.1 != b.1 || (area.top < a.1 && a.1 < area.bottom)) {
                canvas.line(pair, colour.mix(opacity), thickness);
            }
        }
        if let Some(zero) =
            path.figures.separation_m.map(Length::metres).filter(|&metres| metres > x.low && frame.shows(metres))
        {
            canvas.disc(frame.place((zero, 0.0)), 5.0, colour);
            canvas.disc(frame.place((zero, 0.0)), 3.0, WHITE);
        }
        markers::diamond(canvas, frame.place(studied(path)), colour);
        let basis = if path.basis == Basis::Measured { ", measured" } else { "" };
        let (improvement, separation) =
            (study::signed(path.figures.required_improvement_db), study::separation(&path.figures));
        let text =
            format!("{}{basis}: {improvement} dB; separation {separation}", path.mechanism).replace(": -", ": −");
        bottom = canvas.paragraph(&text, (left, bottom), width, Font::new(14.0, colour), 1);
    }
    bottom + 22.0
}

fn grid(canvas: &mut Canvas, frame: &Frame) {
    let Frame { area, x, y } = *frame;
    let zero = frame.place((x.low, 0.0)).1;
    canvas.fill(Rect { bottom: zero, ..area }, RED.mix(0.08));
    let sparse = x.high > x.low * 150.0;
    let ticks = x.ticks(5).into_iter().filter(|(_, label)| label.is_some()).map(|(metres, _)| metres);
    for metres in ticks.filter(|metres| !sparse || (metres.log10() - metres.log10().round()).abs() < 1e-6) {
        let at = frame.place((metres, 0.0)).0;
        canvas.line(&[(at, area.top), (at, area.bottom)], GRID, 1.0);
        canvas.text(&Length::from_metres(metres).to_string(), (at, area.bottom + 14.0), TICKS, HPos::Center);
    }
    for (db, label) in y.ticks(7) {
        let at = frame.place((x.low, db)).1;
        canvas.line(&[(area.left, at), (area.right, at)], GRID, 1.0);
        canvas.text(&label.unwrap_or_default(), (area.left - 8.0, at), TICKS, HPos::Right);
    }
    canvas.line(&[(area.left, zero), (area.right, zero)], MUTED, 1.2);
    canvas.outline(area, RULE, 1.2);
}
