//! The receiver's own resolution, which may be coarser than the file's: 12 bits in 16, or 8 bits as floats.

use num_complex::Complex32;

/// With fewer levels one step apart, the levels are more likely the modulation than a converter's codes.
const FEWEST_NEIGHBOURS: usize = 9;

/// The spacing of the grid that the samples' I values lie on, if they lie on one.
pub(super) fn grid_step(samples: &[Complex32]) -> Option<f32> {
    let stride = (samples.len() / 4096) | 1;
    let mut levels: Vec<f32> = samples.iter().step_by(stride).map(|sample| sample.re).collect();
    // Unsigned codes lie on both sides of zero, which is then only filler.
    levels.retain(|&level| level != 0.0);
    levels.sort_unstable_by(f32::total_cmp);
    levels.dedup();
    let distances = || levels.windows(2).map(|pair| pair[1] - pair[0]);
    let step = distances().fold(f32::MAX, f32::min);
    let on_grid = |distance: f32| distance > 64.0 * step || (distance / step - (distance / step).round()).abs() < 0.02;
    let neighbours = distances().filter(|&distance| distance < 1.02 * step).count();
    (neighbours >= FEWEST_NEIGHBOURS && distances().all(on_grid)).then_some(step)
}
