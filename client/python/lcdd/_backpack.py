"""A PCF8574 backpack in software: the bytes that a script sends it become text on a layer."""

from __future__ import annotations

from typing import NamedTuple

from ._display import Display
from ._hd44780 import EIGHT_BITS, FUNCTION_SET, Controller, rom_character
from ._overlay import overlay_on
from ._threads import serialized


class Pins(NamedTuple):
    """Which of the expander's outputs each pin of the module is on."""

    rs: int
    rw: int
    e: int
    db4: int
    light: int
    light_is_active_high: bool


# By `Display.backpack`.
PINS = {
    "pcf8574": Pins(rs=0, rw=1, e=2, db4=4, light=3, light_is_active_high=True),
    "lcm1602": Pins(rs=0, rw=1, e=2, db4=4, light=3, light_is_active_high=False),
    "mjkdz": Pins(rs=6, rw=5, e=4, db4=0, light=7, light_is_active_high=False),
    "lcdxio": Pins(rs=4, rw=5, e=6, db4=0, light=7, light_is_active_high=False),
}


class Backpack:
    """The expander, and the HD44780 behind it, which lcdd has left in 4-bit mode."""

    def __init__(self, display: Display) -> None:
        self._pins = PINS[display.backpack]
        is_split = any(key[:2] == ("split", "true") for key in display.tunables)
        self._controller = Controller(display.columns, display.rows, is_split)
        self._overlay = overlay_on(display, "smbus")
        self._outputs = 0
        self._is_lit: bool | None = None
        self._has_eight_bits = False
        self._high_nibble: int | None = None

    @serialized
    def write(self, data: bytes) -> None:
        """Each byte sets all eight outputs."""
        pins, has_changed = self._pins, False
        for outputs in data:
            before, self._outputs = self._outputs, outputs
            if _is_high(before, pins.e) and not _is_high(outputs, pins.e):
                has_changed |= self._strobe(before)
        is_lit = _is_high(self._outputs, pins.light) == pins.light_is_active_high
        is_first_picture = has_changed and not self._overlay.picture
        if has_changed:
            self._overlay.draw(self._controller.picture())
        if data and (is_lit != self._is_lit or is_first_picture):
            self._overlay.set(leave_picture=True)
            self._overlay.switch_backlight(is_lit)
            self._is_lit = is_lit

    def read(self, length: int) -> bytes:
        """The levels of the pins. A module that is being read answers 0, so it is never busy."""
        is_answering = _is_high(self._outputs, self._pins.rw) and _is_high(
            self._outputs, self._pins.e
        )
        pulled_low = 0x0F << self._pins.db4 if is_answering else 0
        return bytes([self._outputs & ~pulled_low]) * length

    def _strobe(self, outputs: int) -> bool:
        """Takes what the pins held as E fell. Returns whether that completed a byte."""
        nibble = outputs >> self._pins.db4 & 0x0F
        if self._has_eight_bits:
            byte = nibble << 4
        elif self._high_nibble is None:
            self._high_nibble = nibble
            return False
        else:
            byte, self._high_nibble = self._high_nibble << 4 | nibble, None
        if _is_high(outputs, self._pins.rw):
            return False
        if _is_high(outputs, self._pins.rs):
            if not self._controller.write_glyph_row(byte):
                self._controller.write(rom_character(byte))
        elif FUNCTION_SET <= byte < 2 * FUNCTION_SET:
            self._has_eight_bits = bool(byte & EIGHT_BITS)
        else:
            self._controller.execute(byte)
        return True


def _is_high(outputs: int, pin: int) -> bool:
    return bool(outputs >> pin & 1)
