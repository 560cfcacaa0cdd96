//! RF Explorer's several-sweep CSV: the frequencies run across the heading, and each row is one sweep.

use std::path::Path;

use super::{LevelUnit, Trace};
use crate::error::{Error, Result};
use crate::input::Fact;
use crate::input::table::{Cell, Dialect};
use crate::units::Frequency;

const FORMAT: &str = "RF Explorer";
/// Sweep, date, time and milliseconds.
const LEAD: usize = 4;

pub(in crate::input) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with("RF Explorer CSV data file")
}

pub(in crate::input) fn open(path: &Path, text: &str, dialect: Dialect) -> Result<Trace> {
    let numbers = |(line, number): (&str, usize)| {
        let read = |cell: &std::borrow::Cow<str>| match dialect.read(cell) {
            Cell::Number(value, _) => Ok(value),
            _ => Err(Error::at_line(path, number, format!("\"{cell:.20}\" is no number; mend or delete this line"))),
        };
        dialect.split(line).iter().skip(LEAD).map(read).collect::<Result<Vec<f64>>>()
    };
    let mut rows = text.lines().zip(1..).skip_while(|(line, _)| !line.starts_with("Sweep")).map(numbers);
    let axis = rows.next().transpose()?.unwrap_or_default();
    let mut points = Vec::new();
    for levels in rows {
        points.extend(axis.iter().map(|&mhz| Frequency::from_hz((mhz * 1e6).round().clamp(0.0, 1e13))).zip(levels?));
    }
    let mut trace = Trace::new(path, FORMAT, points);
    trace.unit = LevelUnit::named("dBm").map(|unit| Fact::new(unit, FORMAT));
    Ok(trace)
}
