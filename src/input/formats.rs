//! The table of formats. A file goes to the first row that claims it: by its own header, then by `--format`, then by
//! its name. Nothing is guessed.

mod text;

use std::path::Path;

use super::binary::BinaryFile;
use super::iq::archive::{self, Archive};
use super::iq::{Capture, Encoding, mat, npy, raw, rohde_schwarz, sigmf, tektronix, wav};
use super::{Input, extension, is_stdin, touchstone};
use crate::error::{Error, Result};
use crate::settings::ReadSettings;

/// What is known of a file before it is read.
struct Candidate<'a> {
    file: BinaryFile,
    head: Vec<u8>,
    extension: String,
    /// By `--format`.
    stated: Option<Encoding>,
    settings: &'a ReadSettings,
}

struct Format {
    /// Believed over `--format`, which may be meant for another file of the same run.
    is_marked: fn(&Candidate) -> bool,
    /// Believed only without `--format`.
    extensions: &'static [&'static str],
    open: fn(Candidate) -> Result<Input<'static>>,
}

const FORMATS: &[Format] = &[
    Format {
        is_marked: |found| found.extension == "sigmf-meta",
        extensions: &["sigmf-data"],
        open: |found| sigmf::open_pair(&found.file.path).map(Input::Iq),
    },
    Format {
        is_marked: |found| wav::recognises(&found.head),
        extensions: &["wav", "rf64"],
        open: |found| wav::open(&found.file).map(Input::Iq),
    },
    Format {
        is_marked: |found| npy::recognises(&found.head),
        extensions: &["npy"],
        open: |found| npy::open(&found.file).map(Input::Iq),
    },
    Format {
        is_marked: |found| mat::recognises(&found.head),
        extensions: &["mat"],
        open: |found| mat::open(&found.file, found.settings.select.as_deref()).map(selected).map(Input::Iq),
    },
    Format {
        is_marked: |found| tektronix::recognises(&found.head),
        extensions: &["siq", "siqh", "siqd"],
        open: |found| tektronix::open(&found.file).map(Input::Iq),
    },
    Format {
        is_marked: |found| rohde_schwarz::is_waveform(&found.head),
        extensions: &["wv"],
        open: |found| rohde_schwarz::open_waveform(&found.file).map(Input::Iq),
    },
    Format {
        is_marked: |found| archive::recognises(&found.head),
        extensions: &["tar", "sigmf", "gz", "tgz"],
        open: open_archive,
    },
    Format { is_marked: |found| raw::encoding_by_name(&found.file.path).is_some(), extensions: &[], open: open_raw },
    Format {
        is_marked: |found| {
            touchstone::has_extension(&found.file.path) || text::recognises(&found.head, found.stated.is_some())
        },
        extensions: &[],
        open: |found| text::open(&found.file.path, found.settings),
    },
    Format { is_marked: |found| found.stated.is_some(), extensions: &[], open: open_raw },
];

/// Known formats that are not read, and what to do instead.
const ELSEWHERE: [(&[&str], &str); 4] = [
    (&["xz", "zip", "7z", "bz2", "zst", "npz"], "a compressed archive; unpack it first"),
    (&["xlsx", "xls", "ods"], "a spreadsheet; save it as CSV"),
    (&["tiq"], "a Tektronix .tiq file, which is not read; save the acquisition as .siq"),
    (&["sdf", "h5", "hdf5"], "a container that is not read; export the samples as MAT (-v7), CSV or cf32"),
];

pub(super) fn recognise(path: &Path, settings: &ReadSettings) -> Result<Input<'static>> {
    let named = |name: &String| {
        Encoding::named(name).ok_or_else(|| Error::usage(format!("--format {name} is unknown; use {}", raw::TYPES)))
    };
    let stated = settings.format.as_ref().map(named).transpose()?;
    if is_stdin(path) {
        return Ok(Input::Iq(raw::piped(path, stated.ok_or_else(|| ask_for_format(path))?)));
    }
    let file = BinaryFile::open(path)?;
    if file.size == 0 {
        return Err(Error::content(path, "is empty, with no samples or rows; was the recording started?"));
    }
    let found = Candidate { head: file.up_to(0, 4096)?, extension: extension(path), file, stated, settings };
    let is_named = |extensions: &[&str]| extensions.contains(&found.extension.as_str());
    match FORMATS.iter().find(|format| (format.is_marked)(&found) || (stated.is_none() && is_named(format.extensions)))
    {
        Some(format) => (format.open)(found),
        None => Err(match ELSEWHERE.iter().find(|(extensions, _)| is_named(extensions)) {
            Some((_, advice)) => Error::content(path, advice),
            None => ask_for_format(path),
        }),
    }
}

fn ask_for_format(path: &Path) -> Error {
    Error::content(path, format!("its sample type is not stated; give --format: {}", raw::TYPES))
}

fn selected(capture: Capture) -> Capture {
    Capture { was_selected: true, ..capture }
}

fn open_archive(found: Candidate) -> Result<Input<'static>> {
    let capture = match Archive::open(found.file)? {
        archive if sigmf::is_in(&archive) => selected(sigmf::open_archive(archive, found.settings.select.as_deref())?),
        archive => rohde_schwarz::open_iq_tar(archive)?,
    };
    Ok(Input::Iq(capture))
}

fn open_raw(found: Candidate) -> Result<Input<'static>> {
    let path = &found.file.path;
    let encoding = found.stated.or_else(|| raw::encoding_by_name(path)).ok_or_else(|| ask_for_format(path))?;
    raw::open(&found.file, encoding).map(Input::Iq)
}
