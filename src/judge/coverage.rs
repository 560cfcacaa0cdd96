//! Whether enough was seen for a pass.

use crate::error::listed;
use crate::evidence::Evidence;
use crate::mask::placement::{Scan, adjacent_channels};
use crate::notice::Notice;
use crate::result::{Test, TestKind, TestVerdict};
use crate::settings::Coverage;
use crate::units::{Band, Fraction};

/// The tests that the coverage asks for and that were not fully seen.
pub(super) fn lacking(tests: &[Test], coverage: Coverage) -> Vec<&Test> {
    let only_spurious = tests.iter().filter(|test| test.kind.has_a_range()).all(|test| test.spurious);
    let is_wanted = |test: &&Test| match test.kind {
        // Without the carrier's power nothing shows that the device was on.
        TestKind::Power | TestKind::PowerTolerance => {
            coverage != Coverage::Any && (test.limit.is_some() || test.unit == "%")
        }
        _ if !test.kind.has_a_range() => false,
        _ if coverage == Coverage::Any => {
            !tests.iter().any(|test| test.kind.has_a_range() && test.coverage > Fraction::ZERO)
        }
        _ => coverage == Coverage::Full || only_spurious || !test.spurious,
    };
    let is_short = |test: &&Test| {
        test.coverage < Fraction::WHOLE || matches!(test.verdict, TestVerdict::Partial | TestVerdict::NotMeasured)
    };
    tests.iter().filter(is_wanted).filter(is_short).collect()
}

/// `need` completes the first sentence, which may become the headline.
pub(super) fn notice(lacking: &[&Test], need: &str, remedy: &str) -> Notice {
    let names =
        listed(lacking.iter().take(12).map(|test| &test.id)) + if lacking.len() > 12 { " and more" } else { "" };
    let (subject, names) = match lacking {
        [only] => (format!("{} was", only.id), String::new()),
        _ => (format!("{} limits were", lacking.len()), format!(" They are {names}.")),
    };
    Notice::new("coverage", format!("{subject} not fully measured{need}.{names} {remedy}"))
}

/// What a check of emissions lacks, and how to get it.
pub(super) fn shortfall(evidence: &Evidence, tests: &[Test]) -> Option<Notice> {
    let wanted = evidence.setup.settings.coverage;
    let lacking = lacking(tests, wanted);
    let ranges = lacking.iter().map(|test| test.range).reduce(Band::hull)?;
    let limits = evidence.limits.iter().filter(|placed| lacking.iter().any(|test| test.id == placed.id));
    let adjacent = adjacent_channels(evidence.setup.rules(), &evidence.carriers).map(|channel| channel.reach());
    let needed = limits.flat_map(|placed| placed.own_scans().map(Scan::reach)).chain(adjacent).fold(ranges, Band::hull);
    let need =
        evidence.rate_to_see(needed).map(|rate| format!(": that needs {} or more at this tuning", rate.as_rate()));
    let settle = if wanted == Coverage::Any { "" } else { ", or judge only what was seen with --coverage any" };
    let remedy = format!("Add captures or analyser sweeps of what is missing with --combine{settle}.");
    Some(notice(&lacking, &need.unwrap_or_default(), &remedy))
}
