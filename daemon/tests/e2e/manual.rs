//! The manual says what the product does.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use crate::harness::*;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = ["docs", "docs/recipes", "docs/reference", "docs/internals"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(project(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain(["README.md", "CHANGELOG.md"].map(project));
    pages
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The recipes need displays and buttons of their own, so each has its own test.
fn pages_but_recipes() -> impl Iterator<Item = (PathBuf, String)> {
    let recipes = project("docs/recipes");
    pages()
        .into_iter()
        .filter(move |(page, _)| !page.starts_with(&recipes))
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn each_shell_and_python_example_runs() {
    let search_path = format!(
        "{}:{}",
        built("lcdctl").parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for (page, text) in pages_but_recipes() {
        let shell = blocks(&text, "sh")
            .into_iter()
            .map(|block| ("sh", "-ec", block));
        let python = blocks(&text, "python")
            .into_iter()
            .map(|block| ("/usr/bin/python3", "-c", block));
        let mut daemon = None;
        for (program, flag, block) in shell.chain(python) {
            let daemon = daemon.get_or_insert_with(Daemon::simulated);
            let output = daemon
                .bus
                .command(program)
                .args([flag, block])
                .env("PATH", &search_path)
                .env("PYTHONPATH", project("client/python"))
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{}:\n{block}{}",
                page.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} examples were found");
}

#[test]
fn each_example_config_is_valid() {
    let daemon = Daemon::with_config(&display_config("ssd1306", ""));
    for (page, text) in pages_but_recipes() {
        for block in blocks(&text, "toml") {
            fs::write(daemon.bus.path("example.toml"), block).unwrap();
            if page.ends_with("dashboard.md") || block.contains("[[page]]") {
                daemon.lcdctl(&["dashboard", "--once", "--config", "example.toml"]);
                continue;
            }
            let output = daemon
                .bus
                .command(built("lcdd"))
                .args(["--check", "--config", "example.toml"])
                .output()
                .unwrap();
            // This machine need not have the font that an example names.
            let error = String::from_utf8_lossy(&output.stderr);
            assert!(
                error.is_empty() || error.contains("font.path: cannot read"),
                "{}: {error}",
                page.display()
            );
        }
    }
}

#[test]
fn the_rust_example_is_the_one_that_is_built() {
    let [manual, example] = ["docs/reference/dbus.md", "client/examples/hello.rs"]
        .map(|path| fs::read_to_string(project(path)).unwrap());
    assert_eq!(
        blocks(&manual, "rust"),
        [example.split_once("\n\n").unwrap().1]
    );
}

#[test]
fn each_link_leads_somewhere() {
    for (page, text) in pages() {
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{}: {link}", page.display());
            let is_heading = |line: &str| {
                line.starts_with('#')
                    && line
                        .trim_start_matches(['#', ' '])
                        .to_lowercase()
                        .replace(' ', "-")
                        .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
                        == anchor
            };
            assert!(
                anchor.is_empty() || fs::read_to_string(target).unwrap().lines().any(is_heading),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn the_limits_in_the_manual_are_those_of_the_protocol() {
    let manual = ["docs/reference/dbus.md", "docs/internals/service.md"]
        .map(|page| fs::read_to_string(project(page)).unwrap())
        .concat()
        .replace(',', "");
    let source = fs::read_to_string(project("protocol/src/limits.rs"))
        .unwrap()
        .replace(['_', ';'], "");
    for constant in source
        .lines()
        .filter_map(|line| line.strip_prefix("pub const "))
    {
        let (name, value) = constant.split_once(": usize = ").unwrap();
        let (base, shift) = value.split_once(" << ").unwrap_or((value, "0"));
        let value = base.parse::<u64>().unwrap() << shift.parse::<u64>().unwrap();
        assert!(
            manual
                .replace('_', "")
                .contains(&format!("| `{name}` | {value} |")),
            "{name} is {value}"
        );
    }
}

#[test]
fn the_wiring_tables_match_the_shipped_configs_and_the_header() {
    /// The header pin of GPIO 2 and up.
    const HEADER: [i64; 26] = [
        3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22,
        37, 13,
    ];
    let numbers = |text: &str| -> Vec<i64> {
        text.split(", ")
            .map_while(|item| item.split([' ', ';']).next()?.parse().ok())
            .collect()
    };
    let manual = fs::read_to_string(project("docs/wiring.md")).unwrap();
    for module in MODULES {
        let section = manual
            .split("\n## ")
            .find(|section| section.starts_with(&module.to_uppercase()))
            .unwrap();
        let mut documented = BTreeSet::new();
        for row in section
            .lines()
            .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>())
        {
            let ["", _, name, to, header, ""] = row[..] else {
                continue;
            };
            let Some(lines) = to.strip_prefix("GPIO ").map(numbers) else {
                continue;
            };
            assert_eq!(
                numbers(header),
                Vec::from_iter(lines.iter().map(|&line| HEADER[line as usize - 2])),
                "{module} {name}"
            );
            let key = match name.replace('/', "").to_lowercase().as_str() {
                "sid" | "sclk" | "csb" | "sda" | "scl" => continue,
                "rst" | "res" => "reset".to_owned(),
                "db0 to db7" => "data".to_owned(),
                other => other.to_owned(),
            };
            documented.insert((key, lines));
        }
        let config: toml::Table = fs::read_to_string(project(&format!("config/{module}.toml")))
            .unwrap()
            .parse()
            .unwrap();
        let pins = config["display"][0]["pins"].as_table().unwrap().iter();
        let shipped = pins.map(|(key, lines)| {
            (
                key.clone(),
                numbers(lines.to_string().trim_matches(['[', ']'])),
            )
        });
        assert_eq!(documented, shipped.collect(), "{module}");
    }
}
