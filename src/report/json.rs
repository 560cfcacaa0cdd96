//! The JSON report, schema 1. Fields are only ever added.

use serde::Serialize;

use super::Report;
use crate::judge::{Check, Verdict};

pub(crate) const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    verdict: Verdict,
    checks: &'a [Check],
}

pub(crate) fn render(report: &Report) -> String {
    pretty(&Document { schema: SCHEMA, verdict: report.verdict(), checks: &report.checks })
}

pub(crate) fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only string keys") + "\n"
}
