//! Which reader a file belongs to: by its own header, then by `--format`, then by its name. Nothing is guessed.

use std::path::Path;

use super::binary::BinaryFile;
use super::iq::archive::{self, Archive};
use super::iq::{Encoding, columns, mat, npy, raw, rohde_schwarz, sigmf, tektronix, wav};
use super::table::{Dialect, TABLE_LIMIT, Table};
use super::trace::{self, rf_explorer, sweeper};
use super::{Input, extension, is_stdin, touchstone};
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::text;

/// Known formats that are not read, and what to do instead.
const ELSEWHERE: [(&[&str], &str); 4] = [
    (&["xz", "zip", "7z", "bz2", "zst", "npz"], "a compressed archive; unpack it first"),
    (&["xlsx", "xls", "ods"], "a spreadsheet; save it as CSV"),
    (&["tiq"], "a Tektronix .tiq file, which is not read; save the acquisition as .siq"),
    (&["sdf", "h5", "hdf5"], "a container that is not read; export the samples as MAT (-v7), CSV or cf32"),
];

pub(super) fn recognise(path: &Path, settings: &Settings) -> Result<Input<'static>> {
    let named = |name: &String| {
        Encoding::named(name).ok_or_else(|| Error::usage(format!("--format {name} is unknown; use {}", raw::TYPES)))
    };
    let stated = settings.format.as_ref().map(named).transpose()?;
    let ask = || Error::content(path, format!("its sample type is not stated; give --format: {}", raw::TYPES));
    if is_stdin(path) {
        return Ok(Input::Iq(raw::piped(path, stated.ok_or_else(ask)?)));
    }
    let file = BinaryFile::open(path)?;
    if file.size == 0 {
        return Err(Error::content(path, "is empty, with no samples or rows; was the recording started?"));
    }
    let (head, extension) = (file.up_to(0, 4096)?, extension(path));
    // A header is believed over --format, which may be meant for another file of the same run.
    let is = |has_header: bool, extensions: &[&str]| {
        has_header || (stated.is_none() && extensions.contains(&extension.as_str()))
    };
    let capture = if extension == "sigmf-meta" || is(false, &["sigmf-data"]) {
        sigmf::open_pair(path)?
    } else if is(wav::recognises(&head), &["wav", "rf64"]) {
        wav::open(&file)?
    } else if is(npy::recognises(&head), &["npy"]) {
        npy::open(&file)?
    } else if is(mat::recognises(&head), &["mat"]) {
        mat::open(&file, settings.select.as_deref())?
    } else if is(tektronix::recognises(&head), &["siq", "siqh", "siqd"]) {
        tektronix::open(&file)?
    } else if is(rohde_schwarz::is_waveform(&head), &["wv"]) {
        rohde_schwarz::open_waveform(&file)?
    } else if is(archive::recognises(&head), &["tar", "sigmf", "gz", "tgz"]) {
        match Archive::open(file)? {
            archive if sigmf::is_in(&archive) => sigmf::open_archive(archive, settings.select.as_deref())?,
            archive => rohde_schwarz::open_iq_tar(archive)?,
        }
    } else if let Some(encoding) = raw::encoding_by_name(path) {
        raw::open(&file, stated.unwrap_or(encoding))?
    } else if touchstone::has_extension(path) || (is_text(&head) && (stated.is_none() || has_rows(&head))) {
        return recognise_text(path, settings);
    } else if let Some(encoding) = stated {
        raw::open(&file, encoding)?
    } else {
        let known = ELSEWHERE.iter().find(|(extensions, _)| extensions.contains(&extension.as_str()));
        return Err(known.map_or_else(ask, |(_, advice)| Error::content(path, advice)));
    };
    Ok(Input::Iq(capture))
}

fn is_text(head: &[u8]) -> bool {
    let text = text::decode(head);
    let odd = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    (text.contains('\n') || text.contains(", "))
        && text.contains(|c: char| c.is_ascii_alphanumeric())
        && odd * 200 <= text.len()
}

/// Quiet 8-bit samples can pass for text, but not for lines full of digits.
fn has_rows(head: &[u8]) -> bool {
    let text = text::decode(head);
    text.lines().filter(|line| line.matches(|c: char| c.is_ascii_digit()).count() >= 2).count() >= 3
}

fn recognise_text(path: &Path, settings: &Settings) -> Result<Input<'static>> {
    let text = text::read(path, TABLE_LIMIT)?;
    if touchstone::recognises(path, &text) {
        return touchstone::parse(path, &text).map(Input::Network);
    }
    let dialect = Dialect::detect(path, &text)?;
    if sweeper::recognises(&text, dialect) {
        return sweeper::open(path, &text, dialect).map(Input::Trace);
    }
    if rf_explorer::recognises(&text) {
        return rf_explorer::open(path, &text, dialect).map(Input::Trace);
    }
    let table = Table::parse_as(path, &text, dialect)?;
    if columns::recognises(&table, settings) {
        columns::open(&table).map(Input::Iq)
    } else {
        trace::open(&table, settings).map(Input::Trace)
    }
}
