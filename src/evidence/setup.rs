//! What is known of a check before anything is measured.

use crate::error::{Error, Result, listed};
use crate::mask::{Mask, Rules, placement};
use crate::settings::CheckSettings;
use crate::units::{Band, Frequency};

/// Carriers may overlap by a tenth, since rasters are often a little tighter than the nominal channel.
const CLOSEST_CARRIERS: f64 = 0.9;

#[derive(Clone)]
pub(crate) struct Setup {
    mask: Mask,
    pub settings: CheckSettings,
    /// The sets of carriers that the device could be on, each ascending. One empty set for a mask with no channel.
    pub choices: Vec<Vec<Frequency>>,
}

impl Setup {
    pub(crate) fn new(mask: &Mask, settings: CheckSettings) -> Result<Self> {
        Ok(Self { choices: choices(&mask.rules, &settings)?, mask: mask.clone(), settings })
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.mask.rules
    }

    pub(super) fn channels(&self, carriers: &[Frequency]) -> Vec<Band> {
        placement::channels(self.rules(), carriers)
    }
}

fn choices(rules: &Rules, settings: &CheckSettings) -> Result<Vec<Vec<Frequency>>> {
    let (channel, mut given) = (&rules.channel, settings.carriers.clone());
    given.sort_by(Frequency::order);
    let Some(width) = channel.bandwidth else { return Ok(vec![Vec::new()]) };
    if given.len() > channel.max_carriers {
        let (id, most) = (&rules.id, channel.max_carriers);
        return Err(Error::usage(format!("{id} allows at most {most} --carrier; a mask sets that with max_carriers")));
    } else if let Some(pair) = given.windows(2).find(|pair| !Band::new(pair[0], pair[1]).fits(width * CLOSEST_CARRIERS))
    {
        return Err(Error::usage(format!("carriers {} and {} overlap; the channel is {width} wide", pair[0], pair[1])));
    }
    match (given.is_empty(), channel.carriers.is_empty()) {
        (false, _) => Ok(vec![given]),
        (true, false) => Ok(channel.carriers.iter().map(|&carrier| vec![carrier]).collect()),
        (true, true) => Err(Error::usage(ask_for_carrier(rules))),
    }
}

pub(super) fn ask_for_carrier(rules: &Rules) -> String {
    match &rules.channel.carriers[..] {
        [] => format!("{} lists no carriers; give the device's with --carrier, such as --carrier 1950MHz", rules.id),
        [first, .., last] if rules.channel.carriers.len() > 16 => {
            format!("Give --carrier: {} lists {first} to {last}", rules.id)
        }
        carriers => format!("Give --carrier: {} lists {}", rules.id, listed(carriers)),
    }
}
