//! `--preview`: one picture of all pages, drawn by the daemon's own code with no daemon.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use image::{GrayImage, Rgb, RgbImage, imageops};
use lcdd_client::{DisplayInfo, Kind, Op};
use lcdd_config::DisplayConfig;
use lcdd_images::picture::render::render;
use lcdd_images::surface::Surface;
use lcdd_picture::{FULL, Frame};
use lcdd_scene::Scene;
use lcdd_scene::canvas::{Medium, cell_pixels};
use lcdd_scene::font::Fonts;

use super::Deck;
use super::check::find_display;
use crate::config::Config;
use crate::layout::ruler::Typesetter;
use crate::values::Values;

/// How long a value's source may take, so that the picture comes within a second.
const PATIENCE: Duration = Duration::from_millis(600);
/// About how wide one page is in the picture, and all of them together.
const PAGE_WIDTH: u32 = 480;
const PICTURE_WIDTH: u32 = 1400;
/// Between two pages.
const GAP: u32 = 12;
const GAP_COLOR: Rgb<u8> = Rgb([128; 3]);

/// The display to draw for: a `module`, or else one in the daemon's config.
pub fn target(
    module: Option<&str>,
    name: Option<&str>,
    daemon: Option<lcdd_config::Config>,
) -> Result<(DisplayConfig, Fonts)> {
    let (displays, fonts) = daemon.map_or_else(
        || (Vec::new(), Fonts::builtin()),
        |it| (it.displays, it.fonts),
    );
    let advice = "no display is set up here; add a module, as in --module ssd1306";
    let display = match module {
        Some(module) => DisplayConfig::of_module(module),
        None => find_display(&displays, name).and_then(|found| found.cloned().ok_or(advice.into())),
    };
    Ok((display.map_err(|problem| anyhow!(problem))?, fonts))
}

pub async fn write(
    config: &Config,
    values: &Values,
    (display, fonts): (DisplayConfig, Fonts),
    path: &Path,
) -> Result<()> {
    let info = info(&display);
    let local = Typesetter::Local(Box::new(Scene::new(display.surface(), fonts.clone())));
    let mut deck = Deck::new(config, values, Surface::of(info.clone()), local).await?;
    deck.is_sample = true;
    let paint_all = async |deck: &mut Deck| {
        let mut sheets = Vec::new();
        for page in 0..deck.pages.len() {
            deck.lay_out(page).await?;
            for sheet in 0..deck.pages[page].sheets.len() {
                sheets.push(deck.paint((page, sheet)).await?);
            }
        }
        Ok(sheets)
    };
    let mut sheets = deck.when_complete(PATIENCE, paint_all).await?;
    sheets.resize(sheets.len().max(1), Vec::new());
    let mut scene = Scene::new(display.surface(), fonts);
    let scale = PAGE_WIDTH
        .div_ceil(info.width.unsigned_abs().max(1))
        .clamp(2, 4);
    let picture = |ops: &Vec<Op>| Ok(render(&snapshot(&mut scene, &display, ops)?, &info, scale));
    let pictures = sheets.iter().map(picture).collect::<Result<Vec<_>>>()?;
    let saved = side_by_side(&pictures).save_with_format(path, image::ImageFormat::Png);
    saved.with_context(|| format!("cannot write {}", path.display()))
}

/// What the daemon would say of the display.
pub fn info(display: &DisplayConfig) -> DisplayInfo {
    let (surface, look) = (display.surface(), display.module.appearance);
    let mut info = DisplayInfo::default();
    (info.columns, info.rows) = (surface.width, surface.height);
    (info.width, info.height) = (surface.width, surface.height);
    match surface.medium {
        Medium::Pixels { grey, .. } => info.levels = if grey { 16 } else { 2 },
        Medium::Cells { .. } => {
            (info.kind, info.width) = (Kind::Character, surface.width * lcdd_picture::CELL_WIDTH);
        }
    }
    let color = |text: &str| {
        let [_, rgb @ ..] = u32::from_str_radix(&text[1..], 16)
            .unwrap_or(0)
            .to_be_bytes();
        rgb
    };
    (info.dark_color, info.light_color) = (color(look.dark), color(look.light));
    (info.emissive, info.dot_pitch) = (look.driven_is_light(), display.oriented(look.pitch));
    info
}

fn snapshot(scene: &mut Scene, display: &DisplayConfig, ops: &[Op]) -> Result<GrayImage> {
    let now = Instant::now();
    scene.draw(None, ops, now)?;
    let pixels = match scene.frame(now) {
        Frame::Pixels(pixels) => pixels,
        Frame::Cells(cells) => cell_pixels(&cells, display.module.variant.rom),
    };
    let is_negative = display.module.appearance.driven_is_light() == (display.invert == Some(true));
    let brightness = |&level: &u8| u8::MAX / FULL * if is_negative { FULL - level } else { level };
    let bytes = pixels.items().iter().map(brightness).collect();
    let [width, height] = [pixels.width(), pixels.height()].map(i32::unsigned_abs);
    GrayImage::from_raw(width, height, bytes).context("the frame has another size than its display")
}

/// In rows, as text is read. All have one size.
fn side_by_side(pictures: &[RgbImage]) -> RgbImage {
    let (width, height) = pictures.first().map_or((0, 0), RgbImage::dimensions);
    let (across, down, count) = (width + GAP, height + GAP, pictures.len().max(1) as u32);
    let columns = (PICTURE_WIDTH / across).clamp(1, count);
    let rows = count.div_ceil(columns);
    let columns = count.div_ceil(rows);
    let mut all = RgbImage::from_pixel(columns * across - GAP, rows * down - GAP, GAP_COLOR);
    for (picture, index) in pictures.iter().zip(0..) {
        let (x, y) = (index % columns * across, index / columns * down);
        imageops::replace(&mut all, picture, x.into(), y.into());
    }
    all
}
