//! The limits on what clients may ask for. docs/internals/client-limits.md lists them.

pub const CLIENTS: usize = 64;
pub const LINE_BYTES: usize = 8192;
pub const WORDS: usize = 39;
/// In the name of a screen, a widget or a key.
pub const NAME_BYTES: usize = 128;
pub const SCREENS_PER_CLIENT: usize = 128;
pub const WIDGETS_PER_CLIENT: usize = 2048;
pub const CHARACTERS_PER_CLIENT: usize = 131_072;
pub const KEYS_PER_CLIENT: usize = 128;
pub const FRAME_DEPTH: usize = 8;
