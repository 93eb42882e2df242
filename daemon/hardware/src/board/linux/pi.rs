//! What the running kernel says of a Raspberry Pi: whether this is one, and which pins of its
//! header the buses and the serial console have.
//!
//! Such a pin looks free to a GPIO request, so only the device tree can tell.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{gpio, sysfs};

/// The GPIO blocks on the header of the Pi 5, the Pi 4, and all before.
const HEADER_BLOCKS: [&str; 3] = [
    "raspberrypi,rp1-gpio",
    "brcm,bcm2711-gpio",
    "brcm,bcm2835-gpio",
];

/// The default is that of a machine that is no Pi.
#[derive(Debug, Default)]
pub struct Pi {
    pub is_pi_5: bool,
    /// Each line that serves a bus or the console, with a name for that.
    pub taken: BTreeMap<u32, String>,
}

impl Pi {
    pub fn read(sys: &Path) -> Self {
        let mut pi = Self {
            is_pi_5: board_says(sys, "compatible", "brcm,bcm2712") || sysfs::has_pi_5_pwm(sys),
            taken: BTreeMap::new(),
        };
        if !is_pi(sys) {
            return pi;
        }
        let header = children(&sys.join("bus/gpio/devices"))
            .map(|chip| chip.join("of_node"))
            .find(|node| {
                let compatible = text(&node.join("compatible"));
                HEADER_BLOCKS.iter().any(|it| compatible.contains(it))
            });
        for (kind, device) in devices(sys) {
            let name = device.file_name().unwrap_or_default().to_string_lossy();
            let lines = Option::zip(header.as_ref(), node_of(&device));
            let mut lines = lines.map_or(Vec::new(), |(header, node)| lines_of(&node, header));
            if lines.is_empty() {
                lines.extend(usual_lines(&name));
            }
            let owner = format!("{kind} {name}");
            pi.taken
                .extend(lines.into_iter().map(|line| (line, owner.clone())));
        }
        pi
    }
}

/// A container may hide the device tree, and still have the GPIO chip.
pub fn is_pi(sys: &Path) -> bool {
    board_says(sys, "compatible", "raspberrypi,")
        || board_says(sys, "model", "Raspberry Pi")
        || gpio::has_header()
}

/// The file that takes a Pi's `dtparam` and `dtoverlay` lines. It moved in Raspberry Pi OS 12, which
/// leaves only a notice in the old place.
pub fn boot_config() -> &'static str {
    let (new, old) = ("/boot/firmware/config.txt", "/boot/config.txt");
    let is_old = Path::new(old).exists() && !Path::new(new).exists();
    if is_old { old } else { new }
}

fn board_says(sys: &Path, property: &str, words: &str) -> bool {
    text(&sys.join("firmware/devicetree/base").join(property)).contains(words)
}

/// The buses that are on and the consoles, each by its kind and its folder.
fn devices(sys: &Path) -> Vec<(&'static str, PathBuf)> {
    let is_adapter = |device: &PathBuf| {
        let name = device.file_name().unwrap_or_default();
        name.as_encoded_bytes().starts_with(b"i2c-")
    };
    let i2c = children(&sys.join("bus/i2c/devices")).filter(is_adapter);
    let spi = children(&sys.join("class/spi_master"));
    let terminals = sys.join("class/tty");
    let consoles = text(&terminals.join("console/active"));
    let consoles = consoles.split_whitespace().map(|it| terminals.join(it));
    i2c.map(|device| ("the I2C bus", device))
        .chain(spi.map(|device| ("the SPI bus", device)))
        .chain(consoles.map(|device| ("the serial console", device)))
        .collect()
}

/// For a device whose pins the firmware sets, so that the tree lists none.
fn usual_lines(device: &str) -> &'static [u32] {
    match device {
        "i2c-0" => &[0, 1],
        "i2c-1" => &[2, 3],
        "spi0" => &[8, 9, 10, 11],
        "spi1" => &[18, 19, 20, 21],
        "ttyAMA0" | "ttyS0" | "ttyS1" => &[14, 15],
        _ => &[],
    }
}

/// A terminal has no node of its own, and lies some folders below the device that has.
fn node_of(device: &Path) -> Option<PathBuf> {
    let device = fs::canonicalize(device).ok()?;
    let mut nodes = device.ancestors().map(|folder| folder.join("of_node"));
    nodes.find(|node| node.exists())
}

/// The header's lines that a node names, in its pin groups or in properties such as `cs-gpios`.
fn lines_of(node: &Path, header: &Path) -> Vec<u32> {
    let wanted = cells(&node.join("pinctrl-0"));
    let is_wanted = |group: &PathBuf| phandle(group).is_some_and(|it| wanted.contains(&it));
    let mut lines = Vec::new();
    for group in children(header).filter(is_wanted) {
        for part in children(&group).chain([group]) {
            lines.extend(cells(&part.join("brcm,pins")));
            let names = text(&part.join("pins"));
            let line = |name: &str| name.strip_prefix("gpio")?.parse::<u32>().ok();
            lines.extend(names.split('\0').filter_map(line));
        }
    }
    let chip = phandle(header);
    for property in children(node).filter(|it| it.to_string_lossy().ends_with("gpios")) {
        let cells = cells(&property);
        // Each entry is a chip, a line and flags, or a lone 0 for none.
        let mut cells = cells.into_iter();
        while let Some(of) = cells.find(|&cell| cell != 0) {
            lines.extend(cells.next().filter(|_| Some(of) == chip));
            cells.next();
        }
    }
    lines
}

fn phandle(node: &Path) -> Option<u32> {
    cells(&node.join("phandle")).pop()
}

fn cells(property: &Path) -> Vec<u32> {
    let bytes = fs::read(property).unwrap_or_default();
    let cells = bytes.as_chunks().0.iter();
    cells.map(|&cell| u32::from_be_bytes(cell)).collect()
}

fn text(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_default()
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path())
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "bus/gpio/devices/gpiochip0/of_node";

    /// A value is text, or cells between angle brackets.
    fn pi_with(block: &str, files: &[(&str, &str)]) -> Vec<(u32, String)> {
        let sys = tempfile::tempdir().unwrap();
        let board = [
            ("firmware/devicetree/base/compatible", "raspberrypi,x\0"),
            ("HEADER/compatible", block),
            ("HEADER/phandle", "<7>"),
        ];
        for (name, value) in board.iter().chain(files) {
            let path = sys.path().join(name.replace("HEADER", HEADER));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            let cell = |number: &str| number.parse::<u32>().unwrap().to_be_bytes();
            let bytes = match value.strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
                Some(numbers) => numbers.split_whitespace().flat_map(cell).collect(),
                None => value.as_bytes().to_vec(),
            };
            fs::write(path, bytes).unwrap();
        }
        Pi::read(sys.path()).taken.into_iter().collect()
    }

    fn owned(lines: &[u32], owner: &str) -> Vec<(u32, String)> {
        lines.iter().map(|&line| (line, owner.into())).collect()
    }

    #[test]
    fn a_pin_that_an_overlay_frees_is_free() {
        let taken = pi_with(
            "brcm,bcm2835-gpio\0",
            &[
                ("HEADER/spi0_pins/phandle", "<20>"),
                ("HEADER/spi0_pins/brcm,pins", "<10 11>"),
                ("HEADER/i2c1/phandle", "<21>"),
                ("HEADER/i2c1/brcm,pins", "<2 3>"),
                ("class/spi_master/spi0/of_node/pinctrl-0", "<20>"),
                (
                    "class/spi_master/spi0/of_node/cs-gpios",
                    "<0 99 7 0 7 22 1>",
                ),
            ],
        );
        assert_eq!(taken, owned(&[10, 11, 22], "the SPI bus spi0"));
    }

    #[test]
    fn newer_pis_name_their_pins_and_may_nest_them() {
        let taken = pi_with(
            "raspberrypi,rp1-gpio\0",
            &[
                ("HEADER/i2c3/phandle", "<20>"),
                ("HEADER/i2c3/pins", "gpio6\0gpio7\0"),
                ("HEADER/i2c3/more/pins", "gpio4\0"),
                ("bus/i2c/devices/i2c-3/of_node/pinctrl-0", "<20>"),
                // The HDMI port's, on another block, and the Pi 5's own console socket.
                ("bus/i2c/devices/i2c-11/of_node/pinctrl-0", "<55>"),
                ("class/tty/console/active", "ttyAMA10 tty1\n"),
            ],
        );
        assert_eq!(taken, owned(&[4, 6, 7], "the I2C bus i2c-3"));
    }

    #[test]
    fn the_console_has_its_usual_pins_unless_the_tree_names_others() {
        for (pins, lines) in [("<>", [14, 15]), ("<32 33>", [32, 33])] {
            let taken = pi_with(
                "brcm,bcm2711-gpio\0",
                &[
                    ("HEADER/uart1_pins/phandle", "<20>"),
                    ("HEADER/uart1_pins/brcm,pins", pins),
                    ("class/tty/console/active", "tty1 ttyS0\n"),
                    ("class/tty/ttyS0/of_node/pinctrl-0", "<20>"),
                ],
            );
            assert_eq!(taken, owned(&lines, "the serial console ttyS0"));
        }
    }
}
