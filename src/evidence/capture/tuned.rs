//! Readings from one tuning of an IQ capture: bursts and gaps, mean and worst, and what the receiver explains.

use crate::evidence::doubt::Doubt;
use crate::evidence::instrument::{Calibration, Instrument};
use crate::evidence::reading::{Moment, Reading, spread};
use crate::mask::placement::Scan;
use crate::measure::{Measurement, Period, Spectrum, Tuning, Worst};
use crate::settings::Hold;
use crate::units::{Band, Frequency, Power, Ratio, Time};

/// Less than this of gaps in all is noise about noise.
const SHORTEST_GAPS: Time = Time::from_seconds(50e-6);
/// A floor drifts about 0.5 dB between recordings, and is not quite flat.
const FLOOR_ALLOWANCE: f64 = 1.12;
/// About how many independent windows a mask has.
const WINDOWS: f64 = 100.0;
/// Dither and thermal noise put a real converter up to a bit above the ideal.
const ONE_BIT: f64 = 4.0;
/// The estimator spreads a line over this many bins.
const LINE_BINS: f64 = 6.0;
/// Cutting a line into gaps spreads up to this much more of it beyond those bins.
const LINE_ALLOWANCE: f64 = 1.05;
/// 3 dB above the bursts, a level belongs to the gaps and is not just always there.
const CLEARLY_MORE: f64 = 2.0;
/// Gaps with less than twice the converter's noise have too little to stir it.
const STIRRED: f64 = 2.0;
/// A tone of half a step holds this many times the converter's noise.
const HALF_STEP_TONE: f64 = 1.5;
/// Moments are held in single precision, so one that equals the mean may read this much lower.
const ROUNDING: f64 = 1.001;
/// A floor 40 dB down changes no level.
const NEGLIGIBLE: f64 = 1e-4;
/// How much more a shaped filter may read than the rectangle that moments are tracked in.
const MOST_SHAPING: f64 = 10.0;

pub(super) struct TunedCapture {
    tuning: Tuning,
    measurement: Measurement,
    /// Of the bursts, or silence.
    spectrum: Spectrum,
    is_gated: bool,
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

/// Where the worst burst is tracked along a scan. Noise as wide as the window loses under 0.07 dB between two.
pub(super) fn watched_centers(scan: &Scan, tuning: Tuning, bin: Frequency) -> impl Iterator<Item = Frequency> {
    let step = bin.max(scan.width / 32.0);
    scan.centers.touch(tuning.sampled()).into_iter().flat_map(move |centers| grid(centers, step))
}

pub(super) fn by_width_and_center(a: &(Frequency, Frequency), b: &(Frequency, Frequency)) -> std::cmp::Ordering {
    a.0.order(&b.0).then(a.1.order(&b.1))
}

impl Instrument for TunedCapture {
    fn resolution(&self) -> Frequency {
        self.measurement.resolution
    }

    fn step(&self) -> Frequency {
        self.resolution()
    }

    fn place(&mut self, channels: &[Band], covers: &[Band]) {
        let outside: Vec<Band> = covers.iter().flat_map(|cover| cover.without(channels)).collect();
        self.quantisation = self.converter_noise(&outside);
        self.gap_floor = self.floor_in_gaps(&outside, channels);
    }

    fn centers(&self, scan: &Scan) -> Vec<Frequency> {
        let mut centers: Vec<Frequency> = watched_centers(scan, self.tuning, self.bin).collect();
        if let Some(seen) = scan.centers.touch(self.tuning.sampled()).filter(|_| self.hold == Hold::Average) {
            centers.extend(grid(seen, (self.bin / 2.0).max(scan.width / 128.0)));
        }
        centers
    }

    /// The limits hold in the bursts and in the gaps, so the worse of the two counts.
    fn read(&self, level: &Calibration, center: Frequency, width: Frequency, roll_off: f64) -> Reading {
        let read = |bursts| self.read_period(level, bursts, center, width, roll_off);
        let bursts = self.measurement.bursts.as_ref().map_or(Reading::exact(center, Power::ZERO), read);
        let Some(gaps) = self.read_between_bursts(level, center, width, roll_off) else { return bursts };
        let mut worse = if gaps.level > bursts.level { gaps } else { bursts };
        worse.low = bursts.low.max(gaps.low);
        (worse.high, worse.if_under) = (bursts.high.max(gaps.high), gaps.if_under);
        worse.in_gaps = gaps.level > bursts.level * CLEARLY_MORE;
        if self.hold == Hold::Average {
            worse.moment = [bursts.moment, gaps.moment].into_iter().flatten().max_by(|a, b| a.level.order(&b.level));
        }
        worse
    }

    fn read_gaps(&self, level: &Calibration, channel: Band) -> Option<Reading> {
        self.read_between_bursts(level, channel.center(), channel.width(), 0.0)
    }

    fn shown(&self, center: Frequency, per: Frequency) -> Ratio {
        self.spectrum.power(Band::around(center, per))
    }

    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn shows_bursts(&self) -> bool {
        self.is_gated
    }

    fn tuning(&self) -> Option<Tuning> {
        Some(self.tuning)
    }

    fn measurement(&self) -> Option<&Measurement> {
        Some(&self.measurement)
    }
}

impl TunedCapture {
    pub(super) fn new(
        tuning: Tuning,
        measurement: Measurement,
        is_gated: bool,
        hold: Hold,
        bin: Frequency,
        watched: Vec<(Frequency, Frequency)>,
    ) -> Self {
        let silence = || Spectrum::new(vec![tuning.sampled().low, tuning.sampled().high], vec![0.0]);
        let spectrum = measurement.bursts.as_ref().map_or_else(silence, |bursts| bursts.spectrum.clone());
        let (quantisation, gap_floor) = (Ratio::ZERO, Ratio::ZERO);
        Self { tuning, measurement, spectrum, is_gated, hold, bin, watched, quantisation, gap_floor }
    }

    fn gaps(&self) -> Option<&Period> {
        self.measurement.gaps.as_ref().filter(|gaps| gaps.duration >= SHORTEST_GAPS)
    }

    fn converter_noise(&self, outside: &[Band]) -> Ratio {
        let (ideal, rate) = (self.measurement.quantisation_noise, self.tuning.rate);
        let white = self.measurement.white.median_power(outside, rate);
        let seen = self.measurement.bursts.as_ref().and_then(|bursts| bursts.spectrum.median_power(outside, rate));
        let seen = seen.zip(white).map_or(ideal, |(seen, white)| Ratio::from_linear(seen / white));
        seen.max(ideal).min(ideal * ONE_BIT)
    }

    /// Over all that lies outside the channels, or next to them if it is higher there.
    fn floor_in_gaps(&self, outside: &[Band], channels: &[Band]) -> Ratio {
        let surroundings = channels.iter().map(|channel| channel.widened(channel.width()));
        let near: Vec<Band> =
            surroundings.flat_map(|around| outside.iter().filter_map(move |band| band.overlap(around))).collect();
        let density = |bands: &[Band]| self.gaps()?.spectrum.median_power(bands, Frequency::from_hz(1.0));
        density(outside).unwrap_or_default().max(density(&near).unwrap_or_default())
    }

    fn read_between_bursts(
        &self,
        level: &Calibration,
        center: Frequency,
        width: Frequency,
        roll_off: f64,
    ) -> Option<Reading> {
        let gaps = self.gaps()?;
        let mut reading = self.read_period(level, gaps, center, width, roll_off);
        reading.moment.iter_mut().for_each(|moment| moment.drive = Ratio::UNITY);
        let duration =
            self.worst(gaps, center, width).filter(|_| reading.time().is_some()).map_or(gaps.duration, |w| w.duration);
        let dc = level.scale * self.dc_in(gaps, Band::around(center, width));
        let floor = level.scale * self.gap_floor * width.hz() * FLOOR_ALLOWANCE * spread(width, duration, WINDOWS);
        let unexplained = (reading.level - dc - floor).max(Power::ZERO);
        if unexplained < reading.low {
            (reading.low, reading.if_over) = (unexplained, if dc > floor { Doubt::GapDc } else { Doubt::GapFloor });
        }
        if let Some(hidden) = self.rounded_away(gaps, level.scale) {
            (reading.high, reading.if_under) = (reading.high + hidden, Doubt::QuantisationFloor);
        }
        Some(Reading { in_gaps: true, ..reading })
    }

    fn dc_in(&self, gaps: &Period, window: Band) -> Ratio {
        let line = Band::around(self.tuning.center, self.bin * LINE_BINS);
        window.overlap(line).map_or(Ratio::ZERO, |_| (gaps.dc * LINE_ALLOWANCE).max(gaps.spectrum.power(line)))
    }

    /// With no noise to stir it, a converter rounds a tone of under half a step to nothing.
    fn rounded_away(&self, gaps: &Period, scale: Power) -> Option<Power> {
        let quantisation = self.measurement.quantisation_noise * self.measurement.white.total();
        (gaps.spectrum.total() < quantisation * STIRRED).then(|| scale * quantisation * HALF_STEP_TONE)
    }

    fn worst<'a>(&self, period: &'a Period, center: Frequency, width: Frequency) -> Option<&'a Worst> {
        let index = self.watched.binary_search_by(|probe| by_width_and_center(probe, &(width, center))).ok()?;
        Some(&period.worst[index])
    }

    fn read_period(
        &self,
        level: &Calibration,
        period: &Period,
        center: Frequency,
        width: Frequency,
        roll_off: f64,
    ) -> Reading {
        let window = Band::around(center, width);
        let mean = period.spectrum.filtered_power(window, roll_off);
        let mut reading = Reading::exact(center, level.scale * mean * level.raise());
        let mut chance = spread(width, period.duration, WINDOWS);
        if let Some(worst) = self.worst(period, center, width) {
            let shape = if roll_off > 0.0 { (mean / period.spectrum.power(window)).min(MOST_SHAPING) } else { 1.0 };
            let (highest, is_judged) = (level.scale * worst.level * shape, self.hold == Hold::Worst);
            let moment = Some(Moment { level: highest, time: worst.time, drive: worst.drive, is_judged });
            let chance_of_a_moment = spread(width, worst.duration, WINDOWS * period.moments as f64);
            if is_judged && highest * ROUNDING >= reading.level {
                reading = Reading { moment, ..Reading::exact(center, highest.max(reading.level)) };
                chance = chance_of_a_moment;
            } else if !is_judged && highest > reading.level * chance_of_a_moment {
                reading.moment = moment;
            }
        }
        self.less_known_floors(reading, level, window, chance)
    }

    /// Lowers the lower bound by the converter's noise or the user's `--noise-floor`.
    fn less_known_floors(&self, mut reading: Reading, level: &Calibration, window: Band, chance: f64) -> Reading {
        let quantisation = level.scale * self.quantisation * self.measurement.white.power(window);
        let stated = level.stated_floor(window);
        if quantisation.max(stated) > reading.level * NEGLIGIBLE {
            let floor = quantisation.max(stated) * (level.raise() * FLOOR_ALLOWANCE * chance);
            reading.low = (reading.level - floor).max(Power::ZERO);
            reading.if_over = if stated > quantisation { Doubt::NoiseFloor } else { Doubt::QuantisationFloor };
        }
        reading
    }
}
