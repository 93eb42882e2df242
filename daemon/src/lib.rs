//! The lcdd daemon. This library exists for its binary and has no stable interface.
//!
//! Data flows one way, and each stage knows nothing of those before it:
//!
//! ```text
//! service -> scene -> panel -> driver -> bus -> Linux | emulator
//! ```

mod bus;
mod emulator;
mod font;
mod picture;
mod scene;
