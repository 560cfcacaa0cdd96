//! Places a mask's emission limits around the carriers: which windows belong to which test.

use crate::mask::{Limit, Place, Rules, Side};
use crate::units::{Band, Frequency};

/// The estimator spreads a line over less than this.
const LINE_WIDTH: Frequency = Frequency::from_hz(40e3);

/// One limit on one side of the carriers.
pub(crate) struct PlacedLimit<'a> {
    pub id: String,
    pub limit: &'a Limit,
    /// Where it applies, ascending: its range less what replaces it.
    pub parts: Vec<Band>,
    /// The frequencies at which a sloped limit has its first and its second level.
    slope: [Frequency; 2],
    /// The channel that dBc refers to; all of them if `None`.
    pub channel: Option<Band>,
    pub scans: Vec<Scan>,
}

/// The positions of a sliding window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scan {
    pub centers: Band,
    pub width: Frequency,
    pub straddle: Option<Straddle>,
}

/// Windows across the breakpoint to another limit. Both limits list them, and the laxer one judges them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Straddle {
    pub other_limit: usize,
    /// Where each limit is read: at its own window next to the breakpoint.
    pub own_at: Frequency,
    pub other_at: Frequency,
    /// The limits differ in bandwidth, so the window is only wide enough to catch a line on the breakpoint.
    pub is_narrow: bool,
}

impl Scan {
    /// All frequencies that its windows take in.
    pub(crate) fn reach(&self) -> Band {
        self.centers.widened(self.width / 2.0)
    }
}

impl PlacedLimit<'_> {
    pub(crate) fn range(&self) -> Band {
        self.parts[0].hull(self.parts[self.parts.len() - 1])
    }

    /// How far along the limit's slope a frequency lies.
    pub(crate) fn along(&self, frequency: Frequency) -> f64 {
        ((frequency - self.slope[0]) / (self.slope[1] - self.slope[0])).clamp(0.0, 1.0)
    }

    pub(crate) fn own_scans(&self) -> impl Iterator<Item = &Scan> {
        self.scans.iter().filter(|scan| scan.straddle.is_none())
    }
}

/// `carriers` are ascending, and empty for a mask without a channel.
pub(crate) fn emission_limits<'a>(rules: &'a Rules, carriers: &[Frequency]) -> Vec<PlacedLimit<'a>> {
    let replacing = rules.limits.iter().filter(|limit| matches!(limit.place, Place::Range { replaces: true, .. }));
    let holes: Vec<Band> =
        replacing.flat_map(|limit| range_limits(limit, carriers)).flat_map(|placed| placed.parts).collect();
    let width = rules.channel.bandwidth.unwrap_or_default();
    let mut limits: Vec<PlacedLimit> = (rules.limits.iter())
        .flat_map(|limit| {
            range_limits(limit, carriers).into_iter().chain(offset_limits(limit, carriers, width, &holes))
        })
        .collect();
    limits.sort_by(|a, b| a.parts[0].low.order(&b.parts[0].low));
    add_straddles(&mut limits);
    limits
}

/// Sliding where the part is wide enough, else over the part alone.
fn inside(part: Band, per: Frequency) -> Scan {
    let width = if part.fits(per) { per } else { part.width() };
    Scan { centers: Band::around(part.center(), (part.width() - width).max(Frequency::ZERO)), width, straddle: None }
}

/// The one window of a range narrower than it: from the edge nearest the carrier, outward.
fn whole_window(range: Band, per: Frequency, side: Side) -> Band {
    match side {
        Side::Lower => Band::new(range.high - per, range.high),
        Side::Upper => Band::new(range.low, range.low + per),
    }
}

fn range_limits<'a>(limit: &'a Limit, carriers: &[Frequency]) -> Vec<PlacedLimit<'a>> {
    let Place::Range { range, beyond, within, .. } = limit.place else { return Vec::new() };
    let around = |offset: Frequency| carriers.iter().map(move |&carrier| Band::around(carrier, offset * 2.0));
    let mut holes: Vec<Band> = beyond.into_iter().flat_map(around).collect();
    holes.extend(within.into_iter().flat_map(|offset| range.without(&around(offset).collect::<Vec<_>>())));
    let parts = range.without(&holes);
    let place = |part: Band| {
        let below = carriers.iter().filter(|&&carrier| carrier < part.center()).count();
        let nearest = carriers.iter().min_by(|a, b| part.distance_to(**a).order(&part.distance_to(**b)));
        let side = if nearest.is_some_and(|&carrier| carrier > part.center()) { Side::Lower } else { Side::Upper };
        let id = match below {
            _ if parts.len() == 1 => limit.id.clone(),
            0 => format!("{}-lower", limit.id),
            _ if below == carriers.len() => format!("{}-upper", limit.id),
            _ => format!("{}-{}-above-{below}", limit.id, side.name()),
        };
        // What the carrier's own surroundings leave of a wide range must not borrow from the next range.
        let is_leftover = part.fits(limit.per) || (beyond.is_some() && range.fits(limit.per));
        let scan = inside(if is_leftover { part } else { whole_window(part, limit.per, side) }, limit.per);
        PlacedLimit { id, limit, parts: vec![part], slope: [range.low, range.high], channel: None, scans: vec![scan] }
    };
    parts.iter().copied().map(place).collect()
}

/// Between carriers each has its own limits up to halfway, where they are the laxer ones.
fn offset_limits<'a>(
    limit: &'a Limit,
    carriers: &[Frequency],
    width: Frequency,
    holes: &[Band],
) -> Vec<PlacedLimit<'a>> {
    let Place::Offset { offsets, side: only } = limit.place else { return Vec::new() };
    let mut limits = Vec::new();
    for (index, &carrier) in carriers.iter().enumerate() {
        for side in Side::BOTH.into_iter().filter(|&side| only.is_none_or(|only| only == side)) {
            let neighbour =
                if side == Side::Lower { index.checked_sub(1) } else { Some(index + 1) }.and_then(|n| carriers.get(n));
            let end = neighbour.map_or(side.step(carrier, offsets.high + limit.per), |&other| (carrier + other) / 2.0);
            let territory = Band::between(carrier, end);
            let slope = [side.step(carrier, offsets.low), side.step(carrier, offsets.high)];
            let full = Band::between(slope[0], slope[1]);
            let Some(parts) = full.overlap(territory).map(|own| own.without(holes)).filter(|parts| !parts.is_empty())
            else {
                continue;
            };
            let windows = if full.fits(limit.per) {
                parts.clone()
            } else {
                let window = whole_window(full, limit.per, side).overlap(territory).unwrap_or(full);
                window.without(holes).into_iter().filter(|part| part.overlap(full).is_some()).collect()
            };
            let id = match neighbour {
                None => format!("{}-{}", limit.id, side.name()),
                Some(_) => format!("{}-{}-of-{}", limit.id, side.name(), index + 1),
            };
            let scans = windows.into_iter().map(|part| inside(part, limit.per)).collect();
            limits.push(PlacedLimit { id, limit, parts, slope, channel: Some(Band::around(carrier, width)), scans });
        }
    }
    limits
}

fn add_straddles(limits: &mut [PlacedLimit]) {
    let parts: Vec<(usize, Band)> = limits
        .iter()
        .enumerate()
        .flat_map(|(index, placed)| placed.parts.iter().map(move |&part| (index, part)))
        .collect();
    for &(lower, below) in &parts {
        for &(upper, above) in &parts {
            if !below.adjoins(above) {
                continue;
            }
            let pers = [lower, upper].map(|index| limits[index].limit.per);
            let is_narrow = pers[0] != pers[1];
            let per = if is_narrow { pers[0].min(pers[1]).min(LINE_WIDTH) } else { pers[0] };
            let Some(both) = below.hull(above).overlap(Band::around(below.high, per * 2.0)) else { continue };
            let (at_lower, at_upper) = (inside(below, pers[0]).centers.high, inside(above, pers[1]).centers.low);
            for (index, other_limit, own_at, other_at) in
                [(lower, upper, at_lower, at_upper), (upper, lower, at_upper, at_lower)]
            {
                limits[index].scans.push(Scan {
                    straddle: Some(Straddle { other_limit, own_at, other_at, is_narrow }),
                    ..inside(both, per)
                });
            }
        }
    }
}
