//! One look at the device: one tuning of a capture, or one trace.

use super::doubt::Doubt;
use super::instrument::{Calibration, Instrument};
use super::reading::Reading;
use crate::mask::placement::Scan;
use crate::measure::{Correction, Spectrum, frequency_error};
use crate::units::{Band, Frequency, Power};

/// Test procedures ask for an RBW under 3 % of an occupied bandwidth.
const COARSEST_FOR_BANDWIDTH: f64 = 0.03;

pub(crate) struct Acquisition {
    /// Which input it is from.
    pub(super) input: usize,
    pub(super) instrument: Box<dyn Instrument>,
    pub(super) level: Calibration,
    pub(super) correction: Correction,
    pub is_calibrated: bool,
    /// By `--carrier-power`; its channel power is then stated and not measured.
    pub stated_power: Option<Power>,
    /// Where it has data, and can fail a device.
    pub seen: Vec<Band>,
    /// Where it can pass one.
    pub covers: Vec<Band>,
    /// Where a carrier at the edge of the sampled span folds back in, beyond the usable span.
    pub(super) aliases: Vec<Band>,
    /// Why it can do neither.
    pub blind: Option<Doubt>,
}

impl Acquisition {
    pub(crate) fn sees(&self, band: Band) -> bool {
        band.lies_in(&self.seen)
    }

    pub(super) fn spectrum(&self) -> &Spectrum {
        self.instrument.spectrum()
    }

    /// The mean power in a band, in the burst as far as that is known.
    pub(crate) fn power(&self, band: Band) -> Power {
        self.level.scale * self.spectrum().power(band) * self.level.raise()
    }

    /// The narrowest detail that it shows.
    pub(crate) fn resolution(&self) -> Frequency {
        self.instrument.resolution()
    }

    /// Its resolution, or the distance between its points if that is more.
    pub(crate) fn detail(&self) -> Frequency {
        self.resolution().max(self.instrument.step())
    }

    /// Whether its windows have sharp edges, and not a filter's skirts.
    pub(crate) fn has_sharp_edges(&self) -> bool {
        self.instrument.tuning().is_some()
    }

    /// That of the gaps for a reading from the gaps.
    pub(super) fn spectrum_behind(&self, reading: &Reading) -> &Spectrum {
        let gaps = self.instrument.measurement().and_then(|record| record.gaps.as_ref()).filter(|_| reading.in_gaps);
        gaps.map_or(self.spectrum(), |gaps| &gaps.spectrum)
    }

    /// The strongest point of a reading's window.
    pub(crate) fn peak(&self, reading: &Reading, window: Band) -> Frequency {
        self.spectrum_behind(reading).peak(window)
    }

    /// Readings along a scan, ascending, close enough together to miss nothing.
    pub(crate) fn scan(&self, scan: &Scan) -> Vec<Reading> {
        let mut centers = self.instrument.centers(scan);
        let fitting = self.covers.iter().filter(|cover| cover.fits(scan.width));
        let ends = fitting.filter_map(|cover| cover.widened(-scan.width / 2.0).touch(scan.centers));
        centers.extend(ends.flat_map(|ends| [ends.low, ends.high]));
        centers.sort_by(Frequency::order);
        centers.dedup();
        let is_seen = |&center: &Frequency| {
            self.sees(Band::at(center))
                && self.aliases.iter().all(|alias| alias.overlap(Band::around(center, scan.width)).is_none())
        };
        centers.into_iter().filter(is_seen).map(|center| self.read(center, scan.width, 0.0)).collect()
    }

    /// One window; root-raised-cosine if `roll_off` is above zero.
    pub(crate) fn read(&self, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let mut reading = self.instrument.read(&self.level, center, width, roll_off);
        reading.whole = Band::around(center, width).widened(width * (roll_off / 2.0)).lies_in(&self.covers);
        if self.level.raise.is_none() {
            reading.cannot_pass(Doubt::NeedsDutyCycle);
        }
        self.blinded(reading)
    }

    /// Whether it could tell bursts from gaps, if there were any.
    pub(crate) fn resolves_time(&self) -> bool {
        self.instrument.measurement().is_some()
    }

    /// A channel between the bursts; `None` without gaps. `may_be_a_burst` says from which level the gaps could be one.
    pub(crate) fn read_gaps(&self, channel: Band, may_be_a_burst: Power) -> Option<Reading> {
        let mut reading = self.instrument.read_gaps(&self.level, channel)?;
        reading.whole = channel.lies_in(&self.covers);
        if self.instrument.measurement()?.shallow_gaps && reading.low > may_be_a_burst {
            reading.cannot_fail(Doubt::ShallowGaps);
        }
        Some(self.blinded(reading))
    }

    /// The band that holds 99 % of the power in `span`; `None` if the points are too coarse for a carrier of `width`.
    pub(crate) fn occupied(&self, span: Band, width: Frequency) -> Option<Band> {
        let is_coarse = !self.has_sharp_edges() && self.detail() > width * COARSEST_FOR_BANDWIDTH;
        (!is_coarse).then(|| self.spectrum().occupied(span))
    }

    /// `None` for a kind of signal that is not recognised.
    pub(crate) fn frequency_error(&self, channel: Band) -> Option<Frequency> {
        frequency_error::estimate(&self.instrument.measurement()?.excerpts, self.instrument.tuning()?, channel)
    }

    fn blinded(&self, mut reading: Reading) -> Reading {
        self.blind.into_iter().for_each(|why| reading.blind(why));
        reading
    }

    /// The bands that it covers outside the channels.
    pub(super) fn outside(&self, channels: &[Band]) -> Vec<Band> {
        self.covers.iter().flat_map(|cover| cover.without(channels)).collect()
    }
}
