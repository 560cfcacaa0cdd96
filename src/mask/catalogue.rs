//! The masks embedded at build time. Files under `parts/` hold shared rows and are no masks themselves.

use include_dir::{Dir, File, include_dir};

use crate::error::{Error, Result, nearest};
use crate::files::document::Document;

static MASKS: Dir = include_dir!("$CARGO_MANIFEST_DIR/masks");

pub(super) fn ids() -> impl Iterator<Item = &'static str> {
    MASKS.files().filter_map(|file| file.path().to_str()?.strip_suffix(".toml"))
}

pub(super) fn has(id: &str) -> bool {
    ids().any(|known| known.eq_ignore_ascii_case(id))
}

pub(super) fn document(id: &str) -> Result<Document> {
    if has(id) { document_or_part(id) } else { Err(unknown(id)) }
}

pub(super) fn document_or_part(name: &str) -> Result<Document> {
    let name = name.to_lowercase();
    let text = MASKS.get_file(format!("{name}.toml")).and_then(File::contents_utf8);
    text.map(|text| Document::new(format!("built-in {name}"), text)).ok_or_else(|| unknown(&name))
}

fn unknown(id: &str) -> Error {
    let hint = nearest(&id.to_lowercase(), ids()).map(|known| format!(" Did you mean {known}?")).unwrap_or_default();
    Error::usage(format!(
        "no mask is called \"{id}\".{hint} `specmask masks` lists them; a file of your own ends in .toml"
    ))
}
