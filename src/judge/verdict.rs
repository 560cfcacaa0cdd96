//! From the tests to a check's verdict, and the sentence that says why.

use crate::notice::Notice;
use crate::result::{Check, Test, TestVerdict, Verdict};
use crate::units::Frequency;

/// `obstacles` rule out a pass, and come first among the notices.
pub(super) fn conclude(check: &mut Check, mut obstacles: Vec<Notice>) {
    let count = |verdict| check.tests.iter().filter(|test| test.verdict == verdict).count();
    let (failed, doubtful) = (count(TestVerdict::Fail), count(TestVerdict::Inconclusive));
    let judged_a_range = check
        .tests
        .iter()
        .any(|test| test.kind.has_a_range() && matches!(test.verdict, TestVerdict::Pass | TestVerdict::Partial));
    if failed + doubtful == 0 && obstacles.is_empty() && !judged_a_range {
        obstacles.push(Notice::new(
            "coverage",
            "No limit of this mask applies to what was measured. Check the mask and --carrier.",
        ));
    }
    check.verdict = match (failed, doubtful + obstacles.len()) {
        (0, 0) => Verdict::Pass,
        (0, _) => Verdict::Inconclusive,
        _ => Verdict::Fail,
    };
    let place =
        |test: &Test| test.frequency.map(|at: Frequency| format!(" at {:.3} MHz", at.mhz())).unwrap_or_default();
    check.summary = match (check.verdict, check.worst()) {
        (Verdict::Fail, Some(test)) => {
            let others = if failed > 1 { format!(" {failed} tests fail.") } else { String::new() };
            match test.margin.filter(|_| test.unit.starts_with("dB")) {
                Some(margin) => format!("{} is {:.2} dB over its limit{}.{others}", test.id, -margin, place(test)),
                None => {
                    let remark = test.remark.as_ref().map(|remark| format!(": {remark}")).unwrap_or_default();
                    format!("{} is outside its limit{remark}.{others}", test.id)
                }
            }
        }
        (Verdict::Pass, Some(test)) => {
            format!("Least margin {:.2} dB: {}{}.", test.margin.unwrap_or_default(), test.id, place(test))
        }
        _ => obstacles.first().map(|notice| first_sentence(&notice.message)).unwrap_or_default(),
    };
    obstacles.append(&mut check.notices);
    for notice in obstacles {
        let repeats = |earlier: &Notice| {
            *earlier == notice || (earlier.code == notice.code && earlier.message.ends_with(&notice.message))
        };
        if !check.notices.iter().any(repeats) {
            check.notices.push(notice);
        }
    }
}

fn first_sentence(message: &str) -> String {
    message.split_inclusive(". ").next().unwrap_or(message).trim().into()
}
