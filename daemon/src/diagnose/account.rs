//! Whether the service, which is seldom who runs the diagnosis, may open a device.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

const READ_AND_WRITE: u32 = 0o6;
const WRITE: u32 = 0o2;

pub struct Account {
    pub user: u32,
    pub groups: Vec<u32>,
}

impl Account {
    /// `id` knows every user database that systemd would ask.
    pub fn named(name: &str) -> Option<Self> {
        let id = |flag| -> Option<Vec<u32>> {
            let output = Command::new("id").args([flag, name]).output().ok()?;
            let numbers = String::from_utf8(output.stdout).ok()?;
            numbers.split_whitespace().map(|n| n.parse().ok()).collect()
        };
        Some(Self {
            user: *id("-u")?.first()?,
            groups: id("-G")?,
        })
    }

    /// A device node is opened for reading too, and a sysfs attribute is not.
    pub fn may_use(&self, file: &Metadata) -> bool {
        let needed = if file.is_file() {
            WRITE
        } else {
            READ_AND_WRITE
        };
        let shift = match (file.uid() == self.user, self.groups.contains(&file.gid())) {
            (true, _) => 6,
            (false, true) => 3,
            (false, false) => 0,
        };
        file.mode() >> shift & needed == needed
    }
}
