//! The tagged elements of a level 5 MAT file, as far as they hold numbers or text.

use std::io::Read;

use crate::input::binary::unsigned;
use crate::input::iq::archive::inflation_limit;

/// Of the file, and of all its variables once inflated.
pub(super) const MOST_BYTES: u64 = 1 << 30;
const MOST_ARRAYS: usize = 4096;
const DEEPEST: usize = 4;
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;

pub(super) struct Array {
    /// Fields of a structure are named `outer.inner`.
    pub name: String,
    pub rows: usize,
    pub is_text: bool,
    /// What one count is worth if an integer class has its rails at ±1.
    pub unit_scale: f64,
    pub real: Numbers,
    pub imaginary: Option<Numbers>,
}

/// Stored in a type of their own, which may be narrower than the array's class.
pub(super) struct Numbers {
    kind: u64,
    size: usize,
    big_endian: bool,
    bytes: Vec<u8>,
}

impl Numbers {
    fn new((kind, bytes): (u64, &[u8]), big_endian: bool) -> Option<Self> {
        let size = match kind {
            1 | 2 | 16 => 1,
            3 | 4 | 17 => 2,
            5 | 6 | 7 | 18 => 4,
            9 | 12 | 13 => 8,
            _ => return None,
        };
        Some(Self { kind, size, big_endian, bytes: bytes.to_vec() })
    }

    fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        let bits = unsigned(&self.bytes[index * self.size..][..self.size], self.big_endian);
        let spare = 64 - 8 * self.size as u32;
        match self.kind {
            7 => f32::from_bits(bits as u32).into(),
            9 => f64::from_bits(bits),
            1 | 3 | 5 | 12 => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }
}

impl Array {
    pub(super) fn len(&self) -> usize {
        self.real.len()
    }

    /// The shorter side.
    pub(super) fn width(&self) -> usize {
        self.rows.min(self.len() / self.rows)
    }

    pub(super) fn as_setting(&self) -> Option<String> {
        let characters =
            || (0..self.len().min(64)).filter_map(|index| char::from_u32(self.real.get(index) as u32)).collect();
        if self.is_text { Some(characters()) } else { (self.len() == 1).then(|| self.real.get(0).to_string()) }
    }
}

struct Reader {
    big_endian: bool,
    arrays: Vec<Array>,
}

/// The arrays, and where the file is cut short if it is. An error gives the byte and the cause.
pub(super) fn read(file: &[u8], big_endian: bool) -> Result<(Vec<Array>, Option<u64>), (u64, String)> {
    let mut reader = Reader { big_endian, arrays: Vec::new() };
    let limit = inflation_limit(file.len() as u64).min(MOST_BYTES);
    let (mut rest, mut room) = (file.get(128..).unwrap_or_default(), limit);
    while !rest.is_empty() {
        let at = (file.len() - rest.len()) as u64;
        let Some((mut kind, mut body)) = reader.element(&mut rest) else { return Ok((reader.arrays, Some(at))) };
        let damaged = || (at, "this variable is damaged; save the file again".to_string());
        let mut inflated = Vec::new();
        if kind == COMPRESSED {
            flate2::read::ZlibDecoder::new(body).take(room + 1).read_to_end(&mut inflated).map_err(|_| damaged())?;
            let too_large =
                || (at, format!("inflates past the limit of {} MiB; write the signal as cf32", limit >> 20));
            room = room.checked_sub(inflated.len() as u64).ok_or_else(too_large)?;
            (kind, body) = reader.element(&mut &inflated[..]).ok_or_else(damaged)?;
        }
        if kind != MATRIX || reader.matrix(body, None, 0).is_none() {
            return Err(damaged());
        }
    }
    Ok((reader.arrays, None))
}

impl Reader {
    /// Takes one element's type and body off the front.
    fn element<'a>(&self, rest: &mut &'a [u8]) -> Option<(u64, &'a [u8])> {
        let (tag, after) = rest.split_at_checked(8)?;
        let kind = unsigned(&tag[..4], self.big_endian);
        if kind >> 16 != 0 {
            *rest = after;
            return Some((kind & 0xffff, tag[4..].get(..(kind >> 16) as usize)?));
        }
        let (body, after) = after.split_at_checked(unsigned(&tag[4..], self.big_endian) as usize)?;
        let padding = if kind == COMPRESSED { 0 } else { body.len().next_multiple_of(8) - body.len() };
        *rest = after.get(padding..).unwrap_or_default();
        Some((kind, body))
    }

    fn numbers(&self, rest: &mut &[u8]) -> Option<Numbers> {
        Numbers::new(self.element(rest)?, self.big_endian)
    }

    /// `None` if damaged. Cells, objects and sparse arrays are passed over.
    fn matrix(&mut self, mut body: &[u8], field: Option<String>, depth: usize) -> Option<()> {
        const STRUCTURE: u64 = 2;
        const TEXT: u64 = 4;
        if body.is_empty() {
            return Some(());
        }
        let flags = unsigned(self.element(&mut body)?.1.get(..4)?, self.big_endian);
        let (class, is_complex) = (flags & 0xff, flags & 0x800 != 0);
        if !matches!(class, STRUCTURE | TEXT | 6..=15) {
            return Some(());
        }
        let sizes = self.numbers(&mut body).filter(|sizes| sizes.len() >= 2)?;
        let count: f64 = (0..sizes.len()).map(|index| sizes.get(index)).product();
        let own_name = String::from_utf8_lossy(self.element(&mut body)?.1).into_owned();
        let name = field.unwrap_or(own_name);
        if class == STRUCTURE && count == 1.0 && depth < DEEPEST {
            let length = self.numbers(&mut body).filter(|length| length.len() == 1)?.get(0) as usize;
            for padded in self.element(&mut body)?.1.chunks(length.max(1)) {
                let field = format!("{name}.{}", String::from_utf8_lossy(padded).trim_end_matches('\0'));
                let (_, inner) = self.element(&mut body)?;
                self.matrix(inner, Some(field), depth + 1)?;
            }
        } else if class != STRUCTURE
            && count > 0.0
            && sizes.get(0) >= 1.0
            && sizes.get(1) * sizes.get(0) == count
            && !name.is_empty()
        {
            let is_text = class == TEXT;
            let mut part =
                || self.numbers(&mut body).filter(|part| part.len() as f64 == count || (is_text && part.len() > 0));
            let (real, imaginary) = (part()?, if is_complex { Some(part()?) } else { None });
            let unit_scale = match class {
                8 => 0.5f64.powi(7),
                10 => 0.5f64.powi(15),
                12 => 0.5f64.powi(31),
                _ => 1.0,
            };
            self.arrays.push(Array { name, rows: sizes.get(0) as usize, is_text, unit_scale, real, imaginary });
        }
        (self.arrays.len() <= MOST_ARRAYS).then_some(())
    }
}
