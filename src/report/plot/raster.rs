//! A finished drawing, as SVG or as PNG.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{Options, Tree};

use super::font;

static EMBEDDED: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    font::files().into_iter().for_each(|file| drop(fonts.load_font_source(Source::Binary(Arc::new(file)))));
    Arc::new(fonts)
});

/// Scanning the system takes time, so it waits until a picture has a character that needs it.
static WITH_SYSTEM: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::clone(&EMBEDDED);
    fonts.load_system_fonts();
    Arc::new(fonts)
});

pub(crate) struct Picture {
    svg: String,
}

impl Picture {
    pub(super) fn new(svg: String) -> Self {
        Self { svg }
    }

    fn foreign_characters(&self) -> BTreeSet<char> {
        self.svg.chars().filter(|&character| !font::is_embedded(character)).collect()
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        let fontdb = Arc::clone(if self.foreign_characters().is_empty() { &EMBEDDED } else { &WITH_SYSTEM });
        let tree =
            Tree::from_str(&self.svg, &Options { fontdb, ..Options::default() }).expect("the canvas writes valid SVG");
        let size = tree.size().to_int_size();
        let mut pixels = Pixmap::new(size.width(), size.height()).expect("a page is never empty");
        resvg::render(&tree, Transform::identity(), &mut pixels.as_mut());
        pixels.encode_png().expect("encoding to memory cannot fail")
    }
}
