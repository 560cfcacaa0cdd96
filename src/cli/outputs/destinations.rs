//! The file that each report goes to, settled and tried before the long work.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use crate::batch::Order;
use crate::output;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Json,
    Junit,
    Csv,
    Spectrum,
    Html,
    Svg,
    Png,
}

pub(super) struct Destination {
    pub format: Format,
    pub path: PathBuf,
    /// Which check a picture shows.
    pub check: usize,
}

pub(super) fn plan(
    wanted: &[(Format, &PathBuf)],
    orders: &[Order],
    inputs: &[PathBuf],
) -> anyhow::Result<Vec<Destination>> {
    let mut all = Vec::new();
    for &(format, path) in wanted {
        let paths = match format {
            Format::Png => pictures(path, "png", orders)?,
            Format::Svg => pictures(path, "svg", orders)?,
            _ => vec![path.clone()],
        };
        all.extend(paths.into_iter().enumerate().map(|(check, path)| Destination { format, path, check }));
    }
    let (inputs, mut taken) = (output::Inputs::new(inputs), HashSet::new());
    for Destination { path, .. } in &all {
        inputs.probe(path)?;
        ensure!(
            taken.insert(output::identity(path)) || path == Path::new("/dev/null"),
            "two reports cannot both go to {}",
            path.display()
        );
    }
    Ok(all)
}

/// One check gets the path itself. Several get their names added to it, and a folder gets the names alone.
fn pictures(path: &Path, extension: &str, orders: &[Order]) -> anyhow::Result<Vec<PathBuf>> {
    let is_folder = path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    if is_folder {
        std::fs::create_dir_all(path).with_context(|| format!("{} cannot be made", path.display()))?;
    } else if orders.len() == 1 {
        return Ok(vec![path.into()]);
    }
    ensure!(!output::is_stdout(path), "several pictures cannot share standard output; give a file or a folder");
    let mut taken = HashSet::new();
    let named = |order: &Order| {
        let stem = file_stem(order);
        let mut numbered = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
        let name = numbered.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
        if is_folder {
            path.join(format!("{name}.{extension}"))
        } else {
            path.with_file_name(format!(
                "{}-{name}.{extension}",
                path.file_stem().unwrap_or_default().to_string_lossy()
            ))
        }
    };
    Ok(orders.iter().map(named).collect())
}

/// The check's own name if it has one, else its first file's without the extension.
fn file_stem(order: &Order) -> String {
    let first = order.subject.paths().swap_remove(0);
    let file = first.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let name = if order.is_named { &order.name } else { &file };
    let words: Vec<&str> =
        name.split(|c: char| !c.is_alphanumeric() && !"._".contains(c)).filter(|word| !word.is_empty()).collect();
    let joined: String = words.join("-").trim_start_matches('.').chars().take(60).collect();
    if joined.is_empty() { "check".into() } else { joined }
}
