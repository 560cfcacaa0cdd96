//! The table for a terminal. Styles are always written; the stream strips them where they do not belong.

use anstyle::{AnsiColor, Style};

use super::cells::{HEADINGS, RESULT, RIGHT_ALIGNED, cells};
use super::columns::{aligned, labelled, paragraph};
use super::{Report, facts, printable};
use crate::error::listed;
use crate::judge::{Check, TestVerdict, Verdict};

const BOLD: Style = Style::new().bold();

fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => AnsiColor::Green.on_default().bold(),
        Verdict::Inconclusive => AnsiColor::Yellow.on_default().bold(),
        Verdict::Fail | Verdict::Error => AnsiColor::Red.on_default().bold(),
    }
}

fn verdict_line(verdict: Verdict, text: &str) -> String {
    let (word, style) = (verdict.to_string(), style(verdict));
    paragraph(&format!("{word}  "), text).replacen(&word, &format!("{style}{word}{style:#}"), 1)
}

/// The verdict comes last, where the eye is when the program ends.
pub(crate) fn check(check: &Check) -> String {
    let mut out = labelled(facts::lines(check).iter().flatten().filter(|(label, _)| label != "Source"));
    if !check.tests.is_empty() {
        out += &format!("\n{}", table(check));
    }
    let notices = check.notices.iter().filter(|notice| notice.code != "error");
    let notes: String = facts::unmeasured(check)
        .iter()
        .chain(notices.map(|notice| &notice.message))
        .map(|text| paragraph("  - ", text))
        .collect();
    if !notes.is_empty() {
        out += &format!("\n{notes}");
    }
    format!("{out}\n{}", verdict_line(check.verdict, &check.summary))
}

fn table(check: &Check) -> String {
    let rows = std::iter::once(HEADINGS.map(String::from)).chain(check.tests.iter().map(cells));
    let rows = aligned(&rows.map(Vec::from).collect::<Vec<_>>(), &RIGHT_ALIGNED);
    let mut out = format!("  {BOLD}{}{BOLD:#}\n", rows[0].concat().trim_end());
    for (test, row) in check.tests.iter().zip(&rows[1..]) {
        let is_worst = check.worst().is_some_and(|worst| std::ptr::eq(worst, test));
        let result = match test.verdict {
            TestVerdict::Pass | TestVerdict::Partial => AnsiColor::Green.on_default(),
            TestVerdict::Fail => style(Verdict::Fail),
            TestVerdict::Inconclusive => style(Verdict::Inconclusive),
            TestVerdict::NotMeasured => Style::new().dimmed(),
        };
        let (lead, figures) = if is_worst { ("> ", BOLD) } else { ("  ", Style::new()) };
        let (word, remark) = (row[RESULT].trim_end(), row[RESULT + 1].trim_end());
        let rest = format!("{}{remark}", &row[RESULT][word.len()..]);
        out += &format!(
            "{figures}{lead}{}{figures:#}{result}{word}{result:#}{}\n",
            row[..RESULT].concat(),
            rest.trim_end()
        );
    }
    out
}

/// One line for each check, then the verdict of them all.
pub(crate) fn summary(report: &Report) -> String {
    let mut out = String::new();
    for check in &report.checks {
        let (style, inputs) = (style(check.verdict), listed(check.inputs.iter().map(|input| &input.path)));
        out += &format!("  {style}{:12}{style:#}  {}\n", check.verdict, printable(&inputs));
    }
    let count = |verdict| report.checks.iter().filter(|check| check.verdict == verdict).count();
    let words = [
        (Verdict::Pass, "pass"),
        (Verdict::Fail, "fail"),
        (Verdict::Inconclusive, "inconclusive"),
        (Verdict::Error, "could not run"),
    ];
    let counts = words
        .into_iter()
        .filter(|&(verdict, _)| count(verdict) > 0)
        .map(|(verdict, word)| format!("{} {word}", count(verdict)));
    format!(
        "{out}\n{}",
        verdict_line(report.verdict(), &format!("{} checks: {}.", report.checks.len(), listed(counts)))
    )
}
