//! Decides how a capture is measured, before it is known which of the mask's carriers it holds.

use super::{CaptureView, by_width_and_center, watched_centers};
use crate::error::{Error, Result};
use crate::input::iq::Capture;
use crate::judge::doubt::Doubt;
use crate::judge::layout::{self, Run};
use crate::judge::view::{Source, View};
use crate::judge::{Job, aclr, carrier};
use crate::mask::Mask;
use crate::measure::{self, GateRule, Request, Spectrum, Tuning};
use crate::notice::Notice;
use crate::settings::{Gate, Hold};
use crate::units::{Band, Frequency, Power, Ratio};

/// The anti-alias filter of an unknown receiver is taken to be flat over this share of the rate.
const USABLE_SHARE: f64 = 0.85;
const FFT_SIZES: std::ops::RangeInclusive<usize> = 256..=1 << 20;
const BINS_IN_A_WINDOW: f64 = 8.0;
const BINS_IN_A_CHANNEL: f64 = 256.0;
/// Summed over the tunings of a capture, which are all held at once.
const MOST_BINS: usize = 1 << 23;
const MOST_WATCHED: usize = 1 << 21;

/// One view for each tuning. `unstated_center` is for a capture that states none.
pub(in crate::judge) fn views(
    job: &Job,
    input: usize,
    capture: &Capture,
    unstated_center: Option<Frequency>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<View>> {
    let rate = capture.required_rate()?;
    let mut bins = 0;
    let view = |stated: Option<Frequency>| {
        let center = match stated.or(unstated_center) {
            Some(center) => center,
            None => assumed_center(job, capture, notices)?,
        };
        let tuning = Tuning { center, rate, real: capture.is_real() };
        let runs = runs_in_sight(job, tuning);
        let fft_size = fft_size(job, tuning, &runs);
        let bin = rate / fft_size as f64;
        let windows =
            runs.iter().flat_map(|(run, _)| watched_centers(run, tuning, bin).map(|center| (run.width, center)));
        let mut watched: Vec<_> = windows.take(MOST_WATCHED + 1).collect();
        bins += fft_size;
        if bins > MOST_BINS || watched.len() > MOST_WATCHED {
            let problem = "too many tunings or windows to hold at once; check it in parts with --start and --duration, or give --carrier";
            return Err(Error::content(&capture.path, problem));
        }
        watched.sort_by(by_width_and_center);
        watched.dedup();
        measured(job, input, capture, stated, tuning, fft_size, watched)
    };
    capture.centers().into_iter().map(view).collect()
}

pub(in crate::judge) fn usable_width(capture: &Capture, rate: Frequency) -> Frequency {
    capture.usable_span.as_ref().map_or(rate * USABLE_SHARE, |span| span.value.min(rate))
}

/// The sample rate at which one capture, tuned to `center`, covers all but the spurious domain.
pub(crate) fn rate_to_cover(mask: &Mask, carrier: Frequency, center: Frequency) -> Frequency {
    let rows = layout::rows(&mask.rules, &[carrier]);
    let near = rows.iter().filter(|row| !row.limit.spurious).flat_map(|row| row.own_runs().map(Run::reach));
    let channel = Band::around(carrier, mask.rules.channel.bandwidth.unwrap_or_default());
    let needed = near
        .chain(aclr::neighbours(&mask.rules, &[carrier]).map(|neighbour| neighbour.reach()))
        .fold(channel, Band::hull);
    (needed.high - center).max(center - needed.low) * 2.0 / USABLE_SHARE
}

fn assumed_center(job: &Job, capture: &Capture, notices: &mut Vec<Notice>) -> Result<Frequency> {
    if capture.is_real() {
        notices.push(Notice::new(
            "assumed_center",
            "A real signal was taken to run upward from 0 Hz; --center shifts it.",
        ));
        return Ok(Frequency::ZERO);
    }
    let center = match &job.choices[..] {
        [carriers] if !carriers.is_empty() => (carriers[0] + carriers[carriers.len() - 1]) / 2.0,
        [_] => return Err(Error::content(&capture.path, "the centre frequency is not stated; give it with --center")),
        _ => {
            let problem = format!(
                "the centre frequency is not stated, so the carrier cannot be told. {}",
                carrier::ask(job.rules())
            );
            return Err(Error::content(&capture.path, problem));
        }
    };
    let message = format!(
        "The capture states no centre frequency and was taken as centred on the carrier, {center}; --center says otherwise."
    );
    notices.push(Notice::new("assumed_center", message));
    Ok(center)
}

/// For every possible carrier, the windows within the sampled span, with their limits' bandwidths.
fn runs_in_sight(job: &Job, tuning: Tuning) -> Vec<(Run, Frequency)> {
    let single = |center: Frequency, width| (Run { centers: Band::new(center, center), width, straddle: None }, width);
    let mut runs = Vec::new();
    for carriers in &job.choices {
        for row in layout::rows(job.rules(), carriers) {
            runs.extend(row.runs.iter().map(|&run| (run, row.limit.per)));
        }
        runs.extend(job.channels(carriers).iter().map(|channel| single(channel.center(), channel.width())));
        runs.extend(
            aclr::neighbours(job.rules(), carriers).map(|neighbour| single(neighbour.center, neighbour.limit.per)),
        );
    }
    runs.retain(|(run, _)| run.centers.touch(tuning.sampled()).is_some());
    runs
}

fn fft_size(job: &Job, tuning: Tuning, runs: &[(Run, Frequency)]) -> usize {
    let narrowest = runs.iter().map(|(_, per)| *per).fold(Frequency::INFINITE, Frequency::min);
    let channel = job.rules().channel.bandwidth.unwrap_or(Frequency::INFINITE);
    // Wide windows still need sharp edges, to keep a spur in its own range.
    let sharp = Frequency::from_hz(10e3).max(tuning.rate / 32768.0);
    let bin = (narrowest / BINS_IN_A_WINDOW).min(channel / BINS_IN_A_CHANNEL).min(sharp);
    let needed = (tuning.rate / bin * (1.0 - 1e-9)).ceil().min(*FFT_SIZES.end() as f64) as usize;
    needed.next_power_of_two().max(*FFT_SIZES.start())
}

fn measured(
    job: &Job,
    input: usize,
    capture: &Capture,
    stated_center: Option<Frequency>,
    tuning: Tuning,
    fft_size: usize,
    watched: Vec<(Frequency, Frequency)>,
) -> Result<View> {
    let settings = job.settings;
    let usable = usable_width(capture, tuning.rate);
    let holds_a_channel =
        job.choices.iter().flat_map(|carriers| job.channels(carriers)).any(|c| tuning.sampled().contains(c));
    let rule = GateRule {
        depth: settings.gate_threshold,
        minimum_gap: job.rules().channel.minimum_gap,
        trim: settings.gate_trim,
    };
    let is_gated = settings.gate == Gate::Auto && holds_a_channel;
    let request = Request {
        tuning,
        fft_size,
        gate: is_gated.then_some(rule),
        remove_dc: settings.remove_dc,
        watch: &watched.iter().map(|&(width, center)| Band::around(center, width)).collect::<Vec<_>>(),
        correction: &job.correction,
        spectrogram: settings.hold == Hold::Worst,
    };
    let measurement = measure::measure(capture, stated_center, &request)?;
    if measurement.samples == 0 {
        return Err(Error::content(&capture.path, "holds no samples; was the recording started?"));
    }
    let silence = || Spectrum::new(vec![tuning.sampled().low, tuning.sampled().high], vec![0.0]);
    Ok(View {
        input,
        spectrum: measurement.bursts.as_ref().map_or_else(silence, |bursts| bursts.spectrum.clone()),
        scale: capture.full_scale.as_ref().map_or(Power::from_milliwatts(1.0), |level| level.value),
        calibrated: capture.full_scale.is_some(),
        is_scaled_to_carrier: false,
        seen: job.correction.known(tuning.sampled()).into_iter().collect(),
        covers: job.correction.known(tuning.middle(usable)).into_iter().collect(),
        aliases: Vec::new(),
        blind: Doubt::about(capture, &measurement),
        raise: Some(1.0),
        noise_floor: None,
        source: Source::Capture(Box::new(CaptureView {
            tuning,
            measurement,
            is_gated,
            usable_share: usable / tuning.rate,
            hold: settings.hold,
            bin: tuning.rate / fft_size as f64,
            watched,
            quantisation: Ratio::ZERO,
            gap_floor: Ratio::ZERO,
        })),
    })
}
