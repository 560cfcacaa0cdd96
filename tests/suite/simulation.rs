//! Random devices on random benches, where the truth is known by construction.
//!
//! `SPECMASK_BENCHES=0..2000` chooses the seeds, and `--nocapture` shows the rates.

mod analyser;
mod device;
mod receiver;
mod trial;

use std::collections::BTreeMap;
use std::ops::Range;

use rand::SeedableRng;
use rayon::prelude::*;
use specmask::{Check, Verdict};

use self::device::Defect;
use self::trial::{Storage, Trial};

type Random = rand_pcg::Pcg64Mcg;

const QUICK: Range<u64> = 0..24;

fn seeds() -> Range<u64> {
    let Ok(stated) = std::env::var("SPECMASK_BENCHES") else { return QUICK };
    let (first, end) = stated.split_once("..").expect("SPECMASK_BENCHES is a range, such as 0..2000");
    first.parse().unwrap()..end.parse().unwrap()
}

#[derive(Default)]
struct Findings {
    /// Whether the bench was sound, whether the device was good, and the verdict.
    outcomes: Vec<(bool, bool, Verdict)>,
    faults: Vec<String>,
}

impl Findings {
    fn require(&mut self, holds: bool, fault: &str, trial: &Trial, check: &Check) {
        self.faults.extend((!holds).then(|| format!("{fault}: {trial:?}\n{check}")));
    }

    fn against_the_truth(&mut self, trial: &Trial) -> Verdict {
        let (check, is_good) = (trial.check(), trial.device.is_good());
        self.require(is_good || check.verdict != Verdict::Pass, "false PASS", trial, &check);
        self.require(!is_good || check.verdict != Verdict::Fail, "false FAIL", trial, &check);
        // Limits hold for the mean, so one bad burst among good ones is the user's to decide.
        let is_decidable = trial.is_sound && (is_good || trial.device.defect != Defect::RareSpur);
        self.require(!is_decidable || check.verdict != Verdict::Inconclusive, "needless doubt", trial, &check);
        self.outcomes.push((trial.is_sound, is_good, check.verdict));
        check.verdict
    }
}

fn rank(verdict: Verdict) -> Option<usize> {
    [Verdict::Fail, Verdict::Inconclusive, Verdict::Pass].iter().position(|&each| each == verdict)
}

/// A worse instrument or another input leaves the truth as it is, so holding them to it forbids PASS and FAIL to swap.
fn examine(seed: u64) -> Findings {
    let (trial, random, mut findings) = (Trial::draw(seed), &mut Random::seed_from_u64(!seed), Findings::default());
    let verdict = findings.against_the_truth(&trial);
    findings.against_the_truth(&trial.with_a_worse_instrument(random));
    findings.against_the_truth(&trial.with_another_input(random));

    let worse = trial.with_a_worse_device(random);
    let check = worse.check();
    findings.require(rank(check.verdict) <= rank(verdict), "a worse device does better", &worse, &check);

    let stored = trial.stored(if seed.is_multiple_of(2) { Storage::Recoded } else { Storage::Split });
    let check = stored.check();
    findings.require(check.verdict == verdict, "the storage changes the verdict", &stored, &check);
    findings
}

#[test]
fn random_benches_give_no_wrong_verdict() {
    let findings: Vec<Findings> = seeds().into_par_iter().map(examine).collect();
    let mut counts = BTreeMap::new();
    for &(is_sound, is_good, verdict) in findings.iter().flat_map(|each| &each.outcomes) {
        let (bench, device) = (if is_sound { "sound" } else { "flawed" }, if is_good { "good" } else { "bad" });
        *counts.entry(format!("{bench} bench, {device} device, {verdict:?}")).or_insert(0) += 1;
    }
    counts.iter().for_each(|(outcome, count)| println!("{outcome}: {count}"));
    let faults: Vec<&str> = findings.iter().flat_map(|each| &each.faults).map(String::as_str).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
