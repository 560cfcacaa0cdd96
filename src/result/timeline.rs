//! A record against time, for its picture.

use ndarray::Array2;

use crate::units::{Band, Power, Time};

#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub slices: Vec<Slice>,
    /// The gate's; `None` if there was none.
    pub threshold: Option<Power>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    pub from: Time,
    pub to: Time,
    pub mean: Power,
    pub peak: Power,
    pub gated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Spectrogram {
    pub columns: Vec<Band>,
    pub start: Time,
    pub row_length: Time,
    /// By time and frequency, in the plot's unit: the highest mean power in that column during that row.
    pub levels: Array2<f64>,
}
