use std::path::{Path, PathBuf};

use super::options::{CheckOptions, Threads, refuse_strays};
use super::outputs::Outputs;
use crate::mask::Mask;
use crate::result::Verdict;
use crate::run::batch::{Batch, PlannedCheck, Subject};

/// Judge captures or analyser traces against a mask
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  specmask check dut.sigmf-meta --mask sxgp-5m-mobile --png report.png
  specmask check dut.cs16 --rate 30.72M --full-scale -10dBm --offset 40dB --mask sxgp-5m-base
  specmask check reference.wav --carrier-power 100mW --mask my-mask.toml --json -
  specmask check near.iq.tar sweep.csv --combine --coverage full --mask sxgp-5m-base")]
pub(super) struct Arguments {
    /// Captures or traces; - is standard input. Each is a check of its own
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A built-in mask (see `specmask masks`) or a TOML file
    #[arg(long, value_name = "ID|PATH")]
    mask: String,
    /// Take the files as views of one device, with one verdict
    #[arg(long)]
    combine: bool,
    #[command(flatten)]
    options: CheckOptions,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    outputs: Outputs,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Verdict> {
    let mask = Mask::find(&arguments.mask, Path::new(""))?;
    let settings = arguments.options.0;
    refuse_strays(&settings, &arguments.files)?;
    let groups = arguments.files.chunks(if arguments.combine { arguments.files.len() } else { 1 });
    let checks = groups
        .map(|paths| PlannedCheck::new(Subject::Emissions(paths.into()), &mask, &settings))
        .collect::<Result<Vec<_>, _>>()?;
    arguments.outputs.deliver(Batch::of(checks), &arguments.threads)
}
