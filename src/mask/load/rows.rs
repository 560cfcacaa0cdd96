//! One row of a mask file to one limit.

use toml::{Spanned, Value};

use super::band;
use crate::error::Result;
use crate::files::document::Document;
use crate::mask::file::{AclrRow, GainRow, LimitRow};
use crate::mask::{Aclr, Ceiling, GainLimit, Limit, Line, Place, Reference};
use crate::units::{Band, Frequency, Power, Quantity, Ratio, split_number};

/// Ten million window positions: 1 kHz across 10 GHz. More could never be measured.
const MOST_WINDOWS: f64 = 1e7;

pub(super) fn limit(document: &Document, row: &LimitRow) -> Result<Limit> {
    let wrong = |problem| Err(document.error(&row.id, problem));
    let (place, extent) = match (&row.offset, &row.range) {
        (Some(_), None) if row.beyond.is_some() || row.within.is_some() || row.replaces.is_some() => {
            return wrong("`beyond`, `within` and `replaces` go with `range`, not with `offset`");
        }
        (None, Some(_)) if row.side.is_some() => return wrong("`side` goes with `offset`, not with `range`"),
        (Some(pair), None) => {
            let offsets = band(document, pair)?;
            (Place::Offset { offsets, side: row.side }, offsets)
        }
        (None, Some(pair)) => {
            let (range, beyond, within) = (
                band(document, pair)?,
                document.optional_positive(&row.beyond)?,
                document.optional_positive(&row.within)?,
            );
            if beyond.zip(within).is_some_and(|(beyond, within)| beyond >= within) {
                return wrong("`beyond` must be less than `within`, or the limit applies nowhere");
            }
            (Place::Range { range, beyond, within, replaces: row.replaces.unwrap_or(false) }, range)
        }
        _ => return wrong("a limit needs either `offset` (from the carrier) or `range` (absolute)"),
    };
    let ceiling = match (&row.max, &row.stricter, &row.looser) {
        (Some(max), None, None) => Ceiling::Single(line(max.get_ref()).map_err(|fault| document.error(max, fault))?),
        (None, Some(both), None) => joined(document, both, Ceiling::Stricter)?,
        (None, None, Some(both)) => joined(document, both, Ceiling::Looser)?,
        _ => return wrong("a limit needs exactly one of `max`, `stricter` and `looser`"),
    };
    let per: Frequency = document.positive(&row.per)?;
    if per.hz() < 1.0 || extent.width() / per > MOST_WINDOWS {
        let problem = format!("a {per} window is too narrow to slide across {}; check the units", extent.width());
        return Err(document.error(&row.per, problem));
    }
    let (id, label, note) = (row.id.get_ref().clone(), row.label.clone(), row.note.clone());
    Ok(Limit { id, label, place, ceiling, per, spurious: row.domain.is_some(), note })
}

fn joined(document: &Document, both: &Spanned<Vec<Value>>, join: fn(Line, Line) -> Ceiling) -> Result<Ceiling> {
    match &both.get_ref()[..] {
        [a, b] => line(a).and_then(|a| Ok(join(a, line(b)?))).map_err(|fault| document.error(both, fault)),
        _ => Err(document.error(both, "expected two levels, such as [\"-16 dBm\", \"-60 dBc\"]")),
    }
}

fn line(value: &Value) -> Result<Line, String> {
    let (start, end) = match value.as_array().map(Vec::as_slice) {
        None => (level(value)?, level(value)?),
        Some([start, end]) => (level(start)?, level(end)?),
        Some(_) => return Err("a slope has two levels, such as [\"-15 dBm\", \"-25 dBm\"]".into()),
    };
    if start.0 != end.0 {
        return Err("both ends of a slope need the same unit; to join two limits use `stricter` or `looser`".into());
    }
    Ok(Line { reference: start.0, start: start.1, end: end.1 })
}

fn level(value: &Value) -> Result<(Reference, Ratio), String> {
    let expected = || format!("cannot read {value}: expected a level with its unit: dBm, mW, dBc or dBr, in quotes");
    let text = value.as_str().ok_or_else(expected)?;
    let (number, unit) = split_number(text).ok_or_else(expected)?;
    match Reference::ALL.into_iter().find(|reference| reference.unit().eq_ignore_ascii_case(&unit)) {
        // Data sheets often drop the sign, and read as written such a limit would pass anything.
        Some(Reference::ChannelPower | Reference::PeakDensity) if number > 0.0 => {
            Err(format!("{value} is above the carrier; a level below it is negative"))
        }
        Some(reference) => Ok((reference, Ratio::with_unit(number, "").ok_or_else(expected)?)),
        None => {
            let power = Power::parse_with_unit(text).map_err(|_| expected())?;
            Ok((Reference::Milliwatt, Ratio::from_linear(power.milliwatts())))
        }
    }
}

pub(super) fn aclr(document: &Document, row: &AclrRow) -> Result<Aclr> {
    let max = match level(row.max.get_ref()).map_err(|fault| document.error(&row.max, fault))? {
        (Reference::ChannelPower, max) => max,
        _ => return Err(document.error(&row.max, "leakage is limited in dBc; an absolute level belongs in `floor`")),
    };
    if let Some(roll_off) = row.roll_off.as_ref().filter(|roll_off| !(0.0..=1.0).contains(roll_off.get_ref())) {
        return Err(document.error(roll_off, "roll_off must be from 0 to 1"));
    }
    let per: Frequency = document.positive(&row.per)?;
    let floor_per = document.optional_positive(&row.floor_per)?.unwrap_or(per);
    let floor = document.optional::<Power>(&row.floor)?;
    Ok(Aclr {
        id: row.id.get_ref().clone(),
        offset: document.positive(&row.offset)?,
        per,
        roll_off: row.roll_off.as_ref().map_or(0.0, |roll_off| *roll_off.get_ref()),
        carrier_per: document.optional_positive(&row.carrier_per)?,
        max,
        floor: floor.map(|floor| floor * (per / floor_per)),
        note: row.note.clone(),
    })
}

pub(super) fn gain(document: &Document, row: &GainRow) -> Result<GainLimit> {
    let offsets = match (&row.at, &row.offset, &row.beyond) {
        (Some(at), None, None) => document.positive(at).map(|at| Band::new(at, at))?,
        (None, Some(pair), None) => band(document, pair)?,
        (None, None, Some(from)) => Band::new(document.positive(from)?, Frequency::INFINITE),
        _ => {
            return Err(
                document.error(&row.id, "a gain limit needs one of `at` (a spot), `offset` (a range) and `beyond`")
            );
        }
    };
    Ok(GainLimit { id: row.id.get_ref().clone(), offsets, max: document.quantity(&row.max)?, note: row.note.clone() })
}
