//! `image` shows a picture or plays an animation, and `qr` shows a QR code.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use image::GrayImage;
use lcdd_client::{Align, BitmapOptions, Dither, VerticalAlign};
use lcdd_images::picture;
use lcdd_images::surface::Surface;
use lcdd_images::{Alignment, Frame, Placement, Scaling, Source, is_pixel_art};
use tokio::time::{Instant, sleep_until};

use crate::flags::{AreaFlags, keyword};
use crate::globals::Globals;
use crate::output;
use crate::target::Target;

/// The longest side of an area, in pixels. A square of this side just fits in one bitmap.
const AREA_SIDE: u32 = lcdd_client::limits::BITMAP_BYTES.isqrt() as u32;
/// Where decoding alone cannot keep up, a late frame still shows this often.
const LONGEST_STALL: Duration = Duration::from_millis(500);
/// Half a step of the finest screen, which has 16 levels.
const UNSEEN_DIFFERENCE: u8 = 8;

#[derive(clap::Args)]
pub struct Args {
    /// A PNG, JPEG, GIF, WebP, SVG, BMP, PNM or XBM file, or - for standard input
    file: PathBuf,
    /// Show all of the picture, as large as fits (the default)
    #[arg(long, group = "scaling")]
    fit: bool,
    /// Cover the whole area, and crop the picture
    #[arg(long, group = "scaling")]
    fill: bool,
    /// Cover the whole area, and distort the picture
    #[arg(long, group = "scaling")]
    stretch: bool,
    /// Draw it pixel for pixel, and crop what does not fit
    #[arg(long, group = "scaling")]
    no_scale: bool,
    /// Where it sits between left and right [default: center]
    #[arg(short, long, value_parser = keyword::<Align>(Align::WORDS))]
    align: Option<Align>,
    /// Where it sits between top and bottom [default: middle]
    #[arg(long, value_parser = keyword::<VerticalAlign>(VerticalAlign::WORDS))]
    valign: Option<VerticalAlign>,
    #[command(flatten)]
    place: AreaFlags,
    /// Draw the negative
    #[arg(long)]
    invert: bool,
    /// How missing greys are made up [default: floyd-steinberg; ordered for an animation]
    #[arg(long, value_parser = keyword::<Dither>(Dither::WORDS))]
    dither: Option<Dither>,
    /// Play an animation until interrupted, not just once
    #[arg(long = "loop")]
    repeat: bool,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let mut source = Source::open(&args.file).with_context(|| args.unusable())?;
    let target = globals.target().await?;
    if !args.repeat {
        return show(&args, &mut source, &target).await;
    }
    drop(target);
    let draw = async |target: &Target| show(&args, &mut source, target).await;
    globals.keep_drawing(draw).await
}

async fn show(args: &Args, source: &mut Source, target: &Target) -> Result<()> {
    let unusable = || args.unusable();
    let wanted = args.placement(&target.surface().await?)?;

    let mut frames = source.frames(&wanted).with_context(unusable)?.peekable();
    let first = frames.next().context("it holds no picture");
    let first = first.flatten().with_context(unusable)?;
    first.warning.inspect(|warning| output::warn(warning));
    let first_time = first.time;
    let first = first.flatten(&wanted)?;
    let moves = frames.peek().is_some();
    let mut options = BitmapOptions::new();
    // A fixed pattern stays still where the picture does.
    options.dither = args.dither.or(moves.then_some(Dither::Ordered));
    let mut player = Player {
        target,
        at: args.place.at.unwrap_or_default(),
        placement: args.adapt(wanted, &first),
        options,
        is_blank: true,
    };

    let start = Instant::now();
    player.show(&first).await?;
    let played = player.play(frames, start + first_time).await;
    played.with_context(unusable)?;
    if player.is_blank {
        let fix = if args.invert { "leave out" } else { "try" };
        output::warn(format!(
            "all of this picture has the colour of the bare screen; {fix} --invert"
        ));
    }
    if moves && args.repeat {
        loop {
            player.play(source.frames(&wanted)?, Instant::now()).await?;
        }
    }
    Ok(target.flush().await?)
}

impl Args {
    fn unusable(&self) -> String {
        format!("cannot show {}", self.file.display())
    }

    /// Given only a corner, a picture is stamped there and leaves its surroundings alone.
    fn stamps(&self) -> bool {
        self.place.at.is_some() && self.place.size.is_none()
    }

    /// The placement, as far as it is known before the picture is.
    fn placement(&self, surface: &Surface) -> Result<Placement> {
        let at = self.place.at.unwrap_or_default();
        let to_the_edges = [0, 1].map(|axis| surface.size[axis].saturating_sub(at[axis]).max(1));
        let positions = self.place.size.unwrap_or(to_the_edges);
        let grid = surface.unit.map(i32::unsigned_abs);
        let size = [0, 1].map(|axis| positions[axis].unsigned_abs().saturating_mul(grid[axis]));
        ensure!(
            size.iter().all(|&side| side <= AREA_SIDE),
            "the area passes the limit of {AREA_SIDE} pixels a side; give a smaller --size"
        );
        Ok(Placement {
            scaling: match self {
                Self { fit: true, .. } => Scaling::Fit,
                Self { fill: true, .. } => Scaling::Fill,
                Self { stretch: true, .. } => Scaling::Stretch,
                Self { no_scale: true, .. } => Scaling::None,
                // On a character display, each further cell would take one of the few glyph slots.
                _ if self.stamps() || surface.is_character() => Scaling::Shrink,
                _ => Scaling::Fit,
            },
            alignment: [
                match self.align {
                    Some(Align::Left) => Alignment::Start,
                    Some(Align::Right) => Alignment::End,
                    _ => Alignment::Middle,
                },
                match self.valign {
                    Some(VerticalAlign::Top) => Alignment::Start,
                    Some(VerticalAlign::Bottom) => Alignment::End,
                    _ => Alignment::Middle,
                },
            ],
            invert: self.invert,
            ..picture::centered_on(surface, size)
        })
    }

    fn adapt(&self, mut placement: Placement, picture: &GrayImage) -> Placement {
        placement.crisp = is_pixel_art(picture);
        if self.stamps() {
            (_, placement.size) = placement.measure(picture.dimensions().into());
        }
        placement
    }
}

/// Where and how each frame is drawn.
struct Player<'a> {
    target: &'a Target,
    at: [i32; 2],
    placement: Placement,
    options: BitmapOptions,
    /// No frame so far has differed from the bare screen.
    is_blank: bool,
}

impl Player<'_> {
    async fn show(&mut self, picture: &GrayImage) -> Result<()> {
        let is_bare = |pixel: &u8| pixel.abs_diff(self.placement.background) <= UNSEEN_DIFFERENCE;
        self.is_blank = self.is_blank && picture.iter().all(is_bare);
        let bitmap = picture::to_bitmap(self.placement.arrange(picture))?;
        let [x, y] = self.at;
        Ok(self
            .target
            .draw_bitmap(x, y, &bitmap, &self.options)
            .await?)
    }

    /// Shows each frame at its time. One whose time has passed is dropped, unless it is the last.
    async fn play(
        &mut self,
        frames: impl Iterator<Item = Result<Frame>>,
        start: Instant,
    ) -> Result<()> {
        let mut frames = frames.peekable();
        let (mut due, mut screen_free) = (start, Instant::now());
        while let Some(frame) = frames.next() {
            let frame = frame?;
            let end = due + frame.time;
            let is_wanted = Instant::now() < end || screen_free.elapsed() > LONGEST_STALL;
            if is_wanted || self.is_blank || frames.peek().is_none() {
                let picture = frame.flatten(&self.placement)?;
                sleep_until(due).await;
                self.show(&picture).await?;
                self.target.keep_pace().await?;
                screen_free = Instant::now();
            }
            due = end;
        }
        sleep_until(due).await;
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct QrArgs {
    /// What the code holds, or - for standard input
    text: OsString,
    #[command(flatten)]
    place: AreaFlags,
}

pub async fn qr(args: QrArgs, globals: &Globals) -> Result<()> {
    let text = crate::text::read(&args.text)?;
    let text = text.trim_end_matches(['\r', '\n']);
    let target = globals.target().await?;
    let surface = target.surface().await?;
    ensure!(
        !surface.is_character(),
        "a character display cannot show a QR code; choose a graphic one with -d"
    );
    let [x, y] = args.place.at.unwrap_or_default();
    let (wanted, room) = (args.place.size.unwrap_or(surface.size), surface.size);
    ensure!(
        (0..room[0]).contains(&x) && (0..room[1]).contains(&y),
        "--at {x},{y} is off the display"
    );
    // A code that is cut off would not scan.
    let size = [wanted[0].min(room[0] - x), wanted[1].min(room[1] - y)].map(i32::unsigned_abs);
    let bitmap = picture::to_bitmap(picture::qr_code(text, size)?)?;
    // Many scanners read only dark on light, so undo the display's own inversion.
    let options = BitmapOptions::new().invert(surface.display.inverted);
    let options = options.dither(Dither::None);
    target.draw_bitmap(x, y, &bitmap, &options).await?;
    Ok(target.flush().await?)
}
