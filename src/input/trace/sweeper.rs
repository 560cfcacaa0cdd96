//! rtl_power, hackrf_sweep and soapy_power: rows of date, time, low, high, step, samples and levels.

use std::path::Path;

use super::{LevelUnit, Trace};
use crate::error::{Error, Result};
use crate::input::Fact;
use crate::input::table::{Cell, Dialect, is_time_stamp};
use crate::settings::Detector;
use crate::units::Frequency;

const LEAD: usize = 6;
const HANN_NOISE_WIDTH: f64 = 1.5;
const MOST_LEVELS: usize = 1 << 25;

struct Row {
    low: f64,
    step: f64,
    bins: usize,
    levels: Vec<f64>,
    has_microseconds: bool,
}

fn row(line: &str, dialect: Dialect) -> Option<Row> {
    let cells = dialect.split(line);
    let number = |cell: &str| match dialect.read(cell) {
        Cell::Number(value, _) => Some(value),
        Cell::Missing => Some(f64::NAN),
        _ => None,
    };
    let ([date, time, low, high, step, _], levels) = cells.split_first_chunk::<LEAD>()?;
    let (low, high, step) = (number(low)?, number(high)?, number(step)?);
    if !(is_time_stamp(date)
        && is_time_stamp(time)
        && 0.0 <= low
        && step >= 0.01
        && low + step * 0.99 <= high
        && high <= 1e13)
    {
        return None;
    }
    // The printed step is rounded, and in one fork cut to a whole number.
    let bins = ((high - low) / step).round();
    let bins = if step.fract() == 0.0 && (high - low) / (levels.len().max(2) - 1) as f64 - step < 1.0 {
        bins.min(levels.len() as f64)
    } else {
        bins
    };
    let levels = levels.iter().map(|cell| number(cell)).collect::<Option<_>>()?;
    Some(Row {
        low,
        step: (high - low) / bins.max(1.0),
        bins: bins as usize,
        levels,
        has_microseconds: time.len() > 12,
    })
}

pub(in crate::input) fn recognises(text: &str, dialect: Dialect) -> bool {
    text.lines().take(20).any(|line| row(line, dialect).is_some())
}

pub(in crate::input) fn open(path: &Path, text: &str, dialect: Dialect) -> Result<Trace> {
    let (mut points, mut kind, mut cut_at) = (Vec::new(), None, None);
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !dialect.split(line).is_empty()) {
        if let Some(line) = cut_at {
            return Err(Error::at_line(
                path,
                line,
                "expected date, time, low, high, step, samples and levels; mend or delete this line",
            ));
        }
        let Some(row) = row(line, dialect) else {
            // Titles may come first, and a stopped program leaves half a row last.
            cut_at = kind.and(Some(number));
            continue;
        };
        let (is_hackrf, step) = *kind.get_or_insert((row.has_microseconds, row.step));
        if (row.step / step - 1.0).abs() > 0.01 || points.len() > MOST_LEVELS {
            return Err(Error::at_line(path, number, "the bin width changes here, or the file is too long; split it"));
        }
        // hackrf_sweep gives a row's lower edge, the others its first bin. rtl_power repeats its last level.
        let first = row.low + if is_hackrf { row.step / 2.0 } else { 0.0 };
        let frequency = |bin: usize| Frequency::from_hz(((first + row.step * bin as f64) * 1e3).round() / 1e3);
        points.extend(row.levels.iter().take(row.bins).enumerate().map(|(bin, &level)| (frequency(bin), level)));
    }
    let (is_hackrf, step) = kind.ok_or_else(|| Error::content(path, "holds no sweep"))?;
    let format = if is_hackrf { "hackrf_sweep" } else { "rtl_power" };
    let mut trace = Trace::new(path, format, points);
    trace.unit = Some(Fact::new(LevelUnit::RELATIVE, format));
    trace.rbw = Some(Fact::new(Frequency::from_hz(step), "the bin width"));
    trace.noise_width = if is_hackrf { HANN_NOISE_WIDTH } else { 1.0 };
    trace.detector = Some(Fact::new(if is_hackrf { Detector::Sample } else { Detector::Rms }, format));
    cut_at.into_iter().for_each(|line| {
        trace.notice("truncated", format!("Line {line}, the last, is no whole row and was left out."))
    });
    Ok(trace)
}
