//! One file for each output, each a function of the results. Nothing here decides anything.

mod cells;
pub(crate) mod columns;
mod facts;
pub(crate) mod info;
pub(crate) mod json;
pub(crate) mod masks;
pub(crate) mod plot;
pub(crate) mod terminal;

use std::fmt;

use crate::judge::{Check, Verdict};

/// Everything that one run of the program found.
pub(crate) struct Report {
    pub checks: Vec<Check>,
}

impl Report {
    pub(crate) fn verdict(&self) -> Verdict {
        self.checks.iter().map(|check| check.verdict).max().unwrap_or(Verdict::Error)
    }
}

impl Check {
    /// The JSON document that `specmask check --json` writes for this check.
    pub fn to_json(&self) -> String {
        json::render(&Report { checks: vec![self.clone()] })
    }

    /// The conformance picture, as the bytes of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        plot::check_page(self).png()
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
