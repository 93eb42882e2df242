//! `screenshot`: saves the picture to a file.

use std::io::{self, Cursor, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::{DynamicImage, ImageFormat};
use lcdd_images::picture::{self, render};

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// A .png, .pgm, .ppm, .bmp, .gif, .jpg or .webp file, or - for a PNG on standard output
    file: PathBuf,
    /// Draw each pixel N times as wide, in the module's colours and proportions [default: plain grey]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    scale: Option<u32>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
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
