//! Every limit of every built-in emission mask, with a signal just under it and just over it.
//!
//! The figures here are typed from the sources, in the sources' own terms, and never from the mask files.

use specmask::{Check, Coverage, Frequency, Power, TestKind, TestVerdict};

use crate::support::*;

#[derive(Clone, Copy)]
enum Row {
    /// From, to (MHz from the carrier, both sides), dBm, per MHz.
    Offset(f64, f64, f64, f64),
    /// The same in absolute MHz.
    Fixed(f64, f64, f64, f64),
    /// As `Fixed`, but only beyond this offset.
    Beyond(f64, f64, f64, f64, f64),
    /// From and to as offsets or absolute, with the level as a function of the window's centre.
    Slope(bool, f64, f64, fn(f64) -> f64, f64),
    /// Offset, filter width, dBc.
    Leakage(f64, f64, f64),
}
use Row::*;

#[derive(Default)]
struct System {
    id: String,
    carrier: f64,
    milliwatts: Option<f64>,
    /// Per cent below and above the rating.
    tolerance: Option<(f64, f64)>,
    occupied: Option<f64>,
    off_dbm: Option<f64>,
    ppm: Option<f64>,
    rows: Vec<Row>,
}

const POWER: f64 = 30.0;

fn system(id: impl Into<String>, carrier: f64, rows: Vec<Row>) -> System {
    System { id: id.into(), carrier, rows, ..System::default() }
}

fn nanowatts(nanowatts: f64) -> f64 {
    db(nanowatts * 1e-6)
}

fn sxgp() -> Vec<System> {
    let [f1, f5, f6] = [1895.040, 1901.952, 1903.680].map(|low| Fixed(low, low + 1.152, -12.0, 1.152));
    let spurious = |boundary| Beyond(30.0, 10e3, boundary, -36.0, 1.0);
    let mut all = Vec::new();
    for (station, below, power, [first, second], [at_5, at_10]) in
        [("base", 47.0, 200.0, [-29.0, -36.0], [-33.0, -30.0]), ("mobile", 79.0, 100.0, [-13.0, -25.0], [-18.0, -15.0])]
    {
        let narrow =
            [Offset(0.7, 1.7, -13.7, 0.03), Offset(1.7, 3.2, -10.0, 1.0), Offset(3.2, 3.5, -25.0, 1.0), spurious(3.5)];
        let five = [
            Offset(2.5, 3.5, -15.0, 0.03),
            Offset(3.5, 6.1, -10.0, 1.0),
            Offset(6.1, 7.3, first, 1.0),
            Offset(7.3, 12.5, second, 1.0),
            spurious(12.5),
        ];
        let ten = [
            Offset(5.0, 6.0, -18.0, 0.03),
            Offset(6.0, 8.6, -10.0, 1.0),
            Offset(8.6, 9.8, first, 1.0),
            Offset(9.8, 20.0, second, 1.0),
            Offset(20.0, 25.0, -36.0, 1.0),
            spurious(25.0),
        ];
        let low_band = if station == "mobile" { vec![Beyond(1878.5, 1880.0, 0.0, -36.0, 1.0)] } else { vec![] };
        let editions = [
            ("1m4", "", 1899.2, 1.4, 100.0, [&narrow[..], &[f1, f5]].concat()),
            ("5m", "", 1899.1, 5.0, power, [&five[..], &[f1, f5]].concat()),
            ("1m4", "-2026", 1897.4, 1.4, 100.0, [&narrow[..], &[f1]].concat()),
            ("1m4", "-2026", 1901.0, 1.4, 100.0, [&narrow[..], &[f5]].concat()),
            ("5m", "-2026", 1891.0, 5.0, power, [&five[..], &[f1, f5], &low_band].concat()),
            (
                "5m",
                "-2026",
                1914.1,
                5.0,
                power,
                [
                    &five[..2],
                    &five[3..],
                    &[Beyond(1906.8, 1908.0, 0.0, first, 1.0), f5, f6, Fixed(1920.0, 1925.0, at_5, 5.0)],
                ]
                .concat(),
            ),
            (
                "10m",
                "-2026",
                1911.6,
                10.0,
                power,
                [
                    &ten[..2],
                    &ten[3..],
                    &[Beyond(1901.8, 1901.952, 0.0, first, 1.0), f1, f5, f6, Fixed(1920.0, 1930.0, at_10, 10.0)],
                ]
                .concat(),
            ),
        ];
        all.extend(editions.map(|(width, edition, carrier, occupied, milliwatts, rows)| System {
            milliwatts: Some(milliwatts),
            tolerance: Some((below, 87.0)),
            occupied: Some(occupied),
            off_dbm: Some(if edition.is_empty() { -41.0 } else { nanowatts(80.0) }),
            ppm: Some(0.25),
            ..system(format!("sxgp-{width}-{station}{edition}"), carrier, rows)
        }));
    }
    all.push(system("sxgp-receiver", 0.0, vec![Fixed(30.0, 1000.0, -57.0, 0.1), Fixed(1000.0, 12750.0, -47.0, 1.0)]));
    all
}

fn cordless() -> Vec<System> {
    let centred = |offset: f64, width: f64, dbm| Offset(offset - width / 2.0, offset + width / 2.0, dbm, width);
    let adjacent =
        |first, second| vec![centred(first, 0.192, nanowatts(800.0)), centred(second, 0.192, nanowatts(250.0))];
    let (usual, cellular, elsewhere) = (nanowatts(794.0), nanowatts(251.0), nanowatts(2500.0));
    let public = |boundary| {
        let around = [
            (30.0, 1884.5, usual),
            (1915.7, 1920.0, usual),
            (1920.0, 1980.0, cellular),
            (1980.0, 2110.0, usual),
            (2110.0, 2170.0, cellular),
            (2170.0, 10e3, usual),
        ];
        around
            .map(|(from, to, dbm)| Fixed(from, to, dbm, 1.0))
            .into_iter()
            .chain([Beyond(1884.5, 1915.7, boundary, usual, 1.0)])
            .collect()
    };
    let private = vec![
        Fixed(30.0, 1000.0, elsewhere, 0.1),
        Fixed(1000.0, 1893.5, elsewhere, 1.0),
        Beyond(1893.5, 1919.6, 0.996, nanowatts(250.0), 1.0),
        Fixed(1919.6, 10e3, elsewhere, 1.0),
    ];
    let dect = vec![
        Offset(0.864, 1.228, -5.6, 0.192),
        Offset(1.228, 2.592, -9.5, 1.0),
        Offset(2.592, 4.320, -29.5, 1.0),
        Beyond(30.0, 10e3, 4.32, -36.0, 1.0),
    ];
    vec![
        System {
            occupied: Some(2.4),
            ..system(
                "sphs",
                1900.55,
                vec![centred(2.1, 0.8, -9.8), centred(3.15, 1.0, -29.0), Beyond(30.0, 10e3, 4.3, -36.0, 1.0)],
            )
        },
        System {
            milliwatts: Some(240.0),
            tolerance: Some((80.0, 20.0)),
            off_dbm: Some(nanowatts(80.0)),
            ppm: Some(10.0),
            ..system("dect-jp", 1904.256, dect)
        },
        System {
            off_dbm: Some(nanowatts(80.0)),
            ppm: Some(3.0),
            ..system("phs-private", 1905.95, [adjacent(0.6, 0.9), private].concat())
        },
        system("phs-public", 1900.0, [adjacent(0.6, 0.9), public(0.996)].concat()),
        system("phs-public-wide", 1900.0, [adjacent(0.9, 1.2), public(1.296)].concat()),
    ]
}

fn repeaters() -> Vec<System> {
    let mut all = Vec::new();
    for (name, width, occupied, dbm) in [("5m", 5.0, 4.9, 2.0), ("10m", 10.0, 9.9, 0.0)] {
        let rows = vec![
            Offset(width - occupied / 2.0, width + occupied / 2.0, dbm, occupied),
            Slope(false, 2530.0, 2535.0, |f| 1.7 * f - 4338.0, 1.0),
            Beyond(2535.0, 2630.0, 2.5 * width, -18.0, 1.0),
        ];
        all.push(System {
            milliwatts: Some(200.0),
            occupied: Some(occupied),
            ..system(format!("wimax-repeater-{name}"), 2600.0, rows)
        });
    }
    for (name, width, occupied) in [("2m5", 2.5, 2.4), ("5m", 5.0, 4.8), ("10m", 10.0, 9.6)] {
        let rows = vec![
            Offset(width - occupied / 2.0, width + occupied / 2.0, -10.0, 1.0),
            Slope(false, 2530.0, 2535.0, |f| -30.0 + (f - 2530.0), 1.0),
            Beyond(2535.0, 2630.0, 2.5 * width, -30.0, 1.0),
        ];
        all.extend(["", "-regenerative"].map(|kind| System {
            milliwatts: Some(200.0),
            occupied: Some(occupied),
            ..system(format!("xgp-repeater-{name}{kind}"), 2565.0, rows.clone())
        }));
    }
    let old = |dbm| vec![Offset(0.75, 1.98, dbm, 0.03), Offset(1.98, 12.5, dbm, 0.1)];
    all.extend([
        system("cellular-repeater-800-lte", 830.0, vec![Leakage(10.0, 3.84, -35.2)]),
        system("cellular-repeater-800-cdma2000", 830.0, vec![Offset(1.98, 12.5, -16.0, 1.0)]),
        system("cellular-repeater-800-old", 840.0, old(-16.0)),
        system("cellular-relay-800-old", 840.0, old(POWER - 60.0)),
        system("cellular-repeater-1500-up", 1440.0, vec![Leakage(5.0, 3.84, -32.2)]),
        system("cellular-repeater-1500-down", 1490.0, vec![Beyond(1000.0, 10e3, 12.5, -13.0, 1.0)]),
        system("cellular-repeater-phs-band", 1870.0, vec![Fixed(1884.5, 1919.6, -51.0, 0.3)]),
        system("cellular-relay-phs-band", 1870.0, vec![Fixed(1884.5, 1919.6, -41.0, 0.3)]),
    ]);
    all
}

fn radios_at_920_mhz() -> Vec<System> {
    let kinds = [
        ("reader-1w", 1000.0, -58.0, -48.0, -39.0, Some((915.7, 923.5)), 0.2, Some(0.5)),
        ("reader-250mw", 250.0, -55.0, -45.0, -36.0, Some((915.7, 923.5)), 0.2, Some(-5.0)),
        ("active-250mw", 250.0, -55.0, -45.0, -36.0, Some((920.3, 924.3)), 0.3, None),
        ("active-20mw", 20.0, -55.0, -45.0, -36.0, None, 0.3, Some(-15.0)),
        ("active-1mw", 1.0, -55.0, -45.0, -36.0, None, 0.3, Some(-26.0)),
    ];
    let described = kinds.map(|(name, milliwatts, cellular, above, band, inner, exempt, adjacent)| {
        let mut rows = vec![
            Fixed(30.0, 710.0, -36.0, 0.1),
            Fixed(710.0, 900.0, cellular, 1.0),
            Fixed(900.0, 915.0, cellular, 0.1),
            Fixed(930.0, 1000.0, cellular, 0.1),
            Fixed(1000.0, 1215.0, above, 1.0),
            Fixed(1215.0, 5000.0, -30.0, 1.0),
        ];
        rows.extend(match inner {
            Some((low, high)) => {
                vec![Fixed(915.0, low, band, 0.1), Beyond(low, high, exempt, -29.0, 0.1), Fixed(high, 930.0, band, 0.1)]
            }
            None => vec![Beyond(915.0, 930.0, exempt, band, 0.1)],
        });
        rows.extend(adjacent.map(|dbm| Offset(0.1, 0.3, dbm, 0.2)));
        System { milliwatts: Some(milliwatts), ..system(format!("920mhz-{name}"), 922.0, rows) }
    });
    described.into()
}

fn lte() -> Vec<System> {
    // TS 36.101 table 6.6.2.1.1-1, column by column; its rows end this far from the channel edge.
    const ENDS: [f64; 9] = [1.0, 2.5, 2.8, 5.0, 6.0, 10.0, 15.0, 20.0, 25.0];
    let columns: [(&str, f64, f64, &[i8]); 6] = [
        ("1m4", 1.4, 1.08, &[-10, -10, -25]),
        ("3m", 3.0, 2.7, &[-13, -10, -10, -10, -25]),
        ("5m", 5.0, 4.5, &[-15, -10, -10, -10, -13, -25]),
        ("10m", 10.0, 9.0, &[-18, -10, -10, -10, -13, -13, -25]),
        ("15m", 15.0, 13.5, &[-20, -10, -10, -10, -13, -13, -13, -25]),
        ("20m", 20.0, 18.0, &[-21, -10, -10, -10, -13, -13, -13, -13, -25]),
    ];
    let spurious = |boundary, below, above| {
        vec![
            Fixed(0.009, 0.15, below, 0.001),
            Fixed(0.15, 30.0, below, 0.01),
            Fixed(30.0, 1000.0, below, 0.1),
            Beyond(1000.0, 12750.0, boundary, above, 1.0),
        ]
    };
    let mut all = Vec::new();
    for (name, width, filter, levels) in columns {
        let edge = width / 2.0;
        let mut rows = spurious(edge + ENDS[levels.len() - 1], -36.0, -30.0);
        rows.push(Offset(edge, edge + 1.0, levels[0].into(), 0.03));
        let mut from = 1;
        for equal in levels[1..].chunk_by(|a, b| a == b) {
            rows.push(Offset(edge + ENDS[from - 1], edge + ENDS[from + equal.len() - 1], equal[0].into(), 1.0));
            from += equal.len();
        }
        rows.extend([Leakage(width, filter, -30.0), Leakage(edge + 2.5, 3.84, -33.0)]);
        rows.extend((width >= 5.0).then_some(Leakage(edge + 7.5, 3.84, -36.0)));
        all.push(System { off_dbm: Some(-50.0), ppm: Some(0.1), ..system(format!("lte-ue-{name}"), 1950.0, rows) });

        // TS 36.104 tables 6.6.3.2A-1 to -3, against the distance from the channel edge.
        let (length, flat, slope): (f64, f64, fn(f64) -> f64) = match name {
            "1m4" => (1.4, -31.0, |x| -21.0 - 10.0 / 1.4 * (x - 0.05)),
            "3m" => (3.0, -35.0, |x| -25.0 - 10.0 / 3.0 * (x - 0.05)),
            _ => (5.0, -37.0, |x| -30.0 - 7.0 / 5.0 * (x - 0.05)),
        };
        let mut rows = spurious(edge + 80.0, -13.0, -13.0);
        rows.extend([
            Slope(true, edge, edge + length + 0.1, slope, 0.1),
            Offset(edge + length, edge + 2.0 * length + 0.1, flat, 0.1),
            Offset(edge + 2.0 * length, edge + 80.0, flat, 0.1),
        ]);
        rows.extend([Leakage(width, filter, -45.0), Leakage(2.0 * width, filter, -45.0)]);
        all.push(System {
            off_dbm: Some(-85.0 + db(width)),
            ppm: Some(0.1),
            ..system(format!("lte-bs-local-{name}"), 2140.0, rows)
        });
    }
    all
}

/// One test that a mask must have: its range, its bandwidth, and a tone at its limit.
struct Expected {
    range: (f64, f64),
    per: f64,
    tone: (f64, f64),
}

impl System {
    fn expected(&self) -> Vec<Expected> {
        let replacing: Vec<(f64, f64)> = self
            .rows
            .iter()
            .filter_map(|row| if let Fixed(from, to, ..) = *row { Some((from, to)) } else { None })
            .filter(|_| self.id.ends_with("2026"))
            .collect();
        let flat = |from: f64, to: f64, dbm, per| Expected { range: (from, to), per, tone: ((from + to) / 2.0, dbm) };
        let sides =
            |from: f64, to: f64| [(self.carrier - to, self.carrier - from), (self.carrier + from, self.carrier + to)];
        let left_of = |(from, to): (f64, f64), dbm, per| {
            let free = |at: &f64| !replacing.iter().any(|&(low, high)| (low - 0.02..high + 0.02).contains(at));
            let at = [0.5, 0.3, 0.7, 0.1, 0.9].map(|share| from + (to - from) * share).into_iter().find(free).unwrap();
            let trimmed = |edge: f64, is_low| {
                replacing
                    .iter()
                    .find(|(low, high)| (low - 1e-6..=high + 1e-6).contains(&edge))
                    .map_or(edge, |hole| if is_low { hole.1 } else { hole.0 })
            };
            let from =
                if self.id.contains("mobile") && (from - 1878.5).abs() < 1e-6 { 1880.0 } else { trimmed(from, true) };
            Expected { range: (from, trimmed(to, false)), per, tone: (at, dbm) }
        };
        let each = |row: &Row| match *row {
            Offset(from, to, dbm, per) => sides(from, to).map(|range| left_of(range, dbm, per)).into(),
            Fixed(from, to, dbm, per) | Beyond(from, to, 0.0, dbm, per) => vec![flat(from, to, dbm, per)],
            Beyond(from, to, offset, dbm, per) => [(from, self.carrier - offset), (self.carrier + offset, to)]
                .into_iter()
                .filter(|(low, high)| low < high)
                .map(|(low, high)| flat(low, high, dbm, per))
                .collect(),
            // The worst window is the strictest that still holds the tone.
            Slope(false, from, to, level, per) => {
                vec![Expected { range: (from, to), per, tone: (from + per / 2.0, level(from + per / 2.0)) }]
            }
            Slope(true, from, to, level, per) => {
                let tones = [self.carrier - to + per / 2.0, self.carrier + to - per / 2.0];
                sides(from, to)
                    .into_iter()
                    .zip(tones)
                    .map(|(range, at)| Expected { range, per, tone: (at, level(to - from - per / 2.0)) })
                    .collect()
            }
            Leakage(offset, per, dbc) => {
                sides(offset - per / 2.0, offset + per / 2.0).map(|(from, to)| flat(from, to, POWER + dbc, per)).into()
            }
        };
        self.rows.iter().flat_map(each).collect()
    }

    /// An unmodulated carrier, if the capture reaches it, and one tone.
    fn check(&self, (at, dbm): (f64, f64), per: f64, carrier_dbm: f64, rated: Option<f64>) -> Check {
        let distance = (at - self.carrier).abs();
        let signal = if distance < 45.0 && self.carrier > 0.0 {
            let rate = (distance * 2.5 + per * 2.0).max(
                if self.id.contains("0m") && !self.id.starts_with("920") || self.id.contains("15m") {
                    50.0
                } else {
                    12.0
                },
            );
            Signal::silence(rate, (at + self.carrier) / 2.0, 1 << 15).tone(self.carrier, carrier_dbm)
        } else {
            Signal::silence(per * 20.0, at, 1 << 12)
        };
        signal.tone(at, dbm).check_with(&self.id, |settings| {
            settings.carriers = vec![Frequency::from_mhz(self.carrier)];
            settings.coverage = Coverage::Any;
            settings.duty_cycle = Some("100%".parse().unwrap());
            settings.rated_power = rated.map(Power::from_milliwatts);
        })
    }

    fn walk_emissions(&self) {
        let expected = self.expected();
        for Expected { range, per, tone } in &expected {
            for (excess, verdicts) in
                [(-0.3, &[TestVerdict::Pass, TestVerdict::Partial][..]), (0.3, &[TestVerdict::Fail])]
            {
                let check = self.check((tone.0, tone.1 + excess), *per, POWER, None);
                let ranged =
                    || check.tests.iter().filter(|test| matches!(test.kind, TestKind::Emission | TestKind::Aclr));
                let is_it = |test: &&specmask::Test| {
                    [(test.range.low, range.0), (test.range.high, range.1), (test.bandwidth.unwrap(), *per)]
                        .iter()
                        .all(|(found, wanted)| (found.mhz() - wanted).abs() < 1e-6)
                };
                let test = ranged().find(is_it).unwrap_or_else(|| panic!("no test of {range:?} per {per}:\n{check}"));
                assert!(
                    verdicts.contains(&test.verdict) && (test.margin.unwrap() + excess).abs() < 0.05,
                    "{} at {tone:?}:\n{check}",
                    test.id
                );
                assert_eq!(ranged().count(), expected.len(), "{check}");
            }
        }
    }

    fn walk_the_rest(&self) {
        let check = |dbm, rated| self.check((self.carrier + 0.05, -150.0), 1.0, dbm, rated);
        let (plain, verdict) = (check(0.0, None), |check: &Check, kind| only(check, kind).verdict);
        let limit = |kind| plain.tests.iter().find(|test| test.kind == kind).and_then(|test| test.limit);
        let stated = [
            (TestKind::Power, self.milliwatts.map(db)),
            (TestKind::Bandwidth, self.occupied.map(|mhz| mhz * 1e6)),
            (TestKind::OffPower, self.off_dbm),
            (TestKind::FrequencyError, self.ppm.map(|ppm| ppm * self.carrier)),
        ];
        for (kind, expected) in stated {
            assert!(
                limit(kind)
                    .zip(expected)
                    .map_or(limit(kind) == expected, |(found, expected)| (found - expected).abs() < 0.006),
                "{kind:?}:\n{plain}"
            );
        }
        assert!(
            plain.tests.iter().all(|test| test.kind != TestKind::ChannelPlan || test.verdict == TestVerdict::Pass),
            "{plain}"
        );
        let Some(most) = self.milliwatts else { return };
        assert_eq!(verdict(&check(db(most) - 0.1, None), TestKind::Power), TestVerdict::Pass);
        let (below, above) = self.tolerance.unwrap_or_default();
        assert_eq!(verdict(&check(db(most * (1.0 + above / 100.0)) + 0.1, None), TestKind::Power), TestVerdict::Fail);
        for (percent, outward) in [(-below, -0.1), (above, 0.1)].into_iter().filter(|_| self.tolerance.is_some()) {
            let at = |step: f64| {
                verdict(&check(db(most * (1.0 + percent / 100.0)) + step, Some(most)), TestKind::PowerTolerance)
            };
            assert_eq!((at(-outward), at(outward)), (TestVerdict::Pass, TestVerdict::Fail), "{}", self.id);
        }
    }
}

fn walk(systems: Vec<System>) {
    for system in systems {
        system.walk_emissions();
        if system.carrier > 0.0 {
            system.walk_the_rest();
        }
    }
}

#[test]
fn sxgp_limits() {
    walk(sxgp());
}

#[test]
fn cordless_and_920_mhz_limits() {
    walk(cordless());
    walk(radios_at_920_mhz());
}

#[test]
fn repeater_limits() {
    walk(repeaters());
}

#[test]
fn lte_limits() {
    walk(lte());
}

/// The gain masks are walked in `gain`.
#[test]
fn no_mask_is_left_out() {
    let walked: Vec<String> = [sxgp(), cordless(), repeaters(), radios_at_920_mhz(), lte()]
        .into_iter()
        .flatten()
        .map(|system| system.id)
        .collect();
    let listing = Bench::new().run("masks").stdout;
    let listed = listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    assert_eq!(
        listed.filter(|id| !walked.iter().any(|other| other == id)).collect::<Vec<_>>(),
        ["wimax-repeater-gain", "xgp-repeater-gain", "lte-repeater-gain"]
    );
}
