//! A test with one figure, such as power or bandwidth, as one view sees it and as all do together.

use super::doubt::Doubt;
use super::reading::Status;
use super::result::{Test, TestVerdict};
use crate::units::Fraction;

pub(super) struct Finding {
    pub test: Test,
    pub status: Status,
}

impl Finding {
    pub(super) fn new(mut test: Test, status: Status) -> Self {
        test.coverage = if status == Status::Glimpse { Fraction::ZERO } else { Fraction::WHOLE };
        test.verdict = match status {
            Status::Pass => TestVerdict::Pass,
            Status::Fail => TestVerdict::Fail,
            Status::Doubt(_) => TestVerdict::Inconclusive,
            Status::Glimpse => TestVerdict::NotMeasured,
        };
        if let Status::Doubt(doubt) = status {
            test.explain_doubt(doubt);
        }
        Self { test, status }
    }

    /// Reported, if at all, without a verdict.
    pub(super) fn unjudged(mut test: Test, reason: &'static str, remark: &str) -> Self {
        test.explain(reason, remark);
        Self::new(test, Status::Glimpse)
    }

    pub(super) fn doubt(&self) -> Option<Doubt> {
        match self.status {
            Status::Doubt(doubt) => Some(doubt),
            _ => None,
        }
    }

    /// Any failure stands, and a pass settles another view's doubt. `unseen` is for no findings at all.
    pub(super) fn combined(findings: impl Iterator<Item = Self>, unseen: Test) -> Self {
        let rank = |finding: &Self| match finding.status {
            Status::Fail => 0,
            Status::Doubt(doubt) if !doubt.can_be_settled() => 1,
            Status::Pass => 2,
            Status::Doubt(_) => 3,
            Status::Glimpse => 4,
        };
        let margin = |finding: &Self| finding.test.margin.unwrap_or(f64::INFINITY);
        let worst = findings.min_by(|a, b| rank(a).cmp(&rank(b)).then(margin(a).total_cmp(&margin(b))));
        worst.unwrap_or_else(|| Self::new(unseen, Status::Glimpse))
    }
}
