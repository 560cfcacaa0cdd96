//! All the acquisitions of one device, calibrated and placed against its carriers.

use super::acquire::acquire;
use super::acquisition::Acquisition;
use super::doubt::Doubt;
use super::setup::Setup;
use super::source::Source;
use super::{capture, carrier, summary};
use crate::error::Result;
use crate::input::Input;
use crate::mask::Reference;
use crate::mask::placement::{PlacedLimit, emission_limits};
use crate::notice::Notice;
use crate::result::InputSummary;
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

/// With fewer bins than these, a window's edges are too blurred to judge by.
const BINS_IN_A_WINDOW: f64 = 3.0;
const BINS_IN_A_CHANNEL: f64 = 50.0;
/// A record that is quiet for less of the time has no gaps.
const CONTINUOUS: f64 = 0.01;

pub(crate) struct Evidence<'a> {
    pub setup: &'a Setup,
    pub(super) sources: &'a [Source<'a>],
    pub carriers: Vec<Frequency>,
    pub channels: Vec<Band>,
    pub limits: Vec<PlacedLimit<'a>>,
    pub acquisitions: Vec<Acquisition>,
    /// What rules out a pass, whatever the tests say.
    pub obstacles: Vec<Notice>,
    /// About the inputs and how they were read.
    pub notices: Vec<Notice>,
}

/// What the units of one limit stand for in one acquisition.
#[derive(Clone, Copy)]
pub(crate) struct References {
    milliwatt: Option<Power>,
    pub carrier: Option<Power>,
    peak: Option<Power>,
}

impl References {
    pub(crate) fn level(self, reference: Reference, drive: Ratio) -> Option<Power> {
        match reference {
            Reference::Milliwatt => self.milliwatt,
            Reference::ChannelPower => Some(self.carrier? * drive),
            Reference::PeakDensity => Some(self.peak? * drive),
        }
    }

    pub(crate) fn limit(self, placed: &PlacedLimit, at: Frequency, drive: Ratio) -> Option<Power> {
        placed.limit.ceiling.at(placed.along(at), |reference| self.level(reference, drive))
    }

    /// For an acquisition that there is not: only absolute limits have a level.
    pub(crate) fn absolute() -> Self {
        Self { milliwatt: Some(Power::from_milliwatts(1.0)), carrier: None, peak: None }
    }
}

impl<'a> Evidence<'a> {
    pub(crate) fn gather(setup: &'a Setup, sources: &'a [Source<'a>]) -> Result<Self> {
        let mut notices: Vec<Notice> = sources.iter().flat_map(|source| source.path_notices.clone()).collect();
        let acquisitions = acquire(setup, sources, &mut notices)?;
        let carriers = carrier::choose(setup, &acquisitions)?;
        let (channels, limits) = (setup.channels(&carriers), emission_limits(setup.rules(), &carriers));
        let mut evidence =
            Self { setup, sources, carriers, channels, limits, acquisitions, obstacles: Vec::new(), notices };
        evidence.inspect();
        evidence.raise_by_duty_cycle();
        evidence.scale_to_carrier_power();
        Ok(evidence)
    }

    pub(crate) fn is_calibrated(&self) -> bool {
        self.acquisitions.iter().any(|each| each.is_calibrated)
    }

    pub(crate) fn has_stated_power(&self) -> bool {
        self.sources.iter().any(|source| source.settings.carrier_power.is_some())
    }

    /// The power of all carriers, if a calibrated input shows it.
    pub(crate) fn channel_power(&self) -> Option<Power> {
        let source = self.reference_for(self.acquisitions.iter().find(|each| each.is_calibrated)?, &self.channels)?;
        Some(self.channels.iter().map(|&channel| source.power(channel)).sum())
    }

    pub(crate) fn summaries(&self) -> Vec<InputSummary> {
        let of_input = |(index, source)| {
            let own: Vec<&Acquisition> = self.acquisitions.iter().filter(|each| each.input == index).collect();
            summary::as_measured(source, &own)
        };
        self.sources.iter().enumerate().map(of_input).collect()
    }

    /// The sample rate at which a lone capture would cover a band as it is tuned, if that is a rate to be had.
    pub(crate) fn rate_to_see(&self, needed: Band) -> Option<Frequency> {
        const FASTEST: Frequency = Frequency::from_mhz(500.0);
        let ([only], Input::Iq(capture)) = (&self.acquisitions[..], &self.sources[0].input) else { return None };
        let tuning = only.instrument.tuning()?;
        let usable_share = capture::usable_width(capture, tuning.rate) / tuning.rate;
        let rate = (needed.high - tuning.center).max(tuning.center - needed.low) * 2.0 / usable_share;
        let third_figure = 10f64.powi(rate.hz().log10().floor() as i32 - 2);
        (rate > tuning.rate && rate <= FASTEST)
            .then(|| Frequency::from_hz((rate.hz() / third_figure).ceil() * third_figure))
    }

    /// What the acquisitions with sharp edges cover together, among those that are drawn.
    pub(crate) fn sharply_covered(&self) -> Vec<Band> {
        let sharp = self
            .acquisitions
            .iter()
            .filter(|each| each.has_sharp_edges() && each.is_calibrated == self.is_calibrated());
        Band::union(sharp.flat_map(|each| each.covers.iter().copied()))
    }

    /// The acquisitions that see all of these channels.
    pub(crate) fn seeing<'s>(&'s self, channels: &'s [Band]) -> impl Iterator<Item = &'s Acquisition> {
        self.acquisitions
            .iter()
            .filter(|acquisition| !channels.is_empty() && channels.iter().all(|&channel| acquisition.sees(channel)))
    }

    /// The acquisition to take the carrier's power from for `acquisition`: itself, or a comparable one.
    pub(crate) fn reference_for<'s>(
        &'s self,
        acquisition: &'s Acquisition,
        channels: &'s [Band],
    ) -> Option<&'s Acquisition> {
        let comparable = |other: &&Acquisition| {
            other.input == acquisition.input || (other.is_calibrated && acquisition.is_calibrated)
        };
        let rank = |other: &&Acquisition| {
            (other.blind.is_some(), !other.has_sharp_edges(), !std::ptr::eq(*other, acquisition))
        };
        self.seeing(channels).filter(comparable).min_by_key(rank)
    }

    pub(crate) fn references(&self, acquisition: &Acquisition, placed: &PlacedLimit) -> References {
        let channels = placed.channel.as_ref().map_or(&self.channels[..], std::slice::from_ref);
        let source = self.reference_for(acquisition, channels);
        let peak = |source: &Acquisition| {
            let peaks = channels.iter().map(|&channel| source.spectrum().peak_power(channel, placed.limit.per));
            source.level.scale * peaks.fold(Ratio::ZERO, Ratio::max) * source.level.raise()
        };
        let is_power = |power: &Power| *power > Power::ZERO;
        References {
            milliwatt: acquisition.is_calibrated.then_some(Power::from_milliwatts(1.0)),
            carrier: source.map(|source| channels.iter().map(|&channel| source.power(channel)).sum()).filter(is_power),
            peak: source.filter(|_| placed.limit.ceiling.uses(Reference::PeakDensity)).map(peak).filter(is_power),
        }
    }

    /// Finds the acquisitions that can neither pass nor fail a device.
    fn inspect(&mut self) {
        for acquisition in &mut self.acquisitions {
            acquisition.instrument.place(&self.channels, &acquisition.covers);
            if let Some(tuning) = acquisition.instrument.tuning() {
                acquisition.aliases = capture::aliases(tuning, &self.channels, &acquisition.covers);
            }
            let is_silent = acquisition.spectrum().total() <= Ratio::ZERO && !acquisition.seen.is_empty();
            if is_too_short(acquisition, &self.limits, &self.channels) {
                acquisition.blind = acquisition.blind.or(Some(Doubt::TooShort));
            } else if let Some(doubt) = acquisition.blind {
                self.obstacles.push(doubt.notice());
            } else if let Some(why) = carrier::absence(self.setup, acquisition, &self.channels) {
                let advice = Doubt::NoCarrier.notice();
                self.obstacles.push(Notice { message: format!("{why} {}", advice.message), ..advice });
                acquisition.blind = Some(Doubt::NoCarrier);
            } else if is_silent {
                self.obstacles.push(Doubt::Silent.notice());
                acquisition.blind = Some(Doubt::Silent);
            }
        }
    }

    fn raise_by_duty_cycle(&mut self) {
        let channels = &self.channels;
        let sees_a_carrier = |acquisition: &Acquisition| channels.iter().any(|&channel| acquisition.sees(channel));
        let shown = |acquisition: &Acquisition| {
            let record = acquisition.instrument.measurement()?;
            (acquisition.instrument.shows_bursts() && sees_a_carrier(acquisition)).then_some(record.duty_cycle)
        };
        let measured =
            self.acquisitions.iter().filter(|each| each.blind.is_none()).filter_map(shown).reduce(Fraction::min);
        let time_division = self.setup.rules().channel.time_division;
        for acquisition in self.acquisitions.iter_mut().filter(|each| shown(each).is_none()) {
            let (own, looks_continuous) = match acquisition.instrument.measurement() {
                None if acquisition.instrument.shows_bursts() => continue,
                None => (Fraction::WHOLE, false),
                Some(record) => (record.duty_cycle, sees_a_carrier(acquisition) && record.quiet.share() < CONTINUOUS),
            };
            let stated = self.sources[acquisition.input].settings.duty_cycle;
            acquisition.level.raise = match stated.or(measured.filter(|_| time_division)) {
                Some(duty_cycle) => Some((own / duty_cycle).max(1.0)),
                None => (!time_division || looks_continuous).then_some(1.0),
            };
        }
    }

    /// `--carrier-power` calibrates each input that sees the carrier, in all its tunings.
    fn scale_to_carrier_power(&mut self) {
        let mut scales: Vec<(usize, Power, Power)> = Vec::new();
        for acquisition in self.seeing(&self.channels).filter(|each| each.blind != Some(Doubt::NoCarrier)) {
            let Some(stated) = self.sources[acquisition.input].settings.carrier_power else { continue };
            let measured: Power = self.channels.iter().map(|&channel| acquisition.power(channel)).sum();
            if measured > Power::ZERO && (acquisition.resolves_time() || !acquisition.is_calibrated) {
                scales.push((acquisition.input, acquisition.level.scale * (stated / measured), stated));
            }
        }
        for acquisition in &mut self.acquisitions {
            if let Some(&(_, scale, stated)) = scales.iter().find(|(input, ..)| *input == acquisition.input) {
                acquisition.level.rescale(scale);
                (acquisition.is_calibrated, acquisition.stated_power) = (true, Some(stated));
            }
        }
    }
}

fn is_too_short(acquisition: &Acquisition, limits: &[PlacedLimit], channels: &[Band]) -> bool {
    let Some(record) = acquisition.instrument.measurement() else { return false };
    let is_seen = |placed: &&PlacedLimit| {
        placed.parts.iter().any(|part| acquisition.seen.iter().any(|seen| seen.overlap(*part).is_some()))
    };
    let by_window = limits.iter().filter(is_seen).map(|placed| placed.limit.per / BINS_IN_A_WINDOW);
    let by_channel = channels
        .iter()
        .filter(|&&channel| acquisition.sees(channel))
        .map(|channel| channel.width() / BINS_IN_A_CHANNEL);
    let coarsest = by_window.chain(by_channel).fold(Frequency::INFINITE, Frequency::min);
    record.resolution > coarsest || (record.bursts.is_none() && record.burst_count > 0)
}
