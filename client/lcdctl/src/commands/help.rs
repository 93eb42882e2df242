//! `completions` and `man`, which describe lcdctl to a shell and to a package.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::output;

pub fn completions(shell: clap_complete::Shell, mut lcdctl: clap::Command) -> Result<()> {
    // The generator panics if a write fails, so it does not get the real output.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut lcdctl, "lcdctl", &mut script);
    output::write(script)
}

pub fn man(directory: Option<PathBuf>, lcdctl: clap::Command) -> Result<()> {
    let command = lcdctl.disable_help_subcommand(true);
    let Some(directory) = directory else {
        let mut page = Vec::new();
        clap_mangen::Man::new(command).render(&mut page)?;
        return output::write(page);
    };
    std::fs::create_dir_all(&directory)
        .and_then(|()| clap_mangen::generate_to(command, &directory))
        .with_context(|| format!("cannot write to {}", directory.display()))
}
