//! The same interface for programs without an async runtime. Do not call it from an async task.
//!
//! ```no_run
//! use lcdd_client::{TextOptions, blocking::Client};
//!
//! let display = Client::system()?.first_display()?;
//! display.show_text("Hello", &TextOptions::new())?;
//! display.flush()?;
//! # Ok::<(), lcdd_client::Error>(())
//! ```

use std::ops::Deref;

use zbus::block_on;

use crate::{
    Bitmap, BitmapOptions, DisplayInfo, InputEvent, LayerInfo, LayerOptions, NotifyOptions, Op,
    Presence, Result, TextOptions, Tunable,
};

/// Declares methods that wait for their namesakes on `self.inner`. A function after `=>` makes the
/// blocking form of what they return.
macro_rules! waiting {
    ($type:ident: $(fn $name:ident($($argument:ident: $kind:ty),*) -> $output:ty $(=> $wrap:expr)?;)+) => {$(
        #[doc = concat!("See [`crate::", stringify!($type), "::", stringify!($name), "`].")]
        pub fn $name(&self, $($argument: $kind),*) -> Result<$output> {
            block_on(self.inner.$name($($argument),*))$(.map($wrap))?
        }
    )+};
}

/// A connection to the bus that the daemon is on. Clones share it.
#[derive(Debug, Clone)]
pub struct Client {
    inner: crate::Client,
}

impl Client {
    /// See [`crate::Client::system`].
    pub fn system() -> Result<Self> {
        block_on(crate::Client::system()).map(|inner| Self { inner })
    }

    /// See [`crate::Client::session`].
    pub fn session() -> Result<Self> {
        block_on(crate::Client::session()).map(|inner| Self { inner })
    }

    /// See [`crate::Client::connect`].
    pub fn connect(address: &str) -> Result<Self> {
        block_on(crate::Client::connect(address)).map(|inner| Self { inner })
    }

    waiting! { Client:
        fn displays() -> Vec<Display> => |all| all.into_iter().map(Display::new).collect();
        fn first_display() -> Display => Display::new;
        fn display(name: &str) -> Display => Display::new;
        fn restarts() -> Updates => |inner| Updates { inner };
        fn config_file() -> Option<std::path::PathBuf>;
        fn is_simulated() -> bool;
        fn presence() -> Presence;
        fn process_id() -> u32;
        fn user_id() -> u32;
        fn version() -> String;
    }
}

/// Something to draw on. A [`Display`] and a [`Layer`] both dereference to one.
#[derive(Debug, Clone)]
pub struct Canvas {
    inner: crate::Canvas,
}

impl Canvas {
    fn new(inner: &crate::Canvas) -> Self {
        let inner = inner.clone();
        Self { inner }
    }

    waiting! { Canvas:
        fn clear() -> ();
        fn show_text(text: &str, options: &TextOptions) -> ();
        fn set_line(row: i32, text: &str, options: &TextOptions) -> ();
        fn draw_text(x: i32, y: i32, text: &str, options: &TextOptions) -> ();
        fn draw_bitmap(x: i32, y: i32, bitmap: &Bitmap, options: &BitmapOptions) -> ();
        fn draw(operations: &[Op]) -> ();
        fn flush() -> ();
    }
}

/// One display. What is drawn on it, through [`Canvas`], stays after the program exits.
#[derive(Debug, Clone)]
pub struct Display {
    inner: crate::Display,
    canvas: Canvas,
}

impl Display {
    fn new(inner: crate::Display) -> Self {
        let canvas = Canvas::new(&inner);
        Self { inner, canvas }
    }

    waiting! { Display:
        fn create_layer(options: &LayerOptions) -> Layer => Layer::new;
        fn input() -> Input => |inner| Input { inner };
        fn updates() -> Updates => |inner| Updates { inner };
        fn info() -> DisplayInfo;
        fn set_contrast(level: i32) -> ();
        fn set_backlight(level: i32) -> ();
        fn set_inverted(inverted: bool) -> ();
        fn set_powered(powered: bool) -> ();
        fn reset() -> ();
        fn tunables() -> Vec<Tunable>;
        fn tune(tuning: &[(&str, &str)]) -> ();
        fn buttons() -> Vec<String>;
        fn simulate_button(name: &str, pressed: bool) -> ();
        fn simulate_turn(steps: i32) -> ();
        fn snapshot() -> Bitmap;
        fn read_text() -> Vec<String>;
        fn measure_text(text: &str, options: &TextOptions) -> (i32, i32);
        fn notify(text: &str, options: &NotifyOptions) -> ();
        fn layers() -> Vec<LayerInfo>;
        fn close_layer(number: u64) -> ();
        fn next_page() -> ();
    }
}

impl Deref for Display {
    type Target = Canvas;

    fn deref(&self) -> &Canvas {
        &self.canvas
    }
}

/// A region of a display with a [`Canvas`] of its own. Dropping it closes it, unless it was made
/// with `keep`.
#[derive(Debug)]
#[must_use = "a layer closes when it is dropped"]
pub struct Layer {
    inner: crate::Layer,
    canvas: Canvas,
}

impl Layer {
    fn new(inner: crate::Layer) -> Self {
        let canvas = Canvas::new(&inner);
        Self { inner, canvas }
    }

    /// See [`crate::Layer::close`].
    pub fn close(self) -> Result<()> {
        block_on(self.inner.close())
    }

    waiting! { Layer:
        fn info() -> LayerInfo;
        fn input() -> Input => |inner| Input { inner };
        fn set_visible(visible: bool) -> ();
        fn set_backlight(level: Option<i32>) -> ();
        fn wait_for_close() -> ();
        fn is_showing() -> bool;
        fn wait_for_showing(showing: bool) -> ();
    }
}

impl Deref for Layer {
    type Target = Canvas;

    fn deref(&self) -> &Canvas {
        &self.canvas
    }
}

/// An iterator that waits for each change. See [`crate::Updates`].
#[derive(Debug)]
pub struct Updates {
    inner: crate::Updates,
}

impl Iterator for Updates {
    type Item = ();

    fn next(&mut self) -> Option<()> {
        block_on(self.inner.changed()).then_some(())
    }
}

/// An iterator that waits for each press and turn. See [`crate::Input`].
#[derive(Debug)]
pub struct Input {
    inner: crate::Input,
}

impl Iterator for Input {
    type Item = InputEvent;

    fn next(&mut self) -> Option<InputEvent> {
        block_on(self.inner.next_event())
    }
}
