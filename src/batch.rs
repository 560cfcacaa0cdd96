//! Checks to be run side by side. One that cannot run does not stop the others.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::error::{Error, Result, listed};
use crate::input::{self, iq::stdin};
use crate::judge::{Check, Entry, FileDigest, Verdict};
use crate::mask::Mask;
use crate::notice::Notice;
use crate::settings::Settings;
use crate::{api, digest};

#[derive(Clone)]
pub(crate) enum Subject {
    /// Views of one device.
    Emissions(Vec<PathBuf>),
    Gain(PathBuf),
    GainPair {
        input: PathBuf,
        output: PathBuf,
    },
    /// A pattern that should have matched some file.
    Unmatched(PathBuf),
}

pub(crate) struct Order {
    pub name: String,
    /// Whether the name is the user's, and not that of the files.
    pub is_named: bool,
    pub subject: Subject,
    pub mask: Mask,
    pub settings: Settings,
    pub expected: Verdict,
}

/// What the reports will need besides the results. A large batch is lighter without.
#[derive(Clone, Copy)]
pub(crate) struct Keep {
    pub digests: bool,
    pub drawing: bool,
    pub spectra: bool,
}

impl Subject {
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        match self {
            Self::Emissions(paths) => paths.clone(),
            Self::Gain(path) | Self::Unmatched(path) => vec![path.clone()],
            Self::GainPair { input, output } => vec![input.clone(), output.clone()],
        }
    }
}

impl Order {
    pub(crate) fn new(subject: Subject, mask: &Mask, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        let name = listed(subject.paths().iter().map(|path| path.display()));
        Ok(Self {
            name,
            is_named: false,
            subject,
            mask: mask.clone(),
            settings: settings.clone(),
            expected: Verdict::Pass,
        })
    }

    /// Every file that running it may read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let measured = self.subject.paths().into_iter().chain(self.settings.noise_floor.clone());
        let beside = self.settings.corrections.iter().chain(&self.mask.rules.files).cloned();
        measured.flat_map(|path| input::files_of(&path)).chain(beside).collect()
    }

    pub(crate) fn pipes(&self) -> usize {
        self.subject.paths().iter().chain(&self.settings.noise_floor).filter(|path| input::is_stdin(path)).count()
    }

    fn check(&self) -> Check {
        let (mask, settings) = (&self.mask, &self.settings);
        let outcome = match &self.subject {
            Subject::Emissions(paths) => api::check_combined(paths, mask, settings),
            Subject::Gain(path) => api::check_gain(path, mask, settings),
            Subject::GainPair { input, output } => api::check_gain_between(input, output, mask, settings),
            Subject::Unmatched(pattern) => Err(Error::content(pattern, "no file matches")),
        };
        outcome.unwrap_or_else(|error| Check::failed_to_run(&self.subject.paths(), mask, settings, &error))
    }

    fn digests(&self) -> Vec<FileDigest> {
        let mut files = self.files();
        files.retain(|path| path.is_file() && !input::is_stdin(path));
        let mut seen = std::collections::HashSet::new();
        files.retain(|path| seen.insert(path.clone()));
        files
            .iter()
            .filter_map(|path| {
                Some(FileDigest { path: path.display().to_string(), sha256: digest::of_file(path).ok()? })
            })
            .collect()
    }

    fn run(&self, keep: Keep) -> Entry {
        if keep.digests && self.pipes() > 0 {
            stdin::start_digest();
        }
        let (mut check, mut files) =
            rayon::join(|| self.check(), || if keep.digests { self.digests() } else { Vec::new() });
        if self.pipes() > 0 {
            files.extend(stdin::finish_digest().map(|sha256| FileDigest { path: "-".into(), sha256 }));
            let stopped =
                Notice::new("interrupted", "The stream was interrupted; this is the result for what had arrived.");
            check.notices.extend(stdin::was_stopped().then_some(stopped));
        }
        for input in &mut check.inputs {
            let data = input.files.first().map_or(Path::new(&input.path), PathBuf::as_path);
            input.sha256 = files.iter().find(|file| Path::new(&file.path) == data).map(|file| file.sha256.clone());
        }
        if !keep.drawing {
            check.drawing = Default::default();
        }
        if !keep.spectra {
            check.spectra = Vec::new();
        }
        Entry { expected: self.expected, files, ..Entry::new(&self.name, check) }
    }
}

pub(crate) fn run(orders: &[Order], keep: Keep) -> Vec<Entry> {
    // A thread that waits inside one check would otherwise start others, and hold the memory of them all.
    let at_once = orders.chunks(2 * rayon::current_num_threads());
    at_once.flat_map(|orders| orders.par_iter().map(|order| order.run(keep)).collect::<Vec<_>>()).collect()
}
