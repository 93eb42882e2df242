//! What a character display's frame looks like.

use lcdd_picture::{CELL_HEIGHT, CELL_WIDTH, CellFrame, FULL, FULL_BLOCK, Raster, Rom, cell_glyph};

/// The pixels of every cell, with no gaps between them. A blinking cursor is caught while it shows.
pub fn cell_pixels(frame: &CellFrame, rom: Rom) -> Raster {
    let mut glyphs = frame
        .codes
        .map(|code| match frame.glyphs.get(usize::from(code)) {
            Some(slot) => slot.unwrap_or_default(),
            None => cell_glyph(rom.character(code)).unwrap_or_default(),
        });
    if let Some(cursor) = frame.cursor {
        let mut glyph = glyphs.get(cursor.column, cursor.row).unwrap_or_default();
        let first = if cursor.block { 0 } else { glyph.len() - 1 };
        glyph[first..].fill(FULL_BLOCK[0]);
        glyphs.set(cursor.column, cursor.row, glyph);
    }
    Raster::from_fn(
        glyphs.width() * CELL_WIDTH,
        glyphs.height() * CELL_HEIGHT,
        |x, y| {
            let y = if frame.double_height { y / 2 } else { y };
            let glyph = glyphs
                .get(x / CELL_WIDTH, y / CELL_HEIGHT)
                .unwrap_or_default();
            FULL * (glyph[(y % CELL_HEIGHT) as usize] >> (CELL_WIDTH - 1 - x % CELL_WIDTH) & 1)
        },
    )
}
