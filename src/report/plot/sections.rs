//! The parts of a page that are text.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Rect};
use super::font::Font;
use super::frame::{SMALL, heading};
use super::theme::{GRID, INK, Look, MARGIN, MUTED, PAPER, RIGHT, RULE, WHITE, WIDTH};
use crate::report::cells::RESULT;
use crate::report::facts::Line;

const BODY: Font = Font::new(16.0, INK);

pub(super) fn banner(canvas: &mut Canvas, look: Look, word: &str, headline: &str, detail: &str) -> f64 {
    let (large, medium) = (Font::new(40.0, WHITE).bold(), Font::new(24.0, INK).bold());
    let word = format!("{} {word}", look.sign);
    let left = MARGIN + large.width(&word) + 72.0;
    let width = RIGHT - left - 56.0;
    let text_height =
        medium.wrap(headline, width, 4).len() as f64 * 34.8 + BODY.wrap(detail, width, 2).len() as f64 * 23.2;
    let area = Rect { left: MARGIN, top: 40.0, right: RIGHT, bottom: 40.0 + (text_height + 32.0).max(100.0) };
    canvas.fill(area, look.colour.mix(0.09));
    let badge = Rect { right: left, ..area };
    canvas.fill(badge, look.colour);
    canvas.text(word.trim(), badge.middle(), large, HPos::Center);
    let y = canvas.paragraph(headline, (left + 28.0, area.middle().1 - text_height / 2.0), width, medium, 4);
    canvas.paragraph(detail, (left + 28.0, y), width, BODY, 2);
    area.bottom
}

/// Labelled lines in columns side by side.
pub(super) fn facts(canvas: &mut Canvas, top: f64, columns: &[Vec<Line>]) -> f64 {
    let (label_font, width) = (Font::new(16.0, MUTED), (RIGHT - MARGIN + 40.0) / columns.len() as f64);
    let column = |(index, lines): (usize, &Vec<Line>)| {
        let left = MARGIN + width * index as f64;
        let indent = lines.iter().map(|(label, _)| label_font.width(label)).fold(0.0, f64::max).min(200.0) + 20.0;
        lines.iter().fold(top + 22.0, |y, (label, text)| {
            let label_end = canvas.paragraph(label, (left, y), indent - 19.0, label_font, 2);
            canvas.paragraph(text, (left + indent, y), width - indent - 40.0, BODY, 4).max(label_end) + 4.0
        })
    };
    let bottom = columns.iter().enumerate().map(column).fold(top, f64::max) + 12.0;
    canvas.line(&[(MARGIN, bottom), (RIGHT, bottom)], GRID, 1.5);
    bottom
}

pub(super) struct Row {
    pub cells: Vec<String>,
    /// Of its marker in the plot.
    pub number: Option<usize>,
    /// For the result column.
    pub look: Option<Look>,
    pub is_worst: bool,
}

/// The last column takes what room is left, and wraps.
pub(super) fn table(
    canvas: &mut Canvas,
    top: f64,
    title: &str,
    headings: &[&str],
    right_aligned: &[bool],
    rows: &[Row],
) -> f64 {
    const HEIGHT: f64 = 30.0;
    const SIGN: f64 = 24.0;
    const MOST_ROWS: usize = 200;
    if rows.is_empty() {
        return top;
    }
    let has_sign = |column: usize| column == RESULT && rows[0].look.is_some();
    let width = |column: usize| {
        let widest = rows
            .iter()
            .map(|row| Font { bold: row.is_worst || has_sign(column), ..BODY }.width(&row.cells[column]))
            .fold(0.0, f64::max);
        let most = if headings.len() > 5 { 300.0 } else { 640.0 };
        if widest == 0.0 {
            0.0
        } else {
            widest.max(SMALL.bold().width(headings[column])).min(most) + if has_sign(column) { SIGN } else { 0.0 }
        }
    };
    let mut left = MARGIN + if rows.iter().any(|row| row.number.is_some()) { 48.0 } else { 12.0 };
    let mut spans: Vec<(f64, f64)> = Vec::new();
    for width in (0..headings.len()).map(width) {
        spans.push((left, (left + width).min(RIGHT - 8.0)));
        left += if width > 0.0 { width + 30.0 } else { 0.0 };
    }
    if let Some(last) = spans.last_mut().filter(|last| last.1 > last.0 && !right_aligned[headings.len() - 1]) {
        last.1 = RIGHT - 8.0;
    }
    let write = |canvas: &mut Canvas, column: usize, text: &str, (y, indent): (f64, f64), font: Font| {
        let (left, right) = spans[column];
        let (x, align) = if right_aligned[column] { (right, HPos::Right) } else { (left + indent, HPos::Left) };
        for (line, text) in font.wrap(text, right - left - indent, 3).iter().enumerate().filter(|_| right > left) {
            canvas.text(text, (x, y + HEIGHT / 2.0 + 22.0 * line as f64), font, align);
        }
    };
    let mut y = heading(canvas, top, title, &[]) - 4.0;
    headings.iter().enumerate().for_each(|(column, text)| write(canvas, column, text, (y, 0.0), SMALL.bold()));
    y += HEIGHT;
    canvas.line(&[(MARGIN, y), (RIGHT, y)], RULE, 1.5);
    for (index, row) in rows.iter().take(MOST_ROWS).enumerate() {
        let font =
            Font { bold: row.is_worst, colour: if row.look == Some(Look::NEUTRAL) { MUTED } else { INK }, ..BODY };
        let lines = row
            .cells
            .iter()
            .zip(&spans)
            .filter(|(_, span)| span.1 > span.0)
            .map(|(text, span)| font.wrap(text, span.1 - span.0, 3).len());
        let area = Rect {
            left: MARGIN,
            top: y,
            right: RIGHT,
            bottom: y + HEIGHT + 22.0 * (lines.fold(1, usize::max) - 1) as f64,
        };
        match row.look {
            Some(look) if look == Look::FAIL || look == Look::DOUBT => canvas.fill(area, look.colour.mix(0.09)),
            _ if index % 2 == 1 => canvas.fill(area, PAPER),
            _ => {}
        }
        if let Some(number) = row.number {
            canvas.text(&number.to_string(), (MARGIN + 32.0, y + HEIGHT / 2.0), SMALL.bold(), HPos::Right);
        }
        for (column, text) in row.cells.iter().enumerate() {
            match row.look.filter(|_| has_sign(column)) {
                Some(look) => {
                    let font = Font { colour: look.colour, bold: look.colour != MUTED, ..BODY };
                    write(canvas, column, look.sign, (y, 0.0), font);
                    write(canvas, column, text, (y, SIGN), font);
                }
                None => write(canvas, column, text, (y, 0.0), font),
            }
        }
        y = area.bottom;
    }
    canvas.line(&[(MARGIN, y), (RIGHT, y)], RULE, 1.5);
    if rows.len() > MOST_ROWS {
        y = canvas.paragraph(
            &format!("{} more rows are in the other reports.", rows.len() - MOST_ROWS),
            (MARGIN, y),
            WIDTH,
            BODY,
            1,
        );
    }
    y + 6.0
}

pub(super) fn notes<'a>(canvas: &mut Canvas, top: f64, notes: impl Iterator<Item = &'a String>) -> f64 {
    let mut notes = notes.peekable();
    if notes.peek().is_none() {
        return top;
    }
    notes.take(60).fold(heading(canvas, top, "Notes", &[]) - 4.0, |y, note| {
        canvas.disc((MARGIN + 8.0, y + 12.0), 3.0, MUTED);
        canvas.paragraph(note, (MARGIN + 24.0, y), RIGHT - MARGIN - 24.0, BODY, 5) + 5.0
    })
}

pub(super) fn footer(canvas: &mut Canvas, top: f64, lines: &[String]) -> f64 {
    let font = Font::new(13.5, MUTED);
    lines.iter().fold(top + 16.0, |y, line| canvas.paragraph(line, (MARGIN, y), RIGHT - MARGIN, font, 4)) + 28.0
}
