//! Input that cannot decide says so, with the remedy.

use specmask::{Check, Complex32, Coverage, Mask, Settings, TestVerdict, Verdict};

use crate::support::*;

#[track_caller]
fn assert_inconclusive(check: &Check, code: &str, advice: &str) {
    assert_eq!(check.verdict, Verdict::Inconclusive, "{check}");
    assert!(check.notices.iter().any(|notice| notice.code == code && notice.message.contains(advice)), "{check}");
}

fn empty() -> Signal {
    Signal::silence(30.72, CARRIER, 1 << 16)
}

#[test]
fn uncalibrated_input_still_shows_relative_levels() {
    let check = Signal::clean(4.0).tone(CARRIER + 9.0, -31.0).check_with(MOBILE, |s| s.full_scale = None);
    assert_inconclusive(&check, "uncalibrated", "--full-scale");
    assert!(check.to_string().contains("-50.0"), "{check}");
}

#[test]
fn silence_noise_and_receiver_dc_are_no_carrier() {
    assert_inconclusive(&empty().check(MOBILE), "no_carrier", "silent");
    assert_inconclusive(&empty().floor(-70.0).check(MOBILE), "no_carrier", "noise");
    assert_inconclusive(&empty().floor(-70.0).tone(CARRIER, -25.0).check(MOBILE), "no_carrier", "DC");
}

#[test]
fn a_wrong_tuning_names_where_the_power_is() {
    assert_inconclusive(
        &empty().carrier(CARRIER + 8.0, 4.5, 19.0).floor(-70.0).check(MOBILE),
        "no_carrier",
        "around 1907.",
    );
}

#[test]
fn all_zeros_do_not_pass_a_relative_mask() {
    let mask = "format = 1\nid = 'a'\ntitle = 'a'\nsource = 'a'\n[channel]\nbandwidth = '5 MHz'\ncarriers = ['1899.1 MHz']\n\
                [[limit]]\nid = 'a'\noffset = ['3 MHz', '5 MHz']\nmax = '-50 dBc'\nper = '1 MHz'";
    assert_eq!(empty().check_with(mask, |s| s.full_scale = None).verdict, Verdict::Inconclusive);
    assert_eq!(Signal::clean(2.0).check_with(mask, |s| s.full_scale = None).verdict, Verdict::Pass);
}

#[test]
fn clipping_at_any_extreme_is_inconclusive_even_over_a_limit() {
    // I and Q each have 16 dBm, so these rails lie 2.2 and 3.5 standard deviations out.
    for (bits, full_scale) in [(16, 23.0), (12, 27.0), (8, 23.0)] {
        assert_inconclusive(&Signal::clean(4.0).quantised(bits, full_scale).check(MOBILE), "clipping", "gain");
    }
    assert_inconclusive(&empty().tone(CARRIER + 0.3, 19.0).quantised(16, 18.0).check(MOBILE), "clipping", "gain");
}

#[test]
fn one_peak_a_clean_tone_or_a_looped_waveform_is_not_clipping() {
    let signal = Signal::clean(4.0);
    let peak = signal.values(0.0).into_iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    let mut looped = Signal::clean(0.5).quantised(16, 34.0);
    looped.samples = looped.samples.repeat(20);
    let tones = [0.0, 0.001, 0.48, 0.777].map(|offset| empty().tone(CARRIER + offset, 19.0).quantised(16, 19.001));
    for signal in tones.into_iter().chain([signal.quantised(16, 2.0 * db(peak)), looped]) {
        let check = signal.check(MOBILE);
        assert_eq!(check.verdict, Verdict::Pass, "{check}");
    }
}

#[test]
fn a_short_capture_is_inconclusive() {
    assert_inconclusive(&Signal::clean(0.05).check(MOBILE), "too_short", "1 ms");
}

#[test]
fn a_narrow_capture_names_the_rate_it_needs_and_passes_only_on_request() {
    let signal = Signal::silence(15.36, CARRIER, 1 << 16).carrier(CARRIER, 4.5, 19.0);
    // ±12.5 MHz within 85 % of the rate.
    assert_inconclusive(&signal.check(MOBILE), "coverage", "29.5 MS/s");
    assert_eq!(signal.check_with(MOBILE, |s| s.coverage = Coverage::Any).verdict, Verdict::Pass);
}

#[test]
fn the_edge_of_a_capture_can_fail_but_not_pass() {
    let verdict =
        |dbm| Signal::clean(4.0).tone(CARRIER + 14.2, dbm).check(MOBILE).test("spurious-upper").unwrap().verdict;
    assert_eq!((verdict(-30.0), verdict(-40.0)), (TestVerdict::Fail, TestVerdict::NotMeasured));
}

#[test]
fn a_bad_sample_is_an_error_that_names_it() {
    let mut settings = Settings::default();
    settings.rate = Some("30.72M".parse().unwrap());
    let error = |samples: &[Complex32]| {
        specmask::check_samples(samples, &Mask::builtin(MOBILE).unwrap(), &settings).unwrap_err().to_string()
    };
    for bad in [f32::NAN, f32::NEG_INFINITY, 1e30] {
        let mut samples = vec![Complex32::ONE; 1_200_000];
        samples[1_123_456].im = bad;
        assert!(error(&samples).contains("sample 1123456 is"));
    }
    assert!(error(&[]).contains("no samples"));
}
