//! Reads a run of samples block by block, with each block's envelope.

use num_complex::Complex32;

use crate::error::Result;
use crate::input::iq::Samples;
use crate::measure::clipping::Clipping;
use crate::measure::envelope::{self, Cell, SUSPECT_LEVEL};
use crate::measure::periodogram::Held;
use crate::measure::{Excerpts, Request, quantisation};

/// The first block is long, to see bursts and gaps before the first threshold is set.
const FIRST_BLOCK: usize = 1 << 20;
const BLOCK: usize = 1 << 18;
/// Summarised while still in the processor's cache. A whole number of the longest cells.
const SLICE: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Block {
    /// What is still needed of earlier blocks, then this block's own samples, then spare room.
    samples: Vec<Complex32>,
    filled: usize,
    start: i64,
    /// Of its own samples.
    pub cells: Vec<Cell>,
    pub is_last: bool,
}

impl Block {
    pub(super) fn held(&self) -> Held<'_> {
        Held { samples: &self.samples[..self.filled], start: self.start }
    }

    pub(super) fn end(&self) -> i64 {
        self.start + self.filled as i64
    }

    fn room(&mut self, count: usize) -> &mut [Complex32] {
        self.samples.resize(self.samples.len().max(self.filled + count), Complex32::ZERO);
        &mut self.samples[self.filled..self.filled + count]
    }
}

pub(super) struct Reader<'a> {
    samples: Samples<'a>,
    cell: usize,
    block: usize,
    remove_dc: bool,
    stored_step: f32,
    /// The coarsest spacing of levels known so far.
    step: Option<f32>,
    spare: (Block, Block),
    pub clipping: Clipping,
}

impl<'a> Reader<'a> {
    pub(super) fn new(samples: Samples<'a>, request: &Request, stored_step: Option<f64>) -> Self {
        Self {
            samples,
            cell: envelope::cell_length(request.tuning.rate),
            block: BLOCK.max(4 * request.fft_size),
            remove_dc: request.remove_dc,
            stored_step: stored_step.unwrap_or(0.0) as f32,
            step: None,
            spare: Default::default(),
            clipping: Clipping::default(),
        }
    }

    /// The number in the file of the next run's first sample.
    pub(super) fn next_run(&mut self) -> Option<u64> {
        self.samples.next_segment()
    }

    /// A run's first block, and an empty one to read the second into.
    pub(super) fn first_blocks(&mut self) -> Result<(Block, Block)> {
        let (mut first, second) = std::mem::take(&mut self.spare);
        (first.start, first.filled) = (0, 0);
        first.samples.reserve_exact(FIRST_BLOCK.saturating_sub(first.samples.len()));
        self.extend(&mut first, FIRST_BLOCK)?;
        Ok((first, second))
    }

    pub(super) fn recycle(&mut self, first: Block, second: Block) {
        self.spare = (first, second);
    }

    pub(super) fn read_after(&mut self, before: &Block, needed_from: i64, block: &mut Block) -> Result<()> {
        (block.start, block.filled) = (needed_from.clamp(before.start, before.end()), 0);
        let kept = before.held().get(block.start..before.end());
        block.room(kept.len()).copy_from_slice(kept);
        block.filled = kept.len();
        self.extend(block, self.block)
    }

    fn extend(&mut self, block: &mut Block, count: usize) -> Result<()> {
        let own = block.filled;
        block.cells.clear();
        block.is_last = false;
        while !block.is_last && block.filled < own + count {
            let read = self.samples.read(block.room(SLICE))?;
            let (fresh, known) = (&block.samples[block.filled..block.filled + read], block.cells.len());
            envelope::summarise(fresh, self.cell, &mut block.cells);
            if !block.cells[known..].iter().all(|cell| cell.level < SUSPECT_LEVEL) {
                self.samples.refuse_bad(fresh)?;
            }
            block.filled += read;
            block.is_last = read < SLICE;
        }
        let own = &mut block.samples[own..block.filled];
        let step = *self.step.get_or_insert_with(|| quantisation::grid_step(own).unwrap_or(0.0).max(self.stored_step));
        self.clipping.add(own, self.cell, &block.cells, step);
        if self.remove_dc {
            envelope::remove_dc(own, self.cell, &block.cells);
            block.cells.clear();
            envelope::summarise(own, self.cell, &mut block.cells);
        }
        Ok(())
    }

    /// The converter's step. A quiet beginning shows too few levels, so the bursts are asked as well.
    pub(super) fn step(&self, excerpts: &Excerpts) -> f32 {
        let in_bursts = excerpts.parts.first().and_then(|part| quantisation::grid_step(part));
        self.step.unwrap_or(0.0).max(in_bursts.unwrap_or(0.0))
    }
}
