//! A repeater's gain limits on both sides of its pass band.

use crate::mask::{GainLimit, Side};
use crate::units::{Band, Frequency};

pub(crate) struct PlacedGainLimit<'a> {
    pub id: String,
    pub limit: &'a GainLimit,
    pub side: Side,
    /// The end of `range` that is nearest the pass band.
    pub start: Frequency,
    pub range: Band,
}

/// From the lowest frequency to the highest. A limit with no outer end runs as far as `seen` does.
pub(crate) fn gain_limits(limits: &[GainLimit], band: Band, seen: Band) -> Vec<PlacedGainLimit<'_>> {
    let mut outward: Vec<&GainLimit> = limits.iter().collect();
    outward.sort_by(|a, b| a.offsets.low.order(&b.offsets.low));
    let lower = outward.iter().rev().map(|limit| place(limit, Side::Lower, band.low, band.low - seen.low));
    lower.chain(outward.iter().map(|limit| place(limit, Side::Upper, band.high, seen.high - band.high))).collect()
}

fn place(limit: &GainLimit, side: Side, edge: Frequency, reach: Frequency) -> PlacedGainLimit<'_> {
    let outer = if limit.offsets.high.is_finite() { limit.offsets.high } else { reach.max(limit.offsets.low) };
    let start = side.step(edge, limit.offsets.low);
    let (id, range) = (format!("{}-{}", limit.id, side.name()), Band::between(start, side.step(edge, outer)));
    PlacedGainLimit { id, limit, side, start, range }
}
