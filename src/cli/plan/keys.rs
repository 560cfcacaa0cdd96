//! The keys of one check in a plan, over the plan's shared ones.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use clap::{Args, Command, FromArgMatches};
use toml::{Spanned, Value};

use super::Table;
use crate::cli::options::{CheckOptions, GainOptions};
use crate::document::Document;
use crate::error::{Error, Result, nearest};
use crate::settings::Settings;

const OF_A_CHECK: [&str; 4] = ["name", "files", "input", "output"];
const OF_EITHER: [&str; 3] = ["mask", "combine", "expect"];
const PATHS: [&str; 2] = ["correction", "noise-floor"];
/// A check that sets its level in one way drops the plan's other way.
const LEVELS: [&str; 2] = ["full-scale", "carrier-power"];

#[derive(Clone)]
pub(super) struct Keys<'a> {
    document: &'a Document,
    entries: BTreeMap<String, Key<'a>>,
}

#[derive(Clone, Copy)]
struct Key<'a> {
    typed: &'a Spanned<String>,
    value: &'a Value,
    is_shared: bool,
}

/// A single value as text.
pub(super) fn word(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Datetime(date) => Some(date.to_string()),
        Value::Array(_) | Value::Table(_) => None,
        other => Some(other.to_string()),
    }
}

fn parser<T: Args>() -> Command {
    T::augment_args(Command::new("plan").no_binary_name(true).disable_help_flag(true))
}

fn options(parser: &Command) -> impl Iterator<Item = &str> {
    parser.get_arguments().filter_map(|argument| argument.get_long())
}

impl<'a> Keys<'a> {
    pub(super) fn shared(document: &'a Document, table: &'a Table) -> Result<Self> {
        Self { document, entries: BTreeMap::new() }.overlaid(table, true)
    }

    pub(super) fn with(&self, table: &'a Table) -> Result<Self> {
        self.clone().overlaid(table, false)
    }

    fn overlaid(mut self, table: &'a Table, is_shared: bool) -> Result<Self> {
        let parsers = [parser::<CheckOptions>(), parser::<GainOptions>()];
        let known =
            || parsers.iter().flat_map(options).chain(OF_EITHER).chain(OF_A_CHECK.into_iter().filter(|_| !is_shared));
        for (typed, value) in table {
            let name = match typed.get_ref().to_lowercase().replace('_', "-") {
                name if name == "file" => "files".into(),
                name => name,
            };
            if !known().any(|known| known == name) {
                let hint =
                    nearest(&name, known()).map(|known| format!("; did you mean `{known}`?")).unwrap_or_default();
                return Err(self.document.error(typed, format!("unknown key `{}`{hint}", typed.get_ref())));
            } else if self.entries.get(&name).is_some_and(|earlier| earlier.is_shared == is_shared) {
                return Err(self.document.error(typed, format!("`{name}` is given twice")));
            }
            if LEVELS.contains(&name.as_str()) {
                self.entries.retain(|other, key| key.is_shared == is_shared || !LEVELS.contains(&other.as_str()));
            }
            self.entries.insert(name, Key { typed, value, is_shared });
        }
        Ok(self)
    }

    /// For a key that is there.
    pub(super) fn error(&self, name: &str, problem: impl Display) -> Error {
        self.document.error(self.entries[name].typed, problem)
    }

    pub(super) fn text(&self, name: &str) -> Result<Option<String>> {
        self.entries
            .get(name)
            .map(|key| word(key.value).ok_or_else(|| self.error(name, "expected one value")))
            .transpose()
    }

    pub(super) fn flag(&self, name: &str) -> Result<bool> {
        self.entries
            .get(name)
            .map_or(Ok(false), |key| key.value.as_bool().ok_or_else(|| self.error(name, "expected true or false")))
    }

    /// One value stands for a list of one.
    pub(super) fn list(&self, name: &str) -> Result<Vec<String>> {
        let Some(Key { value, .. }) = self.entries.get(name) else { return Ok(Vec::new()) };
        let values = value.as_array().map_or(std::slice::from_ref(*value), Vec::as_slice);
        values
            .iter()
            .map(|value| word(value).ok_or_else(|| self.error(name, "expected a value or a list of values")))
            .collect()
    }

    pub(super) fn settings(&self, is_gain: bool, folder: &Path) -> Result<Settings> {
        if is_gain {
            self.parsed(folder).map(GainOptions::settings)
        } else {
            self.parsed(folder).map(CheckOptions::settings)
        }
    }

    fn parsed<T: Args + FromArgMatches>(&self, folder: &Path) -> Result<T> {
        let (mut parser, mut all) = (parser::<T>(), Vec::new());
        let first_line = |fault: clap::Error| {
            let text = fault.render().to_string();
            text.lines()
                .take_while(|line| !line.is_empty())
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(" ")
                .replace("error: ", "")
        };
        for (name, key) in
            self.entries.iter().filter(|(name, _)| !OF_A_CHECK.iter().chain(&OF_EITHER).any(|own| own == name))
        {
            match (options(&parser).any(|option| option == name), key.is_shared) {
                (true, _) => {}
                (false, true) => continue,
                (false, false) => return Err(self.error(name, format!("`{name}` does not apply with this mask"))),
            }
            let with_value = |value: String| {
                let value =
                    if PATHS.contains(&name.as_str()) { folder.join(value).display().to_string() } else { value };
                format!("--{name}={value}")
            };
            let arguments: Vec<String> = match key.value.as_bool() {
                Some(is_set) => is_set.then(|| format!("--{name}")).into_iter().collect(),
                None => self.list(name)?.into_iter().map(with_value).collect(),
            };
            // Each key alone first, so that a mistake points at its own line.
            parser.try_get_matches_from_mut(&arguments).map_err(|fault| self.error(name, first_line(fault)))?;
            all.extend(arguments);
        }
        parser
            .try_get_matches_from(all)
            .and_then(|matches| T::from_arg_matches(&matches))
            .map_err(|fault| Error::content(&self.document.path, first_line(fault)))
    }
}
