//! Drives one tuning of a capture through the stages, reading the next block while this one is transformed.

mod block;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use self::block::{Block, Reader};
use super::gate::{Gate, Timing};
use super::levels::{Levels, Threshold};
use super::periodogram::{Energy, Held, Periodogram, Workspace};
use super::pieces::{Framer, Piece};
use super::tally::Tally;
use super::{Excerpts, Kind, Measurement, Overview, Request, Spectrogram, Spectrum, envelope};
use crate::error::Result;
use crate::input::iq::Capture;
use crate::units::{Fraction, Frequency, Ratio, Time};

const PIECE: Time = Time::from_seconds(0.5e-3);
/// Bounds the spectra that wait to be added up.
const BINS_IN_FLIGHT: usize = 1 << 19;

/// Measures the segments of a capture that are stated to be tuned to `stated_center`.
///
/// The burst threshold follows the envelope seen so far. If the end of a file shows that it was
/// off for the beginning, the file is read once more with the final one.
pub(crate) fn measure(capture: &Capture, stated_center: Option<Frequency>, request: &Request) -> Result<Measurement> {
    let pass = |fixed| {
        let mut pipeline = Pipeline::new(request, fixed);
        let mut reader = Reader::new(capture.samples(stated_center)?, request, capture.encoding.step());
        while let Some(origin) = reader.next_run() {
            pipeline.run(&mut reader, origin)?;
        }
        Ok((pipeline.threshold, pipeline.finish(&reader)))
    };
    let (threshold, measurement) = pass(None)?;
    if measurement.gate_unsettled && capture.can_be_read_again() {
        Ok(pass(Some(threshold))?.1)
    } else {
        Ok(measurement)
    }
}

struct Pipeline<'a> {
    request: &'a Request<'a>,
    cell: usize,
    periodogram: Periodogram,
    workspaces: Vec<Mutex<Workspace>>,
    framer: Framer,
    levels: Levels,
    fixed: Option<Threshold>,
    threshold: Threshold,
    /// The lowest and highest threshold that any block was gated with.
    used: Option<(f32, f32)>,
    timing: Timing,
    tallies: [Tally; 2],
    overview: Overview,
    spectrogram: Option<Spectrogram>,
    excerpts: Excerpts,
    samples: u64,
}

impl<'a> Pipeline<'a> {
    fn new(request: &'a Request, fixed: Option<Threshold>) -> Self {
        let (rate, hop) = (request.tuning.rate, request.fft_size / 2);
        let cell = envelope::cell_length(rate);
        let frames_per_piece = (PIECE.samples(rate).min((1 << 18) as f64) / hop as f64).round().max(1.0) as usize;
        let trim = request.gate.and_then(|rule| rule.trim).map(|trim| trim.samples(rate).min(1e6) as i64);
        let row_length = Time::of_samples((frames_per_piece * hop) as f64 / 4.0, rate);
        let spectrogram = request.spectrogram.then(|| Spectrogram::new(request.tuning.sampled(), row_length));
        let columns = spectrogram.iter().flat_map(|spectrogram| &spectrogram.columns);
        let windows: Vec<_> = request.watch.iter().chain(columns).copied().collect();
        Self {
            request,
            cell,
            periodogram: Periodogram::new(request, &windows),
            workspaces: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
            framer: Framer::new(hop, frames_per_piece, cell, trim),
            levels: Levels::new(),
            fixed,
            threshold: Threshold::default(),
            used: None,
            timing: Timing::default(),
            tallies: [Kind::Burst, Kind::Gap].map(|kind| Tally::new(kind, request)),
            overview: Overview::new(rate, cell),
            spectrogram,
            excerpts: Excerpts::new(rate),
            samples: 0,
        }
    }

    /// One unbroken run of samples, whose first is number `origin` in the file.
    fn run(&mut self, reader: &mut Reader, origin: u64) -> Result<()> {
        let rate = self.request.tuning.rate;
        if self.samples == 0 {
            self.overview.origin = origin;
            self.spectrogram.iter_mut().for_each(|picture| picture.start = Time::of_samples(origin as f64, rate));
        }
        let minimum_gap = self.request.gate.map_or(Time::ZERO, |rule| rule.minimum_gap);
        let mut gate = Gate::new(self.cell, rate, minimum_gap, self.timing);
        let drawn_from = self.overview.position();
        let (mut block, mut next) = reader.first_blocks()?;
        loop {
            let (pieces, needed_from) = self.plan(&mut gate, &block);
            let (read, ()) = rayon::join(
                || if block.is_last { Ok(()) } else { reader.read_after(&block, needed_from, &mut next) },
                || self.transform(&pieces, block.held(), origin, drawn_from),
            );
            read?;
            if block.is_last {
                self.samples += block.end() as u64;
                self.timing = gate.timing;
                reader.recycle(block, next);
                return Ok(());
            }
            std::mem::swap(&mut block, &mut next);
        }
    }

    /// The pieces that a block completes, and the first sample that later ones will need.
    fn plan(&mut self, gate: &mut Gate, block: &Block) -> (Vec<Piece>, i64) {
        let highest_before = self.levels.highest();
        self.levels.add(&block.cells);
        self.overview.add(&block.cells);
        self.threshold =
            self.fixed.unwrap_or_else(|| self.levels.threshold(self.request.gate.and_then(|rule| rule.depth)));
        let level = if self.request.gate.is_some() { self.threshold.level } else { -1.0 };
        if self.used.is_some_and(|(lowest, _)| lowest < highest_before) && highest_before < level {
            // The transmitter has only now come on: what looked like a continuous signal was the floor.
            gate.demote();
            let bursts =
                std::mem::replace(&mut self.tallies[Kind::Burst as usize], Tally::new(Kind::Burst, self.request));
            self.tallies[Kind::Gap as usize].absorb(bursts);
            self.excerpts = Excerpts::new(self.request.tuning.rate);
            self.overview.forget_gating();
            self.framer.longest_look = 0;
        }
        if highest_before < level {
            self.used = None;
        }
        self.used = Some(self.used.map_or((level, level), |(lowest, highest)| (lowest.min(level), highest.max(level))));
        let mut pieces = Vec::new();
        for stretch in gate.advance(&block.cells, level, block.is_last.then(|| block.end())) {
            self.framer.close(stretch, &mut pieces);
        }
        let (stretch, settled) = gate.current();
        let needed_from = if block.is_last { block.end() } else { self.framer.proceed(stretch, settled, &mut pieces) };
        (pieces, needed_from.min(settled.max(stretch.from.at)))
    }

    fn transform(&mut self, pieces: &[Piece], held: Held, origin: u64, drawn_from: i64) {
        let hop = self.request.fft_size as i64 / 2;
        for batch in pieces.chunks((BINS_IN_FLIGHT / self.request.fft_size).max(2)) {
            let energy = |piece| {
                let workspace = &self.workspaces[rayon::current_thread_index().unwrap_or(0) % self.workspaces.len()];
                self.periodogram.energy(piece, held, &mut workspace.lock().unwrap_or_else(PoisonError::into_inner))
            };
            let energies: Vec<Energy> = batch.par_iter().with_max_len(1).map(energy).collect();
            for (piece, mut energy) in batch.iter().zip(energies) {
                let own = piece.own(hop);
                let columns = energy.windows.split_off(self.request.watch.len());
                if let Some(spectrogram) = self.spectrogram.as_mut().filter(|_| energy.on >= 1.0) {
                    let span = &piece.shape.span;
                    let time = |at: f64| {
                        Time::of_samples(
                            origin as f64 + (energy.middle + at).clamp(span.start as f64, span.end as f64),
                            self.request.tuning.rate,
                        )
                    };
                    let levels: Vec<f32> = columns.iter().map(|column| column / energy.weight as f32).collect();
                    spectrogram.add(time(-energy.weight / 2.0), time(energy.weight / 2.0), &levels);
                }
                if piece.kind == Kind::Burst && !own.is_empty() {
                    self.overview.mark_gated(drawn_from + own.start..drawn_from + own.end);
                    self.excerpts.add(held, own);
                }
                self.tallies[energy.kind as usize].add(energy, piece, origin);
            }
        }
    }

    fn finish(mut self, reader: &Reader) -> Measurement {
        let (request, level) = (self.request, self.threshold.level);
        let gated = request.gate.is_some();
        let gaps = self.tallies[Kind::Gap as usize].period(request, &self.periodogram, None);
        let bursts = self.tallies[Kind::Burst as usize].period(request, &self.periodogram, gaps.as_ref());
        let duty_cycle = self.timing.duty_cycle(self.samples);
        let matters =
            |low: f32, high: f32| high > 2.0 * low && self.levels.share_between(low, high) > 0.01 * duty_cycle;
        let look = self.framer.longest_look.clamp(1, request.fft_size as i64);
        let step = f64::from(reader.step(&self.excerpts));
        self.overview.threshold = gated.then(|| Ratio::from_linear(level.into()));
        Measurement {
            bursts,
            gaps,
            burst_count: self.timing.bursts,
            duty_cycle: Fraction::new(duty_cycle),
            samples: self.samples,
            resolution: request.tuning.rate
                / if self.timing.bursts == 0 { request.fft_size as f64 } else { look as f64 },
            white: Spectrum::new(self.periodogram.edges, self.periodogram.scale),
            quantisation_noise: Ratio::from_linear(step * step / if request.tuning.real { 12.0 } else { 6.0 }),
            clipped: reader.clipping.found(request.tuning.real, step as f32),
            shallow_gaps: gated && self.threshold.shallow,
            quiet: Fraction::new(self.levels.share_between(0.0, level)),
            gate_unsettled: gated && self.used.is_some_and(|(low, high)| matters(low, level) || matters(level, high)),
            overview: self.overview,
            spectrogram: self.spectrogram,
            excerpts: self.excerpts,
        }
    }
}
