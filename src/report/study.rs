//! A study as tables and as JSON, schema 1.

use serde::Serialize;

use super::columns::{labelled, paragraph, table};
use super::{TOOL, facts, json};
use crate::error::listed;
use crate::result::{InputSummary, Verdict};
use crate::study::{Basis, Figures, Mechanism, Outcome, PathOutcome, Study, TrafficOutcome};
use crate::units::{Length, Power, Ratio, trimmed};

/// Headings, and which columns are aligned to the right.
pub(super) struct Table {
    pub title: &'static str,
    pub headings: &'static [&'static str],
    pub right: Vec<bool>,
    pub rows: Vec<Vec<String>>,
}

pub(crate) fn json(outcome: &Outcome) -> String {
    #[derive(Serialize)]
    struct Document<'a> {
        schema: u32,
        tool: &'static str,
        #[serde(flatten)]
        outcome: &'a Outcome,
        inputs: &'a [InputSummary],
    }
    let inputs = outcome.check.as_ref().map_or(&[][..], |check| &check.inputs);
    json::pretty(&Document { schema: json::SCHEMA, tool: TOOL, outcome, inputs })
}

pub(crate) fn catalogue(studies: &[Study]) -> String {
    labelled(&studies.iter().map(|study| (study.id.clone(), study.title.clone())).collect::<Vec<_>>())
}

pub(crate) fn text(outcome: &Outcome) -> String {
    let mut out = labelled(&lines(outcome));
    if !outcome.paths.is_empty() {
        out += &budgets(outcome);
    }
    for Table { title, headings, right, rows } in tables(outcome) {
        let headings = headings.iter().map(|heading| heading.to_string()).collect();
        out += &format!("\n{title}\n{}", table(&[vec![headings], rows].concat(), &right));
    }
    let notes: String = notes(outcome).iter().map(|note| paragraph("  - ", note)).collect();
    out + if notes.is_empty() { "" } else { "\n" } + &notes + "\n" + &paragraph("", &headline(outcome))
}

pub(super) fn lines(outcome: &Outcome) -> Vec<facts::Line> {
    let title = if outcome.title == outcome.study { String::new() } else { format!(": {}", outcome.title) };
    let mut lines = vec![("Study".into(), outcome.study.clone() + &title)];
    lines.extend(outcome.source.iter().map(|source| ("Source".into(), source.clone())));
    lines.extend(outcome.device.iter().map(|device| ("Device".into(), device.clone())));
    let about_the_input = outcome.check.iter().flat_map(|check| facts::lines(check).concat());
    lines.extend(about_the_input.filter(|(label, _)| !["Mask", "Source", "Method"].contains(&label.as_str())));
    lines
}

pub(super) fn headline(outcome: &Outcome) -> String {
    let improvement = |path: &&PathOutcome| path.figures.required_improvement_db;
    let Some(worst) = outcome.paths.iter().max_by(|a, b| improvement(a).order(&improvement(b))) else {
        return "Channels needed, by Erlang B.".into();
    };
    let short = |paths: &&[PathOutcome]| paths.iter().any(|path| improvement(&path) > Ratio::UNITY);
    let (count, all) = (by_path(outcome).filter(short).count(), by_path(outcome).count());
    let unusable = if outcome.status() == Verdict::Pass { "" } else { "The input gave no usable level. " };
    format!(
        "{unusable}Paths that need more isolation: {count} of {all}. The worst is path {}, to {}, {}: {} dB.",
        worst.path,
        worst.victim_name,
        worst.mechanism,
        signed(improvement(&worst))
    )
}

pub(super) fn by_path(outcome: &Outcome) -> impl Iterator<Item = &[PathOutcome]> {
    outcome.paths.chunk_by(|a, b| a.path == b.path)
}

pub(super) fn parties(path: &PathOutcome) -> [String; 2] {
    let from = match &path.figures.transmitters[..] {
        [only] if only.count == 1 => only.name.clone(),
        many => format!("{} transmitters", many.iter().map(|kind| kind.count).sum::<u32>()),
    };
    [from, path.victim_name.clone()]
}

pub(super) fn setting(path: &PathOutcome) -> String {
    let place = match (&path.figures.monte_carlo, path.distance_m.unwrap_or_default()) {
        (Some(run), _) => format!("{} to {}", run.nearest_m, run.furthest_m),
        (None, distance) if path.facing => format!("facing at {distance}"),
        (None, distance) => distance.to_string(),
    };
    format!("{place}, {}", path.model)
}

/// To a tenth, with its sign, and never minus zero.
pub(super) fn signed(ratio: Ratio) -> String {
    format!("{:+.1}", (ratio.db() * 10.0).round() / 10.0 + 0.0)
}

pub(super) fn separation(figures: &Figures) -> String {
    let text = match (figures.separation_m, &figures.monte_carlo) {
        (Some(distance), Some(run)) if distance == run.nearest_m => format!("≤ {distance}"),
        (Some(distance), _) if distance == Length::default() => "any".into(),
        (Some(distance), _) => distance.to_string(),
        (None, Some(run)) => format!("> {}", run.furthest_m),
        (None, None) => "> 1000 km".into(),
    };
    if figures.separation_within_model { text } else { format!("({text})") }
}

fn level(level: Power) -> String {
    format!("{:.1}", level.dbm())
}

/// Each term with the sign that it is added with.
fn budgets(outcome: &Outcome) -> String {
    const HEADINGS: [&str; 13] = [
        "",
        "Sent",
        "Antennas",
        "Feeders",
        "Wall",
        "Body",
        "Pattern",
        "Path",
        "Received",
        "Allowed",
        "Improve by",
        "Published",
        "Separation",
    ];
    let loss = |ratio: Ratio| if ratio == Ratio::UNITY { String::new() } else { format!("{:.1}", -ratio.db()) };
    let (mut rows, mut captions) = (vec![HEADINGS.map(String::from).to_vec()], vec![None]);
    for paths in by_path(outcome) {
        let [from, to] = parties(&paths[0]);
        let mut caption = Some(format!("Path {}: {from} → {to}; {}", paths[0].path, setting(&paths[0])));
        for path in paths {
            let Figures { transmitters, required_improvement_db, .. } = &path.figures;
            let result = [
                level(path.allowed_dbm),
                signed(*required_improvement_db),
                path.published_db.filter(|_| path.basis == Basis::Assumed).map(signed).unwrap_or_default(),
                separation(&path.figures),
            ];
            let label =
                format!("  {}{}", path.mechanism, if path.basis == Basis::Measured { ", measured" } else { "" });
            let is_alone = path.distance_m.is_some();
            if !is_alone {
                rows.push([vec![label.clone()], vec![String::new(); 8], result.to_vec()].concat());
            }
            for budget in transmitters {
                let terms = vec![
                    if is_alone { label.clone() } else { format!("    {} × {}", budget.count, budget.name) },
                    level(budget.level_dbm),
                    signed(budget.transmit_antenna_db * budget.receive_antenna_db),
                    loss(budget.transmit_feeder_db * budget.receive_feeder_db),
                    loss(budget.wall_db),
                    loss(budget.body_db),
                    loss(budget.pattern_db),
                    budget.path_loss_db.map(loss).unwrap_or_default(),
                    budget.received_dbm.map(level).unwrap_or_default(),
                ];
                rows.push([terms, if is_alone { result.to_vec() } else { Vec::new() }].concat());
            }
            captions.resize_with(rows.len(), || caption.take());
        }
    }
    let lines = table(&rows, &[&[false][..], &[true; 12]].concat());
    let captioned = |(line, caption): (&str, Option<String>)| {
        caption.map_or(String::new(), |text| super::printable(&text) + "\n") + line + "\n"
    };
    "\nLevels in dBm (per MHz in band), the rest in dB. A positive improvement is isolation still to be found.\n"
        .to_string()
        + &lines.lines().zip(captions).map(captioned).collect::<String>()
}

pub(super) fn tables(outcome: &Outcome) -> Vec<Table> {
    let table = |title, headings: &'static [&str], left: &[usize], rows| Table {
        title,
        headings,
        right: (0..headings.len()).map(|column| !left.contains(&column)).collect(),
        rows,
    };
    let tables = [
        table(
            "Monte Carlo, with 95 % confidence intervals",
            &["Path", "Victim", "Mechanism", "Trials", "Probability of interference", "To reach", "Improve by"],
            &[1, 2, 6],
            outcome.paths.iter().filter_map(monte_carlo_row).collect(),
        ),
        table(
            "Assumed beside measured",
            &[
                "Path",
                "Victim",
                "Mechanism",
                "Assumed",
                "Measured",
                "At, MHz",
                "Improve by",
                "Separation",
                "Level used",
            ],
            &[1, 2, 8],
            outcome.paths.iter().filter_map(comparison_row).collect(),
        ),
        table(
            "Traffic",
            &["Case", "Offered", "Loss", "Channels needed", "Published", "Available", "Loss on those", "Published"],
            &[0, 7],
            outcome.traffic.iter().map(traffic_row).collect(),
        ),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

fn identity(path: &PathOutcome) -> Vec<String> {
    vec![path.path.to_string(), path.victim_name.clone(), path.mechanism.to_string()]
}

fn monte_carlo_row(path: &PathOutcome) -> Option<Vec<String>> {
    let run = path.figures.monte_carlo.as_ref()?;
    let ([least, most], [low, high]) =
        (run.probability_interval.map(|share| share.percent()), run.improvement_interval_db.map(Ratio::db));
    let cells = vec![
        run.trials.to_string(),
        format!("{:.2} % ({least:.2} to {most:.2})", run.probability.percent()),
        format!("{} %", trimmed(run.tolerated_probability.percent(), 4)),
        format!("{:+.2} dB ({low:+.2} to {high:+.2})", run.improvement.db()),
    ];
    Some([identity(path), cells].concat())
}

fn comparison_row(path: &PathOutcome) -> Option<Vec<String>> {
    let comparison = path.comparison.as_ref()?;
    let (found, is_measured) = (&comparison.measured, path.basis == Basis::Measured);
    let change = |before: String, after: String| if is_measured { format!("{before} → {after}") } else { before };
    let used = match (&found.doubt, is_measured) {
        (None, _) if found.is_stated => "as stated".into(),
        (None, _) => "measured".into(),
        (Some(doubt), true) => format!("measured, as the higher; {doubt}"),
        (Some(doubt), false) => match comparison.improvement_where_covered_db {
            Some(there) => format!("assumed; {} dB where measured, but {doubt}", signed(there)),
            None => format!("assumed; {doubt}"),
        },
    };
    let cells = vec![
        level(comparison.assumed_level_dbm),
        found.level_dbm.map(level).unwrap_or_default(),
        found
            .frequency_hz
            .filter(|_| path.mechanism == Mechanism::InBand)
            .map(|at| format!("{:.2}", at.mhz()))
            .unwrap_or_default(),
        change(signed(comparison.assumed.required_improvement_db), signed(path.figures.required_improvement_db)),
        change(separation(&comparison.assumed), separation(&path.figures)),
        used,
    ];
    Some([identity(path), cells].concat())
}

fn traffic_row(case: &TrafficOutcome) -> Vec<String> {
    let count = |channels: Option<u32>| channels.map(|channels| channels.to_string()).unwrap_or_default();
    let share = |loss: Option<f64>| loss.map(|loss| format!("{loss:.2e}")).unwrap_or_default();
    vec![
        case.name.clone(),
        format!("{} erl", case.offered_erlangs.erlangs),
        format!("{} %", trimmed(case.tolerated_loss.percent(), 4)),
        case.channels_needed.to_string(),
        count(case.published_channels),
        count(case.channels_available),
        share(case.loss_on_available),
        share(case.published_loss),
    ]
}

pub(super) fn notes(outcome: &Outcome) -> Vec<String> {
    let mut notes: Vec<String> = outcome.notices.iter().map(|notice| notice.message.clone()).collect();
    if outcome.paths.iter().any(|path| !path.figures.separation_within_model) {
        notes.push("A separation in brackets lies outside the distances that its model is stated for.".into());
    }
    if outcome.paths.iter().any(|path| path.figures.monte_carlo.is_some()) {
        notes.push(format!(
            "Monte Carlo seed {}. The separation there is the radius around the victim to keep clear.",
            outcome.seed
        ));
    }
    let noted: Vec<_> = by_path(outcome).filter_map(|paths| Some((paths[0].path, paths[0].note.as_ref()?))).collect();
    for same in noted.chunk_by(|a, b| a.1 == b.1) {
        let which = if same.len() == 1 { "Path" } else { "Paths" };
        notes.push(format!("{which} {}: {}", listed(same.iter().map(|(path, _)| path)), same[0].1));
    }
    notes.into_iter().chain(outcome.note.clone()).collect()
}
