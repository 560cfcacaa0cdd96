//! Where in a store the unbroken runs of a capture lie.

use std::ops::Range;

use super::store::Extent;
use crate::units::Frequency;

/// Samples that follow each other without a retune or a gap.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub center: Option<Frequency>,
    /// Counted through the whole file.
    pub first_sample: u64,
    pub extents: Vec<Extent>,
}

impl Segment {
    pub(super) fn bytes(&self) -> u64 {
        self.extents.iter().fold(0, |sum, extent| sum.saturating_add(extent.length))
    }

    /// The parts between the holes, for samples of `frame` bytes.
    pub(super) fn without(&self, holes: &[Range<u64>], frame: u64) -> Vec<Self> {
        let (mut parts, mut rest) = (Vec::new(), self.clone());
        for hole in holes.iter().filter(|hole| hole.end > self.first_sample) {
            let bytes_to = |sample: u64| sample.saturating_sub(rest.first_sample) * frame;
            let (before, skip) = (bytes_to(hole.start), bytes_to(hole.end));
            if before >= rest.bytes() {
                break;
            }
            let mut part = rest.clone();
            part.narrow(0, before);
            parts.push(part);
            rest.narrow(skip, u64::MAX);
            rest.first_sample = hole.end;
        }
        parts.push(rest);
        parts.retain(|part| part.bytes() > 0);
        parts
    }

    /// Drops `skip` bytes, then keeps at most `keep`.
    pub(super) fn narrow(&mut self, mut skip: u64, mut keep: u64) {
        self.extents.retain_mut(|extent| {
            let skipped = skip.min(extent.length);
            *extent = Extent { offset: extent.offset + skipped, length: (extent.length - skipped).min(keep) };
            skip -= skipped;
            keep -= extent.length;
            extent.length > 0
        });
    }
}
