use std::path::Path;

use super::print;
use crate::judge::Verdict;
use crate::mask::{Mask, catalogue};
use crate::report::masks;

/// List the built-in masks, explain one, or print one as TOML
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  specmask masks
  specmask masks show sxgp-5m-base
  specmask masks export sxgp-5m-base > my-mask.toml")]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the built-in masks
    List,
    /// Explain a mask: its limits, source and assumptions
    Show {
        #[arg(value_name = "ID|PATH")]
        mask: String,
    },
    /// Print a mask as one TOML file, to start your own from
    Export {
        #[arg(value_name = "ID|PATH")]
        mask: String,
    },
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Verdict> {
    let find = |name: &str| Mask::find(name, Path::new(""));
    match arguments.action.unwrap_or(Action::List) {
        Action::List => print(&masks::catalogue(&catalogue::all()?)),
        Action::Show { mask } => print(&masks::explain(&find(&mask)?)),
        Action::Export { mask } => print(&find(&mask)?.rules.exported),
    }
    Ok(Verdict::Pass)
}
