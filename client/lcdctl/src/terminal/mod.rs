//! A display's picture in the terminal, as `show` and `watch` print it.

mod pixels;

use std::env;
use std::io::{self, IsTerminal};

use anyhow::Result;
use lcdd_client::{Display, DisplayInfo, Kind};
use lcdd_images::picture::{self, render};
use lcdd_images::surface::resting_brightness;
use lcdd_protocol::hint::printable;

const RESET: &str = "\x1b[0m";
const SHRUNK: &str = " shrunk to fit the terminal ";
/// The characters that the box takes in each direction.
const BOX: u32 = 2;

/// The room and the colours that the output has.
pub struct Terminal {
    pub is_terminal: bool,
    columns: u32,
    rows: u32,
    in_place: bool,
    colors: Option<Colors>,
}

#[derive(Clone, Copy)]
enum Colors {
    /// The grey ramp of a 256-colour terminal.
    Grays,
    True,
}

/// A display's picture as rows of characters.
#[derive(PartialEq)]
pub struct View {
    /// Without colours.
    pub rows: Vec<String>,
    painted: Option<Vec<String>>,
    columns: usize,
    is_shrunk: bool,
}

impl Terminal {
    /// As much room as a picture needs, and no colours.
    pub const PLAIN: Self = Self {
        is_terminal: false,
        columns: u32::MAX,
        rows: u32::MAX,
        in_place: false,
        colors: None,
    };

    /// Standard output, `columns` wide if that is given. Only a picture that is redrawn `in_place`
    /// has to fit the height.
    pub fn measure(columns: Option<u16>, in_place: bool) -> Self {
        let is_terminal = io::stdout().is_terminal();
        let size = rustix::termios::tcgetwinsize(io::stdout()).ok();
        let room = |length: Option<u16>| length.filter(|&n| n > 0).map_or(u32::MAX, u32::from);
        let variable = |name| env::var(name).unwrap_or_default();
        let is_plain =
            !is_terminal || !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb";
        Self {
            is_terminal,
            columns: room(columns.or(size.map(|size| size.ws_col))),
            // The cursor rests on the last row.
            rows: room(size.map(|size| size.ws_row)) - 1,
            in_place,
            colors: match variable("COLORTERM").as_str() {
                _ if is_plain => None,
                "truecolor" | "24bit" => Some(Colors::True),
                _ => Some(Colors::Grays),
            },
        }
    }
}

impl Colors {
    /// The escape that sets the brightness of characters and of their background.
    fn escape(self, display: &DisplayInfo, front: u8, back: u8) -> String {
        let color = |brightness| match self {
            Self::Grays => format!("5;{}", 232 + u32::from(brightness) * 23 / 255),
            Self::True => {
                let [red, green, blue] = render::color(display, brightness);
                format!("2;{red};{green};{blue}")
            }
        };
        format!("\x1b[38;{};48;{}m", color(front), color(back))
    }
}

impl View {
    pub async fn capture(
        display: &Display,
        info: &DisplayInfo,
        terminal: &Terminal,
    ) -> Result<Self> {
        Ok(match info.kind {
            Kind::Character => Self::of_text(&display.read_text().await?, info, terminal),
            _ => {
                let snapshot = picture::from_snapshot(&display.snapshot().await?)?;
                Self::of_pixels(snapshot, info, terminal)
            }
        })
    }

    /// The rows in a box, each with its newline.
    pub fn boxed(&self) -> String {
        let edge = "─".repeat(self.columns);
        let rows = self.painted.as_ref().unwrap_or(&self.rows);
        let rows: String = rows.iter().map(|row| format!("│{row}│\n")).collect();
        let note = if self.is_shrunk && self.columns >= SHRUNK.len() {
            SHRUNK
        } else {
            ""
        };
        format!("┌{edge}┐\n{rows}└{note:─^width$}┘\n", width = self.columns)
    }

    fn of_text(rows: &[String], info: &DisplayInfo, terminal: &Terminal) -> Self {
        let columns = usize::try_from(info.columns).unwrap_or(0);
        let pad = |row: &String| format!("{:columns$}", printable(row));
        let rows: Vec<String> = rows.iter().map(pad).collect();
        let rest = resting_brightness(info);
        let painted = terminal.colors.map(|colors| {
            let escape = colors.escape(info, !rest, rest);
            let paint = |row| format!("{escape}{row}{RESET}");
            rows.iter().map(paint).collect()
        });
        Self {
            rows,
            painted,
            columns,
            is_shrunk: false,
        }
    }

    fn of_pixels(mut picture: image::GrayImage, info: &DisplayInfo, terminal: &Terminal) -> Self {
        // Between brightness and how far a pixel is driven, either way.
        let rest = resting_brightness(info);
        let flip = |value: u8| value ^ rest;
        picture.iter_mut().for_each(|pixel| *pixel = flip(*pixel));
        let room = [terminal.columns, terminal.rows].map(|room| room.saturating_sub(BOX).max(1));
        let cells = pixels::cells(&picture, room, !terminal.in_place);
        let columns = cells.first().map_or(0, Vec::len);

        let paint = |colors: Colors, row: &[pixels::Cell]| {
            let (mut text, mut last) = (String::new(), None);
            for cell in row {
                if last.replace((cell.front, cell.back)) != last {
                    text += &colors.escape(info, flip(cell.front), flip(cell.back));
                }
                text.push(cell.shape);
            }
            text + RESET
        };
        let plain = |row: &Vec<pixels::Cell>| row.iter().map(|cell| cell.plain).collect();
        Self {
            rows: cells.iter().map(plain).collect(),
            painted: terminal
                .colors
                .map(|colors| cells.iter().map(|row| paint(colors, row)).collect()),
            columns,
            is_shrunk: 2 * columns < picture.width() as usize,
        }
    }
}
