//! Debian packages that are unpacked, and not installed, so that no service starts.

use std::env::join_paths;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::files::project;

pub struct Packages(PathBuf);

impl Packages {
    pub fn fetch(names: &[&str]) -> Self {
        let mut script = Command::new(project("scripts/unpack-packages.sh"));
        let output = script
            .args(names)
            .stderr(Stdio::inherit())
            .output()
            .unwrap();
        assert!(output.status.success());
        Self(String::from_utf8(output.stdout).unwrap().trim().into())
    }

    /// Lets `command` find their programs and libraries.
    pub fn reach(&self, mut command: Command) -> Command {
        let folders = |folder: &Path| {
            let entries = fs::read_dir(folder).into_iter().flatten();
            Vec::from_iter(
                entries
                    .map(|entry| entry.unwrap().path())
                    .filter(|path| path.is_dir()),
            )
        };
        let mut libraries = ["lib", "usr/lib"]
            .map(|top| folders(&self.0.join(top)))
            .concat();
        libraries.extend(libraries.clone().iter().flat_map(|folder| folders(folder)));
        libraries.push(self.0.join("usr/lib"));
        let programs = ["usr/bin", "usr/sbin"].map(|folder| self.0.join(folder));
        command.env("PATH", join_paths(programs).unwrap());
        command.env("LD_LIBRARY_PATH", join_paths(libraries).unwrap());
        command
    }
}
