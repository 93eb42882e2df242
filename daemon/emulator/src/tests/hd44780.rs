//! The HD44780 on GPIO lines.

use std::time::Duration;

use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::TransportConfig;
use lcdd_picture::CursorAt;
use lcdd_picture::Rom;

use super::rig::{DATA, Rig, assert_each_blanks, assert_each_breaks, panel, parallel, pin, wiring};
use crate::Injection;
use crate::Rule::*;

const RS: u32 = pin(0);
const E: u32 = pin(1);
const RW: u32 = pin(2);

fn cold(row: &Panel, transport: TransportConfig) -> Rig {
    Rig::new(&wiring(transport, &["rs", "e", "rw"]), row, 0)
}

/// On lines 4 to 7, so that a byte has the same place as on eight.
fn four_lines() -> TransportConfig {
    TransportConfig::Parallel {
        data: (4..8).collect(),
    }
}

/// One strobe for each byte, of which four lines carry the high half.
fn strobes<'a>(rig: &'a mut Rig, data: bool, bytes: &[u8]) -> &'a mut Rig {
    bytes
        .iter()
        .fold(rig, |rig, &byte| rig.write(data, &[byte]).us(23))
}

fn send<'a>(rig: &'a mut Rig, data: bool, bytes: &[u8]) -> &'a mut Rig {
    if rig.probe.0.wiring.transport.data_lines().len() == 8 {
        return strobes(rig, data, bytes);
    }
    bytes
        .iter()
        .fold(rig, |rig, &byte| strobes(rig, data, &[byte, byte << 4]))
}

fn commands<'a>(rig: &'a mut Rig, bytes: &[u8]) -> &'a mut Rig {
    send(rig, false, bytes)
}

fn text<'a>(rig: &'a mut Rig, bytes: &[u8]) -> &'a mut Rig {
    send(rig, true, bytes)
}

fn started(row: &Panel, transport: TransportConfig) -> Rig {
    let has_eight = transport.data_lines().len() == 8;
    let mut rig = cold(row, transport);
    for wait in [40_000, 4_100, 100] {
        strobes(rig.us(wait), false, &[0x30]);
    }
    if !has_eight {
        strobes(&mut rig, false, &[0x20]);
    }
    let function = if has_eight { 0x38 } else { 0x28 };
    assert!(
        commands(&mut rig, &[function, 0x08, 0x01])
            .us(2_200)
            .is_blank()
    );
    commands(&mut rig, &[0x06, 0x0C]);
    rig
}

/// On four lines, showing an A.
pub fn running() -> Rig {
    let mut rig = started(&panel("hd44780-16x2"), four_lines());
    text(&mut rig, b"A").us(100);
    rig
}

#[test]
fn text_arrives_on_eight_lines_or_four() {
    for transport in [parallel(), four_lines()] {
        let mut rig = started(&panel("hd44780-16x2"), transport);
        text(commands(&mut rig, &[0x48]), &[0, 0x10, 0, 0, 0, 0, 0, 0]);
        assert_eq!(text(commands(&mut rig, &[0xC1]), &[9]).points(), [(5, 9)]);
        assert_eq!(
            text(commands(&mut rig, &[0x80, 0x0E]), b"Hi").rows(),
            ["Hi", " 1"]
        );
        let cursor = CursorAt {
            column: 2,
            row: 0,
            block: false,
        };
        assert_eq!(
            (rig.probe.screenshot().cursor, rig.rules()),
            (Some(cursor), vec![])
        );
    }
}

#[test]
fn one_run_fills_the_rows_in_the_order_of_their_addresses() {
    let run: Vec<u8> = (0..80).map(|place| b'a' + place / 4).collect();
    for (name, rows) in [
        ("hd44780-16x1", &["aaaabbbbkkkkllll"][..]),
        ("hd44780-8x2", &["aaaabbbb", "kkkkllll"]),
        (
            "hd44780-16x4",
            &[
                "aaaabbbbccccdddd",
                "kkkkllllmmmmnnnn",
                "eeeeffffgggghhhh",
                "ooooppppqqqqrrrr",
            ],
        ),
        (
            "hd44780-20x4",
            &[
                "aaaabbbbccccddddeeee",
                "kkkkllllmmmmnnnnoooo",
                "ffffgggghhhhiiiijjjj",
                "ppppqqqqrrrrsssstttt",
            ],
        ),
    ] {
        let mut rig = started(&panel(name), parallel());
        assert_eq!(text(&mut rig, &run).rows(), rows);
        assert_eq!(rig.rules(), []);
    }
    let mut linear = panel("hd44780-16x1");
    linear.bonding.text_addresses = &[0];
    let mut rig = started(&linear, parallel());
    assert!(text(&mut rig, &run[..16]).is_blank(), "it has one line");
    assert_eq!(commands(&mut rig, &[0x30]).rows(), ["aaaabbbbccccdddd"]);
}

#[test]
fn each_rom_has_its_own_characters() {
    let codes = [
        0x10, 0x5C, 0x7D, 0x7E, 0x7F, 0x80, 0x9F, 0xB0, 0xBF, 0xDF, 0xE4, 0xEF, 0xF4, 0xFF,
    ];
    for (rom, shown) in [
        (Rom::Hd44780A00, " ¥}→←  ｰｿﾟμöΩ█"),
        (Rom::Hd44780A02, "▶\\}~⌂Б∩°¿ßäïôÿ"),
        (Rom::Ascii, "��}�����������"),
    ] {
        let mut row = panel("hd44780-16x2");
        row.variant.rom = rom;
        assert_eq!(
            text(&mut started(&row, parallel()), &codes).rows()[0],
            shown
        );
    }
}

#[test]
fn a_lost_nibble_garbles_all_that_follows() {
    let mut rig = running();
    rig.probe.inject(Injection::LoseNibble);
    assert_eq!(text(&mut rig, b"BCD").rows()[0], "A$4");
}

#[test]
fn four_nibbles_bring_any_state_into_step_without_a_blink() {
    let half_bytes = (0..16).map(|high| vec![high << 4]);
    for before in half_bytes.chain([vec![], vec![0x30, 0x80]]) {
        let mut rig = running();
        strobes(
            strobes(&mut rig, false, &before),
            false,
            &[0xC0, 0x30, 0xC0, 0x20],
        );
        text(
            commands(&mut rig, &[0x28, 0x0C, 0x06, 0x02]).us(2_200),
            b"B",
        );
        assert_eq!(rig.rows(), ["B", ""], "{before:02X?}");
        assert_eq!((rig.rules(), rig.blinks()), (vec![], 0), "{before:02X?}");
    }
}

#[test]
fn clearing_and_losing_a_line_are_blinks() {
    assert_each_blanks(
        running,
        &[|rig| commands(rig, &[0x08]), |rig| commands(rig, &[0x01])],
    );
    let mut rig = running();
    assert_eq!(
        commands(&mut rig, &[0x20]).ms(1).rows(),
        ["A", &"_".repeat(16)]
    );
    assert_eq!(rig.blinks(), 1);
}

#[test]
fn a_write_is_lost_while_the_chip_is_busy() {
    let slow = Some(Duration::from_micros(80));
    for (busy, pause, lost) in [
        (None, 53_000, false),
        (None, 52_999, true),
        (slow, 79_999, true),
    ] {
        let mut row = panel("hd44780-16x2");
        row.variant.busy = busy;
        let mut rig = cold(&row, parallel());
        for wait in [40, 5, 1] {
            rig.ms(wait).low(&[0x38]);
        }
        // The helper's own strobes are 30 us apart.
        rig.ms(1).low(&[0x80]).ns(pause - 30_000).low(&[0x0C]);
        assert_eq!((rig.is_blank(), rig.rules() == [Busy]), (lost, lost));
    }
}

#[test]
fn each_rule_fires() {
    assert_each_breaks(
        || cold(&panel("hd44780-16x2"), parallel()),
        &[
            (Sequence, "power-up", |rig| rig.ms(39).low(&[0x30])),
            (Sequence, "three function sets", |rig| {
                rig.ms(40).low(&[0x30]).ms(5).low(&[0x0C])
            }),
            (Sequence, "4.1ms", |rig| {
                rig.ms(40).low(&[0x30]).ms(4).low(&[0x30])
            }),
            (Sequence, "100µs", |rig| {
                commands(rig.ms(40).low(&[0x30]).ms(5), &[0x30, 0x30])
            }),
        ],
    );
    assert_each_breaks(
        running,
        &[
            (Busy, "2.2ms", |rig| {
                commands(commands(rig, &[0x02]).ms(2), &[0x80])
            }),
            (Busy, "2.2ms", |rig| commands(rig, &[0x01, 0x06])),
            (Forbidden, "00", |rig| commands(rig, &[0x00])),
            (Forbidden, "E7", |rig| text(rig, &[0xE7])),
            (Addressing, "past the end", |rig| {
                text(commands(rig, &[0xA8]), b"a")
            }),
            (Addressing, "past the end", |rig| {
                text(commands(rig, &[0x7F]), &[0, 0])
            }),
            (Protocol, "read", |rig| rig.flip(RW).high(&[0])),
            (Timing, "with the strobe", |rig| rig.flip(RS | E)),
            (Timing, "address setup", |rig| rig.flip(RS).ns(59).flip(E)),
            (Timing, "address hold", |rig| {
                rig.flip(E).us(1).flip(E).ns(19).flip(RS)
            }),
            (Timing, "data setup", |rig| {
                rig.flip(E).us(1).flip(DATA).ns(194).flip(E)
            }),
            (Timing, "data hold", |rig| {
                rig.flip(E).us(1).flip(E).ns(9).flip(DATA)
            }),
            (Timing, "the strobe was", |rig| rig.flip(E).ns(449).flip(E)),
            (Timing, "cycle", |rig| {
                rig.flip(E).ns(450).flip(E).ns(549).flip(E)
            }),
        ],
    );
}
