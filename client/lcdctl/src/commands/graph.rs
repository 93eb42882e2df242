//! `bar`, and `graph` of its arguments or of standard input as it comes.

use std::collections::VecDeque;

use anyhow::{Result, ensure};
use lcdd_client::{Area, Direction, GraphOptions, Op, limits};
use lcdd_protocol::hint::quote;

use crate::flags::{AreaFlags, keyword};
use crate::follow::{self, Contents};
use crate::globals::Globals;
use crate::output;
use crate::target::Target;

/// A longer word is no number.
const MAX_WORD_BYTES: usize = 400;

#[derive(clap::Args)]
struct Place {
    /// Replace only this row of text, counted from 0
    #[arg(long, conflicts_with_all = ["at", "size"])]
    row: Option<u16>,
    #[command(flatten)]
    area: AreaFlags,
}

impl Place {
    async fn on(&self, target: &Target) -> Result<Area> {
        match self.row {
            Some(row) => target.row_area(row).await,
            None => Ok(self.area.area()),
        }
    }
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct BarArgs {
    /// How full it is, between --min and --max
    #[arg(value_parser = number)]
    value: f64,
    /// The value of an empty bar
    #[arg(long, value_name = "N", value_parser = number, default_value = "0")]
    min: f64,
    /// The value of a full bar
    #[arg(long, value_name = "N", value_parser = number, default_value = "100")]
    max: f64,
    #[command(flatten)]
    place: Place,
    /// The way that it grows [default: right, or up in a tall --size]
    #[arg(long, value_parser = keyword::<Direction>(Direction::WORDS))]
    direction: Option<Direction>,
    /// On a graphic display: leave out the frame
    #[arg(long)]
    no_border: bool,
}

pub async fn bar(args: BarArgs, globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    let surface = target.surface().await?;
    let area = args.place.on(&target).await?;
    let mut options = GraphOptions::new().min(args.min).max(args.max);
    options.border = (!surface.is_character()).then_some(!args.no_border);
    let sideways = args.place.area.size.is_none().then_some(Direction::Right);
    options.direction = args.direction.or(sideways);
    let bar = Op::Bar {
        area,
        value: args.value,
        options,
    };
    target.draw(&[bar]).await?;
    Ok(target.flush().await?)
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct GraphArgs {
    /// The numbers, oldest first; nan leaves a gap [default: those on standard input, as they come]
    #[arg(value_name = "VALUE", value_parser = value)]
    values: Vec<Option<f64>>,
    /// The value at the bottom [default: the least that shows]
    #[arg(long, value_name = "N", value_parser = number)]
    min: Option<f64>,
    /// The value at the top [default: the greatest that shows]
    #[arg(long, value_name = "N", value_parser = number)]
    max: Option<f64>,
    #[command(flatten)]
    place: Place,
    /// On a graphic display: draw a frame around it
    #[arg(long)]
    border: bool,
    /// On a graphic display: draw a line, and do not fill below it
    #[arg(long)]
    line: bool,
}

/// The newest numbers in a stream of text.
#[derive(Clone)]
struct Readings {
    values: VecDeque<f64>,
    capacity: usize,
    /// The start of a word whose end has not come yet.
    word: String,
    has_warned: bool,
}

pub async fn graph(args: GraphArgs, globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    let surface = target.surface().await?;
    let area = args.place.on(&target).await?;
    let mut options = GraphOptions::new();
    options.fill = args.line.then_some(false);
    (options.min, options.max) = (args.min, args.max);
    options.border = (!surface.is_character()).then_some(args.border);
    let graph = |readings: &Readings| Op::Sparkline {
        area: area.clone(),
        values: readings.values.clone().into(),
        options: options.clone(),
    };
    let mut readings = Readings::new((surface.size[0] * surface.unit[0]) as usize);

    let given = Vec::from_iter(args.values.iter().flatten());
    if !given.is_empty() {
        ensure!(
            given.len() == args.values.len(),
            "give numbers or -, not both"
        );
        given.into_iter().for_each(|&value| readings.push(value));
        target.draw(&[graph(&readings)]).await?;
        return Ok(target.flush().await?);
    }
    let show = async |target: &Target, readings: &Readings| match readings.values.is_empty() {
        true => Ok(()),
        false => Ok(target.draw(&[graph(readings)]).await?),
    };
    let last = follow::stdin(globals, readings, show).await?;
    ensure!(
        !last.values.is_empty(),
        "there is no number on standard input"
    );
    Ok(())
}

/// `None` for `-`, which stands for standard input.
fn value(word: &str) -> Result<Option<f64>, &'static str> {
    (word != "-").then(|| reading(word)).transpose()
}

/// A number, or NaN for a reading that is missing.
fn reading(word: &str) -> Result<f64, &'static str> {
    match word.eq_ignore_ascii_case("nan") {
        true => Ok(f64::NAN),
        false => number(word),
    }
}

/// Takes a decimal comma, and a percent sign as `df` and mixers print it.
fn number(text: &str) -> Result<f64, &'static str> {
    let digits = text.trim().trim_end_matches('%');
    if digits
        .split_once(',')
        .is_some_and(|(_, end)| end.len() == 3)
    {
        return Err("this comma may or may not mark thousands; write 1234 or 1.234");
    }
    let number = digits.replacen(',', ".", 1).parse::<f64>().ok();
    number
        .filter(|number| number.is_finite())
        .ok_or("expected a number, such as 42 or 0.5")
}

impl Readings {
    fn new(capacity: usize) -> Self {
        Self {
            values: VecDeque::new(),
            capacity: capacity.clamp(1, limits::SPARKLINE_VALUES),
            word: String::new(),
            has_warned: false,
        }
    }

    fn push(&mut self, value: f64) {
        if self.values.len() == self.capacity {
            self.values.pop_front();
        }
        self.values.push_back(value);
    }

    fn end_word(&mut self) -> bool {
        let word = std::mem::take(&mut self.word);
        match reading(word.trim_end_matches(',')) {
            Ok(value) if word.len() <= MAX_WORD_BYTES => {
                self.push(value);
                return true;
            }
            _ if word.is_empty() || std::mem::replace(&mut self.has_warned, true) => {}
            _ => output::warn(format!(
                "skipping {} and all else that is no number",
                quote(&word)
            )),
        }
        false
    }
}

impl Contents for Readings {
    fn read(&mut self, piece: &str) -> bool {
        let mut has_number = false;
        for character in piece.chars() {
            if character.is_whitespace() || character == ';' {
                has_number |= self.end_word();
            } else if self.word.len() <= MAX_WORD_BYTES {
                self.word.push(character);
            }
        }
        has_number
    }

    fn end(&mut self) -> bool {
        self.end_word()
    }
}
