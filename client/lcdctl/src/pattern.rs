//! The test pattern, in which each fault of wiring or tuning has its own look.

use anyhow::Result;
use image::{GrayImage, Luma};
use lcdd_client::{
    Align, Area, Bitmap, BitmapOptions, Canvas, Display, Dither, Format, LayerOptions, Op,
    ShapeOptions, TextOptions,
};
use lcdd_images::picture;
use lcdd_images::surface::{Surface, resting_brightness};

use crate::globals::Globals;
use crate::output;

/// From the edge to everything but the border, so that the border stands alone.
const INSET: i32 = 3;
/// A smaller corner mark could be taken for a part of the border.
const SMALLEST_CORNER: i32 = 6;
/// A lower screen has no room for the grey ramp.
const RAMP_FROM_HEIGHT: i32 = 24;
/// Built-in fonts with their cells, and the shortest side of a screen that has room for each.
const FONTS: [(&str, [i32; 2], i32); 3] = [
    ("10x20", [10, 20], 160),
    ("6x10", [6, 10], 48),
    ("4x6", [4, 6], 0),
];

const CHECKERED_CELL: [u8; 8] = [0xa8, 0x50, 0xa8, 0x50, 0xa8, 0x50, 0xa8, 0x50];
const FULL_CELL: [u8; 8] = [0xf8; 8];
/// Each row has its own, so that swapped rows show.
const ROWS: [&str; 4] = [
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "0123456789",
    "abcdefghijklmnopqrstuvwxyz",
    "9876543210",
];

/// `test-pattern`.
pub async fn run(globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    let surface = target.surface().await?;
    show(&target.display, &target, &surface).await?;
    explain(&surface)
}

/// Draws the pattern at full light, even on a display that was off or dimmed.
pub async fn show(display: &Display, canvas: &Canvas, surface: &Surface) -> Result<()> {
    let mut operations = match surface.is_character() {
        true => cell_pattern(surface)?,
        false => pixel_pattern(surface)?,
    };
    operations.insert(0, Op::Clear(Area::new()));
    display.set_powered(true).await?;
    canvas.draw(&operations).await?;
    Ok(canvas.flush().await?)
}

/// For a layer that shows the pattern over everything else.
pub fn on_top(name: &str) -> LayerOptions {
    LayerOptions::new().name(name).priority(i32::MAX)
}

/// Prints what the pattern should look like, and the likely cause if it does not.
pub fn explain(surface: &Surface) -> Result<()> {
    if surface.is_character() {
        let starts = ROWS.iter().take(surface.size[1].unsigned_abs() as usize);
        let starts = Vec::from_iter(starts.map(|row| format!("{}...", &row[..3]))).join(" over ");
        output::paragraph(format!(
            "You should see {starts}, from a solid cell to a checkered one."
        ))?;
        return output::paragraph(match surface.display.contrast {
            Some(_) => "If it is blank or all blocks, `lcdctl calibrate` finds the contrast.",
            None => {
                "If it is blank or all blocks, turn the contrast potentiometer \
                 (on a backpack, the small screw)."
            }
        });
    }
    output::paragraph(
        "You should see a thin border on all four sides, a solid corner at the top left, and a circle.",
    )?;
    output::paragraph(
        "If it is faint, mirrored, striped or cut off, `sudo lcdctl calibrate` finds the settings.",
    )?;
    // Nothing on the bus tells these chips apart. The SH1106's screen starts two columns into its RAM.
    match surface.display.module.to_ascii_lowercase().as_str() {
        "ssd1306" => output::paragraph(
            "If one side has no border and the other has two columns of noise, the chip is an SH1106, \
             as on most 1.3 inch boards. Then run setup again for `sh1106`, with the same wiring.",
        ),
        "sh1106" => output::paragraph(
            "If the picture sits two columns to one side, the chip is an SSD1306. \
             Then run setup again for `ssd1306`, with the same wiring.",
        ),
        _ => Ok(()),
    }
}

/// The border shows an offset; the solid corner and the letters a mirror; the diagonal and the
/// circle swapped halves, pages or rows; and the ramp uneven greys.
fn pixel_pattern(surface: &Surface) -> Result<Vec<Op>> {
    let [width, height] = surface.size;
    let inner_width = (width - 2 * INSET).max(1);
    let ramp_height = if height < RAMP_FROM_HEIGHT {
        0
    } else {
        height / 6
    };
    // The height of all that lies above the ramp.
    let upper = if ramp_height > 0 {
        height - INSET - ramp_height
    } else {
        height
    };
    let shortest = width.min(height);
    let corner = (shortest / 8).max(SMALLEST_CORNER);
    let has_room = |&(.., side): &(&str, [i32; 2], i32)| shortest >= side;
    let (font, [letter_width, letter_height], _) =
        FONTS.into_iter().find(has_room).unwrap_or(FONTS[2]);

    let stroke = ShapeOptions::new;
    let label = |y, text: &str, align, indent: i32| Op::Text {
        at: (INSET, y),
        text: text.to_owned(),
        options: TextOptions::new()
            .font(font)
            .width((inner_width - indent).max(1))
            .align(align)
            .transparent(true),
    };
    let middle = ((upper - letter_height) / 2).max(corner + 1);
    // On a low screen, TOP makes way for R.
    let top_indent = if middle < INSET + letter_height {
        2 * letter_width
    } else {
        0
    };
    let mut operations = vec![
        Op::Rectangle {
            area: Area::new(),
            options: stroke(),
        },
        Op::Line {
            from: (0, 0),
            to: (width - 1, upper - if ramp_height > 0 { 2 } else { 1 }),
            options: stroke(),
        },
        Op::Circle {
            center: (width / 2, upper / 2),
            radius: (width.min(upper) / 2 - INSET).max(1),
            options: stroke(),
        },
        label(middle, "L", Align::Left, 0),
        label(middle, "R", Align::Right, 0),
    ];
    if inner_width >= corner + 3 * letter_width + top_indent {
        operations.push(label(INSET, "TOP", Align::Right, top_indent));
    }
    if ramp_height > 0 {
        operations.push(Op::Bitmap {
            at: (INSET, upper),
            bitmap: ramp(surface, inner_width, ramp_height)?,
            options: BitmapOptions::new().dither(Dither::Ordered),
        });
    }
    operations.extend((0..corner).map(|y| Op::Line {
        from: (0, y),
        to: (corner - y, y),
        options: stroke(),
    }));
    Ok(operations)
}

/// Sixteen steps, from a pixel at rest to a fully driven one.
fn ramp(surface: &Surface, width: i32, height: i32) -> Result<Bitmap> {
    let (width, height) = (width.unsigned_abs(), height.unsigned_abs());
    let rest = resting_brightness(&surface.display);
    let step = |x, _| Luma([(17 * (16 * x / width) as u8) ^ rest]);
    picture::to_bitmap(GrayImage::from_fn(width, height, step))
}

/// Letters and digits in order show a lost or shifted cell. The cells at the ends of each row show
/// the user glyphs and the contrast.
fn cell_pattern(surface: &Surface) -> Result<Vec<Op>> {
    let [columns, rows] = surface.size;
    let text = |at, text| Op::Text {
        at,
        text,
        options: TextOptions::new(),
    };
    let glyph = |at, pixels: [u8; 8]| {
        if surface.display.glyph_slots == 0 {
            return Ok(text(at, "#".to_owned()));
        }
        anyhow::Ok(Op::Bitmap {
            at,
            bitmap: Bitmap::new(5, 8, Format::Mono1, pixels.to_vec())?,
            options: BitmapOptions::new(),
        })
    };
    let mut operations = Vec::new();
    for (row, characters) in (0..rows).zip(ROWS.into_iter().cycle()) {
        let characters = characters
            .chars()
            .cycle()
            .take(columns.unsigned_abs() as usize);
        operations.push(text((1, row), characters.collect()));
        operations.push(glyph((0, row), FULL_CELL)?);
        operations.push(glyph((columns - 1, row), CHECKERED_CELL)?);
    }
    Ok(operations)
}
