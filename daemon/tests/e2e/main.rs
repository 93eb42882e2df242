//! The real binaries on a real `dbus-daemon`, judged by the emulated screen.
//!
//! One test program, so that it is linked once. It needs `lcdctl` and the examples, which
//! `cargo test --workspace` builds.

#![cfg(test)]

mod harness;

mod access;
mod animations;
mod bad_calls;
mod dashboard;
mod doctor;
mod examples;
mod faults;
mod fonts;
mod formats;
mod full_queue;
mod graph;
mod hold;
mod idle;
mod input;
mod kept_picture;
mod layer_options;
mod lcdctl;
mod lcdproc;
mod library;
mod long_runs;
mod manual;
mod measure;
mod menu;
mod modules;
mod notifications;
mod packaging;
mod panels;
mod pictures;
mod python;
mod reconfiguring;
mod service;
mod settings;
mod setup;
mod setup_safety;
mod shaping;
mod shared_lines;
mod sharing;
mod svg;
mod tune;
mod updates;
