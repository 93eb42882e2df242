//! One client, and what its commands do to its screens.

use super::keys::Keys;
use super::outbox::{ClientId, Outbox};
use super::screen::{Backlight, ClientScreen};
use crate::limits::{CHARACTERS_PER_CLIENT, LINE_BYTES, SCREENS_PER_CLIENT, WIDGETS_PER_CLIENT};
use crate::parser::{Line, Refusal, Word, kind, name, number, option, parse_content, quote, split};
use crate::units::{CELL_HEIGHT, CELL_WIDTH, Geometry};
use crate::widget::{Name, Widget};

const INFO: &str = concat!("lcdd ", env!("CARGO_PKG_VERSION"), " through lcdd-lcdproc");

const USAGES: [&str; 17] = [
    "sleep SECONDS",
    "client_set -name NAME",
    "output on|off|NUMBER",
    "backlight on|off|toggle|blink|flash",
    "client_add_key [-shared|-exclusively] KEY...",
    "client_del_key KEY...",
    "screen_add SCREEN",
    "screen_del SCREEN",
    "screen_set SCREEN OPTION VALUE...",
    "widget_add SCREEN WIDGET TYPE [-in FRAME]",
    "widget_del SCREEN WIDGET",
    "widget_set SCREEN WIDGET VALUE...",
    "menu_add_item PARENT ITEM TYPE [TEXT] [OPTION VALUE]...",
    "menu_set_item PARENT ITEM OPTION VALUE...",
    "menu_del_item PARENT ITEM",
    "menu_goto ITEM [BACK]",
    "menu_set_main ITEM",
];

#[derive(Debug)]
pub struct Client {
    id: ClientId,
    pub has_greeted: bool,
    pub has_left: bool,
    /// Unless it is open, it overrides those of the screens.
    pub backlight: Backlight,
    pub screens: Vec<ClientScreen>,
    pub outbox: Outbox,
    screens_added: u64,
}

impl Client {
    pub fn new(id: ClientId, outbox: Outbox) -> Self {
        Self {
            id,
            has_greeted: false,
            has_left: false,
            backlight: Backlight::Open,
            screens: Vec::new(),
            outbox,
            screens_added: 0,
        }
    }

    /// Carries out a command, and sends as many replies as LCDd does, since clients count them. A
    /// refusal is the last of them, which the caller sends.
    pub fn run(&mut self, line: &Line, grid: Geometry, keys: &mut Keys) -> Result<(), Refusal> {
        let Line::Whole(line) = line else {
            return Err(format!("a line may have {LINE_BYTES} bytes at most"));
        };
        let words = split(line)?;
        let (verb, arguments) = words.split_first().ok_or("the line has no command")?;
        match (&verb[..], arguments) {
            (b"hello", _) => self.greet(grid),
            _ if !self.has_greeted => return Err("say hello first".into()),
            (b"bye", _) => self.has_left = true,
            (b"info", _) => self.outbox.reply(INFO),
            (b"noop", _) => self.outbox.reply("noop complete"),
            (b"sleep", [seconds]) => {
                let seconds = number(seconds).ok_or_else(|| usage(verb))?;
                self.outbox.reply(&format!("sleeping {seconds} seconds"));
                return Err("sleep does nothing".into());
            }
            (b"screen_set", [screen, options @ ..]) if !options.is_empty() => {
                let (index, mut rest) = (self.find(screen)?, options.iter());
                while let Some(option) = rest.next() {
                    let outcome = self.screens[index].set(option, &mut rest, grid);
                    self.outbox.answer(outcome);
                }
            }
            _ => {
                self.change(verb, arguments, grid, keys)?;
                self.outbox.answer(Ok(()));
            }
        }
        Ok(())
    }

    /// The commands whose reply is `success`.
    fn change(
        &mut self,
        verb: &[u8],
        arguments: &[Word],
        grid: Geometry,
        keys: &mut Keys,
    ) -> Result<(), Refusal> {
        match (verb, arguments) {
            // A client's name, its lamps and its menus are not shown.
            (b"client_set", [key, _]) if option(key) == b"name" => {}
            (b"output", [lamps])
                if lamps == b"on" || lamps == b"off" || number(lamps).is_some() => {}
            (b"menu_add_item" | b"menu_set_item", [_, _, _, ..])
            | (b"menu_del_item", [_, _])
            | (b"menu_goto", [_] | [_, _])
            | (b"menu_set_main", [_]) => {}
            (b"backlight", [word]) => self.backlight.set(word),
            (b"client_add_key", [first, rest @ ..]) => {
                let is_exclusive = first == b"-exclusively";
                let has_mode = is_exclusive || first == b"-shared";
                for key in if has_mode { rest } else { arguments } {
                    if let refusal @ Err(_) = keys.claim(self.id, name(key)?, is_exclusive) {
                        self.outbox.answer(refusal);
                    }
                }
            }
            (b"client_del_key", [_, ..]) => keys.release(self.id, |key| arguments.contains(key)),
            (b"screen_add", [screen]) => self.add_screen(name(screen)?)?,
            (b"screen_del", [screen]) => _ = self.screens.remove(self.find(screen)?),
            (b"widget_add", [screen, widget, word, rest @ ..]) => {
                let frame = match rest {
                    [key] if option(key) == b"in" => return Err(usage(verb)),
                    [key, frame, ..] if option(key) == b"in" => Some(&frame[..]),
                    _ => None,
                };
                let (name, kind, count) = (name(widget)?, kind(word)?, self.widgets().count());
                let screen = self.screen(screen)?;
                // Adding a widget again succeeds, and changes nothing.
                if screen.widget(&name).is_err() {
                    check_limit(count + 1, WIDGETS_PER_CLIENT, "widgets")?;
                    screen.add_widget(name, kind, frame)?;
                }
            }
            (b"widget_del", [screen, widget]) => self.screen(screen)?.delete_widget(widget)?,
            (b"widget_set", [screen, widget, words @ ..]) => {
                let before: usize = self.widgets().map(Widget::characters).sum();
                let widget = self.screen(screen)?.widget(widget)?;
                let (at, content) = parse_content(widget.kind, words, grid.is_graphic)?;
                let characters = before - widget.characters() + content.characters();
                check_limit(characters, CHARACTERS_PER_CLIENT, "characters of text")?;
                widget.content = Some((at, content));
            }
            _ => return Err(usage(verb)),
        }
        Ok(())
    }

    /// Clients match this line to the letter, so it names LCDproc's last release and not lcdd.
    fn greet(&mut self, geometry: Geometry) {
        self.has_greeted = true;
        self.outbox.reply(&format!(
            "connect LCDproc 0.5.9 protocol 0.3 lcd wid {} hgt {} cellwid {} cellhgt {}",
            geometry.columns, geometry.rows, CELL_WIDTH, CELL_HEIGHT
        ));
    }

    fn add_screen(&mut self, name: Name) -> Result<(), Refusal> {
        if self.find(&name).is_ok() {
            return Err(format!("there is a screen {} already", quote(&name)));
        }
        check_limit(self.screens.len() + 1, SCREENS_PER_CLIENT, "screens")?;
        self.screens_added += 1;
        self.screens
            .push(ClientScreen::new(name, self.screens_added));
        Ok(())
    }

    fn widgets(&self) -> impl Iterator<Item = &Widget> {
        self.screens.iter().flat_map(|screen| &screen.widgets)
    }

    fn find(&self, name: &[u8]) -> Result<usize, Refusal> {
        let index = self.screens.iter().position(|screen| screen.name == name);
        index.ok_or_else(|| format!("unknown screen {}", quote(name)))
    }

    fn screen(&mut self, name: &[u8]) -> Result<&mut ClientScreen, Refusal> {
        self.find(name).map(|index| &mut self.screens[index])
    }
}

fn usage(verb: &[u8]) -> Refusal {
    let is_for_verb = |usage: &&str| usage.split(' ').next().map(str::as_bytes) == Some(verb);
    match USAGES.into_iter().find(is_for_verb) {
        Some(usage) => format!("usage: {usage}"),
        None => format!("unknown command {}", quote(verb)),
    }
}

fn check_limit(count: usize, limit: usize, what: &str) -> Result<(), Refusal> {
    match count > limit {
        true => Err(format!("a client may have {limit} {what} at most")),
        false => Ok(()),
    }
}
