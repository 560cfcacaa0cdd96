//! Bytes to a sample stream, a trace or a network. Knows nothing of masks.
//!
//! A flag beats metadata, which beats a file name, and every fact keeps where it came from.

mod binary;
mod curve;
pub(crate) mod iq;

use std::fmt::Display;
use std::path::Path;

pub(crate) use self::curve::Curve;

use self::binary::BinaryFile;
use self::iq::archive::{self, Archive};
use self::iq::{Capture, Encoding, raw, sigmf, wav};
use crate::error::{Error, Result, listed};
use crate::notice::Notice;
use crate::settings::Settings;

pub(crate) enum Input<'a> {
    Iq(Capture<'a>),
}

impl Input<'_> {
    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::Iq(capture) => &capture.path,
        }
    }

    pub(crate) fn notices(&self) -> &[Notice] {
        match self {
            Self::Iq(capture) => &capture.notices,
        }
    }
}

/// A value and where it came from.
#[derive(Clone, Debug)]
pub(crate) struct Fact<T> {
    pub value: T,
    pub origin: String,
}

impl<T: Display> Fact<T> {
    pub(crate) fn new(value: T, origin: impl Into<String>) -> Self {
        Self { value, origin: origin.into() }
    }

    /// Puts an option's value in place of the file's, with a notice if they differ.
    pub(crate) fn overrule(fact: &mut Option<Self>, given: Option<T>, flag: &str, notices: &mut Vec<Notice>) {
        let Some(given) = given else { return };
        if let Some(stated) = fact.as_ref().filter(|stated| stated.value.to_string() != given.to_string()) {
            let message = format!("{flag} {given} was used in place of {} ({}).", stated.value, stated.origin);
            notices.push(Notice::new("overridden", message));
        }
        *fact = Some(Self::new(given, flag));
    }
}

pub(crate) fn open(path: &Path, settings: &Settings) -> Result<Input<'static>> {
    Ok(match recognise(path, settings)? {
        Input::Iq(capture) => Input::Iq(capture.settle(settings)?),
    })
}

fn recognise(path: &Path, settings: &Settings) -> Result<Input<'static>> {
    let named = |name: &String| {
        Encoding::named(name).ok_or_else(|| Error::usage(format!("--format {name} is unknown; use {}", raw::TYPES)))
    };
    let stated = settings.format.as_ref().map(named).transpose()?;
    let ask = || Error::content(path, format!("its sample type is not stated; give --format: {}", raw::TYPES));
    if path == Path::new("-") {
        return Ok(Input::Iq(raw::piped(path, stated.ok_or_else(ask)?)));
    }
    let file = BinaryFile::open(path)?;
    let head = file.up_to(0, 4096)?;
    let capture = match (stated, extension(path).as_str()) {
        (None, _) | (_, "sigmf-meta") if sigmf::is_pair(path) => sigmf::open_pair(path)?,
        (_, extension) if extension == "wav" && stated.is_none() || wav::recognises(&head) => wav::open(&file)?,
        (None, _) if archive::recognises(path, &head) => open_archive(Archive::open(file)?, settings)?,
        _ => raw::open(&file, stated.or_else(|| raw::encoding_by_name(path)).ok_or_else(ask)?)?,
    };
    Ok(Input::Iq(capture))
}

fn open_archive(archive: Archive, settings: &Settings) -> Result<Capture<'static>> {
    if sigmf::is_in(&archive) {
        sigmf::open_archive(archive, settings.select.as_deref())
    } else {
        Err(Error::content(&archive.path, "the archive holds no SigMF recording"))
    }
}

/// In lower case, without the dot.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The only one of a file's several `things`, or the one that `--select` names.
fn choose<T>(path: &Path, things: &str, mut found: Vec<(String, T)>, select: Option<&str>) -> Result<T> {
    let index = match select {
        Some(wanted) => found.iter().position(|(name, _)| name == wanted),
        None => (found.len() == 1).then_some(0),
    };
    index.map(|index| found.swap_remove(index).1).ok_or_else(|| {
        let names = listed(found.iter().take(20).map(|(name, _)| name));
        Error::content(path, format!("name one of its {things} with --select: {names}"))
    })
}
