//! A file that is to take the place of another, and that no signal leaves behind.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::NamedTempFile;

/// The daemon has a user of its own, so a new file and its folders must be open to all for reading.
const FILE_MODE: u32 = 0o644;
const FOLDER_MODE: u32 = 0o755;
/// The kernel's limits.
const MAX_LINKS: usize = 40;
const ATTRIBUTE_BYTES: usize = 64 << 10;
const ACL: &str = "system.posix_acl_access";

static LATEST: Mutex<Option<PathBuf>> = Mutex::new(None);

/// A file with `bytes` beside `target`, with its owner, permissions and ACL. Dropping removes it.
pub fn create(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    if latest.is_none() {
        remove_at_a_signal()?;
    }
    let mut draft = NamedTempFile::with_prefix_in(".lcdctl-", folder_of(target))?;
    *latest = Some(draft.path().to_owned());
    draft.write_all(bytes)?;
    let mut mode = FILE_MODE;
    if let Ok(old) = fs::metadata(target) {
        mode = old.mode();
        fchown(draft.as_file(), Some(old.uid()), Some(old.gid()))?;
        copy_attributes(target, draft.as_file())?;
    }
    draft
        .as_file()
        .set_permissions(Permissions::from_mode(mode))?;
    Ok(draft)
}

/// Where any symbolic links lead, even if nothing is there yet.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(rustix::io::Errno::LOOP.into())
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Creates what is missing of `folder`, whatever the umask.
pub fn create_folders(folder: &Path) -> io::Result<()> {
    let missing: Vec<&Path> = folder.ancestors().take_while(|it| !it.exists()).collect();
    for folder in missing.into_iter().rev() {
        if !folder.exists() {
            fs::create_dir(folder)?;
            fs::set_permissions(folder, Permissions::from_mode(FOLDER_MODE))?;
        }
    }
    Ok(())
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

fn remove_at_a_signal() -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
            latest.as_ref().map(fs::remove_file);
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    });
    Ok(())
}
