//! A study file as typed, format 1.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::files::document::Field;

pub(super) const FORMAT: i64 = 1;

pub(super) type Name = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: i64,
    pub id: String,
    pub title: Option<String>,
    pub source: Option<String>,
    pub note: Option<String>,
    pub device: Option<Name>,
    pub seed: Option<u64>,
    #[serde(default)]
    pub system: BTreeMap<String, System>,
    #[serde(default)]
    pub model: BTreeMap<String, Model>,
    #[serde(default)]
    pub path: Vec<Spanned<Path>>,
    #[serde(default)]
    pub traffic: Vec<Traffic>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct System {
    pub name: Option<String>,
    pub mask: Option<Name>,
    pub antenna: Field,
    pub feeder: Option<Field>,
    pub body: Option<Field>,
    pub height: Option<Field>,
    pub power: Option<Field>,
    pub emission: Option<Field>,
    pub transmits_at: Option<Field>,
    pub receives_at: Option<Field>,
    #[serde(default)]
    pub bands: Vec<Spanned<Vec<Field>>>,
    pub allowed_in_band: Option<Field>,
    pub allowed_blocking: Option<Field>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Model {
    pub kind: Name,
    pub distance_coefficient: Option<Spanned<f64>>,
    pub floors: Option<Field>,
    pub city: Option<Name>,
    pub environment: Option<Name>,
    pub shadowing: Option<Name>,
    pub roof_height: Option<Field>,
    pub building_spacing: Option<Field>,
    pub street_width: Option<Field>,
    pub street_angle: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Path {
    pub from: Option<Name>,
    pub transmitters: Option<BTreeMap<Name, Spanned<u32>>>,
    pub to: Name,
    pub only: Option<Name>,
    pub model: Name,
    pub distance: Option<Field>,
    pub between: Option<Spanned<Vec<Field>>>,
    #[serde(default)]
    pub facing: bool,
    pub wall: Option<Field>,
    pub pattern: Option<Field>,
    pub emission: Option<Field>,
    pub frequency: Option<Field>,
    pub probability: Option<Field>,
    pub trials: Option<Spanned<u32>>,
    #[serde(default)]
    pub published: Published,
    pub note: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Published {
    pub in_band: Option<Field>,
    pub blocking: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Traffic {
    pub name: String,
    pub offered: Field,
    pub loss: Field,
    pub available: Option<Spanned<u32>>,
    pub published_channels: Option<u32>,
    pub published_loss: Option<f64>,
}
