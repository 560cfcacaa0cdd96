//! A table to the one trace that is wanted.

use super::header::Header;
use super::vendor::Vendor;
use super::{LevelUnit, Trace, axis};
use crate::error::{Error, Result};
use crate::input::table::{Block, Table};
use crate::settings::ReadSettings;

/// Analysers fill an empty trace with −893, −2147 and the like, and SCPI writes 9.91e37 for "no number".
const REAL_LEVELS: std::ops::Range<f64> = -500.0..1e30;
const NOT_LEVELS: [&str; 8] = ["limit", "margin", "phase", "delta", "grenz", "rbw", "time", "規格"];

struct Candidate<'a> {
    header: Header<'a>,
    frequency: usize,
    level: usize,
}

impl Candidate<'_> {
    fn levels(&self) -> impl Iterator<Item = f64> {
        self.header.block.columns[self.level]
            .values
            .iter()
            .map(|&level| if REAL_LEVELS.contains(&level) { level } else { f64::NAN })
    }

    fn is_empty(&self) -> bool {
        self.header.is_blank(self.level) || self.levels().all(f64::is_nan)
    }
}

pub(in crate::input) fn open(table: &Table, settings: &ReadSettings) -> Result<Trace> {
    let vendor = Vendor::of(table);
    if let Some(what) = vendor.other_measurement(table) {
        return Err(Error::content(
            &table.path,
            format!("this is {what}, and no spectrum; save the trace of a frequency sweep"),
        ));
    }
    table.refuse_broken_rows()?;
    let blocks = table.blocks.iter().filter(|block| block.rows() > 1 && vendor.is_trace(table, block));
    // A list of markers or peaks beside a sweep is much shorter than it.
    let longest = blocks.clone().map(Block::rows).max().unwrap_or(0);
    let blocks = blocks.filter(|block| block.rows() > 24 || block.rows() * 3 > longest);
    let all: Vec<Candidate> = blocks.take(1000).flat_map(|block| candidates(table, block, vendor)).collect();
    let filled: Vec<usize> = (0..all.len()).filter(|&index| !all[index].is_empty()).collect();
    let usual = filled.iter().find(|&&index| !all[index].header.is_named(all[index].level, "min")).or(filled.first());
    let problem = match (settings.trace, usual) {
        _ if all.is_empty() => "no table of frequency and level was found; is it a trace?".into(),
        (Some(number), _) if number > all.len() => format!("--trace {number} does not exist; it has {}", all.len()),
        (Some(number), _) if !filled.contains(&(number - 1)) => {
            format!("trace {number} is empty; choose another with --trace")
        }
        (None, None) => "the trace is empty; let the sweep finish before saving it".into(),
        (Some(number), _) => return read(&all[number - 1], settings),
        (None, Some(&first)) => {
            let mut trace = read(&all[first], settings)?;
            if filled.len() > 1 {
                trace.notice(
                    "traces",
                    format!(
                        "Only trace {} was read, of {} that hold data; --trace picks another.",
                        first + 1,
                        filled.len()
                    ),
                );
            }
            return Ok(trace);
        }
    };
    Err(Error::content(&table.path, problem))
}

fn candidates<'a>(table: &'a Table, block: &'a Block, vendor: Vendor) -> Vec<Candidate<'a>> {
    let Some(frequency) = axis::column(table, block) else { return Vec::new() };
    let heading = |column| table.heading(block, column);
    let is_level = |&column: &usize| {
        let is_other = axis::is_index(block, column) || axis::is_frequency(table, block, column);
        column != frequency && !is_other && !NOT_LEVELS.iter().any(|word| heading(column).contains(word))
    };
    let mut levels: Vec<usize> = block.numeric().filter(is_level).collect();
    let has_unit =
        |&column: &usize| LevelUnit::in_heading(&heading(column)).is_some() || block.columns[column].unit.is_some();
    if vendor == Vendor::Plain && levels.iter().any(has_unit) {
        levels.retain(has_unit);
    }
    levels.truncate(if vendor.has_one_trace_a_block() { 1 } else { usize::MAX });
    let candidate = |(index, &level)| Candidate {
        header: Header { table, block, vendor, place: (index, levels.len()) },
        frequency,
        level,
    };
    levels.iter().enumerate().map(candidate).collect()
}

fn read(candidate: &Candidate, settings: &ReadSettings) -> Result<Trace> {
    let header @ Header { table, block, vendor, .. } = &candidate.header;
    table.refuse_split_decimals(block)?;
    if let Some(line) = block.columns[candidate.level].text_at {
        return Err(table.error(line, "the level is no number; mend or delete this line"));
    }
    let mut notices = Vec::new();
    let (start, stop) =
        (header.number(&["startfrequency", "startfreq"]), header.number(&["stopfrequency", "stopfreq"]));
    let is_zero_span = header.number(&["span", "spanfreq"]) == Some(0.0) || (start.is_some() && start == stop);
    let frequencies = if is_zero_span {
        Vec::new()
    } else {
        axis::frequencies(header, candidate.frequency, *vendor != Vendor::Plain, settings, &mut notices)?
    };
    let mut trace = Trace::new(&table.path, vendor.name(), frequencies.into_iter().zip(candidate.levels()).collect());
    if trace.points.len() < 2 {
        return Err(table.error(block.first_line(), "the span is zero, so this is no spectrum; save a frequency sweep"));
    }
    trace.notices.append(&mut notices);
    header.describe(&mut trace, candidate.level);
    Ok(trace)
}
