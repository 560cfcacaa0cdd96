//! Readings from one tuning of an IQ capture: bursts and gaps, mean and worst, and what the receiver explains.

mod plan;

pub(crate) use plan::rate_to_cover;
pub(super) use plan::{usable_width, views};

use super::doubt::Doubt;
use super::layout::Run;
use super::reading::{Moment, Reading, spread};
use super::view::View;
use crate::measure::{Measurement, Period, Tuning, Worst};
use crate::settings::Hold;
use crate::units::{Band, Frequency, Power, Ratio, Time};

/// Less than this of gaps in all is noise about noise.
const SHORTEST_GAPS: Time = Time::from_seconds(50e-6);
/// A floor drifts about 0.5 dB between recordings, and is not quite flat.
const FLOOR_ALLOWANCE: f64 = 1.12;
/// About how many independent windows a mask has.
const WINDOWS: f64 = 100.0;

pub(super) struct CaptureView {
    pub tuning: Tuning,
    pub measurement: Measurement,
    pub is_gated: bool,
    /// The width that was taken as usable, over the rate.
    pub usable_share: f64,
    hold: Hold,
    bin: Frequency,
    /// The width and centre of each window whose worst moment was tracked, sorted.
    watched: Vec<(Frequency, Frequency)>,
    /// The converter's noise, as a multiple of unit white noise.
    quantisation: Ratio,
    /// The median power per hertz outside the channels, between bursts.
    gap_floor: Ratio,
}

/// Positions on a grid that does not depend on the carrier, and both ends.
fn grid(centers: Band, step: Frequency) -> impl Iterator<Item = Frequency> {
    let steps = (centers.low / step).ceil() as i64..=(centers.high / step).floor() as i64;
    steps.map(move |index| step * index as f64).chain([centers.low, centers.high])
}

/// Where the worst burst is tracked along a run. Noise as wide as the window loses under 0.07 dB between two.
fn watched_centers(run: &Run, tuning: Tuning, bin: Frequency) -> impl Iterator<Item = Frequency> {
    let step = bin.max(run.width / 32.0);
    run.centers.touch(tuning.sampled()).into_iter().flat_map(move |centers| grid(centers, step))
}

fn by_width_and_center(a: &(Frequency, Frequency), b: &(Frequency, Frequency)) -> std::cmp::Ordering {
    a.0.order(&b.0).then(a.1.order(&b.1))
}

impl CaptureView {
    pub(super) fn centers(&self, run: &Run) -> Vec<Frequency> {
        let mut centers: Vec<Frequency> = watched_centers(run, self.tuning, self.bin).collect();
        if let Some(seen) = run.centers.touch(self.tuning.sampled()).filter(|_| self.hold == Hold::Average) {
            centers.extend(grid(seen, (self.bin / 2.0).max(run.width / 128.0)));
        }
        centers
    }

    pub(super) fn gaps(&self) -> Option<&Period> {
        self.measurement.gaps.as_ref().filter(|gaps| gaps.duration >= SHORTEST_GAPS)
    }

    /// The parts of the unusable edges that show a channel one sample rate away.
    pub(super) fn aliases(&self, channels: &[Band], covers: &[Band]) -> Vec<Band> {
        let images = channels.iter().flat_map(|channel| {
            [-1.0, 1.0].map(|way| Band::around(channel.center() + self.tuning.rate * way, channel.width()))
        });
        images
            .filter_map(|image| image.overlap(self.tuning.sampled()))
            .flat_map(|image| image.without(covers))
            .collect()
    }

    /// Learns the receiver's floors from what lies outside the channels.
    pub(super) fn find_floors(&mut self, outside: &[Band], channels: &[Band]) {
        let (ideal, rate) = (self.measurement.quantisation_noise, self.tuning.rate);
        // Dither and thermal noise put a real converter up to a bit above the ideal.
        let white = self.measurement.white.median_power(outside, rate);
        let seen = self.measurement.bursts.as_ref().and_then(|bursts| bursts.spectrum.median_power(outside, rate));
        let seen = seen.zip(white).map_or(ideal, |(seen, white)| Ratio::from_linear(seen / white));
        self.quantisation = seen.max(ideal).min(ideal * 4.0);
        let surroundings = channels.iter().map(|channel| channel.widened(channel.width()));
        let near: Vec<Band> =
            surroundings.flat_map(|around| outside.iter().filter_map(move |band| band.overlap(around))).collect();
        let density = |bands: &[Band]| self.gaps()?.spectrum.median_power(bands, Frequency::from_hz(1.0));
        self.gap_floor = density(outside).unwrap_or_default().max(density(&near).unwrap_or_default());
    }

    /// The limits hold in the bursts and in the gaps, so the worse of the two counts.
    pub(super) fn read(&self, view: &View, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let nothing = Reading::exact(center, Power::ZERO);
        let bursts = self
            .measurement
            .bursts
            .as_ref()
            .map_or(nothing, |bursts| self.read_period(view, bursts, center, width, roll_off));
        let Some(gaps) = self.read_gaps(view, center, width, roll_off) else { return bursts };
        let mut worse = if gaps.level > bursts.level { gaps } else { bursts };
        worse.low = bursts.low.max(gaps.low);
        (worse.high, worse.if_under) = (bursts.high.max(gaps.high), gaps.if_under);
        // What is always there is no finding about the gaps.
        worse.in_gaps = gaps.level > bursts.level * 2.0;
        if self.hold == Hold::Average {
            worse.moment = [bursts.moment, gaps.moment].into_iter().flatten().max_by(|a, b| a.level.order(&b.level));
        }
        worse
    }

    pub(super) fn read_gaps(&self, view: &View, center: Frequency, width: Frequency, roll_off: f64) -> Option<Reading> {
        let gaps = self.gaps()?;
        let mut reading = self.read_period(view, gaps, center, width, roll_off);
        reading.moment.iter_mut().for_each(|moment| moment.drive = Ratio::UNITY);
        let line = Band::around(self.tuning.center, self.bin * 6.0);
        let touches_dc = Band::around(center, width).overlap(line).is_some();
        let dc = if touches_dc { view.scale * (gaps.dc * 1.05).max(gaps.spectrum.power(line)) } else { Power::ZERO };
        let duration =
            self.worst(gaps, center, width).filter(|_| reading.time().is_some()).map_or(gaps.duration, |w| w.duration);
        let floor = view.scale * self.gap_floor * width.hz() * FLOOR_ALLOWANCE * spread(width, duration, WINDOWS);
        let unexplained = (reading.level - dc - floor).max(Power::ZERO);
        if unexplained < reading.low {
            (reading.low, reading.if_over) = (unexplained, if dc > floor { Doubt::GapDc } else { Doubt::GapFloor });
        }
        // With no noise to stir it, a converter rounds a tone of under half a step to nothing.
        let quantisation = self.measurement.quantisation_noise * self.measurement.white.total();
        if gaps.spectrum.total() < quantisation * 2.0 {
            (reading.high, reading.if_under) =
                (reading.high + view.scale * quantisation * 1.5, Doubt::QuantisationFloor);
        }
        Some(Reading { in_gaps: true, ..reading })
    }

    fn worst<'a>(&self, period: &'a Period, center: Frequency, width: Frequency) -> Option<&'a Worst> {
        let index = self.watched.binary_search_by(|probe| by_width_and_center(probe, &(width, center))).ok()?;
        Some(&period.worst[index])
    }

    fn read_period(&self, view: &View, period: &Period, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let (window, raise) = (Band::around(center, width), view.raise.unwrap_or(1.0));
        let mean = period.spectrum.filtered_power(window, roll_off);
        let mut reading = Reading::exact(center, view.scale * mean * raise);
        let (mut duration, mut tries) = (period.duration, WINDOWS);
        if let Some(worst) = self.worst(period, center, width) {
            // Moments are tracked in rectangular windows.
            let shape = if roll_off > 0.0 { (mean / period.spectrum.power(window)).min(10.0) } else { 1.0 };
            let (level, is_judged) = (view.scale * worst.level * shape, self.hold == Hold::Worst);
            let moment = Some(Moment { level, time: worst.time, drive: worst.drive, is_judged });
            let moments = WINDOWS * period.moments as f64;
            if is_judged && level * 1.001 >= reading.level {
                reading = Reading { moment, ..Reading::exact(center, level.max(reading.level)) };
                (duration, tries) = (worst.duration, moments);
            } else if !is_judged && level > reading.level * spread(width, worst.duration, moments) {
                reading.moment = moment;
            }
        }
        let quantisation = view.scale * self.quantisation * self.measurement.white.power(window);
        let stated = view.stated_floor(window);
        if quantisation.max(stated) > reading.level * 1e-4 {
            let floor = quantisation.max(stated) * (raise * FLOOR_ALLOWANCE * spread(width, duration, tries));
            reading.low = (reading.level - floor).max(Power::ZERO);
            reading.if_over = if stated > quantisation { Doubt::NoiseFloor } else { Doubt::QuantisationFloor };
        }
        reading
    }
}
