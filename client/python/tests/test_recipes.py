"""The scripts in docs/recipes show what their pages say."""

import re
import subprocess
import sys

import pytest
from conftest import PROJECT, ink, need_framebuf, rows, run_script, wait_for


def scripts(page):
    text = (PROJECT / "docs/recipes" / page).read_text()
    return re.findall(r"(?s)```python\n(.*?)```", text)


LUMA, RPLCD, ADAFRUIT = scripts("old-scripts.md")
# The page gives only the first line. The rest is what a driver sends.
SMBUS = """
from lcdd import smbus
bus = smbus.SMBus(1)
for byte in b"Hello":
    for half in (byte & 0xF0, byte << 4 & 0xF0):
        bus.write_byte(0x27, half | 0b1101)
        bus.write_byte(0x27, half | 0b1001)
"""


@pytest.mark.parametrize(
    ("script", "expected"),
    [(RPLCD, ["Scan your card", "21°C outside"]), (SMBUS, ["Hello", ""])],
    ids=["rplcd", "smbus"],
)
def test_an_old_script_for_an_lcd_leaves_its_text(daemon, script, expected):
    display = daemon.show("hd44780-16x2")
    run_script(script)
    wait_for(display.changes(), lambda: not display.layers)
    assert [row[:14] for row in rows(display)] == expected


@pytest.mark.parametrize(
    ("script", "lit_rows"),
    [(LUMA, range(20, 32)), (ADAFRUIT, range(64))],
    ids=["luma", "adafruit"],
)
def test_an_old_script_for_an_oled_leaves_its_picture(daemon, script, lit_rows):
    if script is ADAFRUIT:
        need_framebuf()
    display = daemon.show("ssd1306")
    run_script(script)
    wait_for(display.changes(), lambda: not display.layers)
    lit = {at // 128 for at, level in enumerate(ink(display)) if level}
    assert len(lit) > len(lit_rows) / 2 and lit <= set(lit_rows)


def test_the_script_at_boot_shows_its_reading_until_it_is_stopped(lcd):
    (script,) = scripts("script-at-boot.md")
    with subprocess.Popen([sys.executable, "-c", script]) as running:
        try:
            wait_for(lcd.updates(), lambda: "21.5°C" in rows(lcd)[0])
            assert rows(lcd)[1].startswith(10 * "█")
        finally:
            running.terminate()
    wait_for(lcd.updates(), lambda: rows(lcd) == ["", ""])
