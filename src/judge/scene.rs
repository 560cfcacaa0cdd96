//! All the views of one device, calibrated and placed against its carriers.

use super::doubt::Doubt;
use super::finding::Finding;
use super::layout::Row;
use super::view::{Source, View};
use super::{Job, carrier};
use crate::mask::Reference;
use crate::notice::Notice;
use crate::units::{Band, Fraction, Frequency, Power, Ratio};

pub(super) struct Scene<'a> {
    pub job: &'a Job<'a>,
    pub carriers: Vec<Frequency>,
    pub channels: Vec<Band>,
    pub views: Vec<View>,
    /// Findings that rule out a pass, whatever the tests say.
    pub obstacles: Vec<Notice>,
}

/// What the units of one row's limit stand for in one view.
#[derive(Clone, Copy)]
pub(super) struct References {
    milliwatt: Option<Power>,
    pub carrier: Option<Power>,
    peak: Option<Power>,
}

impl References {
    pub(super) fn level(self, reference: Reference, drive: Ratio) -> Option<Power> {
        match reference {
            Reference::Milliwatt => self.milliwatt,
            Reference::ChannelPower => Some(self.carrier? * drive),
            Reference::PeakDensity => Some(self.peak? * drive),
        }
    }

    pub(super) fn limit(self, row: &Row, at: Frequency, drive: Ratio) -> Option<Power> {
        row.limit.ceiling.at(row.along(at), |reference| self.level(reference, drive))
    }

    /// For a view that there is not: only absolute limits have a level.
    pub(super) fn absolute() -> Self {
        Self { milliwatt: Some(Power::from_milliwatts(1.0)), carrier: None, peak: None }
    }
}

impl<'a> Scene<'a> {
    pub(super) fn new(job: &'a Job, carriers: Vec<Frequency>, views: Vec<View>, rows: &[Row]) -> Self {
        let mut scene = Self { job, channels: job.channels(&carriers), carriers, views, obstacles: Vec::new() };
        scene.inspect(rows);
        scene.raise_by_duty_cycle();
        scene.scale_to_carrier_power();
        scene
    }

    pub(super) fn guard(&self) -> Ratio {
        self.job.settings.uncertainty.unwrap_or(Ratio::UNITY)
    }

    /// One finding for each carrier, numbered if there are several.
    pub(super) fn for_each_channel(&self, id: &str, judge: impl Fn(String, Band) -> Finding) -> Vec<Finding> {
        let numbered = |index: usize| if self.channels.len() > 1 { format!("{id}-{}", index + 1) } else { id.into() };
        self.channels.iter().enumerate().map(|(index, &channel)| judge(numbered(index), channel)).collect()
    }

    /// What the captures of one kind of calibration cover together.
    pub(super) fn captured(&self, calibrated: bool) -> Vec<Band> {
        let captures = self.views.iter().filter(|view| view.capture().is_some() && view.calibrated == calibrated);
        Band::union(captures.flat_map(|view| view.covers.iter().copied()))
    }

    /// The views that see all of these channels.
    pub(super) fn seeing<'s>(&'s self, channels: &'s [Band]) -> impl Iterator<Item = &'s View> {
        self.views.iter().filter(|view| !channels.is_empty() && channels.iter().all(|&channel| view.sees(channel)))
    }

    /// The view to take the carrier's power from for `view`: itself, or a comparable one.
    pub(super) fn carrier_view<'s>(&'s self, view: &'s View, channels: &'s [Band]) -> Option<&'s View> {
        let comparable = |other: &&View| other.input == view.input || (other.calibrated && view.calibrated);
        let rank = |other: &&View| (other.blind.is_some(), other.capture().is_none(), !std::ptr::eq(*other, view));
        self.seeing(channels).filter(comparable).min_by_key(rank)
    }

    pub(super) fn references(&self, view: &View, row: &Row) -> References {
        let channels = row.channel.as_ref().map_or(&self.channels[..], std::slice::from_ref);
        let source = self.carrier_view(view, channels);
        let peak = |source: &View| {
            let peaks = channels.iter().map(|&channel| source.spectrum.peak_power(channel, row.limit.per));
            source.scale * peaks.fold(Ratio::ZERO, Ratio::max) * source.raise.unwrap_or(1.0)
        };
        let is_power = |power: &Power| *power > Power::ZERO;
        References {
            milliwatt: view.calibrated.then_some(Power::from_milliwatts(1.0)),
            carrier: source.map(|source| channels.iter().map(|&channel| source.power(channel)).sum()).filter(is_power),
            peak: source.filter(|_| row.limit.ceiling.uses(Reference::PeakDensity)).map(peak).filter(is_power),
        }
    }

    /// Finds the views that can neither pass nor fail a device.
    fn inspect(&mut self, rows: &[Row]) {
        for view in &mut self.views {
            let is_seen =
                |row: &&Row| row.parts.iter().any(|part| view.seen.iter().any(|seen| seen.overlap(*part).is_some()));
            let by_window = rows.iter().filter(is_seen).map(|row| row.limit.per / 3.0);
            let by_channel =
                self.channels.iter().filter(|&&channel| view.sees(channel)).map(|channel| channel.width() / 50.0);
            let coarsest = by_window.chain(by_channel).fold(Frequency::INFINITE, Frequency::min);
            let outside = view.outside(&self.channels);
            if let Source::Capture(capture) = &mut view.source {
                capture.find_floors(&outside, &self.channels);
                view.aliases = capture.aliases(&self.channels, &view.covers);
                let measurement = &capture.measurement;
                if measurement.resolution > coarsest || (measurement.bursts.is_none() && measurement.burst_count > 0) {
                    view.blind = view.blind.or(Some(Doubt::TooShort));
                    continue;
                }
            }
            if let Source::Trace(trace) = &mut view.source {
                trace.channels.clone_from(&self.channels);
            }
            let is_silent = view.spectrum.total() <= Ratio::ZERO && !view.seen.is_empty();
            if let Some(doubt) = view.blind {
                self.obstacles.push(doubt.notice());
            } else if let Some(why) = carrier::absence(self.job, view, &self.channels) {
                let advice = Doubt::NoCarrier.notice();
                self.obstacles.push(Notice { message: format!("{why} {}", advice.message), ..advice });
                view.blind = Some(Doubt::NoCarrier);
            } else if is_silent {
                self.obstacles.push(Doubt::Silent.notice());
                view.blind = Some(Doubt::Silent);
            }
        }
    }

    fn raise_by_duty_cycle(&mut self) {
        let channels = &self.channels;
        let sees_a_carrier = |view: &View| channels.iter().any(|&channel| view.sees(channel));
        let shown = |view: &View| {
            let capture = view.capture().filter(|capture| capture.is_gated && sees_a_carrier(view))?;
            Some(capture.measurement.duty_cycle)
        };
        let trusted = self.views.iter().filter(|view| view.blind.is_none());
        let duty_cycle = self.job.settings.duty_cycle.or(trusted.filter_map(shown).reduce(Fraction::min));
        let time_division = self.job.rules().channel.time_division;
        for view in self.views.iter_mut().filter(|view| shown(view).is_none()) {
            let (own, looks_continuous) = match &view.source {
                Source::Trace(trace) if trace.shows_bursts() => continue,
                Source::Trace(_) => (Fraction::WHOLE, false),
                Source::Capture(capture) => {
                    let measurement = &capture.measurement;
                    (measurement.duty_cycle, sees_a_carrier(view) && measurement.quiet.share() < 0.01)
                }
            };
            view.raise = match duty_cycle {
                Some(duty_cycle) if time_division || self.job.settings.duty_cycle.is_some() => {
                    Some((own / duty_cycle).max(1.0))
                }
                _ => (!time_division || looks_continuous).then_some(1.0),
            };
        }
    }

    /// `--carrier-power` calibrates each input that sees the carrier, in all its tunings.
    fn scale_to_carrier_power(&mut self) {
        let Some(stated) = self.job.settings.carrier_power else { return };
        let mut scales: Vec<(usize, Power)> = Vec::new();
        for view in self.seeing(&self.channels).filter(|view| view.blind != Some(Doubt::NoCarrier)) {
            let measured: Power = self.channels.iter().map(|&channel| view.power(channel)).sum();
            if measured > Power::ZERO && (view.capture().is_some() || !view.calibrated) {
                scales.push((view.input, view.scale * (stated / measured)));
            }
        }
        for view in &mut self.views {
            if let Some(&(_, scale)) = scales.iter().find(|(input, _)| *input == view.input) {
                view.calibrate(scale);
                view.is_scaled_to_carrier = true;
            }
        }
    }
}
