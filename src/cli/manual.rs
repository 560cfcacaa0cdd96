//! Shell completions and the man page, both from the program's own options.

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::print;
use crate::result::Verdict;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  specmask completions bash > ~/.local/share/bash-completion/completions/specmask")]
pub(super) struct Completions {
    shell: clap_complete::Shell,
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  specmask man > ~/.local/share/man/man1/specmask.1")]
pub(super) struct Page {}

pub(super) fn completions(arguments: Completions) -> anyhow::Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "specmask", &mut script);
    print(&String::from_utf8_lossy(&script));
    Ok(Verdict::Pass)
}

/// One page, with a section for each command.
pub(super) fn page(_: Page) -> anyhow::Result<Verdict> {
    let mut program = super::Arguments::command().disable_help_subcommand(true);
    program.build();
    let (main, mut page) = (Man::new(program.clone()), Vec::new());
    [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_extra_section]
        .iter()
        .try_for_each(|render| render(&main, &mut page))?;
    let mut page = String::from_utf8(page)?.replace(".SH EXTRA", ".SH DESCRIPTION");
    for command in program.get_subcommands() {
        page += &section(command)?;
    }
    print(&page);
    Ok(Verdict::Pass)
}

fn section(command: &Command) -> anyhow::Result<String> {
    let (man, mut text) = (Man::new(command.clone()), Vec::new());
    [
        Man::render_description_section,
        Man::render_synopsis_section,
        Man::render_options_section,
        Man::render_extra_section,
    ]
    .iter()
    .try_for_each(|render| render(&man, &mut text))?;
    let body =
        String::from_utf8(text)?.replace(".SH DESCRIPTION\n", "").replace(".SH EXTRA", ".PP").replace(".SH ", ".SS ");
    Ok(format!(".SH \"SPECMASK {}\"\n{body}", command.get_name().to_uppercase()))
}
