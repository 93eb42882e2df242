//! What is known about a panel and its controller. The driver and the emulator both get this row.
//!
//! A display's config may amend its copy, where an order code or a tuning key says that this piece
//! of hardware is built another way.

use std::time::Duration;

use lcdd_picture::Rom;
use lcdd_table::{self as table, TableReader};

use crate::driver::Setup;
use crate::transport::{TransportKind, TransportSpec};

#[derive(Debug, Clone, Copy)]
pub struct Panel {
    pub name: &'static str,
    pub description: &'static str,
    pub controller: &'static Controller,
    /// The one bus that its connector brings out, where the controller has several.
    pub only: Option<TransportKind>,
    /// On I2C, where it is not the transport's usual one.
    pub address: Option<u8>,
    /// In pixels, or in cells.
    pub size: (i32, i32),
    pub kind: PanelKind,
    pub bonding: Bonding,
    pub appearance: Appearance,
    pub ratings: Ratings,
    pub variant: Variant,
    /// Defaults for the display's `tuning` table, as TOML.
    pub tuning: &'static str,
    /// The control pins of its usual wiring, where they differ from its transport's.
    pub usual_pins: &'static [(&'static str, u32)],
    /// What to read before wiring it, besides what goes for its supply and its transport.
    pub warnings: &'static [&'static str],
    /// For `lcdctl doctor` to say.
    pub note: Option<&'static str>,
    /// The outside driver whose traffic gives the right picture on this panel's emulator.
    pub confirmed_by: Option<&'static str>,
}

impl Panel {
    pub fn is_graphic(&self) -> bool {
        self.kind != PanelKind::Character
    }

    /// The transports that it can be on, the usual one first.
    pub fn transports(&self) -> impl Iterator<Item = TransportSpec> + use<> {
        let (all, only) = (self.controller.transports, self.only);
        all.iter()
            .copied()
            .filter(move |spec| only.is_none_or(|kind| kind == spec.kind()))
    }
}

#[derive(Debug)]
pub struct Controller {
    pub name: &'static str,
    /// The usual one first.
    pub transports: &'static [TransportSpec],
    /// Without a command for it, contrast is an analog input.
    pub has_contrast: bool,
    /// On a panel of two rows.
    pub has_double_height: bool,
    /// A refresh shows on a healthy screen, so it is off by default.
    pub refresh_flickers: bool,
    /// On these it may not start at all without a pulse on its reset pin.
    pub needs_reset_on: &'static [TransportKind],
    /// Its modules run on 5 V, not on 3.3 V.
    pub is_5_volt: bool,
    /// For a module that needs more than the wires of an SPI or I2C breakout.
    pub(crate) pinout: Option<fn(&Panel) -> Pinout>,
    /// Defaults for the `tuning` table, as TOML, that follow from which `pins` are wired.
    pub(crate) tuning_for_pins: fn(pins: &TableReader) -> &'static str,
    pub(crate) configure: Configure,
}

/// Reads a display's `tuning` table. Keys that say how the hardware is built go into `panel`, so
/// that the emulator learns of them too.
pub(crate) type Configure = fn(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup>;

impl Controller {
    /// A controller on 3.3 V, with a command for contrast.
    pub(crate) const fn new(
        name: &'static str,
        transports: &'static [TransportSpec],
        configure: Configure,
    ) -> Self {
        Self {
            name,
            transports,
            has_contrast: true,
            has_double_height: false,
            refresh_flickers: false,
            needs_reset_on: &[],
            is_5_volt: false,
            pinout: None,
            tuning_for_pins: |_| "",
            configure,
        }
    }
}

/// The usual way to wire a module's own header to a Raspberry Pi, besides power and data.
#[derive(Default)]
pub(crate) struct Pinout {
    /// On SPI, its own names for the lines of the bus.
    pub spi: &'static [(&'static str, u32)],
    /// The GPIO line of each control pin.
    pub pins: Vec<(&'static str, u32)>,
    /// The other pins, and where each goes.
    pub ties: Vec<(&'static str, &'static str)>,
    pub warnings: &'static [&'static str],
    /// Its inputs do not take 3.3 V as high.
    pub needs_buffers: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PanelKind {
    Graphic { grey: bool, font: &'static str },
    Character,
}

/// How the screen is bonded to the controller's outputs, when it is upright.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bonding {
    /// It needs the controller's reversed column direction: `A1`, or MX on the ST7548.
    pub columns_reversed: bool,
    /// It needs the controller's reversed row direction: `C8`, or MY on the ST7548.
    pub rows_reversed: bool,
    /// The RAM column at its left edge, in that column direction.
    pub first_column: u8,
    /// The first row output that is bonded, on the ST7528 and the SH1107.
    pub first_row: u8,
    /// An OLED's rows are wired from both sides in turn (`DA 12`).
    pub rows_alternate: bool,
    /// Each row is driven from both ends, by two outputs.
    pub rows_dual: bool,
    /// The screen lies on its side: its rows are the RAM's columns, from the last to the first.
    pub transposed: bool,
    /// On a character panel, the text address of each equal part of its cells, in reading order.
    /// A part is a row, except on a 16x1 that is wired as 8x2.
    pub text_addresses: &'static [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Appearance {
    /// It makes its own light, and wears where it is lit.
    pub emissive: bool,
    /// An LCD on which a driven pixel is the light one.
    pub negative: bool,
    /// The colours of the most common kind, for screenshots.
    pub dark: &'static str,
    pub light: &'static str,
    /// Micrometres from pixel to pixel, across and down.
    pub pitch: (i32, i32),
    /// Between two moves of scrolling text: about the time that a pixel takes to turn.
    pub scroll_step: Duration,
}

impl Appearance {
    pub fn driven_is_light(&self) -> bool {
        self.emissive || self.negative
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ratings {
    /// The drive voltage V0 that the screen wants, or 0 where no command sets it.
    pub volts: f64,
    /// No setting may take V0 past this.
    pub max_volts: f64,
    pub max_supply_volts: f64,
}

/// What differs from one module to the next, and cannot be read back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variant {
    pub supply_volts: f64,
    pub rom: Rom,
    pub glyph_slots: usize,
    /// How long the controller is busy after a byte, where that is known.
    pub busy: Option<Duration>,
    pub circuit: Circuit,
}

/// How the board around the controller is built, where that matters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Circuit {
    Plain,
    Ks0108 {
        selects: Selects,
        /// The level on DISP that lights the panel.
        display_active_high: bool,
    },
    Sed1335 {
        crystal_hertz: Option<u32>,
        /// It takes E and R/W, not /WR and /RD.
        is_6800: bool,
    },
}

/// How a KS0108 panel's lines choose one of its chips, from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Selects {
    /// `cs1`, `cs2` and so on, one for each chip.
    ActiveLow,
    ActiveHigh,
    /// The levels of `csa` and `csb` for each chip, as two bits. Both high is none.
    Encoded([u8; 3]),
}
