//! `show` and `watch` draw the display in the terminal, and `screenshot` saves it to a file.

use std::io::{self, Cursor, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::{DynamicImage, ImageFormat};
use lcdd_images::picture::{self, render};
use serde_json::json;
use tokio::signal::unix::{SignalKind, signal};

use crate::globals::Globals;
use crate::output;
use crate::terminal::{Terminal, View};

const HOME: &str = "\x1b[H";
const ERASE_BELOW: &str = "\x1b[J";

#[derive(clap::Args)]
pub struct ShowArgs {
    /// Fit into this many columns [default: those of the terminal]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(3..))]
    width: Option<u16>,
}

pub async fn show(args: ShowArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let screen = args.screen(globals, false);
    let view = View::capture(&display, &display.info().await?, &screen).await?;
    print(&view, globals)
}

fn print(view: &View, globals: &Globals) -> Result<()> {
    match globals.json {
        true => output::json(&json!({ "rows": view.rows })),
        false => output::write(view.boxed()),
    }
}

impl ShowArgs {
    fn screen(&self, globals: &Globals, in_place: bool) -> Terminal {
        match globals.json {
            true => Terminal::PLAIN,
            false => Terminal::measure(self.width, in_place),
        }
    }
}

pub async fn watch(args: ShowArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let info = display.info().await?;
    let mut updates = display.updates().await?;
    let mut resizes = signal(SignalKind::window_change())?;
    let mut shown = None;
    loop {
        let screen = args.screen(globals, true);
        let view = View::capture(&display, &info, &screen).await?;
        if shown.as_ref() != Some(&view) {
            if screen.is_terminal {
                let erase = if shown.is_none() { ERASE_BELOW } else { "" };
                output::write(format!("{HOME}{erase}{}", view.boxed()))?;
            } else {
                print(&view, globals)?;
            }
            shown = Some(view);
        }
        tokio::select! {
            changed = updates.changed() => {
                ensure!(changed, "the display is gone: lcdd has stopped, or its config has changed");
            }
            _ = resizes.recv(), if screen.is_terminal => shown = None,
        }
    }
}

#[derive(clap::Args)]
pub struct ScreenshotArgs {
    /// A .png, .pgm, .ppm, .bmp, .gif, .jpg or .webp file, or - for a PNG on standard output
    file: PathBuf,
    /// Draw each pixel N times as wide, in the module's colours and proportions [default: plain grey]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    scale: Option<u32>,
}

pub async fn screenshot(args: ScreenshotArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let snapshot = picture::from_snapshot(&display.snapshot().await?)?;
    let picture = match args.scale {
        Some(scale) => render::render(&snapshot, &display.info().await?, scale).into(),
        None => snapshot.into(),
    };
    let bytes = encode(picture, &args.file)?;
    if args.file == Path::new("-") {
        ensure!(
            !io::stdout().is_terminal(),
            "a PNG would garble the terminal; name a file, or use `lcdctl show`"
        );
        return output::write(bytes);
    }
    std::fs::write(&args.file, bytes)
        .with_context(|| format!("cannot write {}", args.file.display()))
}

fn encode(picture: DynamicImage, path: &Path) -> Result<Vec<u8>> {
    let extension = path.extension().unwrap_or("png".as_ref());
    let extension = extension.to_string_lossy().to_ascii_lowercase();
    let mut file = Cursor::new(Vec::new());
    let pnm = |file, subtype| PnmEncoder::new(file).with_subtype(subtype);
    match extension.as_str() {
        "png" => picture.write_to(&mut file, ImageFormat::Png),
        "bmp" => picture.write_to(&mut file, ImageFormat::Bmp),
        "jpg" | "jpeg" => picture.write_to(&mut file, ImageFormat::Jpeg),
        "webp" => picture.write_to(&mut file, ImageFormat::WebP),
        "gif" => picture.into_rgb8().write_to(&mut file, ImageFormat::Gif),
        "pgm" => {
            let encoder = pnm(&mut file, PnmSubtype::Graymap(SampleEncoding::Binary));
            picture.into_luma8().write_with_encoder(encoder)
        }
        "ppm" | "pnm" => {
            let encoder = pnm(&mut file, PnmSubtype::Pixmap(SampleEncoding::Binary));
            picture.into_rgb8().write_with_encoder(encoder)
        }
        _ => bail!("cannot write a .{extension} file; use png, pgm, ppm, bmp, gif, jpg or webp"),
    }?;
    Ok(file.into_inner())
}
