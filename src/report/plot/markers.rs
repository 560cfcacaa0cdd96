//! Worst points and their labels, placed where they cover nothing.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::canvas::{Canvas, Rect, Xy};
use super::font::Font;
use super::theme::{Look, WHITE};

pub(super) fn diamond(canvas: &mut Canvas, (x, y): Xy, colour: RGBColor) {
    for (size, colour) in [(8.5, WHITE), (6.5, colour)] {
        canvas.polygon(&[(x - size, y), (x, y - size), (x + size, y), (x, y + size)], colour);
    }
}

/// A failure or a doubt carries its sign, so that it is told apart without colour.
pub(super) fn marker(canvas: &mut Canvas, at: Xy, look: Look) {
    if look.sign == Look::PASS.sign {
        return diamond(canvas, at, look.colour);
    }
    canvas.disc(at, 11.0, WHITE);
    canvas.disc(at, 9.5, look.colour);
    canvas.text(look.sign, at, Font::new(13.0, WHITE).bold(), HPos::Center);
}

/// What is already drawn in a plot area.
pub(super) struct Crowd {
    area: Rect,
    solid: Vec<Rect>,
    lines: Vec<Xy>,
}

impl Crowd {
    pub(super) fn new(area: Rect) -> Self {
        Self { area, solid: Vec::new(), lines: Vec::new() }
    }

    pub(super) fn add(&mut self, rect: Rect) {
        self.solid.push(rect);
    }

    pub(super) fn is_free(&self, rect: Rect) -> bool {
        self.area.encloses(rect) && !self.solid.iter().any(|solid| solid.hits(rect))
    }

    pub(super) fn add_line(&mut self, path: &[Xy]) {
        for pair in path.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            let steps = ((b.0 - a.0).hypot(b.1 - a.1) / 6.0).ceil().max(1.0);
            let at =
                |step: u32| (a.0 + (b.0 - a.0) * f64::from(step) / steps, a.1 + (b.1 - a.1) * f64::from(step) / steps);
            self.lines.extend((0..=steps as u32).map(at));
        }
    }

    /// The nearest free place for a label, preferring one that crosses no line.
    pub(super) fn place(&mut self, (x, y): Xy, width: f64, height: f64, distances: &[f64]) -> Option<Rect> {
        const DIRECTIONS: [Xy; 8] =
            [(0., -1.), (0., 1.), (1., -1.), (-1., -1.), (1., 1.), (-1., 1.), (1., 0.), (-1., 0.)];
        let at = |distance: f64, (dx, dy): Xy| {
            let distance = distance / dx.hypot(dy);
            Rect::around((x + dx * (distance + width / 2.0), y + dy * (distance + height / 2.0)), width, height)
        };
        let places = distances.iter().flat_map(|&distance| DIRECTIONS.map(|direction| at(distance, direction)));
        let free = places.filter(|&rect| self.is_free(rect));
        let crossings =
            |rect: &Rect| self.lines.iter().filter(|&&point| Rect::around(point, 4.0, 4.0).hits(*rect)).count();
        let best = free.min_by_key(crossings)?;
        self.solid.push(best);
        Some(best)
    }

    /// A boxed note with a leader to its point.
    pub(super) fn callout(&mut self, canvas: &mut Canvas, point: Xy, text: &str, colour: RGBColor) {
        let font = Font::new(16.0, colour).bold();
        let Some(rect) = self.place(point, font.width(text) + 20.0, 30.0, &[26.0, 48.0, 76.0, 110.0, 150.0]) else {
            return;
        };
        canvas.line(
            &[point, (point.0.clamp(rect.left, rect.right), point.1.clamp(rect.top, rect.bottom))],
            colour,
            1.2,
        );
        canvas.fill(rect, WHITE.mix(0.94));
        canvas.outline(rect, colour, 1.2);
        canvas.text(text, rect.middle(), font, HPos::Center);
    }
}
