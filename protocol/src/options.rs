//! The options of each call, which travel as `a{sv}`.

use crate::{Align, Cursor, Direction, Dither, Overflow, VerticalAlign};

options! {
    /// How text is set.
    pub struct TextOptions {
        /// One of the display's `Fonts`. Default: its `Font`.
        font: String = "font",
        /// Use the largest size in which all of the text fits.
        fit: bool = "fit",
        /// Default: left.
        align: Align = "align",
        /// Default: top.
        valign: VerticalAlign = "valign",
        /// Break long lines at words. Default: on for `ShowText` and `Notify` unless they scroll.
        wrap: bool = "wrap",
        /// Default: scroll if any `scroll-` option is given, and else an ellipsis. Without a `width`
        /// or a `height`, `DrawText` is clipped at that edge.
        overflow: Overflow = "overflow",
        /// Characters a second of a line that scrolls, from 0.1 to 100. Default: the display's own.
        scroll_speed: f64 = "scroll-speed",
        /// How long a line stands still before it scrolls, up to 600,000. Default: 1500.
        scroll_pause_ms: i32 = "scroll-pause-ms",
        /// Scroll round once, and then stand still at the start of the line.
        scroll_once: bool = "scroll-once",
        /// Swap the text and its background.
        invert: bool = "invert",
        /// Grey level of the text, from 0 (not driven) to 15 (the default).
        level: i32 = "level",
        /// Leave what is behind the characters.
        transparent: bool = "transparent",
        /// Width of the text's box. Default: up to the right edge.
        width: i32 = "width",
        /// Height of the text's box. Default: down to the bottom edge.
        height: i32 = "height",
        /// On a character display: one row of tall characters.
        double_height: bool = "double-height",
        /// On a character display: put the cursor after the text.
        cursor: Cursor = "cursor",
    }
}

options! {
    /// How a bitmap is drawn.
    pub struct BitmapOptions {
        /// For `gray8`. Default: Floyd-Steinberg.
        dither: Dither = "dither",
        /// Draw the negative.
        invert: bool = "invert",
    }
}

options! {
    /// A rectangle on a canvas, in pixels or cells. By default, all of it.
    pub struct Area {
        /// Left edge. Default: 0.
        x: i32 = "x",
        /// Top edge. Default: 0.
        y: i32 = "y",
        /// Default: up to the right edge.
        width: i32 = "width",
        /// Default: down to the bottom edge.
        height: i32 = "height",
    }
}

impl Area {
    /// The rectangle with its top left corner at `x`, `y`.
    pub fn at(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self::new().x(x).y(y).width(width).height(height)
    }
}

options! {
    /// How a line, a rectangle or a circle is drawn.
    pub struct ShapeOptions {
        /// Grey level, from 0 (not driven) to 15 (the default).
        level: i32 = "level",
        /// Fill the inside.
        fill: bool = "fill",
        /// Width of the stroke in pixels. Default: 1.
        thickness: i32 = "thickness",
    }
}

options! {
    /// How a bar or a sparkline is drawn.
    pub struct GraphOptions {
        /// The value at the empty end. Default: 0 for a bar, the least value for a sparkline.
        min: f64 = "min",
        /// The value at the full end. Default: 100 for a bar, the greatest for a sparkline.
        max: f64 = "max",
        /// The way that a bar grows. Default: along its longer side, right or up.
        direction: Direction = "direction",
        /// Draw a frame around it, on a graphic display.
        border: bool = "border",
        /// Grey level, from 0 (not driven) to 15 (the default).
        level: i32 = "level",
        /// Fill a sparkline below its values, which is the default. Otherwise it is a line.
        fill: bool = "fill",
        /// Grey level of a bar's empty part, or of what is below a line. Without greys, all but 0
        /// (the default) are dots.
        shade: i32 = "shade",
    }
}

options! {
    /// Where a layer lies and how long it lives.
    pub struct LayerOptions {
        /// Higher covers lower; among equals the newer covers. Default: 0.
        priority: i32 = "priority",
        /// Left edge. Default: 0.
        x: i32 = "x",
        /// Top edge. Default: 0.
        y: i32 = "y",
        /// Default: up to the right edge.
        width: i32 = "width",
        /// Default: down to the bottom edge.
        height: i32 = "height",
        /// Default: true.
        visible: bool = "visible",
        /// Close the layer when nothing was drawn on it for this long. Default: 0, never.
        timeout_ms: i32 = "timeout-ms",
        /// Take turns of this length with the other pages of the same priority. Default: 0, no page.
        duration_ms: i32 = "duration-ms",
        /// A name to list the layer by, and to find a kept one again.
        name: String = "name",
        /// Outlive the connection and belong to its Unix user. Needs a name.
        keep: bool = "keep",
        /// Hold the display at this contrast while the layer lives: 0 to 100. Default: -1, none.
        contrast: i32 = "contrast",
        /// Hold the display at this backlight while the layer lives: 0 to 100. Default: -1, none.
        backlight: i32 = "backlight",
        /// Keep the panel off and unlit while the layer shows. It needs no drawing.
        dark: bool = "dark",
        /// Copy its picture to the display's own canvas when it ends. If the layer is dark or holds
        /// the backlight at 0, that stays with the picture.
        leave_picture: bool = "leave-picture",
        /// Hide while the display's own canvas holds a drawing made since this time, in seconds of
        /// `CLOCK_MONOTONIC`. 0 stands for any drawing. Default: never hide.
        give_way_since: f64 = "give-way-since",
    }
}

options! {
    /// How a notification is shown.
    pub struct NotifyOptions {
        /// How long it shows. Default: until all of its text has shown, and 3000 at least.
        timeout_ms: i32 = "timeout-ms",
        /// It replaces the notification that has the same tag and is from the same Unix user.
        tag: String = "tag",
    }
    with
    /// How its text is set. By default it is centred, and as large as fits on a graphic display.
    text: TextOptions
}
