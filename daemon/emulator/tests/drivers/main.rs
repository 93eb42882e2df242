//! The drivers on their emulators, with a clock that hides no missing delay.

#![cfg(test)]

mod cases;
mod clock;
mod cost;
mod excuses;
mod pictures;
mod plate;
mod recovery;
mod rig;
mod voltage;
