"""What all moved scripts share: finding their display, restarts, and being stopped."""

import contextlib
import os
import signal
import subprocess
import sys
import types
import warnings
from pathlib import Path

import pytest
from conftest import (
    ANYTHING_GOES,
    display_config,
    ink,
    need_framebuf,
    report,
    rows,
    wait_for,
)
from luma.core.interface import serial

import lcdd
from lcdd import _overlay, adafruit, luma, rplcd

LCD = display_config("hd44780-16x2")
OLED = display_config("ssd1306")
# Each dims its display, draws, and asks for its picture to stay where its library needs asking.
SCRIPTS = {
    "luma": (
        OLED,
        "brightness",
        """
from luma.core.render import canvas
from lcdd.luma import device
screen = device()
screen.contrast(0)
with canvas(screen) as draw:
    draw.rectangle((0, 0, 9, 9), fill="white")
screen.persist = True
""",
    ),
    "adafruit": (
        OLED,
        "brightness",
        """
from lcdd.adafruit import SSD1306_I2C
oled = SSD1306_I2C(128, 64, None)
oled.contrast(0)
oled.fill_rect(0, 0, 9, 9, 1)
oled.show()
""",
    ),
    "rplcd": (
        LCD,
        "backlight",
        """
from lcdd.rplcd import CharLCD
CharLCD("PCF8574", 0x27, backlight_enabled=False).write_string("Scan your card")
""",
    ),
    "smbus": (
        LCD,
        "backlight",
        """
from lcdd import smbus
smbus.SMBus(1).write_i2c_block_data(0x27, 0x45, [0x41, 0x15, 0x11])
""",
    ),
}


@contextlib.contextmanager
def waiting(source):
    """A script that has drawn, and now only waits."""
    command = [sys.executable, "-c", source + "print(flush=True); input()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as script:
        try:
            assert script.stdout.readline()
            yield script
        finally:
            script.kill()


@pytest.mark.parametrize("library", SCRIPTS)
def test_a_waiting_script_comes_back_and_a_stopped_one_leaves_its_picture(daemon, library):
    config, level, source = SCRIPTS[library]
    if library == "adafruit":
        need_framebuf()
    daemon.start(config)
    display = lcdd.Display()
    usual = report(display, level)

    def restart_the_bus():
        daemon.stop()
        daemon.stop_bus()
        daemon.start_bus()
        daemon.start()

    def reload_twice():
        daemon.reload("")
        daemon.reload(config)

    with waiting(source) as script:
        picture, dimmed = ink(display), report(display, level)
        assert any(picture) and dimmed < usual
        for upset in (daemon.restart, restart_the_bus, reload_twice):
            upset()
            wait_for(display.updates(), lambda: ink(display) == picture)
            assert report(display, level) == dimmed
        script.send_signal(signal.SIGTERM)
        wait_for(display.changes(), lambda: not display.layers)
    # A level ends with the script, but "off" stays with its picture.
    assert (ink(display), report(display, level)) == (picture, 0 if config is LCD else usual)
    assert (display.contrast, display.backlight) in [(50, -1), (-1, 100)]


@pytest.fixture
def dashboard(daemon):
    """Starts the daemon and the real dashboard, and returns the display once that shows."""
    running = []

    def start(config):
        daemon.start(config)
        (daemon.folder / "dashboard.toml").write_text(
            'standard_pages = false\n[[page]]\nrows = ["Dashboard"]'
        )
        lcdctl = Path(os.environ["LCDD_DAEMON"]).with_name("lcdctl")
        command = [lcdctl, "dashboard", "--config", daemon.folder / "dashboard.toml"]
        running.append(subprocess.Popen(command))
        display = lcdd.Display()
        wait_for(display.updates(), lambda: shows_the_dashboard(display))
        return display

    yield start
    for process in running:
        process.kill()
        process.wait()


def shows_the_dashboard(display):
    return any(layer.showing and "dashboard" in layer.name for layer in display.layers)


def is_lit(display):
    return any(ink(display)) if display.backlight < 0 else report(display, "backlight") > 0


def wait_for_the_script_s_end(display):
    wait_for(display.changes(), lambda: all("dashboard" in it.name for it in display.layers))


LUMA = SCRIPTS["luma"][2]
ADAFRUIT = SCRIPTS["adafruit"][2]
OLDER = """
import lcdd.adafruit as a, PIL.Image
oled = a.SSD1306_128_64(None)
oled.image(PIL.Image.new("1", (128, 64), 1))
oled.display()
"""
RPLCD = "from lcdd.rplcd import i2c; lcd = i2c.CharLCD('PCF8574', 0x27); lcd.write(65)\n"
SMBUS = "from lcdd import smbus; bus = smbus.SMBus(1)\n"


@pytest.mark.parametrize(
    ("config", "start", "evening", "morning"),
    [
        (OLED, LUMA, "screen.hide()", ""),
        (OLED, ADAFRUIT, "oled.poweroff()", ""),
        (OLED, OLDER, "oled.command(a.SSD1306_DISPLAYOFF)", ""),
        (LCD, RPLCD, "lcd.backlight_enabled = False", ""),
        (LCD, RPLCD, "lcd._set_backlight_enabled(False); lcd.close(clear=True)", ""),
        (LCD, RPLCD, "lcd.close(clear=True); lcd.backlight_enabled = False", ""),
        (display_config("bo2002b"), RPLCD, "lcd.display_enabled = False", ""),
        (LCD, SMBUS, "bus.write_byte(0x27, 0x00)", "bus.write_byte(0x27, 0x08)"),
    ],
    ids=["luma", "adafruit", "older", "rplcd", "setter", "closed", "no-backlight", "smbus"],
)
def test_a_script_s_off_stays_until_the_next_script(dashboard, config, start, evening, morning):
    if start is ADAFRUIT:
        need_framebuf()
    display = dashboard(config)
    with waiting(f"{start}{evening}\n"):
        assert not is_lit(display)
    wait_for_the_script_s_end(display)
    assert not is_lit(display) and not shows_the_dashboard(display)
    with waiting(f"{start}{morning}\n"):
        assert is_lit(display)
    wait_for_the_script_s_end(display)
    assert is_lit(display)


def test_a_luma_script_that_leaves_no_picture_is_dark_only_while_it_runs(dashboard):
    display = dashboard(OLED)
    with waiting("from lcdd.luma import device; device().hide()\n"):
        assert not is_lit(display) and not shows_the_dashboard(display)
    wait_for_the_script_s_end(display)
    assert is_lit(display) and shows_the_dashboard(display)


@pytest.mark.parametrize(
    "source", [RPLCD, SMBUS + "bus.write_i2c_block_data(0x27, 0x08, [0x4D, 0x49, 0x1D, 0x19])\n"]
)
def test_a_light_that_a_script_leaves_on_follows_the_display_s_level(daemon, source):
    daemon.start(display_config("hd44780-16x2"))
    display = lcdd.Display()
    with waiting(source):
        display.backlight = 0
        assert report(display, "backlight") == 0


def test_a_waiting_script_does_not_start_a_daemon_that_was_stopped(daemon):
    service = "[D-BUS Service]\nName=org.lcdd.Lcd1\nExec=/usr/bin/touch {}/started\n"
    (daemon.folder / "org.lcdd.Lcd1.service").write_text(service.format(daemon.folder))
    rules = f"{ANYTHING_GOES}<servicedir>{daemon.folder}</servicedir>"
    daemon.start(LCD)
    lcd = rplcd.CharLCD()
    with lcdd.Display().updates() as updates:
        daemon.stop()
        daemon.stop_bus()
        daemon.start_bus(rules)
        while updates.get(0.5):
            pass
        lcd.close()
        assert not (daemon.folder / "started").exists()


def named(name, module, keys):
    return f'[[display]]\nname = "{name}"\nmodule = "{module}"\n{keys}\n'


def holding(path, value):
    """Stands in for an object of Blinka or luma."""
    for name in reversed(path.split(".")):
        value = types.SimpleNamespace(**{name: value})
    return value


def test_each_object_draws_on_the_display_that_is_wired_as_it_says(daemon):
    wirings = {
        "ce0": 'spi = "/dev/spidev0.0"\npins = { dc = 16 }',
        "ce1": 'spi = "/dev/spidev0.1"\npins = { dc = 16 }',
        "3c": "i2c = 1",
        "3d": "i2c = 1\naddress = 0x3d",
        "bus3": "i2c = 3",
    }
    need_framebuf()
    daemon.start("".join(named(name, "ssd1306", keys) for name, keys in wirings.items()))
    displays = lcdd.displays()
    bus3 = holding("_i2c._i2c_bus._device.name", "/dev/i2c-3")
    for expected, screen in [
        ("ce1", lambda: luma.device(luma.spi(port=0, device=1, gpio_DC=16))),
        ("ce0", lambda: luma.device(luma.spi())),
        ("3c", lambda: luma.device(luma.i2c())),
        ("3d", lambda: luma.device(serial_interface=luma.i2c(port=1, address="0x3D"))),
        ("bus3", lambda: luma.get_device(["--i2c-port", "3"])),
        ("3d", lambda: luma.device(holding("_addr", 0x3D))),
        ("ce0", lambda: luma.device(luma.i2c(port=7))),
        ("3d", lambda: adafruit.SSD1306_I2C(128, 64, None, addr=0x3D)),
        ("bus3", lambda: adafruit.SSD1306_I2C(128, 64, bus3)),
        ("ce1", lambda: adafruit.SSD1306_SPI(128, 64, None, None, None, holding("_pin.id", 7))),
        ("ce1", lambda: adafruit.SSD1306_I2C(128, 64, display="ce1")),
        ("bus3", lambda: adafruit.SSD1306_128_64(rst=None, i2c_bus=3)),
    ]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            screen = screen()
        if isinstance(screen, adafruit.SSD1306Base):
            screen.begin()
        assert [display.name for display in displays if display.layers] == [expected]
        _overlay._overlays.popitem()[1].close()


def test_luma_s_own_interfaces_choose_the_display_whose_device_they_have_open(daemon):
    paths = [daemon.folder / name for name in ("i2c-1", "i2c-3", "spidev0.1")]
    keys = ['i2c = "{}"', 'i2c = "{}"', 'spi = "{}"\npins.dc = 16']
    daemon.start("".join(named(f"d{n}", "ssd1306", keys[n].format(paths[n])) for n in range(3)))
    with open(paths[1], "w") as i2c, open(paths[2], "w") as spi:
        luma.device(serial.i2c(bus=holding("fd", i2c.fileno())))
        luma.device(holding("_spi", spi))
    assert [display.name for display in lcdd.displays() if display.layers] == ["d1", "d2"]


def test_two_lcds_are_told_apart_by_their_addresses(daemon, monkeypatch):
    wirings = {"27": "i2c = 1", "3f": "i2c = 1\naddress = 0x3f", "bus0": "i2c = 0"}
    daemon.start("".join(named(name, "hd44780-16x2", keys) for name, keys in wirings.items()))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rplcd.CharLCD("PCF8574", 0x3F).write_string("3f")
        rplcd.CharLCD(i2c_expander="PCF8574", address=0x27, port=0).write_string("bus0")
        for _ in range(2):
            rplcd.CharLCD("PCF8574", 0x27).write_string("27")
    assert [rows(display)[0] for display in lcdd.displays()] == list(wirings)
    monkeypatch.setenv("LCDD_DISPLAY", "3f")
    with pytest.warns(UserWarning, match="both draw on '3f'"):
        rplcd.CharLCD("PCF8574", 0x27).write_string("chosen")
    assert rows(lcdd.Display())[0] == "chosen"


def test_two_objects_that_land_on_one_display_are_warned_of_at_the_script_s_line(daemon):
    daemon.start(LCD + OLED)
    for second in (
        lambda number: luma.device(luma.spi(device=number)),
        lambda number: rplcd.CharLCD(numbering_mode=11, pin_e=number),
    ):
        second(0)
        with pytest.warns(UserWarning, match="two displays of this script") as caught:
            second(1)
        assert [warning.filename for warning in caught] == [__file__]


def test_two_channels_of_a_multiplexer_are_two_displays(daemon):
    need_framebuf()
    daemon.start(named("behind", "ssd1306", ""))
    first, second = (holding("channel_switch", bytearray([1 << number])) for number in (2, 7))
    adafruit.SSD1306_I2C(128, 64, first)
    with pytest.warns(UserWarning, match="both draw on 'behind'"):
        adafruit.SSD1306_I2C(128, 64, second)
