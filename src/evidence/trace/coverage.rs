//! Which stretch of a sweep each point stands for. A hole in a sweep is not coverage.

use crate::units::{Band, Frequency};

/// Fewer points than this are a list, not a sweep.
const FEWEST_FOR_A_SWEEP: usize = 11;
const NEIGHBOURS: usize = 5;

/// Each measured point's index and bucket, and the usual step. There are at least two points.
///
/// Points further apart than the RBW adjoin only where they keep the pace of the points beside them.
pub(in crate::evidence) fn buckets(points: &[(Frequency, f64)], rbw: Frequency) -> (Vec<(usize, Band)>, Frequency) {
    let gaps: Vec<Frequency> = points.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    let step = median(&gaps).unwrap_or(rbw);
    let is_regular = |index: usize| {
        let alike = |pace: Frequency| (gaps[index] / pace - 1.0).abs() < 0.25;
        let sides = || {
            [&gaps[index.saturating_sub(NEIGHBOURS)..index], &gaps[index + 1..gaps.len().min(index + 1 + NEIGHBOURS)]]
        };
        let is_paced = || {
            sides()
                .into_iter()
                .any(|side| side.len() >= 3 && side.iter().filter(|&&gap| alike(gap)).count() + 1 >= side.len())
        };
        gaps[index] <= rbw * 1.01 || (points.len() >= FEWEST_FOR_A_SWEEP && is_paced())
    };
    let regular: Vec<bool> = (0..gaps.len()).map(is_regular).collect();
    let bucket = |index: usize| {
        let at = points[index].0;
        let side = |gap: Option<usize>| gap.filter(|&gap| regular.get(gap) == Some(&true));
        let (below, above) = (side(index.checked_sub(1)), side(Some(index)));
        // Some analysers put their points in the middle of the buckets, so the ends reach half a step further.
        let is_end = index == 0 || index + 1 == points.len();
        let reach = below.or(above).map_or(rbw, |gap| if is_end { gaps[gap] } else { gaps[gap].min(rbw) });
        let reach = |gap: Option<&Frequency>| gap.map_or(reach, |&gap| reach.min(gap)) / 2.0;
        let low =
            below.map_or(at - reach(index.checked_sub(1).map(|gap| &gaps[gap])), |gap| (points[gap].0 + at) / 2.0);
        let high = above.map_or(at + reach(gaps.get(index)), |gap| (at + points[gap + 1].0) / 2.0);
        (index, Band::new(low, high))
    };
    ((0..points.len()).filter(|&index| !points[index].1.is_nan()).map(bucket).collect(), step)
}

pub(in crate::evidence) fn median(gaps: &[Frequency]) -> Option<Frequency> {
    let mut gaps = gaps.to_vec();
    let middle = gaps.len().checked_sub(1)? / 2;
    Some(*gaps.select_nth_unstable_by(middle, Frequency::order).1)
}
