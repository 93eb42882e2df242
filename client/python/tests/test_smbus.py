"""Drivers that write to a backpack through `lcdd.smbus` get their text, and the rest their bus."""

import importlib
import random
import sys
from unittest import mock

import pytest
import smbus2
from conftest import display_config, ink, report, rows, run_script, wait_for
from test_rplcd import SMILEY, Reference, random_steps

import lcdd
from lcdd import smbus

# Written in the way of the many copies of I2C_LCD_driver.py.
COPIED_DRIVER = """
from lcdd import smbus  # was: import smbus
from time import sleep

class lcd:
    def __init__(self):
        self.bus = smbus.SMBus(1)
        for command in (0x03, 0x03, 0x03, 0x02, 0x28, 0x0C, 0x01, 0x06):
            self.send(command)

    def send(self, byte, mode=0):
        for half in (byte & 0xF0, byte << 4 & 0xF0):
            for outputs in (half | mode, half | mode | 0b100, (half | mode) & ~0b100):
                self.bus.write_byte(0x27, outputs | 0x08)
                sleep(0.0001)

    def lcd_display_string(self, string, line=1, pos=0):
        self.send(0x80 + (0x00, 0x40, 0x14, 0x54)[line - 1] + pos)
        for character in string:
            self.send(ord(character), 1)

    def lcd_load_custom_chars(self, fontdata):
        self.send(0x40)
        for row in sum(fontdata, []):
            self.send(row, 1)
"""


@pytest.fixture
def real_bus(monkeypatch):
    """A mock for smbus2's class, so that no test opens a device."""
    opener = mock.create_autospec(smbus2.SMBus)
    monkeypatch.setattr(smbus2, "SMBus", opener)
    return opener


@pytest.fixture
def driver(monkeypatch, real_bus):
    """Imports someone's driver, with `lcdd.smbus` in the place of smbus."""
    monkeypatch.setitem(sys.modules, "smbus", smbus)
    # Another test may have imported it with the real bus.
    monkeypatch.delitem(sys.modules, "RPLCD.i2c", raising=False)
    yield importlib.import_module
    real_bus.assert_not_called()


def strobes(byte, is_data=True, rs=0, e=2, db4=4, rest=0x08):
    halves = [nibble << db4 | is_data << rs | rest for nibble in divmod(byte, 16)]
    return [outputs for half in halves for outputs in (half | 1 << e, half)]


@pytest.mark.parametrize("module", ["hd44780-20x4", "hd44780-16x2"])
def test_rplcd_s_own_i2c_class_shows_what_it_would_on_the_chip(daemon, driver, module):
    twin = f'[[display]]\nname = "twin"\nmodule = "{module}"\ni2c = 2\n'
    daemon.start(display_config(module) + twin)
    twins = display, twin = lcdd.displays()
    size = {"cols": display.columns, "rows": display.rows}
    moved, reference = driver("RPLCD.i2c").CharLCD("PCF8574", 0x27, **size), Reference(**size)
    for group in list(random_steps(module, twins))[:5]:
        for step in group:
            for lcd in (moved, reference):
                exec(
                    step.replace("lcd.clear()", "lcd.clear(); lcd.text_align_mode = 'left'"),
                    {"lcd": lcd},
                )
        reference.paint(twin)
        assert (rows(display), ink(display)) == (rows(twin), ink(twin)), group
    for is_lit in (False, True):
        moved.backlight_enabled = is_lit
        assert report(display, "backlight") == is_lit


def test_i2clcd_from_pypi_writes_text_glyphs_and_the_backlight(daemon, driver):
    display = daemon.show("hd44780-16x2", "address = 0x3f")
    lcd = driver("i2clcd").i2clcd(i2c_bus=1, i2c_addr=0x3F)
    for _ in range(2):
        lcd.init()
        lcd.write_CGRAM(SMILEY, 2)
        lcd.print_line("right", 0, align="RIGHT")
        lcd.move_cursor(1, 0)
        lcd.print(b"\x02 21\xdfC")
        assert (rows(display)[0], rows(display)[1][1:]) == ("           right", " 21°C")
    glyph = display.snapshot().to_image().crop((0, 8, 5, 16)).tobytes()
    driven = glyph[6]
    assert [pixel == driven for pixel in glyph] == [
        bool(row >> bit & 1) for row in SMILEY for bit in range(4, -1, -1)
    ]
    lcd.set_backlight(False)
    assert (report(display, "backlight"), display.backlight) == (0, 100)


def test_a_copied_driver_moves_by_one_line_and_its_text_stays(daemon):
    display = daemon.show("hd44780-20x4")
    run_script(f"""{COPIED_DRIVER}
mylcd = lcd()
mylcd.lcd_load_custom_chars([[31] * 8])
for line in range(1, 5):
    mylcd.lcd_display_string(f"Line {{line}} " + chr(223) + chr(255) + chr(0), line, line)
""")
    wait_for(display.changes(), lambda: not display.layers)
    assert rows(display) == [" " * line + f"Line {line} °██" for line in range(1, 5)]


@pytest.mark.parametrize(
    ("backpack", "pins", "dark"),
    [
        ("pcf8574", {"rest": 0x08}, 0x00),
        ("lcm1602", {"rest": 0x00}, 0x08),
        ("mjkdz", {"rs": 6, "e": 4, "db4": 0, "rest": 0}, 0x80),
        ("lcdxio", {"rs": 4, "e": 6, "db4": 0, "rest": 0}, 0x80),
    ],
)
def test_each_backpack_s_wiring_is_understood(daemon, backpack, pins, dark):
    display = daemon.show("hd44780-16x2", f'backpack = "{backpack}"')
    for byte in b"Hi":
        with smbus.SMBus("/dev/i2c-1") as bus:
            for outputs in strobes(byte, **pins):
                bus.write_byte(0x27, outputs)
    assert (rows(display), report(display, "backlight")) == (["Hi", ""], 1)
    smbus.SMBus(1).write_byte(0x27, dark)
    assert report(display, "backlight") == 0


def test_a_module_of_two_halves_shows_its_second_line_on_the_right(daemon):
    display = daemon.show("hd44780-16x1")
    first, *rest = strobes(ord("L")) + strobes(0xC0, is_data=False) + strobes(ord("R"))
    smbus.SMBus(1).write_i2c_block_data(0x27, first, rest)
    assert rows(display) == ["L       R"]


def test_every_kind_of_transfer_reaches_the_backpack(daemon, real_bus):
    display, bus = daemon.show("hd44780-16x2"), smbus.SMBus(1)
    bus.write_quick(0x27)
    a, b, c, d = (strobes(byte) for byte in b"abcd")
    bus.write_byte_data(0x27, *a[:2])
    bus.write_byte_data(0x27, register=a[2], value=a[3], force=True)
    bus.write_word_data(0x27, b[0], b[2] << 8 | b[1])
    assert bus.read_byte_data(0x27, b[3]) == b[3]
    bus.write_block_data(0x27, 0x08, [0x08] * 4 + c)
    # A driver asks for the busy flag, which takes two strobes with R/W high.
    for _ in range(2):
        bus.write_byte(0x27, 0xFE)
        assert bus.read_byte(0x27) == 0x0E
        bus.write_byte(0x27, 0xFA)
    reply = smbus.i2c_msg.read(0x27, 2)
    bus.i2c_rdwr(smbus.i2c_msg.write(0x27, d), reply)
    assert (rows(display), list(reply)) == (["abcd", ""], [d[3]] * 2)
    real_bus.assert_not_called()


def test_any_bytes_are_taken_and_a_new_start_recovers(daemon):
    display, bus = daemon.show("hd44780-20x4"), smbus.SMBus(1)
    chance = random.Random(5)
    for _ in range(20):
        bus.write_i2c_block_data(0x27, 0, chance.randbytes(chance.randrange(200)))
        start = [0x33, 0x33, 0x32, 0x28, 0x0C, 0x01, 0x06]
        stream = [outputs for command in start for outputs in strobes(command, is_data=False)]
        bus.write_i2c_block_data(0x27, 0x08, stream + strobes(ord("!")))
        assert rows(display) == ["!", "", "", ""]


def test_other_addresses_and_other_buses_go_to_the_real_bus(daemon, real_bus):
    daemon.start(display_config("hd44780-16x2") + display_config("ssd1306"))
    real = real_bus.return_value
    real.read_i2c_block_data.return_value = [1, 2]
    real.read_byte.side_effect = OSError(121, "Remote I/O error")
    message = smbus.i2c_msg.write(0x76, [1])
    with smbus.SMBus(1) as bus:
        bus.write_byte(0x27, 0x08)
        real_bus.assert_not_called()
        assert bus.read_i2c_block_data(0x76, 0xF7, length=2) == [1, 2]
        bus.i2c_rdwr(message)
        with pytest.raises(OSError, match="Remote I/O"):
            bus.read_byte(0x77)
        with pytest.warns(UserWarning, match="lcdd drives 'ssd1306' at 0x3c"):
            bus.write_byte(0x3C, 0)
    smbus.SMBus(3).write_byte(0x27, 0xFF)
    assert real_bus.call_args_list == [mock.call(1), mock.call(3)]
    assert real.method_calls == [
        mock.call.read_i2c_block_data(0x76, 0xF7, length=2),
        mock.call.i2c_rdwr(message),
        mock.call.read_byte(0x77),
        mock.call.write_byte(0x3C, 0),
        mock.call.close(),
        mock.call.write_byte(0x27, 0xFF),
    ]
    # The backpack got only "light on", which covers nothing.
    assert [layer.showing for layer in lcdd.Display().layers] == [False]
    with pytest.raises(OSError, match="not open"):
        bus.write_byte(0x27, 0)


def test_without_smbus2_only_the_real_bus_is_missing(daemon, monkeypatch):
    daemon.show("hd44780-16x2")
    monkeypatch.setattr(smbus, "_library", None)
    smbus.SMBus(1).write_byte(0x27, 0x08)
    with pytest.raises(ImportError, match="no backpack at that address of /dev/i2c-1"):
        smbus.SMBus(1).write_byte(0x3F, 0x08)
