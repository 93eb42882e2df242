//! Finds a temperature sensor.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lcdd_protocol::hint;

use super::kernel;

/// How the names of a processor's sensors start, on Arm boards and on PCs.
const PROCESSORS: [&str; 6] = ["cpu", "soc", "x86_pkg", "coretemp", "k10temp", "zenpower"];

struct Sensor {
    /// Its kind comes first, and then what tells it from others of that kind.
    names: Vec<String>,
    file: PathBuf,
}

/// The file, in thousandths of a degree Celsius, of the sensor `name`, or else of the processor's.
pub fn find(name: Option<&str>) -> Result<PathBuf> {
    let zones = sensors("sys/class/thermal", "type", "temp");
    let chips = sensors("sys/class/hwmon", "name", "temp1_input");
    let all = || zones.iter().chain(&chips);
    let Some(name) = name else {
        let is_processor = |name: &str| PROCESSORS.iter().any(|start| name.starts_with(start));
        let found = all().find(|sensor| is_processor(&sensor.names[0]));
        let found = found.or(zones.first());
        return Ok(found
            .context("this machine has no temperature sensor")?
            .file
            .clone());
    };
    let wanted = name.trim_start_matches("/dev/").to_lowercase();
    let found = all().find(|sensor| sensor.names.contains(&wanted));
    found.map(|sensor| sensor.file.clone()).with_context(|| {
        let known = all().flat_map(|sensor| &sensor.names).map(String::as_str);
        hint::unknown("temperature sensor", name, &Vec::from_iter(known))
    })
}

fn sensors(class: &str, name_file: &str, value_file: &str) -> Vec<Sensor> {
    let sensor = |entry: String| {
        let folder = Path::new(class).join(&entry);
        let mut names = vec![kernel::read(folder.join(name_file)).ok()?];
        names.extend(device_names(&folder.join("device")));
        names.push(entry);
        names
            .iter_mut()
            .for_each(|name| *name = name.to_lowercase());
        let file = folder.join(value_file);
        kernel::path(&file)
            .exists()
            .then_some(Sensor { names, file })
    };
    kernel::list(class).into_iter().filter_map(sensor).collect()
}

/// Such as `sda`, `nvme1`, `nvme1n1` or `28-0123456789ab`.
fn device_names(device: &Path) -> Vec<String> {
    let disks = ["block", "nvme"].map(|class| kernel::list(device.join(class)));
    let mut names = disks.concat();
    let target = kernel::path(device).read_link().unwrap_or_default();
    names.extend(target.file_name().map(|name| name.to_string_lossy().into()));
    let is_namespace = |name: &String| name.starts_with("nvme") && name != "nvme";
    names.extend(kernel::list(device).into_iter().filter(is_namespace));
    names
}
