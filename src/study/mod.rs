//! Interference studies: whom an emission hurts, and how far away they must be.
//!
//! A study is TOML data. It is read into links, one for each path and mechanism, and each link is worked out
//! either as one budget or, for many transmitters, by Monte Carlo.

mod budget;
pub(crate) mod catalogue;
mod file;
mod load;
mod measured;
mod model;
mod monte_carlo;
mod outcome;
mod propagation;
mod traffic;

use std::path::Path;

pub(crate) use measured::Device;
pub(crate) use model::{MOST_TRIALS, Mechanism, Study};
pub(crate) use outcome::{Basis, Figures, Outcome, PathOutcome, work_out};
pub(crate) use traffic::TrafficOutcome;

use crate::error::Result;
use crate::files::document::{Document, looks_like_path};

impl Study {
    /// A built-in id, or else a path.
    pub(crate) fn find(id_or_path: &str) -> Result<Self> {
        match catalogue::document(id_or_path) {
            Err(_) if looks_like_path(id_or_path) || Path::new(id_or_path).is_file() => {
                Self::read(Document::read(id_or_path.as_ref())?)
            }
            built_in => Self::read(built_in?),
        }
    }
}
