//! Each emulator is driven through the bench, with literal bytes.

mod bench;
mod captures;
mod ks0108;
mod replay;
mod rig;
mod sed1335;
mod st7036;
mod st7528;
mod st7548;
