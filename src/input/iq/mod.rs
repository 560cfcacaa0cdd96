//! IQ captures: one file for each format, over one sample decoder.

pub(super) mod archive;
mod capture;
pub(super) mod columns;
mod encoding;
mod keysight;
pub(super) mod mat;
mod names;
pub(super) mod npy;
pub(super) mod raw;
pub(super) mod rohde_schwarz;
mod samples;
mod segment;
pub(super) mod sigmf;
pub(crate) mod stdin;
mod store;
pub(super) mod tektronix;
pub(super) mod wav;

pub(crate) use capture::Capture;
pub(crate) use encoding::Encoding;
pub(crate) use samples::{Samples, bytes_read};
pub(crate) use store::{Extent, Store};
