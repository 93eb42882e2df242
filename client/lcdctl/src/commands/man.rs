//! `man`: writes the manual pages, for packages.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Write lcdctl.1 and a page for each command here [default: print lcdctl.1]
    directory: Option<PathBuf>,
}

pub fn run(args: Args, lcdctl: clap::Command) -> Result<()> {
    let command = lcdctl.disable_help_subcommand(true);
    let Some(directory) = args.directory else {
        let mut page = Vec::new();
        clap_mangen::Man::new(command).render(&mut page)?;
        return output::write(page);
    };
    std::fs::create_dir_all(&directory)
        .and_then(|()| clap_mangen::generate_to(command, &directory))
        .with_context(|| format!("cannot write to {}", directory.display()))
}
