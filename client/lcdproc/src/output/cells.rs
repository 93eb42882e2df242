//! Divides a display into the cells that clients get.

use lcdd_client::{Display, DisplayInfo, Error, Kind, Result, TextOptions};
use lcdd_protocol::hint;

use crate::draw::Grid;
use crate::units::{Geometry, Size};

/// The grid that clients are made for. mpdlcd crashes with more rows.
const USUAL: Size = (20, 4);
/// Below this many pixels across, 20 columns would need the smallest font.
const NARROW_BELOW: i32 = 100;
const NARROW: Size = (16, 4);

/// `size` is in cells. Without it, a `font` gives as many cells as fit.
pub async fn divide(display: &Display, font: Option<&str>, size: Option<Size>) -> Result<Grid> {
    let info = &display.info().await?;
    let is_graphic = info.kind != Kind::Character;
    let of_characters = |(columns, rows)| Grid {
        geometry: Geometry {
            columns,
            rows,
            is_graphic,
        },
        font: None,
        font_fills_cell: true,
        cell: (1, 1),
        corner: (0, 0),
        glyph_slots: usize::try_from(info.glyph_slots).unwrap_or(0),
        has_double_height: info.capabilities.iter().any(|it| it == "double-height"),
    };
    if !is_graphic {
        let all = (info.columns, info.rows);
        return within(size.unwrap_or(all), all).map(of_characters);
    }

    let fonts = fixed_fonts(display, info, font).await?;
    let room_in = |(width, height): Size| (info.width / width, info.height / height);
    let Some(&(smallest, glyph)) = fonts.first() else {
        let font = hint::quote(font.unwrap_or_default());
        let problem = format!("{font} is not a fixed-width font; choose one such as 5x8");
        return Err(Error::InvalidArgs(problem));
    };
    let room = (room_in(glyph).0.max(1), room_in(glyph).1.max(1));
    let usual = [USUAL, NARROW][usize::from(info.width < NARROW_BELOW)];
    let (columns, rows) = match (size, font) {
        (Some(size), _) => within(size, room)?,
        (None, Some(_)) => room,
        (None, None) => (usual.0.min(room.0), usual.1.min(room.1)),
    };
    let fits = |&(_, glyph): &(&str, Size)| within((columns, rows), room_in(glyph)).is_ok();
    let (name, glyph) = fonts.into_iter().rfind(fits).unwrap_or((smallest, glyph));
    let cell = (info.width / columns, info.height / rows);
    Ok(Grid {
        font: Some(name.to_owned()),
        font_fills_cell: glyph.0 == cell.0,
        cell,
        // The cells of a font lie where the display's own rows of text do.
        corner: match (size, font) {
            (None, Some(_)) => (0, 0),
            _ => (info.width % columns / 2, info.height % rows / 2),
        },
        ..of_characters((columns, rows))
    })
}

/// Reads `20x4`.
pub fn parse_size(text: &str) -> Result<Size, &'static str> {
    let side = |digits: &str| digits.parse::<u8>().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X', '×']);
    sides
        .and_then(|(across, down)| Some((side(across)?.into(), side(down)?.into())))
        .ok_or("expected columns and rows from 1 to 255, such as 20x4")
}

/// `font`, or else all fonts, as far as they have a fixed width. The smallest characters come first.
async fn fixed_fonts<'a>(
    display: &Display,
    info: &'a DisplayInfo,
    font: Option<&'a str>,
) -> Result<Vec<(&'a str, Size)>> {
    let mut fonts = Vec::new();
    let all = || info.fonts.iter().map(String::as_str).collect();
    for name in font.map_or_else(all, |name| vec![name]) {
        let options = TextOptions::new().font(name);
        let narrow = display.measure_text("i", &options).await?;
        let wide = display.measure_text("W", &options).await?;
        fonts.extend((narrow == wide && wide.0 > 0 && wide.1 > 0).then_some((name, wide)));
    }
    fonts.sort_by_key(|&(_, (width, height))| width * height);
    Ok(fonts)
}

fn within((columns, rows): Size, room: Size) -> Result<Size> {
    match columns <= room.0 && rows <= room.1 {
        true => Ok((columns, rows)),
        false => Err(Error::InvalidArgs(format!(
            "--size {columns}x{rows} is too large; the display has room for {}x{}",
            room.0, room.1
        ))),
    }
}
