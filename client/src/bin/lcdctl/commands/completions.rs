use anyhow::Result;
use clap::CommandFactory;

use crate::cli::Cli;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Result<()> {
    // The generator panics if a write fails, so it does not get the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "lcdctl", &mut script);
    output::write(script)
}
