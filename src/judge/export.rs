//! The measured spectrum at its full resolution, for export.

use super::view::{View, any_contains};
use crate::measure::Spectrum;
use crate::units::{Band, Frequency, Power, Ratio};

#[derive(Clone)]
pub(crate) struct Export {
    pub input: usize,
    pub unit: &'static str,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Power { spectrum: Spectrum, scale: Power, seen: Vec<Band>, covers: Vec<Band> },
    Gain(Vec<(Frequency, Ratio)>),
}

pub(crate) struct Bin {
    pub center: Frequency,
    pub width: Option<Frequency>,
    pub level: f64,
    pub is_usable: bool,
}

impl Export {
    pub(super) fn of_view(view: View) -> Self {
        let scale = view.scale * view.raise.unwrap_or(1.0);
        let content = Content::Power { spectrum: view.spectrum, scale, seen: view.seen, covers: view.covers };
        Self { input: view.input, unit: if view.calibrated { "dBm" } else { "dBFS" }, content }
    }

    pub(super) fn of_gain(points: Vec<(Frequency, Ratio)>) -> Self {
        Self { input: 0, unit: "dB", content: Content::Gain(points) }
    }

    pub(crate) fn bins(&self) -> Box<dyn Iterator<Item = Bin> + '_> {
        match &self.content {
            Content::Gain(points) => Box::new(points.iter().map(|&(center, gain)| Bin {
                center,
                width: None,
                level: gain.db(),
                is_usable: true,
            })),
            Content::Power { spectrum, scale, seen, covers } => {
                let bins = spectrum
                    .bins(spectrum.span())
                    .filter(|(bin, _)| any_contains(seen, Band::around(bin.center(), Frequency::ZERO)));
                Box::new(bins.map(|(bin, power)| Bin {
                    center: bin.center(),
                    width: Some(bin.width()),
                    level: (*scale * power).dbm(),
                    is_usable: any_contains(covers, bin),
                }))
            }
        }
    }
}
