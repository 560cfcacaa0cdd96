//! Adds up the energies of the pieces, in the order of the record.

use crate::measure::periodogram::{Energy, Periodogram};
use crate::measure::pieces::Piece;
use crate::measure::tally::Tally;
use crate::measure::{Kind, Period, Request, Spectrogram};
use crate::units::Time;

pub(super) struct Sums<'a> {
    request: &'a Request<'a>,
    tallies: [Tally; 2],
    pub spectrogram: Option<Spectrogram>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(request: &'a Request, spectrogram: Option<Spectrogram>) -> Self {
        let tallies = [Kind::Burst, Kind::Gap].map(|kind| Tally::new(kind, request));
        Self { request, tallies, spectrogram }
    }

    /// `origin` is the number in the file of the first sample of the piece's run.
    pub(super) fn add(&mut self, piece: &Piece, mut energy: Energy, origin: u64) {
        let columns = energy.windows.split_off(self.request.watch.len());
        if let Some(spectrogram) = self.spectrogram.as_mut().filter(|_| energy.on >= 1.0) {
            let span = &piece.shape.span;
            let time = |from_middle: f64| {
                let at = (energy.middle + from_middle).clamp(span.start as f64, span.end as f64);
                Time::of_samples(origin as f64 + at, self.request.tuning.rate)
            };
            let levels: Vec<f32> = columns.iter().map(|column| column / energy.weight as f32).collect();
            spectrogram.add(time(-energy.weight / 2.0), time(energy.weight / 2.0), &levels);
        }
        self.tallies[energy.kind as usize].add(energy, piece, origin);
    }

    pub(super) fn count_bursts_as_gaps(&mut self) {
        let bursts = std::mem::replace(&mut self.tallies[Kind::Burst as usize], Tally::new(Kind::Burst, self.request));
        self.tallies[Kind::Gap as usize].absorb(bursts);
    }

    /// The bursts and the gaps.
    pub(super) fn periods(&self, periodogram: &Periodogram) -> (Option<Period>, Option<Period>) {
        let gaps = self.tallies[Kind::Gap as usize].period(self.request, periodogram, None);
        (self.tallies[Kind::Burst as usize].period(self.request, periodogram, gaps.as_ref()), gaps)
    }
}
