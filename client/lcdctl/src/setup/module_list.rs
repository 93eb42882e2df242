//! Asks which module it is, with lists that fit a terminal of 80x24.

use anyhow::{Context, Result, bail, ensure};
use lcdd_hardware::catalogue::{self, BOLYMIN, panels};
use lcdd_hardware::panel::Panel;

use super::prompt;
use crate::output;

/// What most people own, with the makers that sell such a board under their own name.
const COMMON: [(&str, &str); 6] = [
    ("ssd1306", "also from Adafruit"),
    ("ssd1306-128x32", "also Adafruit's PiOLED"),
    ("sh1106", "also from Waveshare"),
    ("hd44780-16x2", "also Adafruit's LCD plate"),
    ("hd44780-20x4", "also from Adafruit"),
    ("pcd8544", "also from Adafruit"),
];
/// A longer list has only names, in columns.
const MAX_ROWS: usize = 20;
const COLUMNS: usize = 3;

enum Reply {
    Module(String),
    List(Vec<&'static Panel>),
}

/// Returns the module's name, or its order code.
pub fn ask_for_module(mut default: &str) -> Result<String> {
    let named = |(name, _): &(&str, _)| panels().find(|it| it.name == *name);
    let mut list = Vec::from_iter(COMMON.iter().filter_map(named).chain(BOLYMIN.iter()));
    loop {
        print(&list, list.len() < panels().count())?;
        let question = "Which one? Type its number, or a size or maker to search:";
        let reply = prompt::ask(question, default, |typed| interpret(typed, &list))?;
        match reply.context("no module was chosen; name one, as in `sudo lcdctl setup ssd1306`")? {
            Reply::Module(name) => return Ok(name),
            Reply::List(found) => (list, default) = (found, ""),
        }
    }
}

fn interpret(typed: &str, list: &[&Panel]) -> Result<Reply> {
    ensure!(!typed.is_empty(), "type a number from the list");
    // Longer numbers are sizes, such as 1602 and 0802.
    if let Some(number) = typed.parse::<usize>().ok().filter(|_| typed.len() <= 2) {
        return Ok(match list.get(number.wrapping_sub(1)) {
            Some(module) => Reply::Module(module.name.to_owned()),
            None if number == list.len() + 1 => Reply::List(panels().collect()),
            None => bail!("the list has no number {number}"),
        });
    }
    if catalogue::find(typed).is_some() {
        return Ok(Reply::Module(typed.to_owned()));
    }
    let words = typed.to_lowercase();
    let matches = |module: &&Panel| {
        let description = describe(module).to_lowercase();
        let mut words = words.split([' ', '"']);
        words.all(|word| description.contains(word) || catalogue::is_known_by(module, word))
    };
    let found = Vec::from_iter(panels().filter(matches));
    ensure!(!found.is_empty(), catalogue::unknown(typed));
    Ok(Reply::List(found))
}

fn print(list: &[&Panel], has_more: bool) -> Result<()> {
    let mut rows = Vec::from_iter(list.iter().map(|it| [it.name.to_owned(), describe(it)]));
    rows.extend(has_more.then(|| ["others".to_owned(), "list every module".to_owned()]));
    for (row, number) in rows.iter_mut().zip(1..) {
        row[0] = format!("{number:>3}  {}", row[0]);
    }
    output::line("")?;
    if rows.len() <= MAX_ROWS {
        output::table(rows)?;
    } else {
        let height = rows.len().div_ceil(COLUMNS);
        let name = |index: usize| {
            rows.get(index)
                .map(|row| row[0].clone())
                .unwrap_or_default()
        };
        let row = |top| std::array::from_fn::<_, COLUMNS, _>(|column| name(top + column * height));
        output::table((0..height).map(row))?;
    }
    output::line("")
}

fn describe(module: &Panel) -> String {
    let makers = COMMON.iter().find(|(name, _)| *name == module.name);
    let makers = makers
        .map(|(_, makers)| format!("; {makers}"))
        .unwrap_or_default();
    let (width, height) = module.size;
    format!("{}, {width}x{height}{makers}", module.description)
}
