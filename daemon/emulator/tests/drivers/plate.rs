//! Adafruit's plate, whose keys are read beside its driver.

use fastrand::Rng;
use lcdd_emulator::Injection;
use lcdd_hardware::transport::{KEYS, Keypad};

use super::rig::Rig;

fn plate() -> (Rig, Keypad) {
    let rig = Rig::new("hd44780-16x2", "backpack = 'mcp23017'");
    let keypad = Keypad::open(
        &rig.board,
        rig.config.wiring.transport.i2c_target().unwrap(),
    );
    (rig, keypad.unwrap())
}

#[test]
fn each_key_is_read_between_two_pictures_and_while_the_display_is_off() {
    let (mut rig, mut keypad) = plate();
    rig.start().unwrap();
    for key in 0..KEYS.len() as u8 {
        rig.probe.set_key(key, true);
        assert_eq!(keypad.read().unwrap(), 1 << key);
        rig.probe.set_key(key, false);
        assert_eq!(keypad.read().unwrap(), 0);
        rig.scribble(&mut Rng::with_seed(key.into()));
        rig.update().unwrap();
        rig.assert_shows_frame();
    }
    rig.power_down().unwrap();
    rig.probe.set_key(3, true);
    assert_eq!(keypad.read().unwrap(), 0b01000);
    rig.assert_breaks_only(&[]);
}

#[test]
fn no_key_is_down_at_any_point_of_a_start() {
    for after in 0.. {
        let (mut rig, mut keypad) = plate();
        rig.probe.inject(Injection::Fail { after });
        if rig.start().is_ok() {
            return assert!(after > 10);
        }
        assert_eq!(keypad.read().unwrap(), 0, "after {after} transfers");
    }
}

#[test]
fn a_refresh_mends_the_keys() {
    for seed in 0..20 {
        let (mut rig, mut keypad) = plate();
        rig.start().unwrap();
        rig.probe.set_key(1, true);
        rig.probe.inject(Injection::Scramble { seed });
        rig.refresh().unwrap();
        assert_eq!(keypad.read().unwrap(), 0b00010, "seed {seed}");
    }
}
