//! The inputs of a gain check, and which way to gain each kind takes.

use super::response::Response;
use super::{captures, tables};
use crate::error::{Error, Result};
use crate::evidence::source::Source;
use crate::evidence::summary;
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
        let sources = || self.input.iter().chain([&self.output]);
        let mut notices: Vec<_> =
            sources().flat_map(|source| source.named(source.input.notices().to_vec(), self.input.is_some())).collect();
        let correction = &self.output.correction;
        let mut offset = correction.offset;
        if let Input::Trace(output) = &self.output.input {
            let notice;
            (offset, notice) = output.offset_to_add(offset);
            notices.extend(notice);
        }
        let mut response = self.uncorrected()?;
        for point in &mut response.points {
            let loss = correction.at(point.at) * (offset / correction.offset);
            (point.gain, point.low) = (point.gain * loss, point.low * loss);
        }
        let known: Vec<Band> = response.spans.iter().filter_map(|&span| correction.known(span)).collect();
        notices.append(&mut response.notices);
        notices.extend(self.output.correction_range().filter(|_| known != response.spans));
        let inputs =
            sources().map(|source| InputSummary { spans_hz: known.clone(), ..summary::as_stated(&source.input) });
        Ok(Response { inputs: inputs.collect(), spans: known, notices, ..response })
    }

    fn uncorrected(&self) -> Result<Response> {
        let wrong = |problem| Err(Error::content(self.output.input.path(), problem));
        match (self.input.as_ref().map(|source| &source.input), &self.output.input) {
            (None, Input::Network(network)) => Ok(tables::of_network(network)),
            (None, Input::Trace(table)) if table.format == "table" && table.required_unit()?.is_relative() => {
                tables::of_traces(None, table)
            }
            (Some(Input::Trace(input)), Input::Trace(output)) => tables::of_traces(Some(input), output),
            (Some(Input::Iq(input)), Input::Iq(output)) => captures::response(input, output, &self.output.settings),
            (None, _) => wrong("holds levels, not gain; give a .s2p file, or two measurements as --input and --output"),
            (Some(_), _) => wrong("--input and --output must both be traces or both be captures"),
        }
    }
}
