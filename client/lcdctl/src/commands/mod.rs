//! The commands. Related ones share a file.

mod calibrate;
mod doctor;
mod graph;
mod help;
mod image;
mod info;
mod input;
mod layers;
mod settings;
mod show;
mod text;

use crate::globals::Globals;
use crate::modules;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the displays
    List,
    /// Describe a display, and list its fonts
    Info,
    /// Replace everything with text
    Text(text::TextArgs),
    /// Replace one row of text
    Line(text::LineArgs),
    /// Show a picture, or play an animation
    Image(image::Args),
    /// Draw a bar
    Bar(graph::BarArgs),
    /// Draw a graph of numbers, or of standard input as it comes
    Graph(graph::GraphArgs),
    /// Show a QR code
    Qr(image::QrArgs),
    /// Scroll standard input like a console
    Tail(text::TailArgs),
    /// Show the host name, address, time and load, or pages of your own
    Dashboard(lcdd_dashboard::Args),
    /// Blank the display
    Clear(crate::flags::AreaFlags),
    /// Show a message on top for a while
    Notify(text::NotifyArgs),
    /// Show a menu, and print the item that is chosen with the buttons
    Menu(crate::menu::Args),
    /// List or close layers
    Layers(layers::Args),
    /// End the notification that shows, or skip to the next page
    Next,
    /// Print a line for each press of a button and each turn of the knob
    Input(input::InputArgs),
    /// Press a button or turn the knob of a simulated display
    Press(input::PressArgs),
    /// Print or set the contrast
    Contrast(settings::LevelArgs),
    /// Print or set the backlight
    Backlight(settings::LevelArgs),
    /// Print or set whether the picture is a negative
    Invert(settings::SwitchArgs),
    /// Print or set whether the display is on
    Power(settings::SwitchArgs),
    /// Start the controller again and redraw
    Reset,
    /// Save the picture to a file
    Screenshot(show::ScreenshotArgs),
    /// Draw the display in the terminal
    Show(show::ShowArgs),
    /// Keep drawing the display in the terminal as it changes
    Watch(show::ShowArgs),
    /// List the modules that lcdd drives, or show how to wire one
    Modules(modules::Args),
    /// Add a display to the config, and show the test pattern on it (as root)
    Setup(crate::setup::Args),
    /// Show a pattern that exposes wrong wiring and tuning
    TestPattern,
    /// Find the best contrast and tuning with the arrow keys
    Calibrate,
    /// Try tuning keys at once, until the next reload (as root)
    Tune(settings::TuneArgs),
    /// Look for the cause of a blank display, even with lcdd down
    Doctor(doctor::Args),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages
    #[command(hide = true)]
    Man {
        /// Write lcdctl.1 and a page for each command here [default: print lcdctl.1]
        directory: Option<std::path::PathBuf>,
    },
    /// Draw the SVG on standard input, for another lcdctl
    #[command(hide = true)]
    RenderSvg { placement: String },
}

impl Command {
    /// `definition` builds the whole command line, for the commands that describe it.
    pub async fn run(
        self,
        globals: &Globals,
        definition: fn() -> clap::Command,
    ) -> anyhow::Result<()> {
        match self {
            Self::List => info::list(globals).await,
            Self::Info => info::info(globals).await,
            Self::Text(args) => text::text(args, globals).await,
            Self::Line(args) => text::line(args, globals).await,
            Self::Image(args) => image::run(args, globals).await,
            Self::Bar(args) => graph::bar(args, globals).await,
            Self::Graph(args) => graph::graph(args, globals).await,
            Self::Qr(args) => image::qr(args, globals).await,
            Self::Tail(args) => text::tail(args, globals).await,
            Self::Dashboard(args) => {
                lcdd_dashboard::run(args, &globals.bus, globals.display.as_deref()).await
            }
            Self::Clear(args) => text::clear(args, globals).await,
            Self::Notify(args) => text::notify(args, globals).await,
            Self::Menu(args) => crate::menu::run(args, globals).await,
            Self::Layers(args) => layers::run(args, globals).await,
            Self::Next => layers::next(globals).await,
            Self::Input(args) => input::input(args, globals).await,
            Self::Press(args) => input::press(args, globals).await,
            Self::Contrast(args) => settings::contrast(args, globals).await,
            Self::Backlight(args) => settings::backlight(args, globals).await,
            Self::Invert(args) => settings::invert(args, globals).await,
            Self::Power(args) => settings::power(args, globals).await,
            Self::Reset => settings::reset(globals).await,
            Self::Screenshot(args) => show::screenshot(args, globals).await,
            Self::Show(args) => show::show(args, globals).await,
            Self::Watch(args) => show::watch(args, globals).await,
            Self::Modules(args) => modules::run(args, globals),
            Self::Setup(args) => crate::setup::run(args, globals).await,
            Self::TestPattern => crate::pattern::run(globals).await,
            Self::Calibrate => calibrate::run(globals).await,
            Self::Tune(args) => settings::tune(args, globals).await,
            Self::Doctor(args) => doctor::run(args, globals).await,
            Self::Completions { shell } => help::completions(shell, definition()),
            Self::Man { directory } => help::man(directory, definition()),
            Self::RenderSvg { placement } => lcdd_images::svg_process::run(&placement),
        }
    }
}
