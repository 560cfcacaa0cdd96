//! The one tolerant table reader: any text becomes lines of words and blocks of numbers.
//!
//! Each format is a thin layer that says which words and columns mean what.

mod dialect;
mod number;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use self::dialect::{Dialect, is_time_stamp};
pub(crate) use self::number::{Cell, is_unit};
use crate::error::{Error, Result};
use crate::units::{Frequency, Quantity, tidy};

/// The most that a text table may take; it is held in memory.
pub(crate) const TABLE_LIMIT: u64 = 256 << 20;
const MOST_COLUMNS: usize = 32;
const MOST_TEXT_LINES: usize = 100_000;
const MOST_VALUES: usize = 1 << 26;

pub(crate) struct Table {
    pub path: PathBuf,
    pub dialect: Dialect,
    pub lines: Vec<TextLine>,
    pub blocks: Vec<Block>,
}

pub(crate) struct TextLine {
    pub number: usize,
    pub cells: Vec<String>,
}

/// Rows of numbers with nothing between them but blank lines and comments.
pub(crate) struct Block {
    /// The text lines since the block before.
    pub preamble: Range<usize>,
    pub line_numbers: Vec<u32>,
    /// In their places in the file. Cells without a number hold NaN.
    pub columns: Vec<Column>,
}

#[derive(Default)]
pub(crate) struct Column {
    pub values: Vec<f64>,
    /// As written beside the numbers; frequencies are already in hertz.
    pub unit: Option<String>,
    /// The first line on which it holds words.
    pub text_at: Option<usize>,
    has_numbers: bool,
}

/// A key as it is compared: lower case, with only letters and digits.
pub(crate) fn simplified(key: &str) -> String {
    tidy(key).chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A cell's key, and the value that shares the cell with it, if any.
fn split_key(cell: &str) -> (&str, &str) {
    let is_value = |(_, last): &(&str, &str)| is_unit(&last.to_lowercase()) && cell.to_lowercase().contains("unit ");
    let before_number = || {
        cell.char_indices()
            .find(|&(at, c)| c.is_ascii_digit() && cell[..at].ends_with(' '))
            .map(|(at, _)| cell.split_at(at))
    };
    cell.split_once(['=', ':'])
        .or_else(|| cell.rsplit_once(' ').filter(is_value))
        .or_else(before_number)
        .unwrap_or((cell, ""))
}

impl Table {
    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self> {
        Self::parse_as(path, text, Dialect::detect(path, text)?)
    }

    pub(crate) fn parse_as(path: &Path, text: &str, dialect: Dialect) -> Result<Self> {
        let mut table = Self { path: path.into(), dialect, lines: Vec::new(), blocks: Vec::new() };
        let (mut cells, mut values) = (Vec::new(), 0);
        for (line, number) in text.lines().zip(1..) {
            let words = dialect.split(dialect::without_label(line));
            cells.clear();
            cells.extend(words.iter().take(MOST_COLUMNS).map(|word| dialect.read(word)));
            let lead = words
                .iter()
                .zip(&cells)
                .find(|(word, cell)| !word.is_empty() && (**cell != Cell::Text || !is_time_stamp(word)));
            match lead {
                None => {}
                Some((_, Cell::Number(..))) => values += table.add_row(&mut cells, number)?,
                Some((_, Cell::Missing)) if cells.iter().any(|cell| matches!(cell, Cell::Number(..))) => {
                    values += table.add_row(&mut cells, number)?
                }
                // A rule of dashes under the headings.
                Some(_) if cells.iter().all(|cell| *cell == Cell::Missing) && !table.is_in_block() => {}
                Some(_) => table.lines.push(TextLine { number, cells: dialect.split_text(line) }),
            }
            if table.lines.len() > MOST_TEXT_LINES || values > MOST_VALUES {
                return Err(table.error(number, "too long for a text table; save it in a binary format"));
            }
        }
        Ok(table)
    }

    fn is_in_block(&self) -> bool {
        let is_comment =
            |line: &TextLine| line.cells[0].starts_with(['#', '%', '!']) || line.cells[0].starts_with("//");
        // One comment or a repeated heading is a remark on the rows; more is the header of a new table.
        self.blocks.last().is_some_and(|block| match &self.lines[block.preamble.end..] {
            [] => true,
            [line] => {
                is_comment(line)
                    || self
                        .headings(block)
                        .last()
                        .is_some_and(|heading| heading.cells == line.cells && line.cells.len() > 1)
            }
            _ => false,
        })
    }

    /// Returns how many values it stored.
    fn add_row(&mut self, cells: &mut [Cell], line: usize) -> Result<usize> {
        if self.is_in_block() {
            self.lines.truncate(self.blocks[self.blocks.len() - 1].preamble.end);
        } else {
            let preamble = self.blocks.last().map_or(0, |block| block.preamble.end)..self.lines.len();
            self.blocks.push(Block { preamble, line_numbers: Vec::new(), columns: Vec::new() });
        }
        for index in 1..cells.len() {
            if let [Cell::Number(_, own), Cell::Unit(unit)] = &mut cells[index - 1..=index]
                && own.is_empty()
            {
                *own = std::mem::take(unit);
            }
        }
        let last = self.blocks.len() - 1;
        let block = &mut self.blocks[last];
        let rows = block.line_numbers.len();
        let before = block.columns.len();
        block
            .columns
            .resize_with(before.max(cells.len()), || Column { values: vec![f64::NAN; rows], ..Column::default() });
        block.line_numbers.push(line as u32);
        for (index, column) in block.columns.iter_mut().enumerate() {
            column
                .push(cells.get(index).unwrap_or(&Cell::Missing), line)
                .map_err(|problem| Error::at_line(&self.path, line, problem))?;
        }
        Ok(block.columns.len() + (block.columns.len() - before) * rows)
    }

    pub(crate) fn error(&self, line: usize, problem: impl std::fmt::Display) -> Error {
        Error::at_line(&self.path, line, problem)
    }

    /// The first line among `lines` that has this key, in simplified form, and what follows the key.
    ///
    /// Keys stand first in a row, or further along it, or share a cell with their value: `RBW=3`, `RBW 3 kHz`, `DATA UNIT dBm`.
    pub(crate) fn find(&self, lines: Range<usize>, key: &str) -> Option<(usize, Vec<String>)> {
        self.lines[lines].iter().find_map(|line| {
            line.cells.iter().enumerate().find_map(|(index, cell)| {
                let (name, own) = split_key(cell);
                if name.len() > 64 || simplified(name) != key {
                    return None;
                }
                let values = std::iter::once(own).chain(line.cells[index + 1..].iter().map(String::as_str));
                let values: Vec<String> = values
                    .map(str::trim)
                    .skip_while(|value| ["", "=", ":"].contains(value))
                    .map(String::from)
                    .collect();
                (!values.is_empty()).then_some((line.number, values))
            })
        })
    }

    /// The first of a key's values, a number written plainly whatever the file's decimal mark.
    pub(crate) fn setting(&self, values: &[String]) -> String {
        match self.dialect.read(&values[0]) {
            Cell::Number(value, unit) => format!("{value}{unit}"),
            _ => values[0].clone(),
        }
    }

    /// The two lines above a block, nearest last: names, and perhaps units below them.
    pub(crate) fn headings(&self, block: &Block) -> &[TextLine] {
        let lines = &self.lines[block.preamble.clone()];
        let is_units = |line: &TextLine| {
            line.cells
                .iter()
                .all(|cell| cell.is_empty() || is_unit(tidy(cell).to_lowercase().trim_matches(['(', ')', '[', ']'])))
        };
        let count = if lines.last().is_some_and(is_units) { 2 } else { 1 };
        &lines[lines.len().saturating_sub(count)..]
    }

    /// Whether the line above a block names its columns, and is no setting or title.
    fn is_headed(&self, block: &Block) -> bool {
        let is_number = |cell: &String| matches!(self.dialect.read(cell), Cell::Number(..));
        let is_setting =
            |line: &TextLine| line.cells.iter().any(is_number) || simplified(&line.cells[0]).contains("unit");
        let headings = self.headings(block);
        headings.iter().any(|line| line.cells.len() > 1) && !headings.iter().any(is_setting)
    }

    /// A column's name in lower case, or nothing.
    pub(crate) fn heading(&self, block: &Block, column: usize) -> String {
        let cell = |line: &TextLine| {
            let skip = usize::from(["#", "%", "!"].contains(&line.cells[0].as_str()));
            line.cells.get(column + skip).map(|cell| tidy(cell).to_lowercase())
        };
        self.headings(block).iter().filter(|_| self.is_headed(block)).filter_map(cell).collect::<Vec<_>>().join(" ")
    }

    /// A garbled row would otherwise pass for a title or a footer, and what it held or what follows would go unread.
    pub(crate) fn refuse_broken_rows(&self) -> Result<()> {
        let is_number = |cell: &String| matches!(self.dialect.read(cell), Cell::Number(..));
        let is_broken = |line: &&TextLine, block: &Block| {
            let lead = line.cells[0].to_lowercase();
            let is_label = ["trace", "marker", "mkr", "ch", "range", "limit", "window", "segment"]
                .iter()
                .any(|word| lead.trim_start_matches(['#', ' ']).starts_with(word));
            let was_a_number = lead.matches(|c: char| c.is_ascii_digit()).count() >= 2
                || (lead.starts_with('#') && lead.ends_with(['!', '?']));
            line.cells.len() == block.columns.len()
                && line.cells[1..].iter().any(is_number)
                && was_a_number
                && !is_label
        };
        let beside = |block: &Block| {
            let (before, after) = (self.lines[block.preamble.clone()].last(), self.lines.get(block.preamble.end));
            [before, after].into_iter().flatten().find(|line| is_broken(line, block))
        };
        self.blocks
            .iter()
            .find_map(beside)
            .map_or(Ok(()), |line| Err(self.error(line.number, "this row starts with no number; mend or delete it")))
    }

    /// Refuses a block in which decimal commas were split as if they were separators.
    pub(crate) fn refuse_split_decimals(&self, block: &Block) -> Result<()> {
        let numeric: Vec<&Column> = block.numeric().map(|index| &block.columns[index]).collect();
        let is_whole =
            numeric.iter().all(|column| column.values.iter().all(|value| value.is_nan() || value.fract() == 0.0));
        let named = self.headings(block).last().map_or(0, |line| line.cells.len());
        if self.dialect.splits_at_commas() && is_whole && numeric.len() > 2 && named < block.columns.len() {
            let problem =
                "commas seem to mark both decimals and columns; save it with semicolons or with decimal points";
            return Err(self.error(block.first_line(), problem));
        }
        Ok(())
    }
}

impl Block {
    pub(crate) fn first_line(&self) -> usize {
        self.line(0)
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.line_numbers[row] as usize
    }

    pub(crate) fn rows(&self) -> usize {
        self.line_numbers.len()
    }

    /// The places of the columns that hold any number.
    pub(crate) fn numeric(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&index| self.columns[index].has_numbers)
    }
}

impl Column {
    fn push(&mut self, cell: &Cell, line: usize) -> Result<(), String> {
        let Cell::Number(value, unit) = cell else {
            self.text_at = self.text_at.or((*cell == Cell::Text).then_some(line));
            self.values.push(f64::NAN);
            return Ok(());
        };
        let frequency = unit.ends_with("hz").then(|| Frequency::with_unit(*value, unit)).flatten();
        let (value, unit) = frequency.map_or((*value, unit.as_str()), |frequency| (frequency.hz(), "hz"));
        if !self.has_numbers {
            self.unit = (!unit.is_empty()).then(|| unit.into());
        } else if self.unit.as_deref() != Some(unit).filter(|unit| !unit.is_empty()) {
            return Err("the unit differs from that of the rows above; give every row the same".into());
        }
        self.has_numbers = true;
        self.values.push(value);
        Ok(())
    }
}
