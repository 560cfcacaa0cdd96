//! Rohde & Schwarz: `.iq.tar` from analysers, and `.wv` for generators.

use std::path::Path;

use roxmltree::Node;

use super::archive::Archive;
use super::capture::{Capture, Volts};
use super::encoding::{Encoding, Layout, Scalar};
use super::store::Extent;
use crate::error::{Error, Result};
use crate::input::binary::BinaryFile;
use crate::input::{Fact, xml};
use crate::units::{Frequency, Quantity};

const MOST_CHANNELS: f64 = 64.0;

pub(crate) fn open_iq_tar(archive: Archive) -> Result<Capture<'static>> {
    const ORIGIN: &str = "iq.tar header";
    let path = archive.path.clone();
    let member = archive.with_extension("xml").next();
    let member = member
        .ok_or_else(|| Error::content(&path, "holds neither SigMF metadata nor an iq.tar header; is it cut short?"))?;
    let wrong = |problem: String| Error::content(&path, format!("{}: {problem}", member.name.display()));
    let header = archive.text(member)?;
    let tree = xml::parse(&header).map_err(wrong)?;
    let root = tree.root_element();
    if !root.has_tag_name("RS_IQ_TAR_FileFormat") {
        return Err(wrong("not a Rohde & Schwarz iq.tar header".into()));
    }
    // Some names recur inside the preview, so only the root's own children count.
    let child = |name: &str| root.children().find(|node| node.has_tag_name(name));
    let text = |name: &str| {
        child(name).and_then(|node| node.text()).map(str::trim).ok_or_else(|| wrong(format!("<{name}> is missing")))
    };
    let number = |name: &str| {
        let parse =
            |text: &str| text.parse::<f64>().map_err(|_| wrong(format!("<{name}> is \"{text}\", which is no number")));
        text(name).ok().map(parse).transpose()
    };
    let scalar = match text("DataType")?.to_lowercase().as_str() {
        "int8" => Scalar::I8,
        "int16" => Scalar::I16,
        "int32" => Scalar::I32,
        "float32" => Scalar::F32,
        "float64" => Scalar::F64,
        other => return Err(wrong(format!("<DataType> {other} is unknown"))),
    };
    let layout = match text("Format")?.to_lowercase().as_str() {
        "complex" => Layout::Complex,
        "real" => Layout::Real,
        "polar" if scalar.is_float() => Layout::Polar,
        other => return Err(wrong(format!("<Format> {other} is unknown for this data type"))),
    };
    let channels = number("NumberOfChannels")?.unwrap_or(1.0);
    if !(1.0..=MOST_CHANNELS).contains(&channels) {
        return Err(wrong(format!("<NumberOfChannels> must be from 1 to {MOST_CHANNELS}")));
    }
    let scale = number("ScalingFactor")?.unwrap_or(1.0);
    let encoding = Encoding { layout, scale, channels: channels as usize, ..Encoding::complex(scalar) };
    let frequency = |node: Node| {
        let text = format!("{} {}", node.text().unwrap_or_default(), node.attribute("unit").unwrap_or_default());
        Frequency::parse(&text).map_err(|fault| wrong(format!("<{}>: {fault}", node.tag_name().name())))
    };
    let user_data =
        |is_wanted: &dyn Fn(&Node) -> bool| child("UserData").and_then(|data| data.descendants().find(is_wanted));
    let keyed = |node: &Node, key: &str| node.attribute("name").is_some_and(|name| name.ends_with(key));
    let center = user_data(&|node| node.has_tag_name("CenterFrequency") || keyed(node, "_CenterFrequency[Hz]"))
        .map(frequency)
        .transpose()?;
    let span = user_data(&|node| keyed(node, "_MeasBandwidth[Hz]")).map(frequency).transpose()?;
    let (rate, stated) = (child("Clock").map(frequency).transpose()?, number("Samples")?);
    let (data, size) = (archive.member(Path::new(text("DataFilename")?))?.extent, archive.size());

    let mut capture = Capture::new(&path, "R&S iq.tar", encoding, archive.into_store(), vec![data]);
    capture.clip_to(size);
    capture.expect_samples(stated);
    capture.rate = rate.map(|rate| Fact::new(rate, ORIGIN));
    capture.usable_span = span.filter(|span| span.hz() > 0.0).map(|span| Fact::new(span, ORIGIN));
    center.filter(|center| center.hz() != 0.0).into_iter().for_each(|center| capture.set_center(center, ORIGIN));
    capture.set_volts(Volts::Rms, 50.0);
    Ok(capture)
}

pub(crate) fn is_waveform(head: &[u8]) -> bool {
    head.starts_with(b"{TYPE:")
}

/// A run of `{NAME:value}` tags. A name that ends in `-length` opens a binary one, which may hold any byte.
pub(crate) fn open_waveform(file: &BinaryFile) -> Result<Capture<'static>> {
    const MOST_TAGS: usize = 4096;
    const LONGEST_TAG: u64 = 1 << 16;
    let (mut at, mut rate, mut stated, mut data) = (0, None, None, None);
    for _ in 0..MOST_TAGS {
        let ahead = file.up_to(at, LONGEST_TAG)?;
        let start = ahead.iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == 0).count();
        let Some(colon) = ahead.iter().position(|&byte| byte == b':').filter(|_| ahead[start] == b'{') else {
            if data.is_some() {
                break;
            }
            return Err(file.damaged(
                at + start as u64,
                "expected a {NAME:value} tag before the waveform; the file is damaged or cut short",
            ));
        };
        let name = String::from_utf8_lossy(&ahead[start + 1..colon]).trim().to_uppercase();
        let body = at + colon as u64 + 1;
        if let Some((kind, length)) =
            name.rsplit_once('-').and_then(|(kind, length)| Some((kind, length.trim().parse::<u64>().ok()?)))
        {
            // Some writers put a space before the `#`, and do not count it.
            let body = body + u64::from(ahead.get(colon + 1) == Some(&b' '));
            match kind {
                "WAVEFORM" => data = Some(Extent { offset: body + 1, length: length.saturating_sub(1) }),
                "WWAVEFORM" => {
                    return Err(file.damaged(at, "the waveform is encrypted; only the generator can play it"));
                }
                _ => {}
            }
            at = body.saturating_add(length).saturating_add(1).min(file.size);
            continue;
        }
        let Some(length) = ahead[colon..].iter().position(|&byte| byte == b'}') else {
            if data.is_some() {
                break;
            }
            return Err(file.damaged(at, format!("the {name:.20} tag is not closed")));
        };
        let value = String::from_utf8_lossy(&ahead[colon + 1..colon + length]);
        match name.as_str() {
            "TYPE" if value.contains("MWV") => {
                return Err(file.damaged(at, "a multi-segment waveform; check its segments' own files"));
            }
            "CLOCK" => {
                rate = Some(Frequency::parse(&value).map_err(|fault| file.damaged(body, format!("CLOCK: {fault}")))?)
            }
            "SAMPLES" => stated = value.trim().parse().ok(),
            _ => {}
        }
        at = body + length as u64;
    }
    let data = data.ok_or_else(|| file.damaged(at, "no WAVEFORM tag"))?;
    let mut capture = file.capture("R&S waveform", Encoding::complex(Scalar::I16), data);
    capture.expect_samples(stated);
    capture.rate = rate.map(|rate| Fact::new(rate, "CLOCK tag"));
    Ok(capture)
}
