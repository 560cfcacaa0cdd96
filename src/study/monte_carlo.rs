//! Many transmitters at random places, their powers summed at the victim.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use serde::Serialize;

use super::budget::log_steps;
use super::model::{Link, Scatter};
use crate::units::{Fraction, Length, Ratio};

/// Each batch has a generator of its own, so the result does not depend on the number of threads.
const BATCH: usize = 4096;
/// Standard deviations on each side for 95 % confidence.
const Z: f64 = 1.959_964;
const CURVE_STEPS: u32 = 20;

#[derive(Clone, Serialize)]
pub(crate) struct Statistics {
    pub trials: u32,
    pub nearest_m: Length,
    pub furthest_m: Length,
    pub tolerated_probability: Fraction,
    /// Of the allowed level being exceeded, without any improvement.
    pub probability: Fraction,
    pub probability_interval: [Fraction; 2],
    #[serde(skip)]
    pub improvement: Ratio,
    pub improvement_interval_db: [Ratio; 2],
}

/// For each trial, the summed power over the allowed level.
fn excesses(link: &Link, scatter: Scatter, seed: u64) -> Vec<f64> {
    let ring = [scatter.nearest, scatter.furthest].map(|radius| radius.metres().powi(2));
    let lossless: Vec<f64> = link.sources.iter().map(|source| link.before_path_loss(source) / link.allowed).collect();
    let mut excesses = vec![0.0; scatter.trials as usize];
    let mut seeds = Pcg64::seed_from_u64(seed);
    let generators: Vec<Pcg64> = excesses.chunks(BATCH).map(|_| Pcg64::from_rng(&mut seeds)).collect();
    excesses.par_chunks_mut(BATCH).zip(generators).for_each(|(batch, mut random)| {
        for excess in batch {
            for (source, lossless) in link.sources.iter().zip(&lossless) {
                for _ in 0..source.count {
                    let distance = Length::from_metres((ring[0] + (ring[1] - ring[0]) * random.random::<f64>()).sqrt());
                    let shadow =
                        link.model.deviation(distance).map(|deviation| deviation.powf(random.sample(StandardNormal)));
                    *excess +=
                        lossless / (link.model.loss(source.at(distance)) * shadow.unwrap_or(Ratio::UNITY)).linear();
                }
            }
        }
    });
    excesses
}

pub(super) fn run(link: &Link, scatter: Scatter, seed: u64) -> Statistics {
    let mut excesses = excesses(link, scatter, seed);
    let (count, tolerated) = (excesses.len() as f64, scatter.tolerated.share());
    let share = excesses.iter().filter(|&&excess| excess > 1.0).count() as f64 / count;
    // Wilson's interval, which stays within 0 and 1.
    let spread = Z * (share * (1.0 - share) / count + (Z / count / 2.0).powi(2)).sqrt();
    let wilson = |side: f64| {
        Fraction::new(((share + Z * Z / count / 2.0 + side * spread) / (1.0 + Z * Z / count)).clamp(0.0, 1.0))
    };
    // How many trials fall below the true quantile is binomial, which brackets it between two of them.
    let mut ranked = |side: f64| {
        let rank = (count * (1.0 - tolerated) + side * Z * (count * tolerated * (1.0 - tolerated)).sqrt()).ceil();
        Ratio::from_linear(*excesses.select_nth_unstable_by(rank.clamp(1.0, count) as usize - 1, f64::total_cmp).1)
    };
    Statistics {
        trials: scatter.trials,
        nearest_m: scatter.nearest,
        furthest_m: scatter.furthest,
        tolerated_probability: scatter.tolerated,
        probability: Fraction::new(share),
        probability_interval: [-1.0, 1.0].map(wilson),
        improvement: ranked(0.0),
        improvement_interval_db: [-1.0, 1.0].map(ranked),
    }
}

/// The required improvement as the transmitters are kept further and further away, from a tenth of the trials.
pub(super) fn curve(link: &Link, scatter: Scatter, seed: u64, at_nearest: Ratio) -> Vec<(Length, Ratio)> {
    let trials = (scatter.trials / 10).clamp(scatter.trials.min(10_000), 100_000).max(scatter.fewest_trials());
    let kept_away = |nearest| (nearest, run(link, Scatter { nearest, trials, ..scatter }, seed).improvement);
    let further = log_steps(scatter.nearest, scatter.furthest, CURVE_STEPS).into_iter().skip(1).map(kept_away);
    [(scatter.nearest, at_nearest)].into_iter().chain(further).collect()
}

/// Where the curve comes down to zero for good; `None` if it does not.
pub(super) fn separation(curve: &[(Length, Ratio)]) -> Option<Length> {
    let Some(last_over) = curve.iter().rposition(|&(_, improvement)| improvement > Ratio::UNITY) else {
        return Some(curve[0].0);
    };
    let ((near, over), &(far, under)) = (curve[last_over], curve.get(last_over + 1)?);
    Some(Length::from_metres(near.metres() * (far.metres() / near.metres()).powf(over.db() / (over.db() - under.db()))))
}
