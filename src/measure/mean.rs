//! The plain statistics of a whole capture, which need no rate.

use num_complex::Complex32;

use super::envelope::{self, SUSPECT_LEVEL};
use crate::error::Result;
use crate::input::iq::Capture;
use crate::units::Ratio;

const CELL: usize = 256;

pub(crate) struct Statistics {
    pub samples: u64,
    /// Mean |x|², DC included.
    pub mean: Ratio,
    /// The square of the largest I or Q.
    pub largest_part: Ratio,
}

pub(crate) fn statistics(capture: &Capture) -> Result<Statistics> {
    let (mut buffer, mut cells) = (vec![Complex32::ZERO; 1 << 14], Vec::new());
    let (mut count, mut energy, mut largest) = (0, 0.0, 0f32);
    for center in capture.centers() {
        let mut samples = capture.samples(capture.segments_at(center, &[]))?;
        while samples.next_segment().is_some() {
            while let read @ 1.. = samples.read(&mut buffer)? {
                cells.clear();
                envelope::summarise(&buffer[..read], CELL, &mut cells);
                if !cells.iter().all(|cell| cell.level < SUSPECT_LEVEL) {
                    samples.refuse_bad(&buffer[..read])?;
                }
                energy += cells
                    .iter()
                    .zip(buffer[..read].chunks(CELL))
                    .map(|(cell, part)| f64::from(cell.level) * part.len() as f64)
                    .sum::<f64>();
                largest = cells.iter().flat_map(|cell| cell.rails).fold(largest, f32::max);
                count += read as u64;
            }
        }
    }
    let mean = Ratio::from_linear(energy / count.max(1) as f64);
    Ok(Statistics { samples: count, mean, largest_part: Ratio::from_linear(f64::from(largest).powi(2)) })
}
