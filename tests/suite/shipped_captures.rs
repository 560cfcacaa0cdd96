//! The captures in `captures/` give the verdicts that their README states, and so do their recipes.

use crate::support::*;

const EXPECTED: [(&str, &str, i32, &[&str]); 6] = [
    ("sxgp-5m-mobile-pass.sigmf-meta", "sxgp-5m-mobile", 0, &[]),
    ("sxgp-5m-base-pass.sigmf-meta", "sxgp-5m-base", 0, &[]),
    ("sxgp-5m-mobile-dect-fail.sigmf-meta", "sxgp-5m-mobile", 1, &["dect-f5"]),
    ("sxgp-5m-regrowth.sigmf-meta", "sxgp-5m-mobile", 0, &[]),
    ("sxgp-5m-regrowth.sigmf-meta", "sxgp-5m-base", 1, &["phs-2-lower", "phs-1-lower", "phs-1-upper", "phs-2-upper"]),
    ("sxgp-1m4-base-pass.wav", "sxgp-1m4-base --carrier 1899.2MHz --full-scale 34dBm", 0, &[]),
];

fn assert_verdicts(folder: &std::path::Path) {
    for (file, options, status, failing) in EXPECTED {
        let mut command = Bench::new().command();
        let arguments = format!("check {file} --json - --mask {options}");
        let report = Run::of(command.current_dir(folder).args(arguments.split(' '))).exits(status).json();
        let failed = report["checks"][0]["tests"].as_array().unwrap().iter().filter(|test| test["verdict"] == "fail");
        assert_eq!(failed.map(|test| &test["id"]).collect::<Vec<_>>(), failing, "{file}");
    }
}

#[test]
fn the_shipped_files_give_their_verdicts() {
    assert_verdicts(&project("captures"));
}

#[test]
fn the_commands_that_made_them_give_the_same_verdicts() {
    let (bench, script) = (Bench::new(), std::fs::read_to_string(project("captures/generate.sh")).unwrap());
    let shared = script.lines().find_map(|line| line.strip_prefix("tdd=")).unwrap().trim_matches('"');
    for command in script.lines().filter_map(|line| line.strip_prefix("specmask ")) {
        bench.run(&command.replace("$tdd", shared)).exits(0);
    }
    assert_verdicts(&bench.path(""));
}

#[test]
fn the_shipped_plan_holds() {
    let report = Run::of(Bench::new().command().arg("run").arg(project("captures/plan.toml")).args(["--json", "-"]))
        .exits(0)
        .json();
    assert_eq!(report["checks"].as_array().unwrap().len(), 8);
}
