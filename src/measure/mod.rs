//! Samples to levels. Everything here is relative to full scale, and nothing here knows a limit.
//!
//! A capture is read once, in blocks. [`envelope`] reduces each block to short cells; [`levels`] sets the
//! burst threshold from them; [`gate`] cuts time into bursts and gaps; [`pieces`] lays frames over those;
//! [`periodogram`] transforms the pieces in parallel; [`tally`] adds them up in order, so the result
//! does not depend on the number of threads.

mod aligned;
mod clipping;
mod correction;
mod envelope;
mod excerpt;
pub(crate) mod frequency_error;
mod gate;
mod levels;
mod mean;
mod overview;
mod periodogram;
mod pieces;
mod pipeline;
mod quantisation;
mod spectrum;
mod tally;
#[cfg(test)]
mod tests;
mod transform;
mod worst;

pub(crate) use correction::Correction;
pub(crate) use excerpt::Excerpts;
pub(crate) use mean::statistics;
pub(crate) use overview::{Overview, Spectrogram};
pub(crate) use pipeline::measure;
pub(crate) use spectrum::Spectrum;

use crate::units::{Band, Fraction, Frequency, Ratio, Time};

/// How one tuning of a capture maps to frequencies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub center: Frequency,
    pub rate: Frequency,
    /// A real signal is one-sided: it runs upward from `center`.
    pub real: bool,
}

impl Tuning {
    pub(crate) fn sampled(self) -> Band {
        self.middle(self.rate)
    }

    /// The part of the sampled span that a filter of this two-sided width passes.
    pub(crate) fn middle(self, width: Frequency) -> Band {
        let band = Band::around(self.center, width.min(self.rate));
        if self.real { Band::new(self.center, band.high) } else { band }
    }
}

pub(crate) struct Request<'a> {
    pub tuning: Tuning,
    /// A power of two.
    pub fft_size: usize,
    /// `None` takes the whole record as one burst.
    pub gate: Option<GateRule>,
    pub remove_dc: bool,
    /// Windows in which the worst burst is tracked.
    pub watch: &'a [Band],
    /// Loss to add back at each frequency.
    pub correction: &'a Correction,
    pub spectrogram: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GateRule {
    /// How far below the strong bursts a burst may lie. Stating it also switches the floor rule off.
    pub depth: Option<Ratio>,
    pub minimum_gap: Time,
    pub trim: Option<Time>,
}

pub(crate) struct Measurement {
    pub bursts: Option<Period>,
    pub gaps: Option<Period>,
    pub burst_count: u64,
    pub duty_cycle: Fraction,
    pub samples: u64,
    /// The bin width, or worse where the record is shorter than a frame.
    pub resolution: Frequency,
    /// What white noise of unit power reads, corrections included.
    pub white: Spectrum,
    pub quantisation_noise: Ratio,
    pub clipped: bool,
    /// The gaps lie so little below the bursts that they could be weak bursts.
    pub shallow_gaps: bool,
    /// The share of the record that lies below the burst threshold, gated or not.
    pub quiet: Fraction,
    /// The level moved so much that one pass over a pipe could not gate it all alike.
    pub gate_unsettled: bool,
    pub overview: Overview,
    pub spectrogram: Option<Spectrogram>,
    pub excerpts: Excerpts,
}

/// All the bursts of a record, or all its gaps.
pub(crate) struct Period {
    /// Mean power.
    pub spectrum: Spectrum,
    pub duration: Time,
    /// The power of a steady line at the tuned centre.
    pub dc: Ratio,
    /// One for each watched window.
    pub worst: Vec<Worst>,
    /// How many bursts or milliseconds competed for the worst.
    pub moments: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Worst {
    pub level: Ratio,
    pub time: Time,
    pub duration: Time,
    /// The whole signal's power at that moment over its mean.
    pub drive: Ratio,
}

/// Index of the per-kind arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Burst,
    Gap,
}
