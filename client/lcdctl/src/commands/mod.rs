//! One file a command, each with its `Args` and a `run`.

mod bar;
mod calibrate;
mod clear;
mod completions;
mod doctor;
mod graph;
mod image;
mod info;
mod input;
mod layers;
mod level;
mod line;
mod list;
mod man;
mod next;
mod notify;
mod press;
mod qr;
mod reset;
mod screenshot;
mod show;
mod switch;
mod tail;
mod test_pattern;
mod text;
mod tune;
mod watch;

use crate::globals::Globals;
use crate::{dashboard, modules};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the displays
    List,
    /// Describe a display, and list its fonts
    Info,
    /// Replace everything with text
    Text(text::Args),
    /// Replace one row of text
    Line(line::Args),
    /// Show a picture, or play an animation
    Image(image::Args),
    /// Draw a bar
    Bar(bar::Args),
    /// Draw a graph of numbers, or of standard input as it comes
    Graph(graph::Args),
    /// Show a QR code
    Qr(qr::Args),
    /// Scroll standard input like a console
    Tail(tail::Args),
    /// Show the host name, address, time and load, or pages of your own
    Dashboard(dashboard::Args),
    /// Blank the display
    Clear(clear::Args),
    /// Show a message on top for a while
    Notify(notify::Args),
    /// Show a menu, and print the item that is chosen with the buttons
    Menu(crate::menu::Args),
    /// List or close layers
    Layers(layers::Args),
    /// End the notification that shows, or skip to the next page
    Next,
    /// Print a line for each press of a button and each turn of the knob
    Input(input::Args),
    /// Press a button or turn the knob of a simulated display
    Press(press::Args),
    /// Print or set the contrast
    Contrast(level::Args),
    /// Print or set the backlight
    Backlight(level::Args),
    /// Print or set whether the picture is a negative
    Invert(switch::Args),
    /// Print or set whether the display is on
    Power(switch::Args),
    /// Start the controller again and redraw
    Reset,
    /// Save the picture to a file
    Screenshot(screenshot::Args),
    /// Draw the display in the terminal
    Show(show::Args),
    /// Keep drawing the display in the terminal as it changes
    Watch(show::Args),
    /// List the modules that lcdd drives, or show how to wire one
    Modules(modules::Args),
    /// Add a display to the config, and show the test pattern on it (as root)
    Setup(crate::setup::Args),
    /// Show a pattern that exposes wrong wiring and tuning
    TestPattern,
    /// Find the best contrast and tuning with the arrow keys
    Calibrate,
    /// Try tuning keys at once, until the next reload (as root)
    Tune(tune::Args),
    /// Look for the cause of a blank display, even with lcdd down
    Doctor(doctor::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Write the manual pages
    #[command(hide = true)]
    Man(man::Args),
    /// Draw the SVG on standard input, for another lcdctl
    #[command(hide = true)]
    RenderSvg { layout: String },
}

impl Command {
    /// `definition` builds the whole command line, for the commands that describe it.
    pub async fn run(
        self,
        globals: &Globals,
        definition: fn() -> clap::Command,
    ) -> anyhow::Result<()> {
        match self {
            Self::List => list::run(globals).await,
            Self::Info => info::run(globals).await,
            Self::Text(args) => text::run(args, globals).await,
            Self::Line(args) => line::run(args, globals).await,
            Self::Image(args) => image::run(args, globals).await,
            Self::Bar(args) => bar::run(args, globals).await,
            Self::Graph(args) => graph::run(args, globals).await,
            Self::Qr(args) => qr::run(args, globals).await,
            Self::Tail(args) => tail::run(args, globals).await,
            Self::Dashboard(args) => dashboard::run(args, globals).await,
            Self::Clear(args) => clear::run(args, globals).await,
            Self::Notify(args) => notify::run(args, globals).await,
            Self::Menu(args) => crate::menu::run(args, globals).await,
            Self::Layers(args) => layers::run(args, globals).await,
            Self::Next => next::run(globals).await,
            Self::Input(args) => input::run(args, globals).await,
            Self::Press(args) => press::run(args, globals).await,
            Self::Contrast(args) => level::run(level::Control::Contrast, args, globals).await,
            Self::Backlight(args) => level::run(level::Control::Backlight, args, globals).await,
            Self::Invert(args) => switch::run(switch::Control::Invert, args, globals).await,
            Self::Power(args) => switch::run(switch::Control::Power, args, globals).await,
            Self::Reset => reset::run(globals).await,
            Self::Screenshot(args) => screenshot::run(args, globals).await,
            Self::Show(args) => show::run(args, globals).await,
            Self::Watch(args) => watch::run(args, globals).await,
            Self::Modules(args) => modules::run(args, globals),
            Self::Setup(args) => crate::setup::run(args, globals).await,
            Self::TestPattern => test_pattern::run(globals).await,
            Self::Calibrate => calibrate::run(globals).await,
            Self::Tune(args) => tune::run(args, globals).await,
            Self::Doctor(args) => doctor::run(args, globals).await,
            Self::Completions(args) => completions::run(args, definition()),
            Self::Man(args) => man::run(args, definition()),
            Self::RenderSvg { layout } => lcdd_images::svg_process::run(&layout),
        }
    }
}
