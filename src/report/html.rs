//! One self-contained HTML file, with what ISO/IEC 17025 clause 7.8 asks of a test report as far as it can be known.

mod explorer;

use super::cells::{HEADINGS, RESULT, RIGHT_ALIGNED, cells};
use super::facts::{self, Line};
use super::{TOOL, escaped, json, plot};
use crate::files::digest;
use crate::result::{Report, RunCheck, TestVerdict, Verdict};

const STYLE: &str = include_str!("html/report.css");
const SCRIPT: &str = include_str!("html/explorer.js");

/// The labels that the standard asks for, with their headings. Those left out read "not stated".
const DETAILS: [(&str, &str); 10] = [
    ("laboratory", "Laboratory"),
    ("address", "Address"),
    ("location", "Place of test"),
    ("customer", "Customer"),
    ("device", "Item tested"),
    ("serial", "Serial number"),
    ("condition", "Condition of the item"),
    ("tested", "Date of test"),
    ("deviations", "Deviations from the method"),
    ("authorised-by", "Authorised by"),
];
const REPORT_ID: &str = "report-id";

fn canonical(key: &str) -> String {
    match key.to_lowercase().replace(['_', ' '], "-").as_str() {
        "lab" => "laboratory".into(),
        "authorized-by" => "authorised-by".into(),
        key => key.into(),
    }
}

pub(crate) fn render(report: &Report) -> String {
    let label = |key: &str| report.labels.iter().find(|label| canonical(&label.0) == key).map(|label| label.1.clone());
    let id = label(REPORT_ID).unwrap_or_else(|| digest::of_bytes(json::render(report).as_bytes())[..12].to_uppercase());
    let title = escaped(report.title.as_deref().unwrap_or("Spectrum conformance test report"));
    let is_known =
        |key: &String| canonical(key) == REPORT_ID || DETAILS.iter().any(|detail| detail.0 == canonical(key));
    let details: Vec<Line> =
        (DETAILS.iter().map(|(key, heading)| (heading.to_string(), label(key).unwrap_or("not stated".into()))))
            .chain(report.labels.iter().filter(|label| !is_known(&label.0)).map(facts::capitalised))
            .collect();
    // Escaped code by code, so that nothing in a user's id can end the CSS string.
    let footer: String = format!("Report {id}").chars().take(80).map(|c| format!("\\{:06x}", u32::from(c))).collect();
    let issued = report.issued.as_ref().map(|date| format!(", issued {date}")).unwrap_or_default();
    let checks: String = report.checks.iter().zip(1..).map(|(entry, number)| section(report, entry, number)).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}@page {{ @bottom-left {{ content: "{footer}"; }} }}
</style>
</head>
<body>
<header>
<h1>{title}</h1>
<p class="muted">Report {id}{issued}</p>
{banner}
{details}
<h2>Summary</h2>
{summary}
<p class="muted">The results relate only to the items tested, and to the frequencies that were measured. This report was produced by {TOOL} and claims no accreditation.</p>
</header>
{checks}<footer>End of report {id}</footer>
<script>
{SCRIPT}</script>
</body>
</html>
"#,
        id = escaped(&id),
        banner = banner(report.verdict(), &facts::tally(report)),
        details = definitions(&details, "details"),
        summary = summary(report),
    )
}

fn class(verdict: Verdict) -> String {
    verdict.to_string().to_lowercase()
}

fn banner(verdict: Verdict, text: &str) -> String {
    format!("<div class=\"banner {}\"><strong>{verdict}</strong><span>{}</span></div>", class(verdict), escaped(text))
}

fn definitions(lines: &[Line], class: &str) -> String {
    let pairs: String =
        lines.iter().map(|(label, text)| format!("<dt>{}</dt><dd>{}</dd>\n", escaped(label), escaped(text))).collect();
    format!("<dl class=\"{class}\">\n{pairs}</dl>")
}

fn summary(report: &Report) -> String {
    let row = |number: String, name: String, mask: &str, (outcome, label): (Verdict, &str), why: &str| {
        format!(
            "<tr class=\"{}\"><td>{number}</td><td class=\"text\">{name}</td><td>{}</td><td class=\"result\">{label}</td><td class=\"text\">{}</td></tr>\n",
            class(outcome),
            escaped(mask),
            escaped(why)
        )
    };
    let checks = report.checks.iter().zip(1..).map(|(entry, number)| {
        row(
            format!("{number}"),
            format!("<a href=\"#check-{number}\">{}</a>", escaped(&entry.name)),
            &entry.check.mask,
            (entry.outcome(), &entry.label()),
            &entry.summary(),
        )
    });
    let missing = report
        .missing
        .iter()
        .map(|name| row(String::new(), escaped(name), "", (Verdict::Fail, "FAIL"), "Gone missing since the baseline."));
    format!(
        "<table>\n<thead><tr><th></th><th>Check</th><th>Mask</th><th>Outcome</th><th>Why</th></tr></thead>\n{}</table>",
        checks.chain(missing).collect::<String>()
    )
}

fn section(report: &Report, entry: &RunCheck, number: usize) -> String {
    let check = &entry.check;
    let mut html = format!(
        "<section id=\"check-{number}\">\n<h2>{number}. {}</h2>\n{}\n",
        escaped(&entry.name),
        banner(check.verdict, &check.summary)
    );
    if entry.summary() != check.summary {
        html += &format!("<p>In this run: {}</p>\n", escaped(&entry.summary()));
    }
    html += &definitions(&facts::lines(check).concat(), "facts");
    if !check.tests.is_empty() {
        let [spectrum, timeline] = plot::figures(check);
        html += &format!(
            "\n<figure class=\"still\">{spectrum}</figure>\n{}\n<figure>{timeline}</figure>\n",
            explorer::figure(check)
        );
        html += &format!("<h3>Results</h3>\n{}\n<p>{}</p>\n", results(entry), escaped(&check.settings.decision_rule));
        html += &format!(
            "<h3>Coverage</h3>\n<p>{}</p>\n",
            escaped(&facts::unmeasured(check).unwrap_or("Every limit was measured over its whole range.".into()))
        );
    }
    let changes = entry.changes.iter().flatten().map(|change| format!("Since the baseline, {change}."));
    let notices = check
        .notices
        .iter()
        .filter(|notice| !["error", "regression"].contains(&notice.code))
        .map(|notice| notice.message.clone());
    let items: String = notices.chain(changes).map(|text| format!("<li>{}</li>\n", escaped(&text))).collect();
    if !items.is_empty() {
        html += &format!("<h3>Notices</h3>\n<ul>\n{items}</ul>\n");
    }
    html + &format!(
        "<h3>Traceability</h3>\n{}\n</section>\n",
        definitions(&facts::traceability(report, entry), "trace")
    )
}

fn results(entry: &RunCheck) -> String {
    let rows: Vec<[String; 9]> = entry.check.tests.iter().map(cells).collect();
    let columns: Vec<usize> =
        (0..HEADINGS.len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    let cell = |tag: &str, column: usize, text: &str| {
        let class = match column {
            RESULT => "result",
            _ if RIGHT_ALIGNED[column] => "figure",
            _ if column > RESULT => "text",
            _ => "",
        };
        format!("<{tag} class=\"{class}\">{}</{tag}>", escaped(text))
    };
    let numbers = plot::marker_numbers(&entry.check.plot);
    let row = |(test, row): (&crate::Test, &[String; 9])| {
        let class = match test.verdict {
            TestVerdict::Pass => "pass",
            TestVerdict::Fail => "fail",
            TestVerdict::Inconclusive => "inconclusive",
            TestVerdict::Partial | TestVerdict::NotMeasured => "unmeasured",
        };
        let number =
            numbers.iter().position(|id| *id == test.id).map(|index| (index + 1).to_string()).unwrap_or_default();
        format!(
            "<tr class=\"{class}\"><td>{number}</td>{}</tr>\n",
            columns.iter().map(|&column| cell("td", column, &row[column])).collect::<String>()
        )
    };
    let head: String = columns.iter().map(|&column| cell("th", column, HEADINGS[column])).collect();
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr><th></th>{head}</tr></thead>\n{}</table></div>",
        entry.check.tests.iter().zip(&rows).map(row).collect::<String>()
    )
}
