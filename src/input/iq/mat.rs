//! MATLAB level 5 files, from a simulation or from Keysight's 89600 software. They are loaded whole.

mod elements;

use self::elements::{Array, MOST_BYTES};
use super::capture::Capture;
use super::keysight;
use crate::error::{Error, Result};
use crate::input::binary::BinaryFile;
use crate::input::choose;

const MOST_CHANNELS: usize = 64;

pub(crate) fn recognises(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB")
}

pub(crate) fn open(file: &BinaryFile, select: Option<&str>) -> Result<Capture<'static>> {
    const RESAVE: &str = "save it again with save(name, 'x', '-v7')";
    let head = file.up_to(0, 128)?;
    let big_endian = match head.get(124..128) {
        Some([0, 1, b'I', b'M']) => false,
        Some([1, 0, b'M', b'I']) => true,
        _ if head.starts_with(b"MATLAB 7.3") => {
            return Err(Error::content(&file.path, format!("a v7.3 file, which is HDF5; {RESAVE}")));
        }
        _ => return Err(file.damaged(124, format!("not a level 5 MAT file; {RESAVE}"))),
    };
    if file.size > MOST_BYTES {
        return Err(Error::content(
            &file.path,
            format!("over the limit of {} MiB for MAT; write it as cf32", MOST_BYTES >> 20),
        ));
    }
    let bytes = std::fs::read(&file.path).map_err(|cause| Error::io(&file.path, cause))?;
    let (arrays, cut_at) = elements::read(&bytes, big_endian).map_err(|(at, problem)| file.damaged(at, problem))?;
    let named = |name: &str| arrays.iter().find(|array| array.name == name);
    let is_keysight = named("XDelta").is_some();
    let signals = || arrays.iter().filter(|array| !array.is_text && array.len() > 1 && array.width() <= MOST_CHANNELS);
    // A complex vector is the likeliest signal, so others are offered only without one.
    let has_complex = signals().any(|array| array.imaginary.is_some());
    let is_offered = |array: &&Array| match select {
        Some(_) => true,
        None if is_keysight => array.name.starts_with('Y'),
        None => array.imaginary.is_some() || !has_complex,
    };
    let offered: Vec<_> = signals().filter(is_offered).map(|array| (array.name.clone(), array)).collect();
    if offered.is_empty() {
        return Err(match cut_at {
            Some(at) => file.damaged(at, "the file ends inside this variable, before any whole signal; copy it again"),
            None => Error::content(&file.path, "holds no numeric vector to take as the signal"),
        });
    }
    let mut capture = signal(file, choose(&file.path, "variables", offered, select)?, is_keysight)?;
    if let Some(at) = cut_at {
        capture
            .notice("truncated", format!("The file ends inside the variable at byte {at}; those before it were read."));
    }
    if is_keysight {
        keysight::describe(&mut capture, "Keysight MAT", &|key| named(key).and_then(Array::as_setting))?;
    }
    Ok(capture)
}

fn signal(file: &BinaryFile, array: &Array, is_volts: bool) -> Result<Capture<'static>> {
    let (width, length) = (array.width(), array.len() / array.width());
    let is_real = array.imaginary.is_none() && width == 1;
    if array.imaginary.is_none() && width > 2 {
        return Err(Error::content(
            &file.path,
            format!("{} has {width} real columns; save it as one complex vector", array.name),
        ));
    }
    // MATLAB stores column by column.
    let is_tall = array.rows == length;
    let places = (0..length).flat_map(|sample| {
        (0..width).map(move |lane| if is_tall { lane * length + sample } else { sample * width + lane })
    });
    let parts = |place| {
        [Some(&array.real), array.imaginary.as_ref()].into_iter().flatten().map(move |part| part.get(place) as f32)
    };
    let channels = if array.imaginary.is_some() { width } else { 1 };
    let mut capture = Capture::of_values(&file.path, "MATLAB", places.flat_map(parts).collect(), is_real, channels);
    capture.encoding.scale = if is_volts { 1.0 } else { array.unit_scale };
    Ok(capture)
}
