//! The limits, typed from the sources in their own terms, and never from the mask files.

use crate::support::*;

pub const POWER: f64 = 30.0;

#[derive(Clone, Copy)]
pub enum Row {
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
pub struct System {
    pub id: String,
    pub carrier: f64,
    pub milliwatts: Option<f64>,
    /// Per cent below and above the rating.
    pub tolerance: Option<(f64, f64)>,
    pub occupied: Option<f64>,
    pub off_dbm: Option<f64>,
    pub ppm: Option<f64>,
    pub rows: Vec<Row>,
}

fn system(id: impl Into<String>, carrier: f64, rows: Vec<Row>) -> System {
    System { id: id.into(), carrier, rows, ..System::default() }
}

fn nanowatts(nanowatts: f64) -> f64 {
    db(nanowatts * 1e-6)
}

pub fn sxgp() -> Vec<System> {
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

pub fn cordless() -> Vec<System> {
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

pub fn repeaters() -> Vec<System> {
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

pub fn radios_at_920_mhz() -> Vec<System> {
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

pub fn lte() -> Vec<System> {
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
