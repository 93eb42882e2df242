//! The commands that show text: `text`, `line`, `notify` and `tail`, and also `clear`.

use anyhow::Result;
use lcdd_client::{NotifyOptions, Op, TextOptions, VerticalAlign};

use crate::flags::{self, AreaFlags, TextFlags, Words};
use crate::follow::{self, Contents};
use crate::globals::Globals;
use crate::output;
use crate::target::Target;
use crate::text::{Console, shorten};

#[derive(clap::Args)]
pub struct TextArgs {
    #[command(flatten)]
    words: Words,
    #[command(flatten)]
    style: TextFlags,
    #[command(flatten)]
    place: AreaFlags,
}

pub async fn text(args: TextArgs, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let mut options = args.style.options();
    let target = globals.target().await?;
    if args.place.at.is_some() || args.place.size.is_some() {
        let area = args.place.area();
        (options.width, options.height) = (area.width, area.height);
        let at = args.place.at.unwrap_or_default().into();
        // With only a corner, what lies beyond the text stays.
        let blank = args.place.size.map(|_| Op::Clear(area));
        let text = Op::Text { at, text, options };
        let operations: Vec<Op> = blank.into_iter().chain([text]).collect();
        target.draw(&operations).await?;
    } else {
        target.show_text(&text, &options).await?;
    }
    Ok(target.flush().await?)
}

#[derive(clap::Args)]
// A row is always one line.
#[command(mut_arg("wrap", |flag| flag.hide(true)), mut_arg("no_wrap", |flag| flag.hide(true)))]
pub struct LineArgs {
    /// The row, counted from 0
    #[arg(value_parser = clap::value_parser!(i32).range(0..), allow_negative_numbers = true)]
    row: i32,
    #[command(flatten)]
    words: Words,
    #[command(flatten)]
    style: TextFlags,
}

pub async fn line(args: LineArgs, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let options = args.style.options();
    let target = globals.target().await?;
    target.set_line(args.row, &text, &options).await?;
    // Row 0 is always there, and asking costs a round trip.
    if args.row > 0 {
        let surface = target.surface().await?;
        let (_, height) = target.measure("", options.font.as_deref()).await?;
        let rows = (surface.size[1] + height - 1) / height;
        if args.row >= rows {
            output::warn(format!(
                "row {} does not show; the rows are 0 to {}",
                args.row,
                rows - 1
            ));
        }
    }
    Ok(target.flush().await?)
}

#[derive(clap::Args)]
pub struct NotifyArgs {
    #[command(flatten)]
    words: Words,
    /// How long it shows [default: until all of it has shown, and 3s at least]
    #[arg(long, value_name = "TIME", value_parser = flags::milliseconds)]
    timeout: Option<i32>,
    /// Replace your earlier notification with this tag, rather than queue behind it
    #[arg(long, value_name = "NAME")]
    tag: Option<String>,
    #[command(flatten)]
    style: TextFlags,
}

pub async fn notify(args: NotifyArgs, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let mut options = NotifyOptions::new().text(args.style.options());
    options.timeout_ms = args.timeout;
    options.tag = args.tag;
    let display = globals.display().await?;
    display.notify(&text, &options).await?;
    Ok(display.flush().await?)
}

pub async fn clear(place: AreaFlags, globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    target.draw(&[Op::Clear(place.area())]).await?;
    Ok(target.flush().await?)
}

#[derive(clap::Args)]
pub struct TailArgs {
    /// One of the fonts in `lcdctl info`
    #[arg(short, long)]
    font: Option<String>,
}

pub async fn tail(args: TailArgs, globals: &Globals) -> Result<()> {
    let (console, options) = console(&globals.target().await?, args.font).await?;
    let show =
        async |target: &Target, console: &Console| show(target, console.text(), &options).await;
    follow::stdin(globals, console, show).await.map(drop)
}

impl Contents for Console {
    fn read(&mut self, piece: &str) -> bool {
        self.write(piece);
        true
    }
}

async fn show(target: &Target, mut rows: String, options: &TextOptions) -> Result<()> {
    shorten(&mut rows);
    // Wide characters make more lines than the console has rows, and then the last ones show.
    let (_, height) = target.display.measure_text(&rows, options).await?;
    let mut options = options.clone();
    options.valign = (Some(height) > options.height).then_some(VerticalAlign::Bottom);
    Ok(target.show_text(&rows, &options).await?)
}

/// A console that fills the target, and the options to show its text with.
async fn console(target: &Target, font: Option<String>) -> Result<(Console, TextOptions)> {
    let [width, height] = target.surface().await?.size;
    let (narrow, line) = target.measure("i", font.as_deref()).await?;
    let (wide, _) = target.measure("W", font.as_deref()).await?;
    // A proportional font has no columns, so the daemon breaks its lines.
    let columns = if narrow == wide { width / wide } else { width };
    let rows = (height / line).max(1);
    let mut options = TextOptions::new()
        .wrap(true)
        .width(width)
        .height(rows * line);
    options.font = font;
    Ok((Console::new(columns as usize, rows as usize), options))
}
