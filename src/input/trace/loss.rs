//! A correction: loss against frequency, as Touchstone or as two columns.

use std::path::Path;

use super::header::Header;
use super::vendor::Vendor;
use super::{Trace, axis};
use crate::error::{Error, Result};
use crate::files::text;
use crate::input::table::{TABLE_LIMIT, Table, simplified};
use crate::input::{Curve, touchstone};
use crate::notice::Notice;
use crate::settings::ReadSettings;
use crate::units::{Frequency, Ratio};

const MOST_DB: f64 = 200.0;

/// Above one where the path loses.
pub(crate) fn read_loss(path: &Path, notices: &mut Vec<Notice>) -> Result<Curve> {
    let text = text::read(path, TABLE_LIMIT)?;
    let mut own = Vec::new();
    let decibels = if touchstone::recognises(path, &text) {
        let network = touchstone::parse(path, &text)?;
        own = network.notices;
        network.forward.points.into_iter().map(|(at, gain)| (at, -gain.db())).collect()
    } else {
        columns(&Table::parse(path, &text)?, &mut own)?
    };
    if let Some((at, loss)) = decibels.iter().find(|(_, loss)| loss.is_nan() || loss.abs() >= MOST_DB) {
        return Err(Error::content(
            path,
            format!("a loss of {loss} dB at {at} cannot be corrected for; mend or delete that row"),
        ));
    }
    notices.extend(
        own.into_iter().map(|notice| Notice { message: format!("{}: {}", path.display(), notice.message), ..notice }),
    );
    Ok(Curve { points: decibels.into_iter().map(|(at, loss)| (at, Ratio::from_db(loss))).collect() })
}

fn columns(table: &Table, notices: &mut Vec<Notice>) -> Result<Vec<(Frequency, f64)>> {
    table.refuse_broken_rows()?;
    let expected = "expected one table of two columns, frequency and loss in dB";
    let mut blocks = table.blocks.iter().filter(|block| block.numeric().count() > 1);
    let block = blocks.next().ok_or_else(|| Error::content(&table.path, expected))?;
    table.refuse_split_decimals(block)?;
    let frequency = axis::column(table, block).unwrap_or(0);
    let others: Vec<usize> =
        block.numeric().filter(|&column| column != frequency && !axis::is_index(block, column)).collect();
    let (&[column], None) = (&others[..], blocks.next()) else { return Err(table.error(block.first_line(), expected)) };
    if let Some(row) = block.columns[column].values.iter().position(|loss| loss.is_nan()) {
        return Err(table.error(block.line(row), "the loss is no number; mend or delete this line"));
    }
    // An analyser's own correction file is added to the trace, whatever its sign.
    let title: String = table.lines.iter().take(2).map(|line| simplified(&line.cells.concat())).collect();
    let is_added = title.contains("amplitudecorrection") || title.contains("rstransducerfactor");
    let header = Header { table, block, vendor: Vendor::Plain, place: (0, 1) };
    let frequencies = axis::frequencies(&header, frequency, is_added, &ReadSettings::default(), notices)?;
    let (heading, values) = (table.heading(block, column), &block.columns[column].values);
    let is_gain = !is_added && ["gain", "s21", "利得"].iter().any(|word| heading.contains(word));
    if heading.contains("dbm") || heading.contains("dbuv") {
        return Err(table.error(block.first_line(), "these are levels, not a loss in dB"));
    } else if !is_added && !is_gain && values.iter().sum::<f64>() < 0.0 {
        let problem = "a negative loss could be a cable's S21 or an amplifier; write losses as positive numbers, or head the column Gain (dB)";
        return Err(table.error(block.first_line(), problem));
    }
    let losses = values.iter().map(|&value| if is_gain { -value } else { value });
    let points = Trace::new(&table.path, "table", frequencies.into_iter().zip(losses).collect()).points;
    let is_logarithmic = header
        .word(&["frequencyinterpolation", "xaxisscaling"])
        .is_some_and(|scale| simplified(&scale).starts_with("log"));
    Ok(if is_logarithmic { along_a_log_axis(&points) } else { points })
}

/// Enough points that straight lines between them follow a table meant for a logarithmic frequency axis.
fn along_a_log_axis(points: &[(Frequency, f64)]) -> Vec<(Frequency, f64)> {
    let between = |&[(low, first), (high, last)]: &[(Frequency, f64); 2]| {
        let steps = if low > Frequency::ZERO { ((high / low).ln() * 20.0).ceil() as u32 } else { 1 };
        let share = move |step: u32| f64::from(step) / f64::from(steps);
        (1..steps)
            .map(move |step| (low * (high / low).powf(share(step)), first + (last - first) * share(step)))
            .chain([(high, last)])
    };
    points[..1].iter().copied().chain(points.array_windows().flat_map(between)).collect()
}
