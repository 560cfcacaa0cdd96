//! Checks to be run side by side. One that cannot run does not stop the others.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::error::Result;
use crate::judge::Check;
use crate::mask::Mask;
use crate::settings::Settings;
use crate::{api, input};

pub(crate) enum Subject {
    /// Views of one device.
    Emissions(Vec<PathBuf>),
    Gain(PathBuf),
    GainPair {
        input: PathBuf,
        output: PathBuf,
    },
}

pub(crate) struct Order {
    pub subject: Subject,
    pub mask: Mask,
    pub settings: Settings,
}

impl Order {
    pub(crate) fn new(subject: Subject, mask: &Mask, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        Ok(Self { subject, mask: mask.clone(), settings: settings.clone() })
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        match &self.subject {
            Subject::Emissions(paths) => paths.clone(),
            Subject::Gain(path) => vec![path.clone()],
            Subject::GainPair { input, output } => vec![input.clone(), output.clone()],
        }
    }

    /// Every file that running it may read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let measured = self.paths().into_iter().chain(self.settings.noise_floor.clone());
        let beside = self.settings.corrections.iter().chain(&self.mask.rules.files).cloned();
        measured.flat_map(|path| input::files_of(&path)).chain(beside).collect()
    }

    fn run(&self) -> Check {
        let (mask, settings) = (&self.mask, &self.settings);
        let outcome = match &self.subject {
            Subject::Emissions(paths) => api::check_combined(paths, mask, settings),
            Subject::Gain(path) => api::check_gain(path, mask, settings),
            Subject::GainPair { input, output } => api::check_gain_between(input, output, mask, settings),
        };
        outcome.unwrap_or_else(|error| Check::failed_to_run(&self.paths(), mask, settings, &error))
    }
}

pub(crate) fn run(orders: &[Order]) -> Vec<Check> {
    orders.par_iter().map(Order::run).collect()
}
