//! When a report was made, and the command that repeats it.

use std::time::{Duration, SystemTime};

use anyhow::Context;

/// These change where results go or how fast they come, never what they are.
const WITHOUT_EFFECT: [&str; 8] = ["--json", "--png", "--svg", "--html", "--junit", "--csv", "--spectrum", "--threads"];

/// Leaves those options out, so that the same check gives the same report wherever it is written.
pub(super) fn command() -> String {
    let mut arguments = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let mut words = vec!["specmask".to_string()];
    while let Some(argument) = arguments.next() {
        match argument.split_once('=') {
            None if WITHOUT_EFFECT.contains(&argument.as_str()) => drop(arguments.next()),
            None if argument == "--quiet" || argument == "-q" => {}
            Some((option, _)) if WITHOUT_EFFECT.contains(&option) => {}
            _ => words.push(shlex::try_quote(&argument).map_or_else(|_| argument.clone(), Into::into)),
        }
    }
    words.join(" ")
}

/// Today in UTC, or the day of `SOURCE_DATE_EPOCH`.
pub(super) fn date() -> anyhow::Result<String> {
    const YEAR_10000: u64 = 253_402_300_800;
    let moment = match std::env::var("SOURCE_DATE_EPOCH").ok().filter(|text| !text.is_empty()) {
        None => SystemTime::now(),
        Some(text) => {
            let seconds = text.trim().parse().ok().filter(|&seconds| seconds < YEAR_10000);
            SystemTime::UNIX_EPOCH
                + Duration::from_secs(seconds.context("SOURCE_DATE_EPOCH must be a number of seconds since 1970")?)
        }
    };
    Ok(humantime::format_rfc3339_seconds(moment).to_string()[..10].into())
}
