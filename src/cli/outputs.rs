//! Where results go.

use std::path::PathBuf;

use clap::Args;

use super::options::Threads;
use super::{complain, print};
use crate::batch::{self, Order};
use crate::judge::Verdict;
use crate::output;
use crate::report::{Report, json, plot, terminal};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Outputs {
    /// Write the results as JSON; - is standard output
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,
    /// Write the conformance picture
    #[arg(long, value_name = "PATH")]
    png: Option<PathBuf>,
}

impl Outputs {
    pub(super) fn deliver(&self, orders: &[Order], threads: &Threads) -> anyhow::Result<Verdict> {
        let inputs: Vec<PathBuf> = orders.iter().flat_map(Order::files).collect();
        [&self.json, &self.png].into_iter().flatten().try_for_each(|path| output::probe(path, &inputs))?;
        let report = &Report { checks: threads.run(|| batch::run(orders))? };
        report.checks.iter().filter(|check| check.verdict == Verdict::Error).for_each(|check| complain(&check.summary));
        if ![&self.json, &self.png].into_iter().flatten().any(|path| output::is_stdout(path)) {
            let tables: Vec<String> =
                report.checks.iter().filter(|check| check.verdict != Verdict::Error).map(terminal::check).collect();
            print(&tables.join("\n"));
            if report.checks.len() > 1 {
                print(&format!("\n{}", terminal::summary(report)));
            }
        }
        if let Some(path) = &self.json {
            output::write(path, json::render(report).as_bytes())?;
        }
        if let Some(path) = &self.png {
            output::write(path, &plot::check_page(&report.checks[0]).png())?;
        }
        Ok(report.verdict())
    }
}
