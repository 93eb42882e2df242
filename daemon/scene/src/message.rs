//! Text that takes a whole canvas, as that of `ShowText`, a notification or the splash does.

use lcdd_protocol::{Align, Op, Overflow, TextOptions, VerticalAlign};

use crate::text::overflow;

/// The operations of `ShowText`.
pub fn show_text(text: &str, options: TextOptions) -> Vec<Op> {
    let text = text.to_owned();
    vec![Op::ShowText { text, options }]
}

/// The defaults of a message: in the middle, and wrapped unless it scrolls.
pub fn centered(mut options: TextOptions) -> TextOptions {
    options.overflow = overflow(&options);
    let scrolls = options.overflow == Some(Overflow::Scroll);
    options.wrap.get_or_insert(!scrolls);
    options.align.get_or_insert(Align::Center);
    options.valign.get_or_insert(VerticalAlign::Middle);
    options
}
