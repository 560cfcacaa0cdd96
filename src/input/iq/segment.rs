//! Where in a store the unbroken runs of a capture lie.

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
