//! Plans, and runs against a baseline.

use crate::support::*;

const PLAN: &str = include_str!("../fixtures/plan-format-1.toml");

/// The plan and its files in a folder of their own, so that relative paths are put to the test.
fn bench() -> Bench {
    let bench = Bench::new();
    std::fs::create_dir(bench.path("lab [1]")).unwrap();
    for (name, spur) in [("good-1", -30.0), ("good-2", -40.0), ("bad", -20.0)] {
        bench.record(&format!("lab [1]/{name}"), &Signal::clean(2.0).tone(CARRIER + 9.0, spur));
    }
    let sweep =
        |level: fn(f64) -> f64| table(&(2540..2680).map(|mhz| (f64::from(mhz), level(mhz.into()))).collect::<Vec<_>>());
    bench.write("lab [1]/in.csv", sweep(|_| -60.0));
    bench.write("lab [1]/out.csv", sweep(|mhz| if (2595.0..=2625.0).contains(&mhz) { -10.0 } else { -60.0 }));
    bench.write("lab [1]/cable.csv", "Frequency (MHz),Loss (dB)\n1000,0.5\n3000,0.5\n");
    bench
}

fn run(bench: &Bench, plan: &str, flags: &str) -> Run {
    bench.write("lab [1]/plan.toml", plan);
    Run::of(bench.command().args(["run", "lab [1]/plan.toml"]).args(flags.split_whitespace()))
}

#[test]
fn a_plan_gives_one_verdict_and_a_picture_for_each_check() {
    let bench = bench();
    let report = run(&bench, PLAN, "--json - --svg pictures/ --label serial=43").exits(0).json();
    let checks = report["checks"].as_array().unwrap();
    let outline: Vec<String> = checks
        .iter()
        .map(|check| format!("{} {} {}", check["name"], check["verdict"], check["outcome"]).replace('"', ""))
        .collect();
    assert_eq!(
        outline,
        [
            "good-1.sigmf-meta pass pass",
            "good-2.sigmf-meta pass pass",
            "Known bad fail pass",
            "Both pass pass",
            "Repeater pass pass"
        ]
    );
    assert_eq!(report["labels"], serde_json::json!({"device": "親機", "serial": "43", "tested": "2026-01-31"}));
    near(checks[0]["channel_power_dbm"].as_f64(), 19.5, 0.05);
    near(checks[3]["channel_power_dbm"].as_f64(), db(50.0), 0.001);
    near(checks[4]["tests"][0]["measured"].as_f64(), -1.5, 0.001);
    for name in ["good-1", "good-2", "Known-bad", "Both", "Repeater"] {
        assert!(bench.read(&format!("pictures/{name}.svg")).starts_with(b"<svg"));
    }
}

#[test]
fn a_known_bad_reference_must_really_fail() {
    let bench = bench();
    assert!(
        run(&bench, &PLAN.replace("\"bad.sigmf", "\"good-1.sigmf"), "")
            .exits(1)
            .stdout
            .contains("Expected FAIL, but it is PASS")
    );
    run(&bench, &PLAN.replace("\"bad.sigmf-meta\"", "\"good-1.sigmf-meta\"\ncoverage = \"full\""), "").exits(3);
    run(&bench, &PLAN.replace("\"bad.sigmf", "\"absent.sigmf"), "").exits(2);
}

#[test]
fn a_pattern_that_matches_nothing_is_an_error_and_the_rest_still_run() {
    let run = run(&bench(), &PLAN.replace("good-*", "fine-*"), "--json -").exits(2);
    assert!(run.stderr.contains("fine-*: no file matches") && run.json()["checks"][3]["verdict"] == "pass");
}

#[test]
fn mistakes_in_a_plan_point_at_their_line() {
    let bench = bench();
    let cases = [
        ("combine = true", "combin = true", "did you mean `combine`"),
        ("carrier_power = \"50 mW\"", "carrier_power = \"50 MHz\"", "expected a power"),
        ("expect = \"fail\"", "expect = \"error\"", "\"pass\", \"fail\""),
        ("mask = \"wimax-repeater-gain\"", "mask = \"wimax-gain\"", "no mask is called"),
        ("offset = -2", "hold = \"worst\"", "does not apply"),
    ];
    for (right, wrong, cause) in cases {
        let line = format!("line {}:", PLAN.lines().position(|line| line == right).unwrap() + 1);
        run(&bench, &PLAN.replace(right, wrong), "").refuses(&["plan.toml", &line, cause]);
    }
}

#[test]
fn a_run_stays_quiet_until_a_margin_shrinks_or_a_check_goes_missing() {
    let bench = bench();
    run(&bench, PLAN, "--json old.json").exits(0);
    let against = |plan: &str, flags: &str| run(&bench, plan, &format!("--quiet --baseline old.json {flags}"));
    assert_eq!(against(PLAN, "").exits(0).stdout, "");
    assert!(against(&PLAN.replace("good-*", "good-1*"), "").exits(1).stdout.contains("good-2.sigmf-meta\n"));
    assert!(
        against(&PLAN.replace("[\"good-*\"]", "[\"good-*\"]\nusable-span = \"15 MHz\"\ncoverage = \"any\""), "")
            .exits(1)
            .stdout
            .contains("phs-2-lower has gone missing")
    );
    bench.record("lab [1]/good-1", &Signal::clean(2.0).tone(CARRIER + 9.0, -29.0));
    assert!(
        against(PLAN, "--junit a.xml").exits(1).stdout.contains("the margin of phs-2-upper went from 4.50 to 3.50 dB")
    );
    assert!(String::from_utf8(bench.read("a.xml")).unwrap().contains("name=\"baseline phs-2-upper\"><failure"));
    against(PLAN, "--baseline-tolerance 1.1dB").exits(0);
}

#[test]
fn a_stored_report_of_schema_1_is_a_baseline_and_all_its_fields_remain() {
    fn keeps(old: &serde_json::Value, new: &serde_json::Value) -> bool {
        match old {
            serde_json::Value::Object(fields) => {
                fields.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(old, new)))
            }
            serde_json::Value::Array(items) => {
                items.iter().zip(new.as_array().unwrap()).all(|(old, new)| keeps(old, new))
            }
            _ => true,
        }
    }
    let stored = project("tests/fixtures/report-schema-1.json");
    let arguments = "check captures/sxgp-5m-mobile-pass.sigmf-meta --mask sxgp-5m-mobile --json - --baseline";
    let report = Run::of(Bench::new().command().current_dir(project("")).args(arguments.split(' ')).arg(&stored))
        .exits(0)
        .json();
    assert_eq!(report["checks"][0]["changes"], serde_json::json!([]));
    assert!(keeps(&serde_json::from_slice(&std::fs::read(stored).unwrap()).unwrap(), &report));
}
