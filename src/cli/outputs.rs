//! Runs checks and sends their results where the options say.

mod destinations;
mod provenance;

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use rayon::prelude::*;

use self::destinations::{Destination, Format};
use super::options::Threads;
use super::{complain, print, progress};
use crate::batch::{self, Keep, Order};
use crate::judge::{Baseline, Verdict};
use crate::notice::Notice;
use crate::output;
use crate::report::plot::{self, Fonts};
use crate::report::{Report, csv, html, json, junit, terminal};
use crate::units::Ratio;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Outputs {
    /// Write the results as JSON. For every report, - is standard output
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,
    /// Write the conformance picture. Several checks give PATH-NAME.png, or NAME.png in a folder
    #[arg(long, value_name = "PATH")]
    png: Option<PathBuf>,
    /// Write the same picture as SVG
    #[arg(long, value_name = "PATH")]
    svg: Option<PathBuf>,
    /// Write one self-contained report that zooms, and prints to A4
    #[arg(long, value_name = "PATH")]
    html: Option<PathBuf>,
    /// Write JUnit XML for a CI page
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,
    /// Write the results for a spreadsheet
    #[arg(long, value_name = "PATH")]
    csv: Option<PathBuf>,
    /// Write the measured spectrum, bin by bin, as CSV
    #[arg(long, value_name = "PATH")]
    spectrum: Option<PathBuf>,
    /// A detail for the reports, such as device=X100, serial=7 or operator=Sato. Repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = label)]
    label: Vec<(String, String)>,
    /// A font for the characters that the built-in one lacks, such as Japanese
    #[arg(long, value_name = "FILE")]
    font: Option<PathBuf>,
    /// Print only what does not pass
    #[arg(long, short)]
    quiet: bool,

    /// An earlier JSON report: fail if a margin has shrunk or a test has gone missing
    #[arg(long, value_name = "OLD.json", help_heading = "Regressions")]
    baseline: Option<PathBuf>,
    /// How much a margin may shrink
    #[arg(long, value_name = "DB", default_value = "0.5dB", requires = "baseline", help_heading = "Regressions")]
    baseline_tolerance: Ratio,
}

fn label(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(key, _)| !key.trim().is_empty());
    pair.map(|(key, value)| (key.trim().into(), value.trim().into())).ok_or("expected KEY=VALUE, such as serial=1234")
}

/// What a command has to run.
#[derive(Default)]
pub(super) struct Work {
    pub orders: Vec<Order>,
    pub title: Option<String>,
    pub labels: Vec<(String, String)>,
    /// The plan that the orders came from. A plan prints tables only for what does not pass.
    pub plan: Option<PathBuf>,
}

impl Outputs {
    fn wanted(&self) -> Vec<(Format, &PathBuf)> {
        let all = [
            (Format::Json, &self.json),
            (Format::Junit, &self.junit),
            (Format::Csv, &self.csv),
            (Format::Spectrum, &self.spectrum),
            (Format::Html, &self.html),
            (Format::Svg, &self.svg),
            (Format::Png, &self.png),
        ];
        all.into_iter().filter_map(|(format, path)| Some((format, path.as_ref()?))).collect()
    }

    pub(super) fn deliver(&self, work: Work, threads: &Threads) -> anyhow::Result<Verdict> {
        let Work { orders, title, mut labels, plan } = work;
        ensure!(orders.iter().map(Order::pipes).sum::<usize>() <= 1, "standard input can be read only once");
        let inputs: Vec<PathBuf> = orders
            .iter()
            .flat_map(Order::files)
            .chain([&plan, &self.baseline, &self.font].into_iter().flatten().cloned())
            .collect();
        let destinations = destinations::plan(&self.wanted(), &orders, &inputs)?;
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let fonts = self.font.as_deref().map(Fonts::with_file).transpose()?.unwrap_or_default();
        for label in &self.label {
            labels.retain(|earlier| earlier.0 != label.0);
            labels.push(label.clone());
        }
        let mut report = Report {
            title,
            labels,
            command: Some(provenance::command()),
            issued: Some(provenance::date()?),
            ..Report::default()
        };
        let keep = Keep {
            digests: !destinations.is_empty(),
            drawing: self.png.is_some() || self.svg.is_some() || self.html.is_some(),
            spectra: self.spectrum.is_some(),
        };
        threads.run(|| {
            report.entries = progress::during(&orders, self.quiet, || batch::run(&orders, keep));
            if let Some(baseline) = baseline {
                report.missing = baseline.compare(&mut report.entries, self.baseline_tolerance);
            }
            if self.png.is_some() {
                note_missing_characters(&mut report, &fonts);
            }
            report
                .entries
                .iter()
                .filter(|entry| entry.check.verdict == Verdict::Error)
                .for_each(|entry| complain(&entry.check.summary));
            if !destinations.iter().any(|destination| output::is_stdout(&destination.path)) {
                print(&terminal::run(&report, self.quiet || plan.is_some(), self.quiet));
            }
            let write = |destination: &Destination| {
                output::write(&destination.path, &render(&report, destination, &fonts)).err()
            };
            let faults: Vec<_> = destinations.par_iter().filter_map(write).collect();
            faults.iter().for_each(|fault| complain(fault));
            if faults.is_empty() { report.verdict() } else { Verdict::Error }
        })
    }
}

fn render(report: &Report, destination: &Destination, fonts: &Fonts) -> Vec<u8> {
    let page = || plot::check_page(report, &report.entries[destination.check]);
    match destination.format {
        Format::Json => json::render(report).into(),
        Format::Junit => junit::render(report).into(),
        Format::Csv => csv::results(report),
        Format::Spectrum => csv::spectrum(report),
        Format::Html => html::render(report).into(),
        Format::Svg => page().svg.into(),
        Format::Png => page().png(fonts),
    }
}

fn note_missing_characters(report: &mut Report, fonts: &Fonts) {
    for index in 0..report.entries.len() {
        let count = fonts.missing(&plot::users_text(report, &report.entries[index])).chars().count();
        let message = format!(
            "No font here has {count} of the characters, so the PNG shows boxes for them. Install a CJK font, or give one with --font."
        );
        report.entries[index].check.notices.extend((count > 0).then(|| Notice::new("missing_font", message)));
    }
}
