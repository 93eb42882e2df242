//! Changes to the daemon's config file, which are checked before they replace it.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use lcdd_config::{Config, DisplayConfig};
use rustix::fs::{Access, XattrFlags, access, fremovexattr, fsetxattr, getxattr, listxattr};
use toml_edit::{DocumentMut, Item, TableLike, Value};

use crate::output;

/// The daemon has a user of its own, so a new file and its folders must be open to all for reading.
const FILE_MODE: u32 = 0o644;
const FOLDER_MODE: u32 = 0o755;
/// The kernel's limits.
const MAX_LINKS: usize = 40;
const ATTRIBUTE_BYTES: usize = 64 << 10;
const ACL: &str = "system.posix_acl_access";
/// Always the same, so that the next run removes what a power cut has left.
const TEMPORARY_NAME: &str = ".lcdctl-setup";

pub struct ConfigFile {
    /// As the user knows it.
    pub path: PathBuf,
    pub displays: Vec<DisplayConfig>,
    /// Where any symbolic links lead.
    target: PathBuf,
    /// The folder, locked so that two runs of setup take turns.
    lock: File,
    text: String,
    simulates: bool,
}

/// The config with one display added or changed, not yet saved.
pub struct Change {
    text: String,
    /// That display's keys, as they will be.
    pub lines: Vec<String>,
}

impl ConfigFile {
    /// Fails if the file is wrong or cannot be replaced. One that is absent counts as empty. With
    /// `simulates`, it is checked as `lcdd --simulate` reads it.
    pub fn open(path: &Path, simulates: bool) -> Result<Self> {
        let unwritable = |error| cannot_write(path, error);
        let target = follow_links(path).map_err(unwritable)?;
        let is_file = target.is_file() || !target.exists();
        ensure!(is_file, "{} is not a regular file", path.display());
        let lock = lock_folder(folder_of(&target)).map_err(unwritable)?;
        let text = read(path).context("mend the config first")?;
        let config = check(&text, path, simulates).context("mend the config first")?;
        Ok(Self {
            path: path.to_owned(),
            displays: config.displays,
            target,
            lock,
            text,
            simulates,
        })
    }

    /// Adds `lines` at the very end, and so after any comments.
    pub fn append(&self, lines: Vec<String>) -> Change {
        let gap = match self.text.chars().last() {
            None => "",
            Some('\n') => "\n",
            Some(_) => "\n\n",
        };
        let text = format!("{}{gap}{}\n", self.text, lines.join("\n"));
        Change { text, lines }
    }

    /// Changes the table of the display called `name`.
    pub fn edit(
        &self,
        name: &str,
        edit: impl FnOnce(&mut dyn TableLike) -> Result<()>,
    ) -> Result<Change> {
        let mut document: DocumentMut = self.text.parse()?;
        let index = self.displays.iter().position(|it| it.name == name);
        let table = index.and_then(|index| document["display"][index].as_table_like_mut());
        let table = table.context("the config no longer has this display")?;
        edit(table)?;
        let line = |(key, item): (&str, &Item)| {
            let value = item.clone().into_value().ok()?.decorated("", "");
            Some(format!("{key} = {value}"))
        };
        let lines = table.iter().filter_map(line).collect();
        let text = document.to_string();
        Ok(Change { text, lines })
    }

    pub fn save(&self, change: &Change) -> Result<()> {
        let config = check(&change.text, &self.path, self.simulates)
            .context("nothing was changed, as the config would be wrong")?;
        for warning in config.warnings {
            output::warn(format!("warning: {warning}"));
        }
        ensure!(
            read(&self.path)? == self.text,
            "{} was changed in the meantime; try again",
            self.path.display()
        );
        let written = self.write(&change.text);
        written.map_err(|error| cannot_write(&self.path, error))
    }

    /// Replaces the file in one step, so that a power cut leaves the old one or the new one. It
    /// keeps its owner, permissions, ACL, byte-order mark and line endings.
    fn write(&self, text: &str) -> io::Result<()> {
        let old = fs::read(&self.target).unwrap_or_default();
        let mark = encoding_rs::Encoding::for_bom(&old).map_or("", |_| "\u{feff}");
        let ending = if old.contains(&b'\r') { "\r\n" } else { "\n" };

        let folder = folder_of(&self.target);
        fs::remove_file(folder.join(TEMPORARY_NAME)).ok();
        let mut builder = tempfile::Builder::new();
        let mut new = builder
            .prefix(TEMPORARY_NAME)
            .rand_bytes(0)
            .tempfile_in(folder)?;
        write!(new, "{mark}{}", text.replace('\n', ending))?;
        let (file, mut mode) = (new.as_file(), FILE_MODE);
        if let Ok(old) = fs::metadata(&self.target) {
            mode = old.mode();
            fchown(file, Some(old.uid()), Some(old.gid()))?;
            copy_attributes(&self.target, file)?;
        }
        file.set_permissions(Permissions::from_mode(mode))?;
        file.sync_all()?;
        new.persist(&self.target)?;
        self.lock.sync_all()
    }
}

/// Gives `key` a new value, and keeps the comments around the old one.
pub fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    let old = table.entry(key).or_insert(Item::None);
    match old.as_value() {
        Some(old) => *value.decor_mut() = old.decor().clone(),
        None => value.decor_mut().clear(),
    }
    *old = value.into();
}

fn read(path: &Path) -> Result<String> {
    match path.exists() {
        true => Ok(lcdd_table::read_file(path)?),
        false => Ok(String::new()),
    }
}

fn check(text: &str, path: &Path, simulates: bool) -> Result<Config> {
    Ok(Config::parse_here(text, path, simulates)?.with_every_font()?)
}

/// Where any symbolic links lead, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(rustix::io::Errno::LOOP.into())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Creates what is missing of `folder`, whatever the umask, and makes sure that it can be written.
fn lock_folder(folder: &Path) -> io::Result<File> {
    let missing = Vec::from_iter(folder.ancestors().take_while(|it| !it.exists()));
    for folder in missing.into_iter().rev().filter(|it| !it.exists()) {
        fs::create_dir(folder)?;
        fs::set_permissions(folder, Permissions::from_mode(FOLDER_MODE))?;
    }
    access(folder, Access::WRITE_OK)?;
    let lock = File::open(folder)?;
    if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
        output::warn("waiting for another lcdctl setup to finish");
        lock.lock()?;
    }
    Ok(lock)
}

fn copy_attributes(from: &Path, to: &File) -> io::Result<()> {
    // The folder may have handed down an ACL that the old file does not have.
    fremovexattr(to, ACL).ok();
    let (mut names, mut value) = (vec![0u8; ATTRIBUTE_BYTES], vec![0u8; ATTRIBUTE_BYTES]);
    let length = listxattr(from, &mut names[..]).unwrap_or(0);
    for name in names[..length].split(|&byte| byte == 0) {
        let copied = getxattr(from, name, &mut value[..])
            .and_then(|length| fsetxattr(to, name, &value[..length], XattrFlags::empty()));
        // Some others are the kernel's alone to set.
        if name == ACL.as_bytes() {
            copied?;
        }
    }
    Ok(())
}

fn cannot_write(path: &Path, error: io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::PermissionDenied => {
            anyhow!("you may not change {}; run this with sudo", path.display())
        }
        kind => anyhow!("cannot change {}: {kind}", path.display()),
    }
}
