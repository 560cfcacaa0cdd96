//! A test and how it stands, by one acquisition and by all together.

use super::status::Status;
use crate::evidence::{Doubt, Evidence};
use crate::result::plot::LimitCurve;
use crate::result::{Test, TestVerdict};
use crate::units::{Band, Fraction};

pub(super) struct Judged {
    pub test: Test,
    pub status: Status,
    /// For a test across frequency.
    pub curve: Option<LimitCurve>,
}

impl Judged {
    pub(super) fn new(mut test: Test, status: Status) -> Self {
        test.coverage = if status == Status::Glimpse { Fraction::ZERO } else { Fraction::WHOLE };
        test.verdict = match status {
            Status::Pass => TestVerdict::Pass,
            Status::Fail => TestVerdict::Fail,
            Status::Doubt(_) => TestVerdict::Inconclusive,
            Status::Glimpse => TestVerdict::NotMeasured,
        };
        if let Status::Doubt(doubt) = status {
            explain_doubt(&mut test, doubt);
        }
        Self { test, status, curve: None }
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

    /// Any failure stands, and a pass settles another acquisition's doubt. `unseen` is for no acquisition at all.
    pub(super) fn combined(each: impl Iterator<Item = Self>, unseen: Test) -> Self {
        let rank = |judged: &Self| match judged.status {
            Status::Fail => 0,
            Status::Doubt(doubt) if !doubt.can_be_settled() => 1,
            Status::Pass => 2,
            Status::Doubt(_) => 3,
            Status::Glimpse => 4,
        };
        let margin = |judged: &Self| judged.test.margin.unwrap_or(f64::INFINITY);
        let worst = each.min_by(|a, b| rank(a).cmp(&rank(b)).then(margin(a).total_cmp(&margin(b))));
        worst.unwrap_or_else(|| Self::new(unseen, Status::Glimpse))
    }
}

pub(super) fn explain_doubt(test: &mut Test, doubt: Doubt) {
    test.explain(doubt.code(), doubt.remark());
    if let Doubt::OneBurst { time, .. } = doubt {
        test.time = Some(time);
    }
}

/// One test for each carrier, numbered if there are several.
pub(super) fn for_each_channel(evidence: &Evidence, id: &str, judge: impl Fn(String, Band) -> Judged) -> Vec<Judged> {
    let numbered = |index: usize| if evidence.channels.len() > 1 { format!("{id}-{}", index + 1) } else { id.into() };
    evidence.channels.iter().enumerate().map(|(index, &channel)| judge(numbered(index), channel)).collect()
}
