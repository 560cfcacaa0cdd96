//! One sweep as each maker, and each person, saves it. The layouts follow the makers' files; the data is ours.

use proptest::prelude::*;

use crate::support::*;

/// Noise of −50 dBm/MHz and a tone of −49 dBm, in an RBW of 100 kHz.
fn points() -> Vec<(f64, f64)> {
    swept(2000.0..2003.0, 0.05, 0.1, -50.0, &[(2001.513, -49.0)])
}

/// Each with the flags for what it does not state.
fn files() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    const BOTH: &str = "--rbw 100kHz --detector rms";
    let points = points();
    let each = |row: fn(f64, f64) -> String| rows(&points, row);
    let plain = each(|hz, level| format!("{hz},{level:.4}"));
    let bench = format!(
        "sep=;\nType;FSW-26;\nRBW;100000.000;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nTrace 1;;\nTrace Mode;BLANK;\nTrace 2;;\nDetector;RMS;\nValues;61;\n{}",
        each(|hz, level| format!("{hz:.1};{level:.4};"))
    );
    let numbered = |row: fn(usize, f64, f64) -> String| {
        points.iter().enumerate().map(|(index, &(mhz, level))| row(index, mhz, level) + "\n").collect::<String>()
    };
    let tektronix = |title: &str, axis: &str, rows: String| {
        format!(
            "{title},1/1/2026\n[Global Parameters]\nReference Level,0,dBm\n[Parameters]\nResolution Bandwidth,100000,Hz\n[Trace Parameters]\nTrace 1\nDetection,AverageVRMS,\n[Results]\nMarker Power ENBW,106450,Hz,-1,-1\n[Traces]\n[Trace]\nTrace 1,,dBuV,-1,-1\nNumberPoints,61\n{axis}\n{rows}"
        )
    };
    let descending: Vec<_> = points.iter().rev().copied().collect();
    let texts = [
        ("R&S", bench.clone(), ""),
        ("R&S, decimal comma", bench.replace('.', ","), ""),
        (
            "FSH",
            format!(
                "\u{feff}Name,Sweep,,\nInstrument,FSH8 - 1,,\nRBW,100000,Hz,\nTrace Detector,RMS,,\n,,,\nFrequency [Hz],Magnitude [dBm],,\n{plain}\nTimestamp (Absolute),1:00:00 PM\nFrequency [Hz],Magnitude [dBm]\n{}",
                each(|hz, _| format!("{hz},0.5"))
            ),
            "",
        ),
        (
            "X-series",
            format!(
                "AllTrace\nSwept SA\nA.25,N9020A\nAverage Type,Power(RMS)\nRBW,100000\nVBW,1000\nDetector,Normal,Average\nX Axis Units,Hz\nY Axis Units,dBm\nDATA\n{}",
                each(|hz, level| format!("{hz},-893.0103,{level:.4}"))
            ),
            "",
        ),
        (
            "ESA",
            format!(
                "Title:  ,\nModel:  ,E4411B\0\nResolution Bandwidth:  ,100000,Hz\n\n,Trace 1,Trace 2\nHz,dBm,dBm\n{}",
                each(|hz, level| format!("{hz:.3}, {level:.5e}, -2.14748e+03"))
            ),
            "--detector rms",
        ),
        (
            "N9320B",
            format!(
                "Model:,N9320B\nResolution Bandwidth:,100.0kHz\n{}",
                numbered(|index, mhz, level| format!("{index},{:.0}Hz,{level:.4}dBm", mhz * 1e6))
            ),
            "--detector rms",
        ),
        (
            "N9340B",
            format!(
                "File:\0,/a.CSV\0\nSystem Parameter:,Default Unit:dBm/Hz/s\nRef,-10.00dBm,Ref Offset,0.0\nVBW,300000.0,AUTO,RBW,100000.0,AUTO\nTrace Data:(Unit:dBuV)\nFrequency(Hz),Trace1(VIEW),\n{}",
                each(|hz, level| format!("{hz}\0,{:.4}\0,", level + 106.99))
            ),
            "--detector rms",
        ),
        (
            "FieldFox",
            format!(
                "! FILETYPE CSV\n! VERSION 1.0,1\n! DATA Freq,SA Blank,SA Clear-Write\n! FREQ UNIT Hz\n! DATA UNIT dBm\nBEGIN\n{}END\n",
                each(|hz, level| format!("{hz},0,{level:.4}"))
            ),
            BOTH,
        ),
        (
            "Anritsu",
            format!(
                "<ANRITSU>\nAPP_NAME=SPA\n# Begin TRACE A Setup\nZERO_SPAN_RBW=3.0\nRBW=0.100000\nUNITS=0.000000\nDETECTION=2.000000\n# Setup Done\n# Begin TRACE A Data\n{}\n# Data Done\n",
                numbered(|index, mhz, level| format!("P_{index}={level:.4} , {mhz:.6} MHz"))
            ),
            "--detector rms",
        ),
        (
            "Anritsu CSV",
            format!(
                "<ANRITSU>\nRBW,0.1\nUNITS,0\n# Begin TRACE A Data\n{}# Data Done\n",
                numbered(|index, mhz, level| format!("P_{index}, {level:.4} , {mhz:.6} , MHz"))
            ),
            "--detector rms",
        ),
        (
            "Tektronix",
            tektronix(
                "Spectrum",
                "XStart,2000000000,Hz\nXStop,2003000000,Hz",
                each(|hz, level| format!("{:.4},{hz}", level + 106.99)),
            ),
            "",
        ),
        (
            "Tektronix EMC",
            tektronix("EMC-EMI 1", "XUnits,Hz", each(|hz, level| format!("{hz},{:.4}", level + 106.99))),
            "",
        ),
        ("Rigol", format!("Trace1,\nFreq,,Amp,,\n{}", each(|hz, level| format!("{hz},Hz,{level:.4},dBm"))), BOTH),
        ("no header", plain.clone(), "--rbw 100kHz --detector rms --unit dBm"),
        (
            "titles and tabs",
            format!(
                "Scan 3, 2026-01-01\n\nRBW 100 kHz\nFreq [MHz]\tAmplitude [dBm]\tLimit [dBm]\n{}",
                each(|hz, level| format!("{:.3}\t{level:.4}\t-47\n", hz / 1e6))
            ),
            "--detector rms",
        ),
        (
            "spaces",
            format!(
                "# RBW = 100 kHz\n# f/GHz  P/dBm\n{}",
                each(|hz, level| format!("  {:.6e}   {level:.4}", hz / 1e9))
            ),
            "--detector rms",
        ),
        ("German", format!("Frequenz (Hz);Pegel (dBm)\n{}", plain.replace(',', ";").replace('.', ",")), BOTH),
        (
            "quoted thousands",
            format!(
                "\"Frequency (kHz)\",\"Level (dBm)\"\n{}",
                each(|hz, level| format!(
                    "\"2,{:03},{:03}\",\"{level:.4}\"",
                    (hz / 1e6) as u32 % 1000,
                    (hz / 1e3) as u32 % 1000
                ))
            ),
            BOTH,
        ),
        (
            "watts",
            format!(
                "No.,Level (W),Frequency (Hz)\n{}",
                numbered(|index, mhz, level| format!("{},{:e},{:.0}", index + 1, milliwatts(level) / 1e3, mhz * 1e6))
            ),
            BOTH,
        ),
        (
            "density",
            format!("Frequency (Hz),PSD (dBm/kHz)\n{}", each(|hz, level| format!("{hz},{:.4}", level - db(106.45)))),
            BOTH,
        ),
        (
            "minimum first",
            format!("Frequency (Hz),Min (dBm),Mean (dBm)\n{}", each(|hz, level| format!("{hz},-99.5,{level:.4}"))),
            BOTH,
        ),
        ("tinySA", each(|hz, level| format!("{hz}, {level:.4} -99.50")), "--rbw 100kHz --detector rms --unit dBm"),
        (
            "RF Explorer",
            format!(
                "RF Explorer CSV data file: v005\nSweep\tDate\tTime\tMilliseconds{}\n0\t1/1/2026\t12:00:00\t.123{}\n",
                numbered(|_, mhz, _| format!("\t{mhz:.3}")).replace('\n', ""),
                numbered(|_, _, level| format!("\t{level:.4}")).replace('\n', "")
            ),
            BOTH,
        ),
        ("descending", table(&descending), BOTH),
        (
            "hackrf_sweep",
            [1, 0]
                .map(|half| {
                    format!(
                        "2026-01-01, 00:00:0{half}.123456, {}, {}, 50000.00, 20, {}\n",
                        2_000_000_000 + half * 1_500_000,
                        2_001_500_000 + half * 1_500_000,
                        points[half as usize * 30..][..30]
                            .iter()
                            .map(|point| format!("{:.4}", point.1 + db(0.75 / 1.0645)))
                            .collect::<Vec<_>>()
                            .join(", ")
                    )
                })
                .concat(),
            "--full-scale 0",
        ),
    ];
    let encoded = [
        (
            "Shift_JIS",
            encoding_rs::SHIFT_JIS.encode(&format!("周波数（Ｈｚ）,レベル（ｄＢｍ）\r\n{plain}")).0.into_owned(),
            BOTH,
        ),
        ("UTF-16", format!("\u{feff}{}", table(&points)).encode_utf16().flat_map(u16::to_le_bytes).collect(), BOTH),
    ];
    texts.into_iter().map(|(name, text, flags)| (name, text.into_bytes(), flags)).chain(encoded).collect()
}

#[test]
fn every_form_gives_the_same_level() {
    let bench = Bench::new();
    for (name, bytes, flags) in files() {
        println!("{name}");
        bench.write("a.csv", bytes);
        let run = bench.run(&format!("check a.csv --mask sxgp-receiver --json - {flags}")).exits(1);
        near(run.test("above-1ghz")["measured"].as_f64(), db(milliwatts(-50.0) + milliwatts(-49.0)), 0.01);
        near(run.test("above-1ghz")["peak_hz"].as_f64(), 2001.513e6, 40e3);
    }
}

#[test]
fn a_sweeper_s_non_numbers_are_unmeasured() {
    let bench = Bench::new();
    bench.write("a.csv", "2020-01-01, 00:00:00, 7000000.0, 7000400.0, 100.0, 8, -30.1, -1.#J, -nan(ind), -inf\n");
    let about = bench.run("info a.csv --json -").exits(0).json();
    assert_eq!((&about["points"], &about["peak_level"], &about["rbw_hz"]), (&4.into(), &(-30.1).into(), &100.0.into()));
    assert!(about["notices"][0]["message"].as_str().unwrap().starts_with("3 points have no level"));
}

#[test]
fn what_is_missing_ambiguous_or_no_spectrum_is_named() {
    let (bench, plain) = (Bench::new(), rows(&points(), |hz, level| format!("{hz},{level:.2}")));
    let x_series = |measurement: &str, rows: &str| {
        format!("Trace\n{measurement}\nA.25,N9020A\nRBW,100000\nY Axis Units,dBm\nDATA\n{rows}")
    };
    let cases = [
        (table(&points()), "--rbw"),
        (format!("RBW,100 kHz\n{plain}"), "--unit"),
        ("Level vs frequency\n1899.1,-50.2\n1899.2,-50.3\n".into(), "--frequency-unit"),
        (
            format!(
                "Frequency (MHz),Level (dBm)\n{}",
                rows(&points(), |hz, level| format!("{:.2},{level:.2}", hz / 1e6).replace('.', ","))
            ),
            "both decimals and columns",
        ),
        (table(&points()).replace("2001000000,", "2001OOO000,"), "line 22"),
        (table(&points()).replace("2001000000,-", "2001000000,x"), "line 22"),
        (x_series("ADEMOD:FM", &plain), "no spectrum"),
        (x_series("Swept SA", "1e9,-893.0103\n2e9,-893.0103\n"), "empty"),
        ("Type;FSV;\nx-Unit;s;\ny-Unit;dBm;\nValues;2;\n0;-50\n0.001;-50\n".into(), "no spectrum"),
        ("RBW,1 MHz\nFrequency (Hz),Level (dBuV/m)\n1e9,40\n2e9,41\n".into(), "transducer"),
        ("Minutes of the meeting\n".into(), "is it a trace"),
    ];
    for (text, word) in cases {
        bench.write("a.csv", text);
        bench.run("check a.csv --mask sxgp-receiver").refuses(&["a.csv", word]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_damage_to_a_trace_panics(share in 0.0..1.0, byte in prop_oneof![Just(None), any::<u8>().prop_map(Some), (b'*'..b'<').prop_map(Some)]) {
        let (bench, mask) = (Bench::new(), specmask::Mask::builtin("sxgp-receiver").unwrap());
        let mut settings = specmask::Settings::default();
        settings.rbw = Some("100 kHz".parse().unwrap());
        for (_, mut bytes, _) in files() {
            let at = (bytes.len() as f64 * share * share) as usize;
            match byte {
                Some(byte) => bytes[at] = byte,
                None => bytes.truncate(at),
            }
            let outcome = specmask::check_file(bench.write("a.csv", bytes), &mask, &settings);
            prop_assert!(outcome.is_err() || outcome.is_ok_and(|check| check.verdict != specmask::Verdict::Pass));
        }
    }
}
