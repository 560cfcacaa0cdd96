//! What the receiver adds or takes away fails no good device and passes no bad one.

use specmask::{Frequency, TestKind, TestVerdict, Verdict};

use crate::support::*;

#[test]
fn a_spur_behind_the_filter_does_not_pass_whatever_leaks_in_the_gaps() {
    for leakage in [-200.0, -55.0] {
        let signal = Signal::clean(11.0).tone(CARRIER + 11.0, -15.0).time_divided().carrier(CARRIER, 4.5, leakage);
        let check = signal.thermal_noise(-70.0).filtered(6.2).check(MOBILE);
        assert_eq!(check.verdict, Verdict::Inconclusive, "{check}");
        assert_notice(&check, "receiver_filter");
    }
}

#[test]
fn strong_dc_hides_no_bursts() {
    let check = Signal::clean(10.0).time_divided().thermal_noise(-70.0).dc(5.0).check(MOBILE);
    near(json(&check)["inputs"][0]["duty_cycle"].as_f64(), 0.4, 0.005);
}

#[test]
fn dc_in_the_roll_off_of_a_neighbour_fails_no_leakage_ratio() {
    let signal = Signal::silence(38.4, CARRIER + 2.93, 1 << 18).carrier(CARRIER, 4.5, 19.0).dc(-5.0);
    let check = signal.check_with("lte-ue-5m", |s| s.carriers = vec![Frequency::from_mhz(CARRIER)]);
    assert_eq!(check.test("utra-aclr-1-upper").unwrap().verdict, TestVerdict::Inconclusive, "{check}");
}

#[test]
fn what_is_stronger_than_any_image_is_the_device() {
    let mirrored =
        |dbc| Signal::silence(61.44, CARRIER + 4.5, 1 << 18).carrier(CARRIER, 4.5, 19.0).image(dbc).check(MOBILE);
    assert_eq!([-32.0, -24.0].map(|dbc| mirrored(dbc).verdict), [Verdict::Inconclusive, Verdict::Fail]);
}

#[test]
fn twelve_bits_pass_a_good_device_once_off_power_is_skipped() {
    let signal = Signal::clean(11.0).time_divided().thermal_noise(-45.0).quantised(12, 33.0);
    assert_eq!(signal.check(MOBILE).verdict, Verdict::Inconclusive);
    let check = signal.check_with(MOBILE, |s| s.skip = vec!["off-power".into()]);
    assert_eq!((check.verdict, only(&check, TestKind::OffPower).verdict), (Verdict::Pass, TestVerdict::NotMeasured));
    assert!(json(&check)["summary"].as_str().unwrap().contains("off-power"), "{check}");
}

#[test]
fn a_quiet_recording_and_a_periodic_one_are_not_clipped() {
    let quiet = Signal::clean(4.0).gain(-60.0).quantised(8, 0.0);
    let periodic = Signal::silence(12.0, CARRIER, 1 << 15).tone(CARRIER, 19.0).tone(CARRIER + 1.2, -20.0);
    for check in [quiet.check(MOBILE), periodic.check(MOBILE)] {
        assert!(check.notices.iter().all(|notice| notice.code != "clipping"), "{check}");
    }
}
