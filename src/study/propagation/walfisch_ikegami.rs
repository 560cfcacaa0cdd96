//! Walfisch-Ikegami without line of sight: free space, diffraction over the rows of roofs, and down into the street.

use super::{City, Geometry};
use crate::units::{Angle, Length, Ratio};

#[derive(Clone, Copy, Debug)]
pub(in crate::study) struct Streets {
    pub roof_height: Length,
    pub building_spacing: Length,
    pub width: Length,
    pub angle: Angle,
    pub city: City,
    /// The sXGP paper takes the slant distance, and gives a base below the roofs its whole penalty at any distance.
    /// COST 231 phases that in over 500 m, and so has up to 11 dB less on the paper's paths.
    pub as_sxgp_paper: bool,
}

impl Streets {
    pub(super) fn loss(self, geometry: Geometry) -> Ratio {
        let (megahertz, roof) = (geometry.frequency.mhz(), self.roof_height.metres());
        let kilometres = if self.as_sxgp_paper { geometry.slant() } else { geometry.distance }.kilometres();
        let orientation = match self.angle.degrees {
            degrees @ ..35.0 => -10.0 + 0.354 * degrees,
            degrees @ ..55.0 => 2.5 + 0.075 * (degrees - 35.0),
            degrees => 4.0 - 0.114 * (degrees - 55.0),
        };
        let into_street = -16.9
            + 10.0 * (megahertz / self.width.metres()).log10()
            + 20.0 * (roof - geometry.low.metres()).log10()
            + orientation;

        let (above, below) = ((geometry.high.metres() - roof).max(0.0), (roof - geometry.high.metres()).max(0.0));
        let phased_in = if self.as_sxgp_paper { 1.0 } else { (kilometres / 0.5).min(1.0) };
        let by_frequency = -4.0 + if self.city == City::Large { 1.5 } else { 0.7 } * (megahertz / 925.0 - 1.0);
        let over_roofs = 54.0 + 0.8 * below * phased_in - 18.0 * (1.0 + above).log10()
            + (18.0 + 15.0 * below / roof) * kilometres.log10()
            + by_frequency * megahertz.log10()
            - 9.0 * self.building_spacing.metres().log10();
        Ratio::from_db(32.4 + 20.0 * (kilometres * megahertz).log10() + (into_street + over_roofs).max(0.0))
    }
}
