//! IQ captures as evidence.

mod plan;
mod tuned;

pub(crate) use plan::rate_to_cover;
pub(super) use plan::{acquisitions, aliases, usable_width};
