//! Analyser traces as evidence.

pub(super) mod coverage;
mod sweep;

pub(super) use sweep::acquisition;
