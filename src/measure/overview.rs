//! Bounded summaries of a record against time, for pictures. Both halve their detail whenever they fill up.

use ndarray::{Array2, ArrayView1, ArrayView2, Zip, s};

use super::envelope::Cell;
use crate::units::{Band, Frequency, Ratio, Time};

const MOST_SLICES: usize = 2048;
const MOST_ROWS: usize = 256;

/// The envelope and where the gate was open. Runs of a record follow each other without their gaps.
#[derive(Clone, Debug)]
pub(crate) struct Overview {
    rate: Frequency,
    pub(super) origin: u64,
    cell: usize,
    cells_per_slice: u64,
    cells: u64,
    slices: Vec<Slice>,
    pub threshold: Option<Ratio>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slice {
    sum: f64,
    peak: f32,
    gated: u64,
}

pub(crate) struct Point {
    pub from: Time,
    pub to: Time,
    pub mean: Ratio,
    pub peak: Ratio,
    pub gated: bool,
}

impl Overview {
    pub(super) fn new(rate: Frequency, cell: usize) -> Self {
        Self { rate, origin: 0, cell, cells_per_slice: 1, cells: 0, slices: Vec::new(), threshold: None }
    }

    /// The position of the next sample to be added.
    pub(super) fn position(&self) -> i64 {
        self.cells as i64 * self.cell as i64
    }

    pub(super) fn add(&mut self, mut cells: &[Cell]) {
        while !cells.is_empty() {
            if self.cells.is_multiple_of(self.cells_per_slice) {
                if self.slices.len() == MOST_SLICES {
                    let join = |[a, b]: &[Slice; 2]| Slice {
                        sum: a.sum + b.sum,
                        peak: a.peak.max(b.peak),
                        gated: a.gated + b.gated,
                    };
                    self.slices = self.slices.as_chunks().0.iter().map(join).collect();
                    self.cells_per_slice *= 2;
                }
                self.slices.push(Slice::default());
            }
            let room = self.cells_per_slice - self.cells % self.cells_per_slice;
            let (now, later) = cells.split_at(cells.len().min(room as usize));
            let index = self.slices.len() - 1;
            let slice = &mut self.slices[index];
            slice.sum = now.iter().fold(slice.sum, |sum, cell| sum + f64::from(cell.level));
            slice.peak = now.iter().fold(slice.peak, |peak, cell| if cell.level > peak { cell.level } else { peak });
            self.cells += now.len() as u64;
            cells = later;
        }
    }

    pub(super) fn mark_gated(&mut self, samples: std::ops::Range<i64>) {
        let length = self.cells_per_slice as i64 * self.cell as i64;
        for index in samples.start / length..=(samples.end - 1) / length {
            let overlap = samples.end.min((index + 1) * length) - samples.start.max(index * length);
            if let Some(slice) = self.slices.get_mut(index as usize) {
                slice.gated += overlap.max(0) as u64;
            }
        }
    }

    pub(super) fn forget_gating(&mut self) {
        self.slices.iter_mut().for_each(|slice| slice.gated = 0);
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.slices.iter().zip(0..).map(|(slice, index)| {
            let first = index * self.cells_per_slice;
            let count = self.cells_per_slice.min(self.cells - first);
            let time = |cell: u64| Time::of_samples(self.origin as f64 + cell as f64 * self.cell as f64, self.rate);
            Point {
                from: time(first),
                to: time(first + count),
                mean: Ratio::from_linear(slice.sum / count as f64),
                peak: Ratio::from_linear(slice.peak.into()),
                // In a long record a slice holds many bursts, and any of them marks it.
                gated: slice.gated * 2 >= (count * self.cell as u64).min(8 * self.cell as u64),
            }
        })
    }
}

/// The highest mean power in each column of frequency during each row of time.
#[derive(Clone, Debug)]
pub(crate) struct Spectrogram {
    pub columns: Vec<Band>,
    pub start: Time,
    pub row_length: Time,
    /// By time and frequency. Only the first `rows` are in use.
    levels: Array2<f32>,
    rows: usize,
}

impl Spectrogram {
    pub(super) fn new(span: Band, row_length: Time) -> Self {
        const COLUMNS: usize = 256;
        let edge = |index: usize| span.low + span.width() * (index as f64 / COLUMNS as f64);
        let columns = (0..COLUMNS).map(|index| Band::new(edge(index), edge(index + 1))).collect();
        Self { columns, start: Time::ZERO, row_length, levels: Array2::zeros((MOST_ROWS + 2, COLUMNS)), rows: 0 }
    }

    pub(crate) fn levels(&self) -> ArrayView2<'_, f32> {
        self.levels.slice(s![..self.rows, ..])
    }

    pub(super) fn add(&mut self, from: Time, to: Time, levels: &[f32]) {
        while (to - self.start) / self.row_length >= MOST_ROWS as f64 {
            self.halve_detail();
        }
        let row = |time: Time| ((time - self.start) / self.row_length).round() as usize;
        let rows = row(from)..row(to).max(row(from) + 1);
        self.rows = self.rows.max(rows.end);
        self.levels
            .slice_mut(s![rows, ..])
            .zip_mut_with(&ArrayView1::from(levels), |held, &level| *held = held.max(level));
    }

    fn halve_detail(&mut self) {
        let (even, odd) = (self.levels.slice(s![..;2, ..]), self.levels.slice(s![1..;2, ..]));
        let joined = Zip::from(even).and(odd).map_collect(|a, &b| a.max(b));
        self.levels.fill(0.0);
        self.levels.slice_mut(s![..joined.nrows(), ..]).assign(&joined);
        (self.rows, self.row_length) = (self.rows.div_ceil(2), self.row_length * 2.0);
    }
}
