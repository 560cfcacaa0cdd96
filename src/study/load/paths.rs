//! One `[[path]]` to its links: one for each mechanism, or for the one that `only` names.

use std::collections::BTreeMap;

use toml::Spanned;

use super::{density, loss, pick, probability};
use crate::error::Result;
use crate::files::document::{Document, Field};
use crate::study::file::{Name, Path};
use crate::study::model::{Link, MOST_TRIALS, Mechanism, Placement, Scatter, Source, System};
use crate::study::propagation::Model;
use crate::units::{Fraction, Length};

const MOST_TRANSMITTERS: u64 = 1000;

pub(super) struct Reader<'a> {
    pub document: &'a Document,
    pub systems: &'a BTreeMap<String, System>,
    pub models: Vec<(&'a str, Model)>,
}

impl Reader<'_> {
    pub(super) fn system(&self, name: &Name) -> Result<&System> {
        pick(self.document, name, "system", self.systems.iter().map(|(id, system)| (id.as_str(), system)))
    }

    fn needed<T>(&self, value: Option<T>, system: &Name, key: &str) -> Result<T> {
        value.ok_or_else(|| {
            self.document.error(system, format!("this path needs {key} in [system.{}]", system.get_ref()))
        })
    }

    pub(super) fn links(&self, number: usize, spanned: &Spanned<Path>) -> Result<Vec<Link>> {
        let (document, path) = (self.document, spanned.get_ref());
        let victim = self.system(&path.to)?;
        let model = pick(document, &path.model, "model", self.models.iter().copied())?;
        let (transmitters, placement) = self.placement(spanned)?;
        if path.facing && model.needs_heights() {
            return Err(document.error(&path.model, format!("{model} needs the antennas' heights; remove facing")));
        }
        let both = [("in_band", Mechanism::InBand), ("blocking", Mechanism::Blocking)];
        let only = path.only.as_ref().map(|name| pick(document, name, "mechanism", both)).transpose()?;
        let link = |mechanism| {
            let (allowed, published) = match mechanism {
                Mechanism::InBand => {
                    (self.needed(victim.allowed_in_band, &path.to, "allowed_in_band")?, &path.published.in_band)
                }
                Mechanism::Blocking => {
                    (self.needed(victim.allowed_blocking, &path.to, "allowed_blocking")?, &path.published.blocking)
                }
            };
            let source = |&(name, count): &(&Name, u32)| self.source(path, name, count, mechanism, model);
            Ok(Link {
                number,
                mechanism,
                sources: transmitters.iter().map(source).collect::<Result<_>>()?,
                victim: victim.clone(),
                allowed,
                wall: loss(document, &path.wall)?,
                pattern: loss(document, &path.pattern)?,
                model,
                placement,
                published: document.optional(published)?,
                note: path.note.clone(),
            })
        };
        both.into_iter()
            .map(|(_, mechanism)| mechanism)
            .filter(|&mechanism| only.is_none_or(|only| only == mechanism))
            .map(link)
            .collect()
    }

    fn source(&self, path: &Path, name: &Name, count: u32, mechanism: Mechanism, model: Model) -> Result<Source> {
        let (document, system, victim) = (self.document, self.system(name)?, self.system(&path.to)?);
        let (emission, stated) = (density(document, &path.emission)?, document.optional_positive(&path.frequency)?);
        let (level, frequency) = match mechanism {
            Mechanism::InBand => (
                self.needed(emission.or(system.emission), name, "emission")?,
                self.needed(stated.or(victim.receives_at), &path.to, "receives_at")?,
            ),
            Mechanism::Blocking => (
                self.needed(system.power, name, "power")?,
                self.needed(stated.or(system.transmits_at), name, "transmits_at")?,
            ),
        };
        let mut heights = [Length::default(); 2];
        if !path.facing {
            heights = [self.needed(system.height, name, "height")?, self.needed(victim.height, &path.to, "height")?];
            heights.sort_by(|a, b| b.metres().total_cmp(&a.metres()));
        }
        if let Model::WalfischIkegami(streets) = model
            && heights[1] >= streets.roof_height
        {
            let problem = format!(
                "the lower antenna, at {}, must be below the roofs at {}; choose another model",
                heights[1], streets.roof_height
            );
            return Err(document.error(&path.model, problem));
        }
        Ok(Source { system: system.clone(), count, level, frequency, heights })
    }

    fn placement<'p>(&self, spanned: &'p Spanned<Path>) -> Result<(Vec<(&'p Name, u32)>, Placement)> {
        let (document, path) = (self.document, spanned.get_ref());
        let is_for_many = path.between.is_some() || path.probability.is_some() || path.trials.is_some();
        match (&path.from, &path.distance, &path.transmitters, &path.between) {
            (Some(from), Some(distance), None, _) if !is_for_many => {
                Ok((vec![(from, 1)], Placement::At { distance: document.positive(distance)?, facing: path.facing }))
            }
            (None, None, Some(many), Some(between)) if !path.facing => {
                let counted: Vec<_> = many.iter().map(|(name, count)| (name, *count.get_ref())).collect();
                if !(1..=MOST_TRANSMITTERS).contains(&counted.iter().map(|&(_, count)| u64::from(count)).sum()) {
                    let at = many.values().next().map_or(spanned.span(), Spanned::span);
                    let problem = format!("give 1 to {MOST_TRANSMITTERS} transmitters in all");
                    return Err(document.error(&Spanned::new(at, ()), problem));
                }
                Ok((counted, Placement::Scattered(self.scatter(path, between)?)))
            }
            _ => Err(document.error(
                spanned,
                "a path has either from and distance (and perhaps facing), \
                 or transmitters and between (and perhaps probability and trials)",
            )),
        }
    }

    fn scatter(&self, path: &Path, between: &Spanned<Vec<Field>>) -> Result<Scatter> {
        let document = self.document;
        let radii = between.get_ref().iter().map(|field| document.positive(field)).collect::<Result<Vec<Length>>>()?;
        let (nearest, furthest) = match radii[..] {
            [nearest, furthest] if nearest < furthest => (nearest, furthest),
            _ => {
                return Err(
                    document.error(between, "give the nearest distance, then the furthest: [\"5 m\", \"500 m\"]")
                );
            }
        };
        let tolerated =
            path.probability.as_ref().map_or(Ok(Fraction::new(0.03)), |field| probability(document, field))?;
        let trials = match &path.trials {
            Some(trials) if !(1000..=MOST_TRIALS).contains(trials.get_ref()) => {
                return Err(document.error(trials, format!("this must be from 1000 to {MOST_TRIALS}")));
            }
            trials => trials.as_ref().map_or(200_000, |trials| *trials.get_ref()),
        };
        let scatter = Scatter { nearest, furthest, tolerated, trials };
        let fewest = scatter.fewest_trials();
        if let Some(field) = &path.probability
            && trials < fewest
        {
            let problem = format!("this needs trials = {fewest} or more, and {MOST_TRIALS} is the most");
            return Err(document.error(field, problem));
        }
        Ok(scatter)
    }
}
