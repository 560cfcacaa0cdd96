//! Which carrier the limits are placed around, and whether it is really there.

use super::Job;
use super::view::View;
use crate::error::{Error, Result, listed};
use crate::mask::Rules;
use crate::settings::Settings;
use crate::units::{Band, Frequency, Ratio};

/// The sets of carriers that the device could be on, each ascending. One empty set for a mask with no channel.
pub(super) fn choices(rules: &Rules, settings: &Settings) -> Result<Vec<Vec<Frequency>>> {
    let (channel, mut given) = (&rules.channel, settings.carriers.clone());
    given.sort_by(Frequency::order);
    let Some(width) = channel.bandwidth else { return Ok(vec![Vec::new()]) };
    if given.len() > channel.max_carriers {
        let (id, most) = (&rules.id, channel.max_carriers);
        return Err(Error::usage(format!("{id} allows at most {most} --carrier; a mask sets that with max_carriers")));
    } else if let Some(pair) = given.windows(2).find(|pair| !Band::new(pair[0], pair[1]).fits(width * 0.9)) {
        return Err(Error::usage(format!("carriers {} and {} overlap; the channel is {width} wide", pair[0], pair[1])));
    }
    match (given.is_empty(), channel.carriers.is_empty()) {
        (false, _) => Ok(vec![given]),
        (true, false) => Ok(channel.carriers.iter().map(|&carrier| vec![carrier]).collect()),
        (true, true) => Err(Error::usage(ask(rules))),
    }
}

pub(super) fn ask(rules: &Rules) -> String {
    match &rules.channel.carriers[..] {
        [] => format!("{} lists no carriers; give the device's with --carrier, such as --carrier 1950MHz", rules.id),
        [first, .., last] if rules.channel.carriers.len() > 16 => {
            format!("Give --carrier: {} lists {first} to {last}", rules.id)
        }
        carriers => format!("Give --carrier: {} lists {}", rules.id, listed(carriers)),
    }
}

/// The choice whose channel holds the most power.
pub(super) fn choose(job: &Job, views: &[View]) -> Result<Vec<Frequency>> {
    if let [only] = &job.choices[..] {
        return Ok(only.clone());
    }
    let seen = job.choices.iter().flat_map(|carriers| {
        let channel = job.channels(carriers)[0];
        views.iter().filter(move |view| view.sees(channel)).map(move |view| (view.power(channel), carriers))
    });
    let strongest = seen.max_by(|a, b| a.0.order(&b.0)).map(|(_, carriers)| carriers.clone());
    strongest.ok_or_else(|| {
        Error::usage(format!("no input covers a listed carrier, so it cannot be told. {}", ask(job.rules())))
    })
}

/// Why a view that sees a channel has no carrier in it, naming where the power is.
pub(super) fn absence(job: &Job, view: &View, channels: &[Band]) -> Option<String> {
    let spectrum = &view.spectrum;
    let outside = view.outside(channels);
    let in_channels: Ratio = channels.iter().map(|&channel| spectrum.power(channel)).sum();
    channels.iter().filter(|&&channel| view.sees(channel)).find_map(|&channel| {
        // A sweep from 0 Hz has the analyser's own oscillator in it, and one over gigahertz any amount of noise.
        let surroundings = channel.widened((channel.width() * 20.0).min(channel.low / 2.0));
        let surroundings = if view.capture().is_some() { spectrum.span() } else { surroundings };
        let near: Vec<Band> = outside.iter().filter_map(|band| band.overlap(surroundings)).collect();
        let (power, total) = (spectrum.power(channel), spectrum.power(surroundings));
        let floor = spectrum.median_power(&near, channel.width()).unwrap_or_default();
        if power <= Ratio::ZERO {
            Some("The input is silent.".into())
        } else if is_only_dc(job, view, channel, floor) {
            Some("The channel holds only a weak line at the tuned centre, likely the receiver's DC.".into())
        } else if power > floor * 4.0 && in_channels * 100.0 > total {
            None
        } else if total - in_channels > spectrum.median_power(&near, surroundings.width()).unwrap_or_default() * 4.0 {
            Some(format!(
                "The power is around {:.3} MHz, not in {channel}.",
                spectrum.occupied(surroundings).center().mhz()
            ))
        } else {
            Some(format!("{channel} is no stronger than the noise around it."))
        }
    })
}

/// A strong line at the centre is an unmodulated carrier. A weak one is what a receiver shows with nothing connected.
fn is_only_dc(job: &Job, view: &View, channel: Band, floor: Ratio) -> bool {
    let Some(capture) = view.capture() else { return false };
    let Some(line) = Band::around(capture.tuning.center, view.resolution() * 8.0).overlap(channel) else {
        return false;
    };
    let (dc, rest) = (view.spectrum.power(line), view.spectrum.power(channel) - view.spectrum.power(line));
    let far_below_rating =
        job.rules().power.is_some_and(|limit| view.calibrated && view.power(line) * 100.0 < limit.max);
    let is_weak = dc / job.correction.at(capture.tuning.center) < 1e-3 || far_below_rating;
    is_weak && dc > floor && rest <= (floor * 4.0).max(dc * 0.01)
}
