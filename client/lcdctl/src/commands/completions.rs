//! `completions`: prints a shell's completion script.

use anyhow::Result;

use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut lcdctl: clap::Command) -> Result<()> {
    // The generator panics if a write fails, so it does not get the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut lcdctl, "lcdctl", &mut script);
    output::write(script)
}
