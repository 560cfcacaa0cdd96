//! IQ captures: one file for each format, over one sample decoder.

pub(super) mod archive;
mod capture;
mod encoding;
mod names;
pub(super) mod raw;
mod samples;
pub(super) mod sigmf;
mod stdin;
mod store;
pub(super) mod wav;

pub(crate) use capture::Capture;
pub(crate) use encoding::Encoding;
pub(crate) use samples::Samples;
pub(crate) use store::{Extent, Store};
