//! How much a ratio of two measurements of noise strays by chance, going by its own roughness.

use crate::measure::Looks;
use crate::units::Ratio;

/// Each block of this many points has its own roughness.
const BLOCK: usize = 64;
const FEWEST: usize = 8;

/// The looks behind each level. Those that are `lag` apart share no noise.
pub(super) fn looks(levels: &[Ratio], lag: usize) -> Vec<Looks> {
    let (count, length) = (levels.len(), BLOCK * lag);
    let of_block = |block: usize| {
        let end = count.min((block + 1) * length);
        let starts = end.saturating_sub(length)..end.saturating_sub(3 * lag);
        let runs = starts.map(|at| std::array::from_fn(|index| levels[at + index * lag]));
        Looks::by_roughness(runs, FEWEST)
    };
    let blocks: Vec<Looks> = (0..count.div_ceil(length)).map(of_block).collect();
    (0..count).map(|index| blocks[index / length]).collect()
}
