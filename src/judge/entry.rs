//! A check within a run: what was expected of it, and how it stands against a baseline.

use serde::Serialize;

use super::baseline::Change;
use super::result::{Check, Verdict};

#[derive(Clone, Serialize)]
pub(crate) struct Entry {
    pub name: String,
    #[serde(flatten)]
    pub check: Check,
    pub expected: Verdict,
    /// Every file that the result depends on.
    pub files: Vec<FileDigest>,
    /// What moved since the baseline; `None` without one.
    pub changes: Option<Vec<Change>>,
}

#[derive(Clone, Serialize)]
pub(crate) struct FileDigest {
    pub path: String,
    pub sha256: String,
}

impl Entry {
    pub(crate) fn new(name: impl Into<String>, check: Check) -> Self {
        Self { name: name.into(), check, expected: Verdict::Pass, files: Vec::new(), changes: None }
    }

    pub(crate) fn regressions(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().flatten().filter(|change| change.is_regression)
    }

    /// What the check counts as in its run.
    pub(crate) fn outcome(&self) -> Verdict {
        match self.check.verdict {
            Verdict::Error => Verdict::Error,
            _ if self.regressions().next().is_some() => Verdict::Fail,
            verdict if verdict == self.expected => Verdict::Pass,
            Verdict::Inconclusive => Verdict::Inconclusive,
            _ => Verdict::Fail,
        }
    }

    /// The outcome as a word. A known-bad reference that fails as it should must not be called a pass.
    pub(crate) fn label(&self) -> String {
        match self.outcome() {
            Verdict::Pass if self.expected != Verdict::Pass => "AS EXPECTED".into(),
            outcome => outcome.to_string(),
        }
    }

    /// Why the outcome is what it is, in a sentence.
    pub(crate) fn summary(&self) -> String {
        let (verdict, why) = (self.check.verdict, &self.check.summary);
        match self.regressions().next() {
            Some(change) if verdict == self.expected => format!("Worse than the baseline: {change}."),
            _ if self.expected == Verdict::Pass || verdict == Verdict::Error => why.clone(),
            _ if verdict == self.expected => format!("{verdict}, as expected: {why}"),
            _ => format!("Expected {}, but it is {verdict}: {why}", self.expected),
        }
    }
}
