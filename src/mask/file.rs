//! A mask file as written: format 1. Every value keeps its place, for error messages.

use serde::{Deserialize, Serialize};
use toml::{Spanned, Value};

use super::Side;
use crate::files::document::Field;

pub(super) const FORMAT: i64 = 1;

pub(super) type Pair = Spanned<Vec<Field>>;

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MaskFile {
    pub format: i64,
    pub id: Option<String>,
    pub title: Option<String>,
    pub source: Option<String>,
    pub original_title: Option<String>,
    pub system: Option<String>,
    pub superseded_by: Option<String>,
    pub note: Option<String>,
    #[serde(default, skip_serializing)]
    pub include: Vec<Spanned<String>>,
    pub channel: Option<ChannelTable>,
    pub power: Option<PowerTable>,
    pub occupied_bandwidth: Option<MaxTable>,
    pub off_power: Option<MaxTable>,
    pub frequency_error: Option<MaxTable>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limit: Vec<LimitRow>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aclr: Vec<AclrRow>,
    pub gain: Option<GainTable>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ChannelTable {
    pub bandwidth: Option<Field>,
    pub carriers: Option<Vec<Field>>,
    pub band: Option<Pair>,
    pub max_carriers: Option<Spanned<usize>>,
    pub time_division: Option<bool>,
    pub minimum_gap: Option<Field>,
    pub raster: Option<Raster>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Raster {
    pub first: Field,
    pub step: Field,
    pub last: Field,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PowerTable {
    pub max: Field,
    pub tolerance: Option<Pair>,
    pub per_carrier: Option<bool>,
    pub note: Option<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MaxTable {
    pub max: Field,
    pub note: Option<String>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Domain {
    Spurious,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LimitRow {
    pub id: Spanned<String>,
    pub label: Option<String>,
    pub domain: Option<Domain>,
    pub offset: Option<Pair>,
    pub side: Option<Side>,
    pub range: Option<Pair>,
    pub beyond: Option<Field>,
    pub within: Option<Field>,
    pub replaces: Option<bool>,
    pub max: Option<Spanned<Value>>,
    pub stricter: Option<Spanned<Vec<Value>>>,
    pub looser: Option<Spanned<Vec<Value>>>,
    pub per: Field,
    pub note: Option<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct AclrRow {
    pub id: Spanned<String>,
    pub offset: Field,
    pub per: Field,
    pub roll_off: Option<Spanned<f64>>,
    pub carrier_per: Option<Field>,
    pub max: Spanned<Value>,
    pub floor: Option<Field>,
    pub floor_per: Option<Field>,
    pub note: Option<String>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GainTable {
    pub band: Option<Pair>,
    #[serde(default)]
    pub limit: Vec<GainRow>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GainRow {
    pub id: Spanned<String>,
    pub at: Option<Field>,
    pub beyond: Option<Field>,
    pub offset: Option<Pair>,
    pub max: Field,
    pub note: Option<String>,
}

/// Adds rows; one with the id of an earlier row takes its place.
pub(super) fn overlay_rows<T>(rows: &mut Vec<T>, later: Vec<T>, id: impl Fn(&T) -> &str) {
    for row in later {
        match rows.iter().position(|earlier| id(earlier) == id(&row)) {
            Some(index) => rows[index] = row,
            None => rows.push(row),
        }
    }
}

macro_rules! overlay {
    ($earlier:expr, $later:expr; $($field:ident),*) => {
        $(if $later.$field.is_some() { $earlier.$field = $later.$field; })*
    };
}

impl MaskFile {
    /// Lays a file over the ones it includes.
    pub(super) fn overlay(&mut self, later: Self) {
        self.format = later.format;
        // An edition note is about the included mask, not about one built on it.
        self.superseded_by = later.superseded_by;
        overlay!(self, later; id, title, source, original_title, system, note, power, occupied_bandwidth, off_power, frequency_error);
        if let Some(later) = later.channel {
            let channel = self.channel.get_or_insert_default();
            if later.carriers.is_some() || later.raster.is_some() {
                (channel.carriers, channel.raster) = (later.carriers, later.raster);
            }
            overlay!(channel, later; bandwidth, band, max_carriers, time_division, minimum_gap);
        }
        overlay_rows(&mut self.limit, later.limit, |row| row.id.get_ref());
        overlay_rows(&mut self.aclr, later.aclr, |row| row.id.get_ref());
        if let Some(later) = later.gain {
            let gain = self.gain.get_or_insert_default();
            overlay!(gain, later; band);
            overlay_rows(&mut gain.limit, later.limit, |row| row.id.get_ref());
        }
    }
}
