//! The properties of displays and layers, as plain structs. They serialize as `lcdctl --json`
//! prints them.

use serde::{Serialize, Serializer};

use crate::object::{Properties, unreadable};
use crate::{Kind, Result, State};

/// The properties of a display at one moment.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DisplayInfo {
    /// The name in the config file.
    pub name: String,
    /// The module, such as `BO128128C`.
    pub module: String,
    /// Whether positions are pixels or cells.
    #[serde(serialize_with = "word")]
    pub kind: Kind,
    /// Pixels across, after rotation. A cell counts 5.
    pub width: i32,
    /// Pixels down, after rotation. A cell counts 8.
    pub height: i32,
    /// Characters across, in the default font.
    pub columns: i32,
    /// Rows of text, in the default font.
    pub rows: i32,
    /// Grey levels: 2 or 16.
    pub levels: i32,
    /// What the display can do, such as `contrast` or `shapes`.
    pub capabilities: Vec<String>,
    /// User glyphs on a character display; otherwise 0.
    pub glyph_slots: i32,
    /// The default font; empty on a character display.
    pub font: String,
    /// The fonts that text may name.
    pub fonts: Vec<String>,
    /// Whether a driven pixel is lit rather than dark.
    pub emissive: bool,
    /// How brightness 0 looks on this screen, as red, green and blue.
    #[serde(serialize_with = "hex")]
    pub dark_color: [u8; 3],
    /// How brightness 255 looks on this screen.
    #[serde(serialize_with = "hex")]
    pub light_color: [u8; 3],
    /// Micrometres from one pixel to the next, across and down.
    pub dot_pitch: (i32, i32),
    /// Pixels to leave free at the right and the bottom edge, so that `shift_every` has room.
    #[serde(skip)]
    pub shift_margin: i32,
    /// Whether the display answers.
    #[serde(serialize_with = "word")]
    pub state: State,
    /// The cause of the present fault and its likely fix; empty while all is well.
    pub last_error: String,
    /// 0 to 100; `None` without such a control.
    pub contrast: Option<i32>,
    /// 0 to 100; `None` without such a control.
    pub backlight: Option<i32>,
    /// Whether the picture is shown as its negative.
    pub inverted: bool,
    /// False while the display is turned off.
    pub powered: bool,
}

/// The properties of a layer at one moment.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LayerInfo {
    /// Tells it from the other layers of its display.
    pub number: u64,
    /// Empty if it has none.
    pub name: String,
    /// The Unix user who made it.
    pub user: u32,
    /// Whether it outlives its connection.
    pub keep: bool,
    /// Left edge, in pixels or cells.
    pub x: i32,
    /// Top edge.
    pub y: i32,
    /// Width, in pixels or cells.
    pub width: i32,
    /// Height.
    pub height: i32,
    /// Higher covers lower.
    pub priority: i32,
    /// Whether its owner wants it shown.
    pub visible: bool,
    /// Whether any of it is in the picture.
    pub showing: bool,
}

/// A tuning key that is worth stepping through while one watches the screen.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tunable {
    /// Its name in the config's `tuning` table.
    pub key: String,
    /// Its present value, as [`Display::tune`](crate::Display::tune) takes it.
    pub value: String,
    /// The values to try.
    pub choices: Vec<String>,
}

impl DisplayInfo {
    pub(crate) fn read(mut all: Properties) -> Result<Self> {
        Ok(Self {
            name: all.take("Name")?,
            module: all.take("Module")?,
            kind: all.take::<String>("Kind")?.parse()?,
            width: all.take("Width")?,
            height: all.take("Height")?,
            columns: all.take("Columns")?,
            rows: all.take("Rows")?,
            levels: all.take("Levels")?,
            capabilities: all.take("Capabilities")?,
            glyph_slots: all.take("GlyphSlots")?,
            font: all.take("Font")?,
            fonts: all.take("Fonts")?,
            emissive: all.take("Emissive")?,
            dark_color: color(&mut all, "DarkColor")?,
            light_color: color(&mut all, "LightColor")?,
            dot_pitch: all.take("DotPitch")?,
            shift_margin: all.take("ShiftMargin")?,
            state: all.take::<String>("State")?.parse()?,
            last_error: all.take("LastError")?,
            contrast: level(all.take("Contrast")?),
            backlight: level(all.take("Backlight")?),
            inverted: all.take("Inverted")?,
            powered: all.take("Powered")?,
        })
    }
}

impl LayerInfo {
    pub(crate) fn read(path: &str, mut all: Properties) -> Result<Self> {
        let number = path.rsplit('/').next().and_then(|last| last.parse().ok());
        Ok(Self {
            number: number.ok_or_else(|| unreadable("Layers"))?,
            name: all.take("Name")?,
            user: all.take::<i32>("User")?.cast_unsigned(),
            keep: all.take("Keep")?,
            x: all.take("X")?,
            y: all.take("Y")?,
            width: all.take("Width")?,
            height: all.take("Height")?,
            priority: all.take("Priority")?,
            visible: all.take("Visible")?,
            showing: all.take("Showing")?,
        })
    }
}

/// -1 stands for none.
fn level(level: i32) -> Option<i32> {
    (level >= 0).then_some(level)
}

fn color(all: &mut Properties, name: &str) -> Result<[u8; 3]> {
    let text: String = all.take(name)?;
    let rgb = u32::from_str_radix(text.trim_start_matches('#'), 16);
    let [_, red, green, blue] = rgb.map_err(|_| unreadable(name))?.to_be_bytes();
    Ok([red, green, blue])
}

fn word<S: Serializer>(keyword: &impl std::fmt::Display, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(keyword)
}

fn hex<S: Serializer>([red, green, blue]: &[u8; 3], to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&format!("#{red:02x}{green:02x}{blue:02x}"))
}
