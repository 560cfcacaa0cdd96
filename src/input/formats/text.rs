//! The formats that are text, told apart by their content.

use std::path::Path;

use crate::error::Result;
use crate::files::text;
use crate::input::iq::columns;
use crate::input::table::{Dialect, TABLE_LIMIT, Table};
use crate::input::trace::{self, rf_explorer, sweeper};
use crate::input::{Input, touchstone};
use crate::settings::ReadSettings;

/// With a sample type stated, it takes more to be believed.
pub(super) fn recognises(head: &[u8], has_stated_format: bool) -> bool {
    is_text(head) && (!has_stated_format || has_rows(head))
}

fn is_text(head: &[u8]) -> bool {
    let text = text::decode(head);
    let odd = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    (text.contains('\n') || text.contains(", "))
        && text.contains(|c: char| c.is_ascii_alphanumeric())
        && odd * 200 <= text.len()
}

/// Quiet 8-bit samples can pass for text, but not for lines full of digits.
fn has_rows(head: &[u8]) -> bool {
    let text = text::decode(head);
    text.lines().filter(|line| line.matches(|c: char| c.is_ascii_digit()).count() >= 2).count() >= 3
}

pub(super) fn open(path: &Path, settings: &ReadSettings) -> Result<Input<'static>> {
    let text = text::read(path, TABLE_LIMIT)?;
    if touchstone::recognises(path, &text) {
        return touchstone::parse(path, &text).map(Input::Network);
    }
    let dialect = Dialect::detect(path, &text)?;
    if sweeper::recognises(&text, dialect) {
        return sweeper::open(path, &text, dialect).map(Input::Trace);
    }
    if rf_explorer::recognises(&text) {
        return rf_explorer::open(path, &text, dialect).map(Input::Trace);
    }
    let table = Table::parse_as(path, &text, dialect)?;
    if columns::recognises(&table, settings) {
        columns::open(&table).map(Input::Iq)
    } else {
        trace::open(&table, settings).map(Input::Trace)
    }
}
