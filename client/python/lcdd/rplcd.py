"""RPLCD's `CharLCD`, drawing through lcdd on any character display. RPLCD is not needed.

>>> from lcdd.rplcd import CharLCD
>>> lcd = CharLCD()
>>> lcd.write_string("Hello")
"""

from __future__ import annotations

import contextlib
import functools
import operator
import re
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

from ._errors import InvalidArgs
from ._hd44780 import GLYPH_ROWS, GLYPHS, TEXT_CELLS, Controller, rom_character
from ._lookup import Wiring, find_display, on_i2c, warn
from ._overlay import NOT_HELD, overlay_on
from ._threads import serialized

__all__ = ["CharLCD", "cleared", "cursor", "gpio", "i2c", "pigpio"]

# RPLCD has a module with a `CharLCD` for each kind of wiring.
gpio = i2c = pigpio = sys.modules[__name__]

# RPLCD's first argument on I2C, where ours is the name of a display.
_EXPANDERS = ("PCF8574", "MCP23008", "MCP23017")
_WIRING_KEYWORDS = re.compile(
    "i2c_expander|numbering_mode|pins?_.+|backlight_(mode|pwm)|contrast(_.+)?|compat_mode|pi"
)
# RPLCD's first argument on GPIO pins: RPi.GPIO's BOARD or BCM.
_NUMBERING_MODES = (10, 11)
# The arguments of RPLCD's other two classes, in their order.
_GPIO_ARGUMENTS = (
    "numbering_mode pin_rs pin_rw pin_e pins_data pin_backlight backlight_mode backlight_enabled "
    "cols rows dotsize charmap auto_linebreaks compat_mode"
)
_PIGPIO_ARGUMENTS = (
    "pi pin_rs pin_rw pin_e pin_e2 pins_data pin_backlight backlight_mode backlight_pwm "
    "backlight_enabled pin_contrast contrast_mode contrast_pwm contrast cols rows dotsize charmap "
    "auto_linebreaks"
)
# Scripts write chr(223) and chr(255) for what the usual ROM has at those codes.
_ROM_SYMBOLS = {"ß": "°", "ÿ": "█"}
# What lcdd takes to send a character to a backpack. A call takes at least this long for each, so
# that a loop which writes the same text again and again does not spin.
_CHARACTER_SECONDS = 0.00036

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., None])


class LCDConfig(NamedTuple):
    """The size of the display, as `CharLCD.lcd` gives it."""

    rows: int
    cols: int
    dotsize: int


def _changes_screen(method: F) -> F:
    """Shows the controller's memory once the method has changed it, and waits for the screen."""

    @serialized
    def change(lcd: CharLCD, *arguments: Any, **keywords: Any) -> tuple[bool, int]:
        before = lcd._characters_written
        method(lcd, *arguments, **keywords)
        return lcd._overlay.draw(lcd._controller.picture()), lcd._characters_written - before

    @functools.wraps(method)
    def change_and_wait(lcd: CharLCD, *arguments: Any, **keywords: Any) -> None:
        start = time.monotonic()
        is_new, characters = change(lcd, *arguments, **keywords)
        if is_new:
            lcd._overlay.flush()
        time.sleep(max(0, start + max(1, characters) * _CHARACTER_SECONDS - time.monotonic()))

    return cast(F, change_and_wait)


def _takes_pins_by_position(init: F) -> F:
    """Names the arguments of RPLCD's classes for GPIO and pigpio, which the first one tells."""

    @functools.wraps(init)
    def named(lcd: CharLCD, *arguments: Any, **keywords: Any) -> None:
        first = arguments[0] if arguments else None
        is_gpio = first in _NUMBERING_MODES
        if not is_gpio and (first is None or isinstance(first, (str, int))):
            return init(lcd, *arguments, **keywords)
        names = (_GPIO_ARGUMENTS if is_gpio else _PIGPIO_ARGUMENTS).split()
        return init(lcd, **dict(zip(names, arguments)), **keywords)

    return cast(F, named)


class CharLCD:
    """A character display with RPLCD's interface. Its text stays after the script ends.

    `display` is a name as for `lcdd.Display`. Without one it is the display at `port` and
    `address`, or else the first character display. The other arguments are RPLCD's. Those for the
    pins are ignored, since the daemon's config has them.
    """

    @_takes_pins_by_position
    def __init__(
        self,
        display: object = None,
        address: object = None,
        expander_params: object = None,
        port: object = None,
        cols: int | None = None,
        rows: int | None = None,
        dotsize: int = 8,
        charmap: str | None = "A02",
        auto_linebreaks: bool = True,
        backlight_enabled: bool = True,
        *,
        priority: int = 0,
        bus: str | None = None,
        **wiring: Any,
    ) -> None:
        for keyword in wiring:
            if not _WIRING_KEYWORDS.fullmatch(keyword):
                raise TypeError(f"CharLCD() got an unexpected keyword argument {keyword!r}")
        name = display if isinstance(display, str) and display not in _EXPANDERS else None
        if address is None:
            place = Wiring(pins=str(wiring.get("pin_e", "")))
        else:
            place = on_i2c(1 if port is None else port, address)
        self._display = find_display("character", name, place, bus)
        cols, rows = cols or self._display.columns, rows or self._display.rows
        if not (0 < rows <= 4 and 0 < cols * rows <= TEXT_CELLS):
            raise InvalidArgs(f"{cols}x{rows} is no size of an HD44780; leave out cols and rows")
        if cols > self._display.columns or rows > self._display.rows:
            size = f"{self._display.columns}x{self._display.rows}"
            warn(f"the display is {size}, so part of {cols}x{rows} is lost")
        self.lcd = LCDConfig(rows, cols, dotsize)
        self.auto_linebreaks = auto_linebreaks
        # "A02" is RPLCD's default, so scripts name it although their panel has the usual ROM.
        symbols = {"A00": {}, "A02": _ROM_SYMBOLS, "ST0B": {}}
        self._symbols = _choose("charmap", charmap or "A02", symbols)
        self._has_usual_rom = charmap != "ST0B"
        self._controller = Controller(cols, rows)
        self._overlay = overlay_on(self._display, "rplcd", priority)
        self._position = (0, 0)
        self.recent_auto_linebreak = False
        self._follows_letter = False
        self._characters_written = 0
        self._contrast: float | None = None
        self._overlay.set(leave_picture=True, contrast=NOT_HELD)
        if wiring.get("pin_contrast") is not None:
            self._set_contrast(wiring.get("contrast", 0.5))
        if not backlight_enabled:
            # Before the first picture, so that the light does not flash at night.
            self._overlay.switch_backlight(False)
        self._set_display_enabled(True)
        self._set_backlight_enabled(backlight_enabled)

    @_changes_screen
    def write_string(self, value: str) -> None:
        r"""Writes text at the cursor.

        "\n" moves down a row, "\r" to the start of the row, and "\x00" to "\x07" are the
        characters of `create_char`. With the default `charmap`, a "ß" or "ÿ" that follows no
        letter is a degree sign or a block.
        """
        for piece in re.findall("(?s)\r\n|\n\r|.", unicodedata.normalize("NFC", value)):
            # A full row has already moved the cursor to the start of the next.
            if len(piece) == 1 or not self.recent_auto_linebreak:
                for character in piece:
                    self._type(character)

    @_changes_screen
    def write(self, value: int) -> None:
        """Writes the character that has this code in the usual ROM. Of ST0B, only ASCII."""
        code = _byte(value)
        if not self._controller.write_glyph_row(code):
            character = rom_character(code)
            self._put(character if self._has_usual_rom or character.isascii() else " ")

    @_changes_screen
    def command(self, value: int) -> None:
        """Acts on an HD44780 instruction as the chip would. It does not reach the real chip."""
        self._controller.execute(_byte(value))

    def cr(self) -> None:
        """Moves the cursor to the start of its row."""
        self.write_string("\r")

    def lf(self) -> None:
        """Moves the cursor down a row."""
        self.write_string("\n")

    def crlf(self) -> None:
        """Moves the cursor to the start of the next row."""
        self.write_string("\r\n")

    @_changes_screen
    def clear(self) -> None:
        """Blanks the display, and moves the cursor to the top left."""
        self._controller.clear()
        self._move_to(0, 0)

    @_changes_screen
    def home(self) -> None:
        """Moves the cursor to the top left, and undoes any shift."""
        self._controller.home()
        self._move_to(0, 0)

    @_changes_screen
    def shift_display(self, amount: int) -> None:
        """Moves all text to the right, or to the left if `amount` is negative."""
        self._controller.shift += operator.index(amount)

    @_changes_screen
    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        """Defines character 0 to 7 from 8 rows of 5 bits. Where it already shows, it changes."""
        if location not in range(GLYPHS) or len(bitmap) != GLYPH_ROWS:
            raise InvalidArgs("a character has a location from 0 to 7, and 8 rows")
        start = location * GLYPH_ROWS
        self._controller.glyph_rows[start : start + GLYPH_ROWS] = map(_byte, bitmap)
        self._move_to(*self._position)

    def close(self, clear: bool = False) -> None:
        """Leaves the text on the display, or with `clear` leaves it blank."""
        if clear:
            self.clear()
        self._overlay.close()

    # Scripts also call these getters and setters by RPLCD's names for them.

    def _get_cursor_pos(self) -> tuple[int, int]:
        """The row and the column of the cursor, counted from 0."""
        return self._position

    @_changes_screen
    def _set_cursor_pos(self, value: Sequence[int]) -> None:
        if not hasattr(value, "__getitem__") or len(value) != 2:
            raise InvalidArgs(f"cursor_pos is a pair of a row and a column, not {value!r}")
        row, column = value
        is_inside = row in range(self.lcd.rows) and column in range(self.lcd.cols)
        if self.auto_linebreaks and not is_inside:
            raise InvalidArgs(
                f"cursor_pos {value!r} is outside {self.lcd.rows} rows of {self.lcd.cols} columns"
            )
        self._move_to(int(row), int(column))

    def _get_cursor_mode(self) -> str:
        """How the cursor shows: "hide", "line" or "blink"."""
        return {"none": "hide", "underline": "line", "block": "blink"}[self._controller.cursor]

    @_changes_screen
    def _set_cursor_mode(self, value: str) -> None:
        self._controller.cursor = _choose(
            "cursor_mode", value, {"hide": "none", "line": "underline", "blink": "block"}
        )

    def _get_text_align_mode(self) -> str:
        """The side that writing starts from: "left" or "right"."""
        return "left" if self._controller.increments else "right"

    def _set_text_align_mode(self, value: str) -> None:
        choices = {"left": True, "right": False}
        self._controller.increments = _choose("text_align_mode", value, choices)

    def _get_write_shift_mode(self) -> str:
        """What moves with each character: the "cursor" or the whole "display"."""
        return "display" if self._controller.shifts_on_write else "cursor"

    def _set_write_shift_mode(self, value: str) -> None:
        choices = {"cursor": False, "display": True}
        self._controller.shifts_on_write = _choose("write_shift_mode", value, choices)

    def _get_display_enabled(self) -> bool:
        """Whether the text shows."""
        return self._controller.is_on

    @_changes_screen
    def _set_display_enabled(self, value: bool) -> None:
        self._controller.is_on = bool(value)
        # This leaves a backlight on. Without one, it is how a script goes dark.
        self._overlay.set(dark=not value and self._display.backlight < 0)

    def _get_backlight_enabled(self) -> bool:
        """Whether the backlight is on, if the display has one. Off stays with the text."""
        return self._is_lit

    def _set_backlight_enabled(self, value: bool | float) -> None:
        # With pigpio it may be a fraction.
        if value and 0 < value < 1:
            self._overlay.set(backlight=max(1, round(100 * value)))
        else:
            self._overlay.switch_backlight(bool(value))
        self._is_lit: bool = bool(value)

    def _get_contrast(self) -> float:
        """From 0 to 1. It holds while the script runs, if the display has such a control."""
        if self._contrast is not None:
            return self._contrast
        level = self._display.contrast
        return 0.5 if level < 0 else level / 100

    def _set_contrast(self, value: float) -> None:
        self._overlay.set_contrast(value, 1)
        self._contrast = value

    cursor_pos = property(_get_cursor_pos, _set_cursor_pos)
    cursor_mode = property(_get_cursor_mode, _set_cursor_mode)
    text_align_mode = property(_get_text_align_mode, _set_text_align_mode)
    write_shift_mode = property(_get_write_shift_mode, _set_write_shift_mode)
    display_enabled = property(_get_display_enabled, _set_display_enabled)
    backlight_enabled = property(_get_backlight_enabled, _set_backlight_enabled)
    contrast = property(_get_contrast, _set_contrast)

    def _move_to(self, row: int, column: int) -> None:
        self._controller.move_to(row, column)
        self._position = (row, column)
        self._follows_letter = False

    def _type(self, character: str) -> None:
        row, column = self._position
        if character == "\n":
            self._move_to(self._row_after(row), column)
        elif character == "\r":
            self._move_to(row, self._first_column())
        elif character in self._symbols and not self._follows_letter:
            self._put(self._symbols[character])
        elif ord(character) < GLYPHS or character.isprintable():
            self._put(character)
        else:
            self._put(" ")

    def _put(self, character: str) -> None:
        self._controller.write(character)
        row, column = self._position
        column += 1 if self._controller.increments else -1
        self.recent_auto_linebreak = self.auto_linebreaks and column not in range(self.lcd.cols)
        if self.recent_auto_linebreak:
            self._move_to(self._row_after(row), self._first_column())
        else:
            self._position = (row, column)
        self._follows_letter = character.isalpha()
        self._characters_written += 1

    def _row_after(self, row: int) -> int:
        return row + 1 if row + 1 < self.lcd.rows else 0

    def _first_column(self) -> int:
        return 0 if self._controller.increments else self.lcd.cols - 1


@contextlib.contextmanager
def cursor(lcd: CharLCD, row: int, col: int) -> Iterator[None]:
    """Moves the cursor at the start of a `with` block."""
    lcd.cursor_pos = (row, col)
    yield


@contextlib.contextmanager
def cleared(lcd: CharLCD) -> Iterator[None]:
    """Clears the display at the start of a `with` block."""
    lcd.clear()
    yield


def _choose(name: str, value: str, choices: dict[str, T]) -> T:
    if value not in choices:
        raise InvalidArgs(f"{name} is one of {', '.join(choices)}, not {value!r}")
    return choices[value]


def _byte(value: int) -> int:
    """The low eight bits, which are all that RPLCD sends."""
    return value & 0xFF
