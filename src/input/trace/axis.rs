//! Which column of a block is frequency, and in what unit.

use super::header::Header;
use crate::error::{Error, Result};
use crate::input::table::{Block, Table};
use crate::notice::Notice;
use crate::settings::ReadSettings;
use crate::units::{Frequency, Quantity};

const NAMES: [&str; 5] = ["freq", "fréq", "frec", "周波数", "频率"];
const UNIT_KEYS: [&str; 6] = ["xunit", "xunits", "xaxisunit", "xaxisunits", "frequnit", "frequencyunit"];

fn hertz_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase();
    Frequency::with_unit(1.0, &unit).filter(|_| unit.ends_with("hz")).map(Frequency::hz)
}

/// From `Freq [MHz]`, `f/MHz` or `frequency_mhz`, but not from `dBm/Hz`.
fn hertz_in_heading(heading: &str) -> Option<f64> {
    heading.split(|c: char| !c.is_ascii_alphabetic()).rev().find_map(hertz_in).filter(|_| !heading.contains("db"))
}

fn is_monotonic(values: &[f64]) -> bool {
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan());
    steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0)
}

/// A row number: 0, 1, 2 … or 1, 2, 3 …
pub(super) fn is_index(block: &Block, column: usize) -> bool {
    let values = &block.columns[column].values;
    let counts = |first: u32| values.iter().zip(first..).all(|(&value, count)| value == f64::from(count));
    block.numeric().count() > 2 && block.columns[column].unit.is_none() && (counts(0) || counts(1))
}

pub(super) fn is_frequency(table: &Table, block: &Block, column: usize) -> bool {
    let heading = table.heading(block, column);
    let is_named = NAMES.iter().any(|name| heading.contains(name)) || hertz_in_heading(&heading).is_some();
    block.columns[column].unit.as_deref() == Some("hz") || is_named
}

/// The column that is marked as frequency, else the first that runs one way.
pub(super) fn column(table: &Table, block: &Block) -> Option<usize> {
    let candidates = || block.numeric().filter(|&column| !is_index(block, column));
    let values = |column: usize| &block.columns[column].values;
    let has_unit = candidates().find(|&column| block.columns[column].unit.as_deref() == Some("hz"));
    let could_be = |&column: &usize| is_monotonic(values(column)) && !values(column).iter().any(|&value| value < 0.0);
    // A falling level is monotonic too, but seldom as large as a frequency.
    let is_large = |&column: &usize| values(column).iter().any(|&value| value > 1000.0);
    has_unit
        .or_else(|| candidates().find(|&column| is_frequency(table, block, column)))
        .or_else(|| candidates().filter(could_be).find(is_large))
        .or_else(|| candidates().find(could_be))
        .or_else(|| candidates().next())
}

/// Each row's frequency. `hertz_by_default` is for formats that always write hertz.
pub(super) fn frequencies(
    header: &Header,
    column: usize,
    hertz_by_default: bool,
    settings: &ReadSettings,
    notices: &mut Vec<Notice>,
) -> Result<Vec<Frequency>> {
    let (table, block) = (header.table, header.block);
    let numbers = &block.columns[column];
    let heading = table.heading(block, column);
    let keyed = header.word(&UNIT_KEYS);
    let is_time = |word: &str| ["s", "ms", "us", "sec", "time", "zeit", "時間"].contains(&word);
    if numbers.unit.iter().chain(&keyed).any(|unit| hertz_in(unit).is_none())
        || (heading.split(|c: char| !c.is_alphabetic()).any(is_time) && !is_frequency(table, block, column))
    {
        return Err(table.error(
            block.first_line(),
            "the first axis is not frequency, so this is no spectrum; save a frequency sweep, not zero span",
        ));
    }
    if let Some(line) = numbers.text_at {
        return Err(table.error(line, "the frequency is no number; mend or delete this line"));
    }
    let named = |unit: &String| {
        hertz_in(unit)
            .ok_or_else(|| Error::usage(format!("--frequency-unit {unit} is unknown; use Hz, kHz, MHz or GHz")))
    };
    let stated = (numbers.unit.is_some().then_some(1.0))
        .or(settings.frequency_unit.as_ref().map(named).transpose()?)
        .or_else(|| hertz_in_heading(&heading))
        .or_else(|| hertz_in(keyed.as_deref()?));
    if let Some(given) = &settings.frequency_unit {
        let in_file = hertz_in_heading(&heading).or_else(|| hertz_in(keyed.as_deref()?));
        if numbers.unit.is_some() {
            notices.push(Notice::new(
                "unused_option",
                "--frequency-unit changes nothing: each frequency has its own unit.",
            ));
        } else if in_file.is_some_and(|in_file| Some(in_file) != stated) {
            notices.push(Notice::new(
                "overridden",
                format!("--frequency-unit {given} was used in place of the file's unit."),
            ));
        }
    }
    let highest = numbers.values.iter().copied().fold(0.0, f64::max);
    let scale = match stated {
        Some(scale) => scale,
        None if hertz_by_default || highest >= 1e8 => 1.0,
        None if highest >= 1e5 => {
            notices.push(Notice::new(
                "assumed_unit",
                "The frequencies have no unit and were taken as hertz; --frequency-unit says otherwise.",
            ));
            1.0
        }
        None => {
            let problem = format!(
                "frequencies up to {highest} have no unit; name it in the heading, as Frequency (MHz), or give --frequency-unit"
            );
            return Err(table.error(block.first_line(), problem));
        }
    };
    let converted = |(row, value): (usize, &f64)| {
        let frequency = Frequency::with_unit(value * scale, "").filter(|frequency| frequency.hz() >= -1e9);
        frequency.ok_or_else(|| {
            table.error(block.line(row), "the frequency is missing or cannot be right; mend or delete this line")
        })
    };
    numbers.values.iter().enumerate().map(converted).collect()
}
