//! The propagation models that a study can name: its own, then each kind with the papers' parameters.

use std::collections::BTreeMap;

use toml::Spanned;

use super::{loss, pick};
use crate::error::Result;
use crate::files::document::{Document, Field};
use crate::study::file;
use crate::study::propagation::{City, Environment, Model, Shadowing, Streets};
use crate::units::{Angle, Length, Ratio};

const STREETS: Streets = Streets {
    roof_height: Length::from_metres(20.0),
    building_spacing: Length::from_metres(40.0),
    width: Length::from_metres(20.0),
    angle: Angle { degrees: 90.0 },
    city: City::Medium,
    as_sxgp_paper: false,
};

const KINDS: [(&str, Model); 7] = [
    ("free-space", Model::FreeSpace),
    ("p1238", Model::Indoor { distance_coefficient: 30.0, floors: Ratio::UNITY }),
    ("okumura-hata", Model::OkumuraHata(City::Medium)),
    ("cost-hata", Model::CostHata(City::Medium)),
    ("walfisch-ikegami", Model::WalfischIkegami(STREETS)),
    ("walfisch-ikegami-sxgp", Model::WalfischIkegami(Streets { as_sxgp_paper: true, ..STREETS })),
    ("extended-hata", Model::ExtendedHata(Environment::Urban, Shadowing::AboveRoof)),
];

pub(super) fn all<'a>(document: &Document, own: &'a BTreeMap<String, file::Model>) -> Result<Vec<(&'a str, Model)>> {
    own.iter().map(|(name, typed)| Ok((name.as_str(), model(document, typed)?))).chain(KINDS.map(Ok)).collect()
}

/// Each parameter is taken out as it is used, so that one of another kind is left over and refused.
fn model(document: &Document, typed: &file::Model) -> Result<Model> {
    let mut left = typed.clone();
    let mut model = pick(document, &typed.kind, "kind of model", KINDS)?;
    if let Model::OkumuraHata(city) | Model::CostHata(city) | Model::WalfischIkegami(Streets { city, .. }) = &mut model
        && let Some(name) = left.city.take()
    {
        *city = pick(document, &name, "city", [("medium", City::Medium), ("large", City::Large)])?;
    }
    match &mut model {
        Model::Indoor { distance_coefficient, floors } => {
            *floors = loss(document, &left.floors.take())?;
            if let Some(given) = left.distance_coefficient.take() {
                *distance_coefficient = *given.get_ref();
                if !(10.0..=100.0).contains(distance_coefficient) {
                    return Err(document.error(&given, "this is in dB per decade of distance, from 10 to 100"));
                }
            }
        }
        Model::WalfischIkegami(streets) => {
            let length = |field: Option<Field>, usual| field.map_or(Ok(usual), |field| document.positive(&field));
            streets.roof_height = length(left.roof_height.take(), streets.roof_height)?;
            streets.building_spacing = length(left.building_spacing.take(), streets.building_spacing)?;
            streets.width = length(left.street_width.take(), streets.width)?;
            streets.angle = document.optional(&left.street_angle.take())?.unwrap_or(streets.angle);
            if let Some(field) = typed.street_width.as_ref().or(typed.building_spacing.as_ref())
                && streets.width > streets.building_spacing
            {
                return Err(document.error(field, "a street cannot be wider than the spacing of its buildings"));
            }
        }
        Model::ExtendedHata(environment, shadowing) => {
            if let Some(name) = left.environment.take() {
                let known =
                    [("urban", Environment::Urban), ("suburban", Environment::Suburban), ("open", Environment::Open)];
                *environment = pick(document, &name, "environment", known)?;
            }
            if let Some(name) = left.shadowing.take() {
                let known = [
                    ("above-roof", Shadowing::AboveRoof),
                    ("below-roof", Shadowing::BelowRoof),
                    ("none", Shadowing::None),
                ];
                *shadowing = pick(document, &name, "shadowing", known)?;
            }
        }
        _ => {}
    }
    let fields = [left.floors, left.roof_height, left.building_spacing, left.street_width, left.street_angle];
    let names = [left.city, left.environment, left.shadowing];
    let mut unused = (fields.iter().flatten().map(Spanned::span))
        .chain(names.iter().flatten().map(Spanned::span))
        .chain(left.distance_coefficient.iter().map(Spanned::span));
    unused.next().map_or(Ok(model), |span| {
        Err(document
            .error(&Spanned::new(span, ()), format!("{} has no such parameter; remove it", typed.kind.get_ref())))
    })
}
