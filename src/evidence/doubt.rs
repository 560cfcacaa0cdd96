//! Every reason why data cannot decide, with its likely cause and its remedy.

use crate::input::iq::Capture;
use crate::measure::Measurement;
use crate::notice::Notice;
use crate::units::{Frequency, Power, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    Uncalibrated,
    NoReference,
    Clipped,
    Overloaded,
    NoCarrier,
    Silent,
    TooShort,
    GateUnsettled,
    NeedsDutyCycle,
    QuantisationFloor,
    NoiseFloor,
    GapFloor,
    GapDc,
    ShallowGaps,
    OneBurst { level: Power, frequency: Frequency, time: Time },
    Uncertainty,
    NeedsRating,
    Seam,
    PeakDetector,
    UnknownDetector,
    ReadsLow,
    WideRbw,
    CoarseSweep,
    FilterSkirt,
    OutputFloor,
}

impl Doubt {
    /// What makes a whole capture unfit to judge by.
    pub(crate) fn about(capture: &Capture, measurement: &Measurement) -> Option<Self> {
        let faults = [
            (capture.overload.is_some(), Self::Overloaded),
            (measurement.clipped, Self::Clipped),
            (measurement.gate_unsettled, Self::GateUnsettled),
        ];
        faults.into_iter().find_map(|(found, doubt)| found.then_some(doubt))
    }

    /// Evidence about the device stands, whatever another input saw.
    pub(crate) fn can_be_settled(self) -> bool {
        !matches!(self, Self::OneBurst { .. } | Self::ShallowGaps | Self::NeedsRating)
    }

    /// A stable code, a few words for a table, and the full advice.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Uncalibrated => (
                "uncalibrated",
                "no calibration",
                "The input has no calibration, so absolute limits cannot be judged. Give --full-scale (the dBm of a \
                 full-scale tone) or --carrier-power (the transmitter's power in the burst).",
            ),
            Self::NoReference => (
                "no_reference",
                "carrier not seen",
                "A limit relative to the carrier needs the carrier's power. Add a capture of the channel with --combine.",
            ),
            Self::Clipped => (
                "clipping",
                "clipped",
                "The samples are clipped, and a clipping receiver makes splatter of its own. Lower its gain or add \
                 attenuation, and record again.",
            ),
            Self::Overloaded => (
                "overload",
                "instrument overloaded",
                "The instrument flagged this acquisition as overloaded or faulty. Raise its reference level and record again.",
            ),
            Self::NoCarrier => (
                "no_carrier",
                "no carrier",
                "There is no carrier in the channel. Check that the device transmits, the cable, --carrier, --center \
                 and --swap-iq.",
            ),
            Self::Silent => (
                "silence",
                "no signal at all",
                "Every sample is zero, which no working receiver gives. Check the recording and its sample type.",
            ),
            Self::TooShort => (
                "too_short",
                "capture too short",
                "The capture is too short, for its rate, to resolve the mask's narrowest window. Record 1 ms or more \
                 of transmission, or lower the rate.",
            ),
            Self::GateUnsettled => (
                "gate_unsettled",
                "level changed",
                "The level changed so much that bursts on a pipe could not all be found alike. Save the stream to a \
                 file and check that.",
            ),
            Self::NeedsDutyCycle => (
                "needs_duty_cycle",
                "duty cycle unknown",
                "The limits hold within the burst, and this input averages over the gaps. Give --duty-cycle (100% for a \
                 gated sweep or a continuous test mode), or add a gated capture of the carrier with --combine.",
            ),
            Self::QuantisationFloor => (
                "quantisation_floor",
                "quantisation noise",
                "The receiver's quantisation could explain an excess, or hide one. Use more of its full scale, more bits, \
                 or a notch filter on the carrier.",
            ),
            Self::NoiseFloor => (
                "noise_floor",
                "receiver noise",
                "The receiver's own noise (--noise-floor) could explain the excess. Use less attenuation, a \
                 preamplifier, or a notch filter on the carrier.",
            ),
            Self::GapFloor => (
                "gap_floor",
                "receiver noise in the gaps",
                "Between bursts the level is that of the floor outside the channel, so it may be the receiver's. \
                 Measure the gaps with more dynamic range.",
            ),
            Self::GapDc => (
                "gap_dc",
                "receiver DC in the gaps",
                "Between bursts the excess is a line at the tuned centre, likely the receiver's DC. Tune away from \
                 the carrier, or try --remove-dc.",
            ),
            Self::ShallowGaps => (
                "shallow_gaps",
                "gaps or weak bursts",
                "The quiet stretches are less than 25 dB below the bursts, so they could be leakage or weak bursts. \
                 Say which with --gate-threshold.",
            ),
            Self::OneBurst { .. } => (
                "worst_burst",
                "one burst is over",
                "The mean is within a limit, but one moment is over it by more than chance explains. Judge that \
                 moment with --hold worst, or look at it with --start and --duration.",
            ),
            Self::Uncertainty => (
                "uncertainty",
                "within the uncertainty",
                "A level is within --uncertainty of its limit. Only a more accurate measurement can decide it.",
            ),
            Self::NeedsRating => (
                "needs_rated_power",
                "needs --rated-power",
                "The power is above the maximum rating but within the tolerance allowed around a rating. Give the \
                 declared power with --rated-power.",
            ),
            Self::PeakDetector => (
                "peak_detector",
                "peak reading",
                "A peak or maximum-hold trace bounds the mean from above only, so its excess proves nothing. Measure \
                 those frequencies again with the RMS detector, and add that with --combine.",
            ),
            Self::UnknownDetector => (
                "unknown_detector",
                "detector unknown",
                "The trace does not name a detector that is understood, so it could read high or low. Give --detector.",
            ),
            Self::ReadsLow => (
                "reads_low",
                "trace may read low",
                "This trace can read below the mean power, through its detector, a minimum hold, trace math, its \
                 averaging or a narrow video filter. Use the RMS detector, with a VBW of three times the RBW.",
            ),
            Self::WideRbw => (
                "wide_rbw",
                "RBW too wide",
                "The RBW is wider than a limit's bandwidth, so an excess could be spread beyond the window. Measure \
                 again with a narrower RBW.",
            ),
            Self::CoarseSweep => (
                "coarse_sweep",
                "points too far apart",
                "The points are so far apart that a line between two could decide the result. Sweep with two points \
                 or more for each RBW.",
            ),
            Self::FilterSkirt => (
                "filter_skirt",
                "filter sees the carrier",
                "This close to the channel the analyser's filter sees the carrier itself. Use a narrower RBW there, or \
                 add an IQ capture with --combine.",
            ),
            Self::OutputFloor => (
                "output_floor",
                "output noise",
                "The output there is no more than its own noise, so the gain may be lower. Raise the stimulus.",
            ),
            Self::Seam => (
                "seam",
                "split between inputs",
                "A window near its limit is split between two inputs. Let them overlap by one measurement bandwidth.",
            ),
        }
    }

    pub(crate) fn code(self) -> &'static str {
        self.wording().0
    }

    pub(crate) fn remark(self) -> String {
        match self {
            Self::OneBurst { level, frequency, time } => {
                format!("reaches {level} at {:.3} MHz, {time} into the capture", frequency.mhz())
            }
            _ => self.wording().1.into(),
        }
    }

    pub(crate) fn notice(self) -> Notice {
        Notice::new(self.code(), self.wording().2)
    }
}
