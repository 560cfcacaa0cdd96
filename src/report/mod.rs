//! One file for each output, each a function of the results. Nothing here decides anything.

mod cells;
pub(crate) mod columns;
pub(crate) mod csv;
mod facts;
pub(crate) mod html;
pub(crate) mod info;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod masks;
pub(crate) mod plot;
pub(crate) mod study;
pub(crate) mod terminal;

use std::fmt;

use crate::judge::{Check, Entry, Verdict};

pub(crate) const TOOL: &str = concat!("specmask ", env!("CARGO_PKG_VERSION"));

/// Everything that one run of the program found.
#[derive(Default)]
pub(crate) struct Report {
    pub title: Option<String>,
    pub labels: Vec<(String, String)>,
    /// The command that repeats the run.
    pub command: Option<String>,
    /// As year-month-day, in UTC.
    pub issued: Option<String>,
    pub entries: Vec<Entry>,
    /// Checks of the baseline that this run no longer has.
    pub missing: Vec<String>,
}

impl Report {
    fn of(check: &Check) -> Self {
        let name = crate::error::listed(check.inputs.iter().map(|input| &input.path));
        Self { entries: vec![Entry::new(name, check.clone())], ..Self::default() }
    }

    pub(crate) fn verdict(&self) -> Verdict {
        let missing = self.missing.iter().map(|_| Verdict::Fail);
        self.entries.iter().map(Entry::outcome).chain(missing).max().unwrap_or(Verdict::Error)
    }
}

impl Check {
    /// The JSON document that `specmask check --json` writes for this check, without file digests.
    pub fn to_json(&self) -> String {
        json::render(&Report::of(self))
    }

    /// The conformance picture, as the bytes of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        let report = Report::of(self);
        plot::check_page(&report, &report.entries[0]).png(&plot::Fonts::default())
    }
}

/// The table that the program prints, without colour.
impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        anstream::adapter::strip_str(&terminal::check(self)).fmt(f)
    }
}

/// Users' text without the control characters that a terminal would obey and XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\n' | '\t' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(shown).collect()
}

/// Text for XML or HTML, in an element or in a quoted attribute.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
