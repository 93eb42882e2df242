//! Measures a disk, and never another one in its place.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::kernel;
use crate::reading::Quantity;
use crate::values::source::Measure;

/// Each folder in these is there to have something mounted on it.
const MOUNT_FOLDERS: [&str; 2] = ["/mnt", "/media"];

struct Mount<'a> {
    /// As `8:1`.
    device_number: &'a str,
    point: PathBuf,
    kind: &'a str,
    source: PathBuf,
}

/// `name` is a path on the disk, or its device.
pub fn measure(measure: Measure, name: &Path) -> Result<Quantity> {
    let read = || {
        let disk = match name == Path::new("/") {
            true => rustix::fs::statvfs(name),
            false => rustix::fs::statvfs(locate(name)?),
        };
        anyhow::Ok(disk.map_err(std::io::Error::from)?)
    };
    let disk = read().with_context(|| format!("cannot measure the disk {}", name.display()))?;
    let bytes = |blocks: u64| blocks as f64 * disk.f_frsize as f64;
    let (total, unused) = (bytes(disk.f_blocks), bytes(disk.f_bfree));
    Ok(measure.of(total - unused, bytes(disk.f_bavail), total))
}

/// A path on the filesystem that `name` means.
fn locate(name: &Path) -> Result<PathBuf> {
    let path = match name.exists() {
        true => name.canonicalize()?,
        false => Path::new("/dev").join(name),
    };
    let table = fs::read("/proc/self/mountinfo").context("cannot list the mounts")?;
    let table = String::from_utf8_lossy(&table);
    let mounts = Vec::from_iter(table.lines().filter_map(Mount::parse));
    if path.starts_with("/dev") && !path.is_dir() && !path.is_file() {
        let mount = mounts.into_iter().find(|mount| mount.is_from(&path));
        return Ok(mount
            .context("there is no such folder, and no such device is mounted")?
            .point);
    }
    let fstab = kernel::read("etc/fstab").unwrap_or_default();
    match empty_mount_point(&path, &mounts, &fstab) {
        Some(point) => bail!("nothing is mounted on {}", point.display()),
        None => Ok(path),
    }
}

/// A folder on the way to `path` that should have something mounted on it, and has not.
fn empty_mount_point<'a>(path: &'a Path, mounts: &[Mount], fstab: &str) -> Option<&'a Path> {
    let entries = fstab
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'));
    let listed = entries.filter_map(|line| line.split_whitespace().nth(1));
    let listed = Vec::from_iter(listed.map(unescaped));
    let mount_on = |folder: &Path| mounts.iter().rfind(|mount| mount.point == folder);
    // With a disk on /mnt itself, the folders in it are ordinary ones.
    let holds_mount_points = |folder: &Path| {
        MOUNT_FOLDERS.map(Path::new).contains(&folder)
            && mount_on(folder).is_none_or(|mount| mount.kind == "tmpfs")
    };
    let folders = path.ancestors();
    let mut folders = folders.take_while(|folder| mount_on(folder).is_none());
    folders.find(|folder| {
        folder.parent().is_some_and(|parent| {
            holds_mount_points(parent) || listed.iter().any(|point| point == folder)
        })
    })
}

impl<'a> Mount<'a> {
    /// From a line of mountinfo.
    fn parse(line: &'a str) -> Option<Self> {
        let (place, filesystem) = line.split_once(" - ")?;
        let (mut place, mut filesystem) = (place.split(' '), filesystem.split(' '));
        Some(Self {
            device_number: place.nth(2)?,
            point: unescaped(place.nth(1)?),
            kind: filesystem.next()?,
            source: unescaped(filesystem.next()?),
        })
    }

    /// The root disk's source may be just `/dev/root`, and btrfs makes up its device numbers.
    fn is_from(&self, device: &Path) -> bool {
        let number = |path: &Path| {
            let number = path.metadata().ok()?.rdev();
            let (major, minor) = (rustix::fs::major(number), rustix::fs::minor(number));
            Some(format!("{major}:{minor}"))
        };
        self.source == device
            || number(device).is_some_and(|wanted| {
                wanted == self.device_number
                    || self.source.starts_with("/dev") && number(&self.source) == Some(wanted)
            })
    }
}

fn unescaped(field: &str) -> PathBuf {
    let spaced = field.replace(r"\040", " ").replace(r"\011", "\t");
    spaced.replace(r"\134", r"\").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MOUNTS: &str = r"21 1 179:2 / / rw,noatime shared:1 - ext4 /dev/root rw
30 21 8:1 / /mnt/data rw shared:9 - ext4 /dev/sda1 rw
31 21 8:17 / /media/pi/My\040Disk rw - vfat /dev/sdb1 rw";
    const FSTAB: &str = "# /dev/sdd1 /srv/old ext4\nUUID=1 / ext4 defaults\n\
        UUID=2\t/srv/my\\040raid/  ext4 nofail\nUUID=3 /mnt/data ext4\n/swap none swap";

    fn empty(path: &'static str, more_mounts: &str) -> Option<&'static str> {
        let lines = MOUNTS.lines().chain([more_mounts]);
        let mounts = Vec::from_iter(lines.filter_map(Mount::parse));
        empty_mount_point(Path::new(path), &mounts, FSTAB)?.to_str()
    }

    #[test]
    fn a_mount_point_with_nothing_on_it_is_told_from_a_folder() {
        for path in [
            "/home",
            "/mnt",
            "/mnt/data/a",
            "/media/pi/My Disk",
            "/srv/old",
        ] {
            assert_eq!(empty(path, ""), None, "{path}");
        }
        assert_eq!(empty("/mnt/raid", ""), Some("/mnt/raid"));
        assert_eq!(empty("/media/pi/Other", ""), Some("/media/pi"));
        assert_eq!(empty("/srv/my raid/films", ""), Some("/srv/my raid"));
        assert_eq!(
            empty("/mnt/raid", "32 21 8:33 / /mnt rw - ext4 /dev/sdc1 rw"),
            None
        );
    }

    #[test]
    fn a_device_is_known_by_its_name_or_its_number() {
        let null = Mount::parse("21 1 1:3 / / rw - ext4 /dev/root rw").unwrap();
        let from = ["/dev/root", "/dev/null", "/dev/zero"].map(|name| null.is_from(name.as_ref()));
        assert_eq!(from, [true, true, false]);
    }
}
