use std::path::PathBuf;

use super::options::Threads;
use super::outputs::Outputs;
use crate::files::document::Document;
use crate::result::Verdict;
use crate::run::plan;

/// Run a test plan: many checks, one verdict, one set of reports
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  specmask run plan.toml --html report.html --png pictures/
  specmask run plan.toml --quiet --junit results.xml --baseline accepted.json")]
pub(super) struct Arguments {
    /// A TOML file; the paths in it are relative to it
    plan: PathBuf,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    outputs: Outputs,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Verdict> {
    arguments.outputs.deliver(plan::read(&Document::read(&arguments.plan)?)?, &arguments.threads)
}
