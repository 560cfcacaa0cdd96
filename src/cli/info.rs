use std::path::PathBuf;

use super::options::InputOptions;
use super::print;
use crate::describe::describe;
use crate::judge::Verdict;
use crate::output;
use crate::report::info;
use crate::settings::Settings;
use crate::units::Ratio;

/// Show what a file holds and where each fact came from
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  specmask info dut.iq.tar
  specmask info dut.bin --format cs16 --json -")]
pub(super) struct Arguments {
    /// A capture, an analyser trace or a Touchstone file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    input: InputOptions,
    /// Attenuation between device and receiver to add back to the mean power
    #[arg(long, value_name = "DB", allow_hyphen_values = true, help_heading = "Level")]
    offset: Option<Ratio>,
    /// Write the facts as JSON; - is standard output
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    json: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Verdict> {
    let settings = Settings { offset: arguments.offset, ..arguments.input.settings() };
    if let Some(path) = &arguments.json {
        output::Inputs::new(&crate::input::files_of(&arguments.file)).probe(path)?;
    }
    let description = describe(&arguments.file, &settings)?;
    if !arguments.json.as_deref().is_some_and(output::is_stdout) {
        print(&info::text(&description));
    }
    if let Some(path) = &arguments.json {
        output::write(path, info::json(&description).as_bytes())?;
    }
    Ok(Verdict::Pass)
}
