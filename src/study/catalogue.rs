//! The studies embedded at build time.

use include_dir::{Dir, File, include_dir};

use super::Study;
use crate::error::{Error, Result, listed};
use crate::files::document::Document;

static STUDIES: Dir = include_dir!("$CARGO_MANIFEST_DIR/studies");

fn ids() -> impl Iterator<Item = &'static str> {
    STUDIES.files().filter_map(|file| file.path().to_str()?.strip_suffix(".toml"))
}

pub(crate) fn all() -> Result<Vec<Study>> {
    ids().map(Study::find).collect()
}

pub(super) fn document(id: &str) -> Result<Document> {
    let text = STUDIES.get_file(format!("{}.toml", id.to_lowercase())).and_then(File::contents_utf8);
    text.map(|text| Document::new(format!("built-in {id}"), text)).ok_or_else(|| {
        Error::usage(format!(
            "no study is called \"{id}\". There are {}; a file of your own ends in .toml",
            listed(ids())
        ))
    })
}
