//! The inputs of a gain check, and which way to gain each kind takes.

use super::response::Response;
use super::{captures, tables};
use crate::error::{Error, Result};
use crate::evidence::source::Source;
use crate::evidence::{summary, unused};
use crate::input::Input;
use crate::result::InputSummary;
use crate::units::{Band, Ratio};

pub(crate) struct GainSources {
    /// The stimulus; `None` if `output` is the gain itself.
    pub input: Option<Source<'static>>,
    pub output: Source<'static>,
}

impl GainSources {
    pub(crate) fn amplifies_in_reverse(&self, band: Band, at_least: Ratio) -> bool {
        let Input::Network(network) = &self.output.input else { return false };
        network.reverse.points.iter().any(|&(at, gain)| band.holds(at) && gain > at_least)
    }

    pub(crate) fn response(&self) -> Result<Response> {
        let sources: Vec<&Source> = self.input.iter().chain([&self.output]).collect();
        let mut notices: Vec<_> = sources
            .iter()
            .flat_map(|source| source.named(source.input.notices().to_vec(), self.input.is_some()))
            .collect();
        let mut response = self.uncorrected()?;
        // Loss before the input's instrument makes the stimulus stronger than it reads, and so the gain lower.
        for (source, way) in self.input.iter().map(|input| (input, -1.0)).chain([(&self.output, 1.0)]) {
            let correction = &source.correction;
            let (offset, notice) = match &source.input {
                Input::Trace(trace) if way > 0.0 || source.settings.offset.is_some() => {
                    trace.offset_to_add(correction.offset)
                }
                _ => (correction.offset, None),
            };
            for point in &mut response.points {
                point.gain = point.gain.times((correction.at(point.at) * (offset / correction.offset)).powf(way));
            }
            let known: Vec<Band> = response.spans.iter().filter_map(|&span| correction.known(span)).collect();
            notices.extend(notice.into_iter().chain(source.correction_range().filter(|_| known != response.spans)));
            notices.extend(source.path_notices.iter().cloned());
            response.spans = known;
        }
        notices.append(&mut response.notices);
        notices.extend(unused::of_inputs(&sources));
        let inputs = sources
            .iter()
            .map(|source| InputSummary { spans_hz: response.spans.clone(), ..summary::as_stated(source) });
        Ok(Response { inputs: inputs.collect(), notices, ..response })
    }

    fn uncorrected(&self) -> Result<Response> {
        let wrong = |problem| Err(Error::content(self.output.input.path(), problem));
        match (self.input.as_ref().map(|source| (&source.input, &source.settings)), &self.output.input) {
            (None, Input::Network(network)) => Ok(tables::of_curve(&network.forward)),
            (None, Input::Trace(table)) if table.format == "table" && table.required_unit()?.is_relative() => {
                tables::of_table(table)
            }
            (Some((Input::Trace(input), _)), Input::Trace(output)) => tables::of_traces(input, output),
            (Some((Input::Iq(input), own)), Input::Iq(output)) => {
                captures::response(input, output, [own, &self.output.settings])
            }
            (None, _) => wrong("holds levels, not gain; give a .s2p file, or two measurements as --input and --output"),
            (Some(_), _) => wrong("--input and --output must both be traces or both be captures"),
        }
    }
}
