//! The parallel bus on a board where reading the clock takes time, as on a Pi Zero.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use fastrand::Rng;
use lcdd_emulator::EmulatedBoard;
use lcdd_hardware::board::{
    Board, Clock, Dimmer, I2cBus, Lines, PwmChannel, SharedLines, SpiMode, SpiPort,
};

use super::rig::Rig;

struct SlowClock {
    time: Arc<dyn Clock>,
    reading_time: Duration,
    readings: AtomicU64,
}

impl Clock for SlowClock {
    /// The time is taken at any point of the call.
    fn now(&self) -> Duration {
        let quarters = self.readings.fetch_add(1, Relaxed) % 5;
        let before = self.reading_time * quarters as u32 / 4;
        self.time.wait(before);
        let now = self.time.now();
        self.time.wait(self.reading_time - before);
        now
    }

    fn wait_until(&self, deadline: Duration) {
        self.time.wait_until(deadline);
        self.readings.fetch_add(1, Relaxed);
    }

    fn reading_time(&self) -> Duration {
        self.reading_time
    }
}

/// The driver gets the slow clock, while the emulator reads the time for free.
struct SlowBoard<'a>(&'a EmulatedBoard, Arc<SlowClock>);

impl Board for SlowBoard<'_> {
    fn clock(&self) -> Arc<dyn Clock> {
        self.1.clone()
    }

    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>> {
        self.0.lines(chip, lines)
    }

    fn shared_lines(&self) -> &SharedLines {
        self.0.shared_lines()
    }

    fn spi(&self, device: &Path, mode: SpiMode) -> io::Result<SpiPort> {
        self.0.spi(device, mode)
    }

    fn i2c(&self, device: &Path, ignore_nack: bool) -> io::Result<Box<I2cBus>> {
        self.0.i2c(device, ignore_nack)
    }

    fn i2c_hertz(&self, device: &Path) -> Option<u32> {
        self.0.i2c_hertz(device)
    }

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>> {
        self.0.pwm(channel)
    }

    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>> {
        self.0.backlight(name)
    }
}

/// Draws a full frame, and returns the readings of the clock and the GPIO calls that it took.
fn draw(module: &str, reading_time: Duration) -> (u64, u64) {
    let mut rig = Rig::new(module, "");
    let clock = Arc::new(SlowClock {
        time: rig.board.clock(),
        reading_time,
        readings: AtomicU64::default(),
    });
    let board = SlowBoard(&rig.board, clock.clone());
    rig.driver = Some(
        rig.config
            .setup
            .open(&board, &rig.config.wiring, false)
            .unwrap(),
    );
    rig.wake().unwrap();
    let calls = rig.probe.report().gpio_calls;
    clock.readings.store(0, Relaxed);
    rig.fill_all(&mut Rng::with_seed(1));
    rig.update().unwrap();
    rig.assert_shows_frame();
    rig.assert_breaks_only(&[]);
    let calls = rig.probe.report().gpio_calls - calls;
    (clock.readings.load(Relaxed), calls)
}

#[test]
fn no_timing_rule_is_broken_however_long_a_reading_takes() {
    for module in ["BG320240F", "BL12864D"] {
        for nanoseconds in [20, 140, 290, 410, 500, 990] {
            draw(module, Duration::from_nanos(nanoseconds));
        }
    }
}

#[test]
fn a_clock_whose_reading_outlasts_the_waits_is_read_once_an_edge() {
    let (readings, calls) = draw("BG320240F", Duration::from_micros(1));
    assert_eq!(readings, calls);
}
