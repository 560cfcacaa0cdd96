//! Loss to add back: a flat offset and any number of tables against frequency.

use crate::input::Curve;
use crate::units::{Band, Frequency, Ratio};

#[derive(Clone, Debug)]
pub(crate) struct Correction {
    pub offset: Ratio,
    pub tables: Vec<Curve>,
}

impl Correction {
    pub(crate) fn none() -> Self {
        Self { offset: Ratio::UNITY, tables: Vec::new() }
    }

    /// Beyond a table's ends its end value stands in; see [`Self::known`].
    pub(crate) fn at(&self, frequency: Frequency) -> Ratio {
        self.tables.iter().fold(self.offset, |loss, table| loss * table.at(frequency))
    }

    /// The part of a band that every table covers.
    pub(crate) fn known(&self, band: Band) -> Option<Band> {
        self.tables.iter().try_fold(band, |band, table| band.touch(table.span()))
    }
}
