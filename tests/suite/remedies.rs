//! Every doubt has a remedy: a good and a bad device provoke it, and doing what the notice says gives PASS and FAIL.

mod captures;
mod gain;
mod traces;

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::support::*;

/// Writes the files of a bad or a good device, and gives the command that is in doubt and the one after the remedy.
type Scenario = fn(&Bench, bool) -> [String; 2];

/// The first for a good device, the second for a bad one.
fn by<T>(is_bad: bool, good: T, bad: T) -> T {
    if is_bad { bad } else { good }
}

fn fault(code: &str, scenario: Scenario, is_bad: bool) -> Option<String> {
    let bench = Bench::new();
    let [doubted, remedied] = scenario(&bench, is_bad);
    let (before, after) = (bench.run(&format!("{doubted} --json -")), bench.run(&remedied));
    // What a doubt hides need not be all that is wrong with a bad device.
    let is_provoked =
        before.stdout.contains(&format!("\"{code}\"")) && (before.status == 3 || is_bad && before.status == 1);
    let shown = if is_provoked { after } else { bench.run(&doubted) };
    let holds = is_provoked && shown.status == i32::from(is_bad);
    (!holds).then(|| format!("{code}, bad {is_bad}, provoked {is_provoked}:\n{}{}", shown.stdout, shown.stderr))
}

fn assert_remedied(scenarios: &[(&str, Scenario)]) {
    let both = |&(code, scenario): &(&str, Scenario)| [false, true].map(|is_bad| fault(code, scenario, is_bad));
    let faults: Vec<String> = scenarios.par_iter().flat_map_iter(both).flatten().collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn doubts_about_captures_have_remedies() {
    assert_remedied(captures::SCENARIOS);
}

#[test]
fn doubts_about_traces_have_remedies() {
    assert_remedied(traces::SCENARIOS);
}

#[test]
fn doubts_about_gain_have_remedies() {
    assert_remedied(gain::SCENARIOS);
}

#[test]
fn every_doubt_is_in_the_manual_and_has_a_scenario() {
    let read = |path| std::fs::read_to_string(project(path)).unwrap();
    let (manual, source) = (read("docs/method.md"), read("src/evidence/doubt.rs"));
    let table = manual.lines().skip_while(|line| !line.starts_with("| Code")).skip(2);
    let listed: BTreeSet<&str> = table.map_while(|row| row.split('`').nth(1)).collect();
    let tried = [captures::SCENARIOS, traces::SCENARIOS, gain::SCENARIOS].concat();
    assert_eq!(listed, tried.iter().map(|(code, _)| *code).collect());
    let codes: Vec<&str> = source.split("=> (").skip(1).filter_map(|wording| wording.split('"').nth(1)).collect();
    assert!(codes.len() > 30 && codes.iter().all(|code| listed.contains(code)), "{codes:?}");
}
