//! Tells the noise in a spectrum from its lines. Noise scatters; a steady tone does not.

use crate::measure::{Looks, Spectrum, Stretches};
use crate::units::{Band, Frequency, Ratio};

const BLOCK: usize = 32;
/// A line has nine tenths of what stands above the floor within two of its widths, of the six around it.
const CORE: usize = 2;
const SURROUNDINGS: usize = 6;
const IN_THE_CORE: f64 = 0.9;
/// The median of one look at noise is ln 2 of its mean.
const MEDIAN_OF_ONE_LOOK: f64 = std::f64::consts::LN_2;

pub(super) struct Noise {
    spectrum: Spectrum,
    squares: Spectrum,
    /// In each bin.
    looks_in_a_bin: f64,
    bin: Frequency,
}

impl Noise {
    pub(super) fn of(stretches: &Stretches, bin: Frequency) -> Self {
        let looks = Looks::at_noise(bin, stretches.duration);
        // A stretch shorter than a frame broadens its lines.
        let width = (stretches.count as f64 / looks.0).clamp(1.0, BLOCK as f64).ceil() as usize;
        let powers = without_lines(stretches.spectrum.powers(), looks, width);
        Self {
            squares: stretches.spectrum.with_powers(powers.iter().map(|power| power * power)),
            spectrum: stretches.spectrum.with_powers(powers),
            looks_in_a_bin: looks.0,
            bin,
        }
    }

    pub(super) fn power(&self, band: Band) -> Ratio {
        self.spectrum.power(band)
    }

    /// At the noise in a band, which gives fewer where it is bunched in a part of that.
    pub(super) fn looks(&self, band: Band) -> Looks {
        let bins = band.width() / self.bin;
        let own_scatter = 1.0 + 1.0 / self.looks_in_a_bin.max(1.0);
        let filled = self.power(band).linear().powi(2) / self.squares.power(band).linear() * own_scatter;
        Looks(bins.min(filled) * self.looks_in_a_bin)
    }
}

fn without_lines(powers: &[f64], looks: Looks, width: usize) -> Vec<f64> {
    let median = |block: &[f64]| *block.to_vec().select_nth_unstable_by(block.len() / 2, f64::total_cmp).1;
    let floors: Vec<f64> = powers.chunks(BLOCK * width).map(median).collect();
    let chance = looks.reads_high(powers.len() as f64) / MEDIAN_OF_ONE_LOOK;
    let mut noise = powers.to_vec();
    for (bin, &power) in powers.iter().enumerate() {
        let floor = floors[bin / (BLOCK * width)];
        let around = |widths: usize| bin.saturating_sub(widths * width)..powers.len().min(bin + widths * width + 1);
        let above_floor = |widths: usize| powers[around(widths)].iter().map(|power| power - floor).sum::<f64>();
        let is_peak = || powers[around(CORE)].iter().all(|&other| other <= power);
        if power > floor * chance && is_peak() && above_floor(CORE) > IN_THE_CORE * above_floor(SURROUNDINGS) {
            noise[around(SURROUNDINGS)].iter_mut().for_each(|noise| *noise = noise.min(floor));
        }
    }
    noise
}
