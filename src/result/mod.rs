//! The plain values that every report is a function of, plot data included.

mod check;
mod input;
mod method;
pub(crate) mod plot;
mod run;
mod spectrum;
mod test;
pub(crate) mod timeline;
mod verdict;

pub use check::Check;
pub(crate) use input::InputSummary;
pub use run::Report;
pub(crate) use run::{Change, FileDigest, RunCheck};
pub use spectrum::MeasuredSpectrum;
pub(crate) use test::rounded;
pub use test::{Test, TestKind};
pub use verdict::{TestVerdict, Verdict};
