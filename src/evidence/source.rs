//! One input, opened, with all that belongs to it alone.

use std::path::Path;

use num_complex::Complex32;

use crate::error::Result;
use crate::input::iq::Capture;
use crate::input::{self, Input};
use crate::measure::Correction;
use crate::notice::Notice;
use crate::settings::{InputSettings, ReadSettings};
use crate::units::{Band, Frequency, Ratio};

pub(crate) struct Source<'a> {
    pub(super) input: Input<'a>,
    pub(super) settings: InputSettings,
    pub(super) correction: Correction,
    pub(super) noise_floor: Option<Input<'static>>,
    /// From reading the corrections.
    pub path_notices: Vec<Notice>,
}

impl<'a> Source<'a> {
    pub(crate) fn open(path: &Path, settings: InputSettings) -> Result<Self> {
        Self::new(input::open(path, &settings.read)?, settings)
    }

    pub(crate) fn in_memory(samples: &'a [Complex32], settings: InputSettings) -> Result<Self> {
        Self::new(Input::Iq(Capture::in_memory(samples).settle(&settings.read)?), settings)
    }

    fn new(input: Input<'a>, settings: InputSettings) -> Result<Self> {
        let whole = ReadSettings { start: None, duration: None, ..settings.read.clone() };
        let noise_floor = settings.noise_floor.as_ref().map(|path| input::open(path, &whole)).transpose()?;
        let mut path_notices = Vec::new();
        let tables = settings.corrections.iter().map(|path| input::trace::read_loss(path, &mut path_notices));
        let correction =
            Correction { offset: settings.offset.unwrap_or(Ratio::UNITY), tables: tables.collect::<Result<_>>()? };
        Ok(Self { input, settings, correction, noise_floor, path_notices })
    }

    /// Whether an option was given for this input by name.
    pub(super) fn has_own(&self, option: &str) -> bool {
        self.settings.own.contains(&option)
    }

    /// With several inputs, a notice says which one it is about.
    pub(super) fn named(&self, notices: Vec<Notice>, among_several: bool) -> impl Iterator<Item = Notice> + use<> {
        let lead = if among_several { format!("{}: ", self.input.path().display()) } else { String::new() };
        notices.into_iter().map(move |notice| Notice { message: format!("{lead}{}", notice.message), ..notice })
    }

    pub(super) fn correction_range(&self) -> Option<Notice> {
        let known = self.correction.known(Band::new(Frequency::ZERO, Frequency::INFINITE));
        let known = known.map_or("no common frequency".into(), |band| format!("only {band}"));
        let message =
            format!("--correction covers {known}, and is never extrapolated; the rest counts as not measured.");
        (!self.correction.tables.is_empty()).then(|| Notice::new("correction_range", message))
    }
}
