//! Samples as text: I and Q in two columns, bare or under a Keysight header.

use super::capture::Capture;
use super::keysight;
use crate::error::{Error, Result};
use crate::input::table::{Block, Table, simplified};
use crate::settings::ReadSettings;

/// A trace's first column rises or falls steadily; I does neither, and goes below zero.
pub(crate) fn recognises(table: &Table, settings: &ReadSettings) -> bool {
    let Some(block) = table.blocks.iter().max_by_key(|block| block.rows()) else { return false };
    let Some(first) = block.numeric().next().map(|index| &block.columns[index].values) else { return false };
    let turns = first.windows(3).filter(|run| (run[1] - run[0]) * (run[2] - run[1]) < 0.0).count();
    let has_an_axis =
        block.numeric().any(|index| block.rows() > 8 && block.columns[index].values.is_sorted_by(|a, b| a < b));
    let wanders =
        turns * 50 > first.len() && !has_an_axis && (first.iter().any(|&value| value < 0.0) || settings.rate.is_some());
    let is_steady = first.len() > 2 && first.iter().all(|&value| value == first[0]) && settings.rate.is_some();
    is_keysight(table) || named_pair(table, block).is_some() || wanders || is_steady
}

fn is_keysight(table: &Table) -> bool {
    table.find(0..table.lines.len(), "xdelta").is_some()
}

fn named_pair(table: &Table, block: &Block) -> Option<[usize; 2]> {
    let named = |names: [&str; 5]| {
        block.numeric().find(|&index| {
            let heading = table.heading(block, index);
            names.contains(&simplified(heading.split(['(', '[']).next().unwrap_or_default()).as_str())
        })
    };
    Some([named(["i", "re", "real", "inphase", "idata"])?, named(["q", "im", "imag", "quadrature", "qdata"])?])
}

pub(crate) fn open(table: &Table) -> Result<Capture<'static>> {
    table.refuse_broken_rows()?;
    let block = table.blocks.iter().find(|block| block.rows() > 1 || block.numeric().count() > 1);
    let block = block.ok_or_else(|| Error::content(&table.path, "holds no samples"))?;
    if let Some(later) = table.blocks.iter().find(|later| later.first_line() > block.first_line()) {
        let line = table.lines[later.preamble.start].number;
        return Err(table.error(line, "text interrupts the samples; mend or delete this line"));
    }
    let header =
        |key: &str| table.find(0..table.lines.len(), &simplified(key)).map(|(_, values)| table.setting(&values));
    let is_real = is_keysight(table) && !keysight::is_complex(&header) && block.numeric().count() == 1;
    let columns = match (named_pair(table, block), &block.numeric().collect::<Vec<_>>()[..]) {
        (Some(pair), _) => pair.to_vec(),
        (None, &[i, q]) => vec![i, q],
        (None, &[only]) if is_real => vec![only],
        _ => {
            table.refuse_split_decimals(block)?;
            return Err(table.error(block.first_line(), "expected two columns, I and Q; with more, head them I and Q"));
        }
    };
    let value = |row: usize, column: usize| block.columns[column].values[row];
    let is_whole = |&row: &usize| columns.iter().all(|&column| !value(row, column).is_nan());
    let whole = (0..block.rows()).take_while(is_whole).count();
    if whole + 1 < block.rows() {
        return Err(table.error(block.line(whole), format!("sample {whole} is not a number; mend or delete this line")));
    }
    let values = (0..whole).flat_map(|row| columns.iter().map(move |&column| value(row, column) as f32));
    let mut capture = Capture::of_values(&table.path, "text", values.collect(), is_real, 1);
    if whole < block.rows() {
        capture.notice(
            "truncated",
            format!("Line {}, the last, holds no whole sample and was left out.", block.line(whole)),
        );
    }
    if is_keysight(table) {
        keysight::describe(&mut capture, "Keysight text", &header)?;
    }
    Ok(capture)
}
