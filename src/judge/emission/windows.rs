//! One acquisition's windows along one scan, each held against its limit.

use crate::evidence::{Acquisition, Doubt, Evidence, Reading, References};
use crate::judge::status::{EQUAL, Status};
use crate::mask::placement::Scan;
use crate::units::{Band, Power, Ratio};

#[derive(Clone, Copy)]
pub(super) struct Window {
    pub reading: Reading,
    pub limit: Option<Power>,
    pub status: Status,
}

impl Window {
    /// Level over limit; the bare level where the limit is unknown.
    pub(super) fn excess(&self) -> f64 {
        self.limit.map_or(self.reading.level.milliwatts(), |limit| self.reading.level / limit)
    }
}

/// One acquisition's windows along one scan.
pub(super) struct Scanned<'a> {
    pub acquisition: &'a Acquisition,
    pub scan: &'a Scan,
    pub references: References,
    pub windows: Vec<Window>,
}

pub(super) fn scanned<'a>(
    evidence: &Evidence,
    acquisition: &'a Acquisition,
    index: usize,
    scan: &'a Scan,
) -> Option<Scanned<'a>> {
    let placed = &evidence.limits[index];
    acquisition.seen.iter().find_map(|seen| seen.touch(scan.centers))?;
    let references = evidence.references(acquisition, placed);
    if let Some(straddle) = scan.straddle {
        if straddle.is_narrow && !acquisition.has_sharp_edges() {
            return None;
        }
        let other = &evidence.limits[straddle.other_limit];
        let own = references.limit(placed, straddle.own_at, Ratio::UNITY)?;
        let others = evidence.references(acquisition, other).limit(other, straddle.other_at, Ratio::UNITY)?;
        // Equal limits: the limit that a default check must cover takes them, or else the lower.
        let wins_a_tie = (placed.limit.spurious, index) < (other.limit.spurious, straddle.other_limit);
        if own * EQUAL < others || (own <= others * EQUAL && !wins_a_tie) {
            return None;
        }
    }
    let unknown =
        acquisition.blind.unwrap_or(if acquisition.is_calibrated { Doubt::NoReference } else { Doubt::Uncalibrated });
    let judged = |reading: Reading| {
        let at = scan.straddle.map_or(reading.center, |straddle| straddle.own_at);
        let limit = references.limit(placed, at, reading.drive());
        let status = match limit {
            Some(limit) => {
                let driven = |drive| {
                    if drive == reading.drive() { limit } else { references.limit(placed, at, drive).unwrap_or(limit) }
                };
                reading.against(driven, evidence.setup.settings.guard_band())
            }
            None if reading.whole => Status::Doubt(unknown),
            None => Status::Glimpse,
        };
        Window { reading, limit, status }
    };
    Some(Scanned { acquisition, scan, references, windows: acquisition.scan(scan).into_iter().map(judged).collect() })
}

pub(super) fn is_unbroken(scanned: &Scanned, a: &Window, b: &Window) -> bool {
    scanned.acquisition.sees(Band::new(a.reading.center, b.reading.center))
}
