//! Each row is sound, and the manual lists it.

use std::collections::HashSet;

use super::*;
use crate::config::HardwareConfig;

#[test]
fn each_name_finds_its_own_row_in_any_letter_case() {
    let mut names = HashSet::new();
    for panel in panels() {
        assert!(
            names.insert(panel.name.to_lowercase()),
            "{} is there twice",
            panel.name
        );
        for name in [panel.name.to_lowercase(), panel.name.to_uppercase()] {
            assert_eq!(
                find(&name).map(|(found, tail)| (found.name, tail)),
                Some((panel.name, ""))
            );
        }
    }
    assert!(find("ssd1306-256x64").is_none() && find("BO2002é").is_none());
}

#[test]
fn each_usual_wiring_is_valid_with_no_warning_and_with_the_rows_own_tuning() {
    for panel in panels() {
        for guide in guides(panel) {
            let (name, wiring, tuning) = (panel.name, guide.config.join("\n"), panel.tuning);
            let text = format!("module = '{name}'\n{wiring}\n[tuning]\n{tuning}");
            let address = HardwareConfig::parse(&text)
                .unwrap()
                .wiring
                .transport
                .i2c_target()
                .map(|target| target.address);
            assert_eq!(address, guide.addresses.first().copied(), "{name}");
        }
    }
}

/// How the table that ends a page begins.
const START: &str = "| `module` |";

/// `make docs` sets the variable, and so writes the table anew.
fn assert_page_ends_with(page: &str, table: &str) {
    let path = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let before = text.split(START).next().unwrap();
    if std::env::var_os("LCDD_WRITE_DOCS").is_some() {
        return std::fs::write(path, format!("{before}{table}")).unwrap();
    }
    assert!(
        text[before.len()..] == *table,
        "docs/{page} is out of date; run `make docs`"
    );
}

#[test]
fn the_manual_lists_the_defaults_of_every_row() {
    let mut table = format!("{START} Defaults |\n|---|---|\n");
    for panel in panels() {
        let offset = panel.bonding.first_column;
        let offset = (offset > 0).then(|| format!("column_offset = {offset}"));
        let defaults = Vec::from_iter(panel.tuning.lines().chain(offset.as_deref()));
        if !defaults.is_empty() {
            table += &format!("| `{}` | `{}` |\n", panel.name, defaults.join(", "));
        }
    }
    assert_page_ends_with("reference/tuning.md", &table);
}

#[test]
fn the_manual_lists_every_row() {
    let mut table = format!(
        "{START} What it is | Size | Controller | Wirings | Confirmed |\n|---|---|---|---|---|---|\n"
    );
    for panel in panels() {
        let wirings = guides(panel);
        let wirings = Vec::from_iter(wirings.into_iter().map(|guide| guide.name)).join(", ");
        let (name, description, (width, height)) = (panel.name, panel.description, panel.size);
        let unit = if panel.kind == crate::panel::PanelKind::Character {
            " characters"
        } else {
            ""
        };
        let confirmed = panel.confirmed_by.map_or("no", |_| "yes");
        let controller = panel.controller.name;
        table += &format!(
            "| `{name}` | {description} | {width}x{height}{unit} | {controller} | {wirings} | {confirmed} |\n"
        );
    }
    assert_page_ends_with("modules.md", &table);
}

#[test]
fn no_table_wires_five_volt_inputs_or_pull_ups_straight_to_the_pi() {
    for panel in panels().filter(|panel| panel.variant.supply_volts > 3.3) {
        for guide in guides(panel) {
            let takes_3_volts = panel.name.starts_with("hd44780") && guide.addresses.is_empty();
            for wire in guide.wires.iter().filter(|it| it.to.starts_with("GPIO")) {
                assert_ne!(wire.to.contains("through"), takes_3_volts, "{}", panel.name);
            }
        }
    }
}
