"""Finding a display, drawing on it with plain values, and the errors."""

import collections
import decimal
import fractions
import random

import pytest
from conftest import ANYTHING_GOES, display_config, emulator, ink, rows, run_script, wait_for

import lcdd
from lcdd import adafruit, luma, rplcd, smbus


def driven(display):
    width = display.width
    return {(index % width, index // width) for index, level in enumerate(ink(display)) if level}


def box(x, y, width, height):
    return {(x + across, y + down) for across in range(width) for down in range(height)}


def test_a_display_is_found_by_name_by_the_environment_or_by_being_first(daemon, monkeypatch):
    daemon.start(display_config("bo2002b") + '[[display]]\nname = "Küche 1"\nmodule = "bo9864b"')
    assert [display.name for display in lcdd.displays()] == ["bo2002b", "Küche 1"]
    assert lcdd.Display().kind == "character"
    assert lcdd.Display("Küche 1").width == 98
    monkeypatch.setenv("LCDD_DISPLAY", "Küche 1")
    assert lcdd.Display() == lcdd.Display("Küche 1") != lcdd.Display("bo2002b")
    with pytest.raises(lcdd.NotFound, match=r"'front\\x1b'. Known: bo2002b, Küche 1"):
        lcdd.Display("front\x1b")


def test_the_bus_is_chosen_as_for_lcdctl(daemon, lcd, monkeypatch):
    nowhere = f"unix:path={daemon.folder}/nowhere"
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", nowhere)
    assert lcdd.Display(bus="session") == lcdd.Display(bus=daemon.address) == lcd
    for bus in (None, "system", nowhere, "nonsense", "unix:", "unheard-of:key=value"):
        with pytest.raises(lcdd.NoBus, match="cannot reach the bus"):
            lcdd.Display(bus=bus)
    monkeypatch.setenv("LCDD_BUS", "session")
    assert lcdd.Display() == lcd


def test_a_missing_daemon_and_a_missing_display_are_told_apart(daemon):
    with pytest.raises(lcdd.NotRunning, match="systemctl start lcdd"):
        lcdd.Display()
    daemon.start("")
    with pytest.raises(lcdd.NotFound, match="no display is configured"):
        lcdd.Display()


@pytest.mark.parametrize(
    "start",
    [
        lcdd.Display,
        lcdd.displays,
        lcdd.daemon_version,
        luma.device,
        rplcd.CharLCD,
        adafruit.SSD1306_128_64,
        lambda: smbus.SMBus(1),
    ],
)
def test_an_outsider_is_told_at_once_to_join_the_group(daemon, start):
    daemon.stop_bus()
    deny = '<deny send_destination="org.lcdd.Lcd1"/></policy>'
    daemon.start_bus(ANYTHING_GOES.replace("</policy>", deny))
    daemon.start(display_config("bo2002b"))
    with pytest.raises(lcdd.AccessDenied, match="usermod -aG lcdd"):
        start()


def test_a_member_who_tunes_is_told_that_it_needs_root(daemon):
    daemon.stop_bus()
    deny = '<deny send_interface="org.lcdd.Lcd1.Display" send_member="Tune"/></policy>'
    daemon.start_bus(ANYTHING_GOES.replace("</policy>", deny))
    with pytest.raises(lcdd.AccessDenied, match="only root may"):
        daemon.show("bo128128c").tune(bias=9)


def test_text_takes_any_value(lcd):
    lcd.text("Hello", align="center", font=None)
    lcd.line(1, 21.5)
    lcd.draw_text(18, 1.0, b"\xc3\xa9!")
    assert rows(lcd) == ["       Hello", "21.5              é!"]
    lcd.text("a\0b \udcff")
    assert rows(lcd) == ["ab \ufffd", ""]
    lcd.clear(x=1)
    assert rows(lcd) == ["a", ""]


def test_no_text_costs_the_connection(lcd):
    layer = lcd.layer()
    path, chance = layer.path, random.Random(1)
    alphabet = "a\0\n\x1b\u0301\ud83d\ude00\udc80\ufeff\ufffe\uffff\ufdd0\U0010ffff"
    for _ in range(100):
        layer.text("".join(chance.choices(alphabet, k=8)))
    assert layer.path == path


def test_text_is_measured_with_its_options(oled):
    width, height = oled.measure_text("Wide\nWWW", font="8x13")
    assert (width, height) == (32, 26)
    assert oled.measure_text(1234, font="sans-20") > oled.measure_text(1234, font="sans-10")


def test_a_display_says_how_it_is_wired(daemon):
    daemon.start(
        display_config("hd44780-16x2", 'i2c = 3\naddress = 0x3f\nbackpack = "gy-i2clcd"')
        + display_config("ssd1306")
        + display_config("sh1106", 'spi = "/dev/spidev0.1"\npins = { dc = 24 }')
        + display_config("bl12864d")
    )
    assert [(each.bus, each.address, each.backpack) for each in lcdd.displays()] == [
        ("/dev/i2c-3", 0x3F, "mjkdz"),
        ("/dev/i2c-1", 0x3C, ""),
        ("/dev/spidev0.1", -1, ""),
        ("", -1, ""),
    ]
    assert lcdd.config_file() == str(daemon.folder / "lcdd.toml")


def test_shapes_land_where_they_are_told(oled):
    for draw, expected in [
        (lambda: oled.draw_line(2, 3, 9, 3), box(2, 3, 8, 1)),
        (lambda: oled.rectangle(1, 2, 5, 4), box(1, 2, 5, 4) - box(2, 3, 3, 2)),
        (lambda: oled.rectangle(y=60, fill=True), box(0, 60, 128, 4)),
        (lambda: oled.bar(0.25, 8, 4, 40, 3, max=1, border=False), box(8, 4, 10, 3)),
        (lambda: oled.bitmap(7, 8, 2, 2, "mono1", [0x80, 0x40]), {(7, 8), (8, 9)}),
        (lambda: oled.bitmap(7, 8, 2, 1, "gray8", bytearray([0, 255])), {(8, 8)}),
    ]:
        oled.clear()
        draw()
        assert driven(oled) == expected
    oled.clear()
    oled.circle(30, 20, 5)
    assert {(25, 20), (35, 20), (30, 15), (30, 25)} <= driven(oled) <= box(25, 15, 11, 11)


def test_a_sparkline_takes_any_numbers_in_any_collection(lcd):
    for values in (
        [0, 0.5, 1],
        (decimal.Decimal(0), fractions.Fraction(1, 2), True),
        collections.deque([0, 2**40, 2**41]),
        (n for n in range(3)),
    ):
        lcd.clear()
        lcd.sparkline(values, width=3, height=1)
        assert rows(lcd)[0][1:] == "▅█"


def test_a_missing_reading_is_a_gap_in_a_sparkline_which_may_be_a_line(oled):
    for missing in (None, float("nan")):
        oled.sparkline([1, missing, 1], width=3, height=4, min=0, border=False)
        assert driven(oled) == box(0, 0, 1, 4) | box(2, 0, 1, 4)
    oled.sparkline([1, 1, 1], width=3, height=4, min=0, border=False, fill=False)
    assert driven(oled) == box(0, 0, 3, 1)


def test_a_frame_appears_whole_or_not_at_all(lcd):
    lcd.text("before")
    with pytest.raises(lcdd.NotSupported), lcd.frame() as frame:
        frame.text("refused")
        frame.circle(1, 1, 1)
    with pytest.raises(KeyError), lcd.frame() as frame:
        frame.text("abandoned")
        raise KeyError
    with lcd.frame() as frame:
        frame.text("one")
        frame.line(1, "two")
        assert rows(lcd) == ["before", ""]
    assert rows(lcd) == ["one", "two"]


def test_mistakes_name_their_cause_and_change_nothing(lcd):
    lcd.text("mine")
    for error, words, mistake in [
        (lcdd.InvalidArgs, 'did you mean "align"', lambda: lcd.text("x", algin="left")),
        (lcdd.InvalidArgs, "row.*1.5", lambda: lcd.line(1.5, "x")),
        (lcdd.InvalidArgs, "row.*32 bits", lambda: lcd.line(2**70, "x")),
        (lcdd.InvalidArgs, "row.*too large", lambda: lcd.line(10**400, "x")),
        (lcdd.InvalidArgs, "font cannot be of type object", lambda: lcd.text("x", font=object())),
        (lcdd.InvalidArgs, "values", lambda: lcd.sparkline([1, "many"])),
        (lcdd.InvalidArgs, "data", lambda: lcd.bitmap(0, 0, 1, 1, "gray8", [256])),
        (lcdd.InvalidArgs, "data", lambda: lcd.bitmap(0, 0, 1, 1, "gray8", 1)),
        (lcdd.InvalidArgs, "finite", lambda: lcd.bar(float("nan"))),
        (lcdd.InvalidArgs, "0 to 100", lambda: setattr(lcd, "contrast", 101)),
        (lcdd.InvalidArgs, "no layer", lambda: lcd.close_layer("clock")),
        (lcdd.NotSupported, "backlight", lambda: setattr(lcd, "backlight", 1)),
        (lcdd.LimitsExceeded, "65536", lambda: lcd.text("x" * 70_000)),
        (lcdd.LimitsExceeded, "2097152", lambda: lcd.text("x" * 3_000_000)),
        (AttributeError, "contrats", lambda: setattr(lcd, "contrats", 1)),
    ]:
        with pytest.raises(error, match=words):
            mistake()
    assert rows(lcd) == ["mine", ""]


def test_flush_reports_an_outage_and_the_drawing_is_kept(lcd):
    lcd.flush()
    emulator(lcd, "Inject", "si", "unplug", 0)
    lcd.text("kept")
    with pytest.raises(lcdd.Offline):
        lcd.flush()
    assert lcd.state == "offline" and lcd.last_error
    with lcd.changes() as changes:
        emulator(lcd, "Inject", "si", "plug", 0)
        lcd.reset()
        next(change for change in changes if change.get("state") == "online")
    assert rows(lcd) == ["kept", ""]


def test_a_notification_covers_the_text_until_the_next_page(lcd):
    lcd.text("mine")
    for volume in (1, 2):
        lcd.notify(f"Volume {volume}", tag="volume", timeout_ms=60_000, align="left")
    assert "Volume 2" in rows(lcd)
    lcd.next_page()
    assert rows(lcd) == ["mine", ""]


def test_only_jeepney_is_needed(daemon):
    daemon.start(display_config("bo2002b") + display_config("ssd1306"))
    printed = run_script("""
import sys
sys.modules.update(PIL=None, luma=None, RPLCD=None, smbus2=None, typing_extensions=None)
sys.modules.update(adafruit_framebuf=None)
import lcdd, lcdd.adafruit, lcdd.rplcd, lcdd.smbus
lcdd.rplcd.CharLCD().write_string("Hello")
print(lcdd.Display().snapshot().width)
lcdd.adafruit.SSD1306_128_64(None).begin()
for needy in (
    lambda: lcdd.Display().image("x.png"),
    lambda: __import__("lcdd.luma"),
    lambda: lcdd.adafruit.SSD1306_I2C(128, 64),
):
    try:
        needy()
    except ImportError as error:
        print(str(error).rpartition("`pip install ")[2])
""")
    assert printed == "100\npillow`\nluma.core`\nadafruit-circuitpython-framebuf`\n"
    assert rows(lcdd.Display()) == ["Hello", ""]


@pytest.mark.parametrize("method", [("text",), ("line", 0), ("draw_text", 0, 0), ("notify",)])
def test_a_scroll_option_scrolls(lcd, method):
    name, *place = method
    text = "first, and then some more than fits"
    getattr(lcd, name)(*place, text, scroll_speed=20, scroll_pause_ms=0)
    assert "" in rows(lcd)
    wait_for(lcd.updates(), lambda: "than" in "".join(rows(lcd)))
