//! How a trace bounds the power in a window, combined inputs, and corrections.

use crate::support::*;

const RECEIVER: &str = "--mask sxgp-receiver --coverage any --json -";
const ABOVE: &str = "above-1ghz";

fn check(points: &[(f64, f64)], flags: &str) -> Run {
    let bench = Bench::new();
    bench.write("a.csv", table(points));
    bench.run(&format!("check a.csv {flags}"))
}

#[test]
fn a_narrow_rbw_is_integrated_whatever_the_step() {
    for step in [0.01, 0.025, 0.05] {
        let points = swept(2000.0..2010.0, step, 0.1, -50.0, &[(2005.013, -49.0)]);
        let run = check(&points, &format!("{RECEIVER} --rbw 100kHz --detector rms")).exits(1);
        near(run.test(ABOVE)["measured"].as_f64(), db(milliwatts(-50.0) + milliwatts(-49.0)), 0.01);
    }
}

#[test]
fn a_line_between_points_cannot_slip_under_the_limit() {
    // 0.3 dB over, and read 3 dB low at both neighbours.
    let points = swept(2000.0..2020.0, 1.0, 1.0, -90.0, &[(2010.5, -46.7)]);
    assert_eq!(
        check(&points, &format!("{RECEIVER} --rbw 1MHz --detector rms")).exits(3).test(ABOVE)["reason"],
        "coarse_sweep"
    );
    check(
        &swept(2000.0..2020.0, 1.0, 1.0, -90.0, &[(2010.0, -50.1)]),
        &format!("{RECEIVER} --rbw 1MHz --detector rms"),
    )
    .exits(0);
}

#[test]
fn a_wide_rbw_bounds_from_both_sides() {
    // In 100 kHz there is at most the reading, and at least 10.27 dB less.
    for (reading, status) in [(-57.5, 0), (-50.0, 3), (-46.0, 1)] {
        let points: Vec<_> = (0..200).map(|index| (500.0 + 0.1 * f64::from(index), reading)).collect();
        check(&points, &format!("{RECEIVER} --rbw 1MHz --detector rms")).exits(status);
    }
}

#[test]
fn each_detector_gives_only_the_bounds_that_it_can() {
    let cases =
        [("rms", [0, 0, 1]), ("peak", [0, 0, 3]), ("sample", [0, 0, 1]), ("average", [0, 3, 1]), ("", [0, 3, 3])];
    for (detector, statuses) in cases {
        for (dbm, status) in [-51.0, -48.0, -45.0].into_iter().zip(statuses) {
            let flag = if detector.is_empty() { String::new() } else { format!("--detector {detector}") };
            check(&swept(2000.0..2020.0, 0.1, 1.0, -90.0, &[(2010.0, dbm)]), &format!("{RECEIVER} --rbw 1MHz {flag}"))
                .exits(status);
        }
    }
}

#[test]
fn a_peak_excess_names_the_frequencies_to_measure_again() {
    let points = swept(2000.0..2100.0, 0.5, 1.0, -90.0, &[(2010.0, -45.0), (2070.0, -40.0)]);
    let remark =
        check(&points, &format!("{RECEIVER} --rbw 1MHz --detector peak")).exits(3).test(ABOVE)["remark"].take();
    assert!(remark.as_str().unwrap().contains("2070.000, 2010.000 MHz"), "{remark}");
}

#[test]
fn points_far_apart_bound_by_their_buckets() {
    // An RMS bucket of 10 MHz holds 9.7 dB more than its reading.
    for (detector, reading, status) in
        [("peak", -48.0, 0), ("rms", -57.0, 0), ("rms", -56.0, 3), ("rms", -46.0, 1), ("sample", -90.0, 3)]
    {
        let points: Vec<_> = (0..100).map(|index| (2000.0 + 10.0 * f64::from(index), reading)).collect();
        check(&points, &format!("{RECEIVER} --rbw 1MHz --detector {detector}")).exits(status);
    }
}

#[test]
fn a_hole_or_a_list_of_peaks_is_not_coverage() {
    let whole = |points: &[(f64, f64)]| check(points, "--mask sxgp-receiver --json - --rbw 100kHz --detector peak");
    let mut points = swept(30.0..12750.0, 10.0, 0.1, -80.0, &[]);
    whole(&points).exits(0);
    points[500].1 = f64::NAN;
    whole(&points).exits(3);
    points.drain(495..510);
    assert_eq!(whole(&points).exits(3).json()["checks"][0]["unmeasured_hz"].as_array().unwrap().len(), 1);
    whole(&[(30.0, -90.0), (6390.0, -90.0), (12750.0, -90.0)]).exits(3);
}

#[test]
fn an_ungated_sweep_needs_the_duty_cycle() {
    let points = swept(3790.0..3810.0, 0.25, 1.0, -70.0, &[(3798.0, -38.0)]);
    let run = |flags: &str| {
        check(&points, &format!("--mask sxgp-5m-base --coverage any --json - --rbw 1MHz --detector rms {flags}"))
    };
    run("").exits(3);
    run("--duty-cycle 100%").exits(0);
    near(run("--duty-cycle 40%").exits(1).test("spurious-upper")["measured"].as_f64(), -38.0 - db(0.4), 0.01);
}

#[test]
fn a_capture_gives_a_sweep_its_duty_cycle_and_settles_its_skirt() {
    let bench = Bench::new();
    bench.record("near", &Signal::clean(10.0).time_divided().floor(-80.0));
    let carrier = (-22..=22).map(|step| (CARRIER + 0.1 * f64::from(step), 19.0 + db(0.4 / 45.0)));
    for (harmonic, status) in [(-41.0, 0), (-39.0, 1)] {
        let lines: Vec<_> = carrier.clone().chain([(3798.0, harmonic)]).collect();
        bench.write("far.csv", table(&swept(30.0..10000.0, 0.5, 1.0, -70.0, &lines)));
        let run = bench.run("check near.sigmf-meta far.csv --combine --coverage full --mask sxgp-5m-base --rbw 1MHz --detector rms --json - --png a.png").exits(status);
        near(run.test("spurious-upper")["measured"].as_f64(), harmonic - db(0.4), 0.05);
    }
}

#[test]
fn a_second_look_settles_a_peak_and_abutting_sweeps_do_not_halve_a_band() {
    let bench = Bench::new();
    let write = |name: &str, detector: &str, rbw: f64, points: &[(f64, f64)]| {
        bench.write(name, format!("RBW,{rbw} MHz\nDetector,{detector}\n{}", table(points)))
    };
    write("search.csv", "Peak", 1.0, &swept(2000.0..2100.0, 0.5, 1.0, -70.0, &[(2050.0, -44.0)]));
    write("again.csv", "RMS", 1.0, &swept(2045.0..2055.0, 0.1, 1.0, -70.0, &[(2050.0, -50.0)]));
    bench.run(&format!("check search.csv {RECEIVER}")).exits(3);
    near(
        bench.run(&format!("check search.csv again.csv --combine {RECEIVER}")).exits(0).test(ABOVE)["peak_hz"].as_f64(),
        2050e6,
        1e6,
    );

    let lines = [(2009.8, -48.0), (2010.2, -48.0)];
    write("low.csv", "RMS", 0.03, &swept(2000.0..2010.0, 0.01, 0.03, -70.0, &lines));
    write("high.csv", "RMS", 0.03, &swept(2010.0..2020.0, 0.01, 0.03, -70.0, &lines));
    assert_eq!(
        bench.run(&format!("check low.csv high.csv --combine {RECEIVER}")).exits(3).test(ABOVE)["reason"],
        "seam"
    );
}

#[test]
fn a_correction_is_interpolated_in_db_and_never_extrapolated() {
    let bench = Bench::new();
    bench.record("dut", &Signal::clean(4.0).tone(CARRIER + 10.0, -27.5).keyed(&[(-1.0, 9.0, -2.0)]));
    let cables = [
        ("a.csv", "Frequency (MHz),Loss (dB)\n1879.1,0\n1919.1,4\n"),
        ("b.csv", "Freq [GHz];Gain [dB]\n1,9191;-4\n1,8791;0\n"),
        ("c.csv", "Amplitude Correction\ncable\n\nA.01\n\nFrequency Unit,MHz\nDATA\n1879.1,0\n1919.1,4\n"),
        ("d.s2p", "# MHz S DB R 50\n1879.1 -30 0 0 0 -9 0 -30 0\n1919.1 -30 0 -4 0 -9 0 -30 0\n"),
    ];
    for (name, text) in cables {
        bench.write(name, text);
        let run = bench.run(&format!("check dut.sigmf-meta --mask {MOBILE} --json - --correction {name}")).exits(0);
        near(run.test("phs-2-upper")["measured"].as_f64(), -29.5 + 3.0, 0.01);
    }
    bench.run(&format!("check dut.sigmf-meta --mask {MOBILE} --correction a.csv --correction d.s2p")).exits(1);
    // A decade on each side, so halfway along a logarithmic axis.
    bench.write(
        "log.csv",
        "Amplitude Correction\nFrequency Unit,MHz\nFrequency Interpolation,Logarithmic\nDATA\n190.91,0\n19091,4\n",
    );
    let run = bench.run(&format!("check dut.sigmf-meta --mask {MOBILE} --json - --correction log.csv"));
    near(run.test("phs-2-upper")["measured"].as_f64(), -29.5 + 2.0, 0.01);
    bench.write("short.csv", "Frequency (MHz),Loss (dB)\n1879.1,0\n1905,0\n");
    assert!(
        bench
            .run(&format!("check dut.sigmf-meta --mask {MOBILE} --correction short.csv"))
            .exits(3)
            .stdout
            .contains("covers only 1879.1–1905 MHz")
    );
    bench.write("sign.csv", "Frequency (MHz),Loss (dB)\n1879.1,-1\n1919.1,-2\n");
    bench
        .run(&format!("check dut.sigmf-meta --mask {MOBILE} --correction sign.csv"))
        .refuses(&["sign.csv", "Gain (dB)"]);
}

#[test]
fn an_offset_is_never_applied_twice() {
    let bench = Bench::new();
    let points =
        rows(&swept(2000.0..2020.0, 0.1, 1.0, -90.0, &[(2010.0, -60.0)]), |hz, level| format!("{hz};{level:.3};"));
    bench.write("a.dat", format!("Type;FSV;\nLevel Offset;10.000;dB\nRBW;1000000;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nDetector;RMS;\nValues;201;\n{points}"));
    for (flag, level) in [("", -60.0), ("--offset 10dB", -60.0), ("--offset 3dB", -57.0)] {
        near(bench.run(&format!("check a.dat {RECEIVER} {flag}")).test(ABOVE)["measured"].as_f64(), level, 0.01);
    }
}
