//! What dashboard.toml accepts, and how it words a mistake.

use super::*;

const EXAMPLE: &str = include_str!("../../../../config/dashboard.toml");

/// A mistake reads as `line: key: problem`.
pub fn parse(text: &str) -> std::result::Result<Config, String> {
    parse_with(text, &[])
}

/// The same, with values as `--set` gives them.
pub fn parse_with(text: &str, set: &[&str]) -> std::result::Result<Config, String> {
    let set = Vec::from_iter(set.iter().map(|it| it.to_string()));
    let config = Config::parse(Path::new("/nowhere/d.toml"), text, &set);
    config.map_err(|error| error.to_string().replace("/nowhere/d.toml:", ""))
}

/// What `look` gives once each value that it asks for has been read.
pub fn with_values<T>(config: &Config, mut look: impl FnMut(&Values) -> T) -> T {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build().unwrap();
    tokio::task::LocalSet::new().block_on(&runtime, async {
        let values = config.values(None, None);
        loop {
            let result = look(&values);
            if values.end_update() {
                return result;
            }
            values.wait().await;
        }
    })
}

#[test]
fn a_mistake_in_a_row_names_the_line_of_that_row() {
    let deep = "{ columns = [[".repeat(5) + "'a'" + &"]] }".repeat(5);
    for (row, expected) in [
        (r#""{hostnme}""#, r#"did you mean "hostname"?"#),
        (r#""{ip""#, "this { has no partner"),
        (r#""ip}""#, "this } has no partner"),
        (r#""{cpu:0}""#, "takes nothing after a colon"),
        (r#""{time:%Q}""#, "is not a time format"),
        ("7", "expected text in quotes, or a table"),
        (r#"{ bra = "cpu" }"#, r#"did you mean "bar"?"#),
        (r#"{ bar = "cpu", graph = "cpu" }"#, "just one of"),
        (r#"{ bar = "cpu", align = "left" }"#, "unknown key"),
        (r#"{ bar = "load", min = 200 }"#, "less than its max"),
        (r#"{ graph = "cpu", max = nan }"#, "expected a number"),
        (r#"{ text = "", align = "middle" }"#, "Known: left, center"),
        (r#"{ big = "", height = 0 }"#, "from 1 to 64"),
        (r#"{ picture = "{skyy}.png" }"#, "unknown value"),
        (r#"{ bar = "cpu", max = "2G" }"#, "cannot be compared"),
        (r#"{ text = "", when = "time < 7" }"#, "such as 07:00"),
        (r#"{ tile = "cpu", icon = "chip" }"#, "Known: processor"),
        (
            r#"{ tile = "cpu", icon = "dial", label = "a" }"#,
            "not both",
        ),
        (
            r#"{ columns = [["a"], [{ tlie = "cpu" }]] }"#,
            r#"mean "tile"?"#,
        ),
        (
            r#"{ columns = ["a", "b"], widths = [1] }"#,
            "expected 2 numbers",
        ),
        (r#"{ columns = [] }"#, "from 1 to 8 columns"),
        (&deep, "4 deep"),
        (r#"{ bar = "cpu", max = "{totl}" }"#, "unknown value"),
        (r#"{ bar = "cpu", span = "1h" }"#, "unknown key"),
        (r#"{ graph = "cpu", span = "8d" }"#, "to 7days"),
        (r#"{ text = "", size = 300 }"#, "from 6 to 256"),
    ] {
        let error = parse(&format!("[[page]]\nrows = [\n  \"fine\",\n  {row},\n]")).unwrap_err();
        assert!(
            error.starts_with("4: ") && error.contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_mistake_elsewhere_names_its_line_too() {
    let many_rows = format!("[[page]]\nrows = [{}]", "'',".repeat(MAX_ROWS + 1));
    for (text, expected) in [
        (
            "\nevry = 1",
            r#"2: evry: unknown key "evry"; did you mean "every"?"#,
        ),
        ("every = '1ms'", "1: every: must be from 50ms to 7days"),
        ("duration = 'soon'", "1: duration: expected a time"),
        (
            "[page]\nrows = ['a']",
            "1: page: write each one under [[page]]",
        ),
        ("[[page]]\nevery = 1", "2: page.every: move it to the top"),
        (
            "[[page]]\nwhen = 'cpu = 3'",
            "2: page.when: write comparisons",
        ),
        (
            "standard_pages = 'else'",
            "1: standard_pages: expected true, false or",
        ),
        (
            "values.a = { file = 'a', map = 1 }",
            "1: values.a.map: expected texts",
        ),
        (
            "[[page]]\ndark = true\nurgent = true",
            "1: page: an urgent page cannot",
        ),
        (
            "values.a.json = 'b.c[0]'",
            r#"1: values.a.json: put a / before each key, as in "/b/c/0""#,
        ),
        (
            "values.a.pattern = '('",
            "1: values.a.pattern: this is not a regular",
        ),
        ("values.a.from = 'a'", "1: values.a.from: unknown value"),
        (
            "values.a = { file = 'x', follow = true }",
            "1: values.a.follow: it needs a command",
        ),
        ("[values]\na = 1", "2: values.a: expected { command"),
        ("\n[[page]]", "2: page: it needs rows"),
        (&many_rows, "1: page: all pages together may have 120 rows"),
        (
            "[values]\na = {}",
            "2: values.a: a value needs just one of `command`",
        ),
        (
            "[values]\na.command = 'ls -l'",
            "2: values.a.command: expected a list",
        ),
        (
            "[values]\na.command = []",
            "2: values.a.command: its first word",
        ),
        (
            "[values]\n'a:b'.file = 'x'",
            "2: values.a:b: a value's name takes",
        ),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn the_example_is_valid_with_its_settings_uncommented() {
    let uncommented = EXAMPLE.lines().map(|line| match line.strip_prefix('#') {
        Some(setting) if !setting.starts_with(' ') => setting,
        _ => line,
    });
    let config = parse(&Vec::from_iter(uncommented).join("\n")).unwrap();
    assert!(config.display.is_some() && config.pages.len() > 1 && !config.names.custom.is_empty());
}

#[test]
fn no_damaged_file_panics() {
    let mut rng = fastrand::Rng::with_seed(14);
    let whole: Vec<char> = EXAMPLE.chars().collect();
    for _ in 0..500 {
        let mut text = whole.clone();
        for _ in 0..3 {
            text[rng.usize(..whole.len())] =
                rng.choice(['{', '}', '"', '°', ':', '\n', '9']).unwrap();
        }
        let text = String::from_iter(text);
        if let Err(error) = parse(&text) {
            let line: usize = error.split(':').next().unwrap().parse().unwrap();
            assert!(line <= text.lines().count() + 1, "{error}");
        }
    }
}
