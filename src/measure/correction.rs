//! Loss to add back: a flat offset and any number of tables against frequency.

use crate::input::Curve;
use crate::units::{Band, Frequency, Interval, Ratio};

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

    /// The least and the most that it can be in a band.
    pub(crate) fn within(&self, band: Band) -> Interval<Ratio> {
        let both = |all: Interval<Ratio>, table: &Curve| {
            let first = table.points.partition_point(|point| point.0 < band.low);
            let inside = table.points[first..].iter().take_while(|point| point.0 <= band.high).map(|point| point.1);
            let losses = inside.chain([table.at(band.low), table.at(band.high)]);
            Interval::new(
                all.low * losses.clone().fold(Ratio::INFINITE, Ratio::min),
                all.high * losses.fold(Ratio::ZERO, Ratio::max),
            )
        };
        self.tables.iter().fold(Interval::exactly(self.offset), both)
    }

    /// The part of a band that every table covers.
    pub(crate) fn known(&self, band: Band) -> Option<Band> {
        self.tables.iter().try_fold(band, |band, table| band.touch(table.span()))
    }
}
