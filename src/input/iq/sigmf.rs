//! SigMF recordings: a metadata and data pair, or an archive of them.

mod meta;

use std::path::{Path, PathBuf};

use self::meta::Meta;
use super::archive::Archive;
use super::capture::Capture;
use super::store::{Extent, Store};
use crate::error::{Error, Result};
use crate::files::text;
use crate::input::binary::BinaryFile;
use crate::input::{choose, extension, sibling};

const META: &str = "sigmf-meta";
const DATA: &str = "sigmf-data";

pub(crate) fn is_pair(path: &Path) -> bool {
    [META, DATA].contains(&extension(path).as_str())
}

/// Opens a pair through either of its files.
pub(crate) fn open_pair(path: &Path) -> Result<Capture<'static>> {
    let meta_path = sibling(path, META);
    if !meta_path.exists() && meta_path != path {
        let problem = format!("{} is missing; without it give --format and --rate", meta_path.display());
        return Err(Error::content(path, problem));
    }
    let meta = Meta::parse(&meta_path, &text::read(&meta_path, text::METADATA_LIMIT)?)?;
    let data_path = meta.dataset()?.map_or_else(|| sibling(path, DATA), |name| meta_path.with_file_name(name));
    let data = BinaryFile::open(&data_path)?;
    let mut capture = meta.capture(path, Store::File(data_path.clone()), Extent { offset: 0, length: data.size })?;
    capture.files = vec![data_path, meta_path];
    Ok(capture)
}

/// The files that opening a pair would read.
pub(crate) fn files(path: &Path) -> Vec<PathBuf> {
    let meta_path = sibling(path, META);
    let meta = text::read(&meta_path, text::METADATA_LIMIT).and_then(|text| Meta::parse(&meta_path, &text));
    let dataset = meta.ok().and_then(|meta| Some(meta_path.with_file_name(meta.dataset().ok()??)));
    [meta_path, sibling(path, DATA)].into_iter().chain(dataset).collect()
}

pub(crate) fn is_in(archive: &Archive) -> bool {
    archive.with_extension(META).next().is_some()
}

pub(crate) fn open_archive(archive: Archive, select: Option<&str>) -> Result<Capture<'static>> {
    let recordings = archive.with_extension(META).map(|member| (member.stem(), member)).collect();
    let member = choose(&archive.path, "recordings", recordings, select)?;
    let meta = Meta::parse(&archive.path.join(&member.name), &archive.text(member)?)?;
    let wanted =
        meta.dataset()?.map_or_else(|| member.name.with_extension(DATA), |name| member.name.with_file_name(name));
    let data = archive.member(&wanted)?.extent;
    let (path, size) = (archive.path.clone(), archive.size());
    let mut capture = meta.capture(&path, archive.into_store(), data)?;
    capture.format = "SigMF archive";
    capture.clip_to(size);
    Ok(capture)
}
