//! A table's separator and decimal mark, found from its rows of numbers.

use std::borrow::Cow;
use std::path::Path;

use super::number::{Cell, DecimalMark};
use crate::error::{Error, Result};

/// In order of preference: a comma may be a decimal mark, and a space may stand before a unit.
const SEPARATORS: [char; 6] = [';', '\t', '|', ',', ' ', COMMA_OR_SPACE];
/// The tinySA puts a comma after the frequency, and spaces between its traces.
const COMMA_OR_SPACE: char = '\0';
const SAMPLED_LINES: usize = 3000;
const MOST_CELLS: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    separator: char,
    mark: DecimalMark,
}

impl Dialect {
    pub(crate) fn detect(path: &Path, text: &str) -> Result<Self> {
        let head = text.lines().take(SAMPLED_LINES).zip(1..);
        let sample: Vec<(&str, usize)> =
            head.filter(|(line, _)| line.len() < 1 << 16).map(|(line, at)| (without_label(line), at)).collect();
        let numbers = |separator: char, line: &'_ str| -> Vec<String> {
            let cells = Self { separator, mark: DecimalMark::Point }.split(line);
            let is_number = |cell: &&Cow<str>| {
                [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| matches!(mark.read(cell), Cell::Number(..)))
            };
            let mut filled = cells.iter().filter(|cell| !cell.is_empty() && !is_time_stamp(cell)).take(8).peekable();
            if filled.peek().is_some_and(is_number) {
                filled.filter(is_number).map(|cell| cell.to_string()).collect()
            } else {
                Vec::new()
            }
        };
        let score = |separator: char| {
            let rows = sample
                .iter()
                .filter(|(line, _)| line.contains(if separator == COMMA_OR_SPACE { ',' } else { separator }));
            rows.filter(|(line, _)| numbers(separator, line).len() >= 2).count()
        };
        let scores = SEPARATORS.map(score);
        // The mixed separator is a last resort: it would split any table at its decimal commas too.
        let best = Some(scores[..5].iter().copied().max().unwrap_or(0))
            .filter(|&best| best * 2 > scores[5])
            .unwrap_or(scores[5]);
        let by_rows = SEPARATORS
            .into_iter()
            .zip(scores)
            .find(|&(_, score)| score > 0 && score * 10 >= best * 9)
            .map(|(separator, _)| separator);
        let separator =
            by_rows.or_else(|| SEPARATORS.into_iter().find(|&separator| text.contains(separator))).unwrap_or(',');
        let cells =
            || sample.iter().flat_map(|&(line, at)| numbers(separator, line).into_iter().map(move |cell| (cell, at)));
        let votes = |mark| cells().filter(|(cell, _)| DecimalMark::shown_by(cell) == Some(mark)).count();
        let mark = match (votes(DecimalMark::Point), votes(DecimalMark::Comma)) {
            (0, 0) if let Some((cell, line)) = cells().find(|(cell, _)| cell.contains(',')) => {
                let problem = format!(
                    "the comma in \"{cell}\" could mark decimals or thousands; save the numbers with a decimal point"
                );
                return Err(Error::at_line(path, line, problem));
            }
            (points, commas) if commas > points => DecimalMark::Comma,
            _ => DecimalMark::Point,
        };
        Ok(Self { separator, mark })
    }

    pub(crate) fn read(self, cell: &str) -> Cell {
        self.mark.read(cell)
    }

    pub(super) fn splits_at_commas(self) -> bool {
        self.separator == ','
    }

    /// Trimmed and unquoted, without the empty cells that pad a row.
    pub(crate) fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        let mut cells: Vec<Cow<str>> = if self.separator == ' ' {
            line.split_whitespace()
                .take(MOST_CELLS)
                .map(|cell| cell.trim_end_matches(',').trim_matches('"').into())
                .collect()
        } else if self.separator == COMMA_OR_SPACE {
            line.split([',', ' ']).filter(|cell| !cell.is_empty()).take(MOST_CELLS).map(Cow::from).collect()
        } else if line.contains('"') {
            quoted(line, self.separator).into_iter().map(Cow::Owned).collect()
        } else {
            line.split(self.separator).take(MOST_CELLS).map(|cell| cell.trim().into()).collect()
        };
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        cells
    }

    /// As [`Self::split`], but a space keeps a heading and its bracketed unit together.
    pub(super) fn split_text(self, line: &str) -> Vec<String> {
        let mut cells: Vec<String> = self.split(line).iter().map(|cell| cell.to_string()).collect();
        if self.separator == ' ' {
            cells.dedup_by(|next, kept| {
                let joins = next.starts_with(['(', '[', '/']) || kept.ends_with('/');
                if joins {
                    *kept = format!("{kept} {next}");
                }
                joins
            });
        }
        cells
    }
}

/// A reader from the csv crate costs too much to build for each line, and these lines never span.
fn quoted(line: &str, separator: char) -> Vec<String> {
    let mut inside = false;
    let ends_cell = |character: char| {
        inside ^= character == '"';
        character == separator && !inside
    };
    line.split(ends_cell)
        .take(MOST_CELLS)
        .map(|cell| cell.trim().trim_start_matches('=').trim_matches('"').trim().into())
        .collect()
}

/// Anritsu starts each row with `P_12=` or `P_12,`.
pub(super) fn without_label(line: &str) -> &str {
    let Some(rest) = line.strip_prefix("P_").or_else(|| line.strip_prefix("p_")) else { return line };
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() < rest.len() { after.strip_prefix(['=', ',', ';', '\t']).unwrap_or(line) } else { line }
}

pub(crate) fn is_time_stamp(cell: &str) -> bool {
    let marks = |set: &[char]| cell.matches(set).count();
    cell.starts_with(|c: char| c.is_ascii_digit())
        && cell.len() >= 6
        && (marks(&[':']) >= 1
            || marks(&['-', '/']) == 2
            || (marks(&['.']) == 2 && cell.split('.').nth(1).is_some_and(|month| month.len() == 2)))
}
