"""The memory of an HD44780, as scripts expect to find it, and how to draw it with lcdd."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from ._canvas import CELL_PIXELS, Drawing

# Each instruction is told by its highest bit, and the lower bits are its flags.
CLEAR = 0x01
HOME = 0x02
ENTRY_MODE, INCREMENT, SHIFT_ON_WRITE = 0x04, 0x02, 0x01
DISPLAY_CONTROL, DISPLAY_ON, CURSOR_ON, BLINK_ON = 0x08, 0x04, 0x02, 0x01
SHIFT, WHOLE_DISPLAY, TO_THE_RIGHT = 0x10, 0x08, 0x04
FUNCTION_SET, EIGHT_BITS = 0x20, 0x10
SET_GLYPH_ADDRESS = 0x40
SET_TEXT_ADDRESS = 0x80

TEXT_CELLS = 80
SECOND_LINE_ADDRESS = 0x40
GLYPHS, GLYPH_ROWS = 8, 8

_KATAKANA = "".join(map(chr, range(0xFF61, 0xFF9F)))
# Where the usual ROM, A00, differs from ASCII, from each first code on.
_ROM_RUNS = {0x5C: "¥", 0x7E: "→←", 0xA1: _KATAKANA + "°αäβεμσρg√¹jˣ¢£ñöpqθ∞ΩüΣπxy千万円÷ █"}


def rom_character(code: int) -> str:
    """The character that a code shows. The first 16 codes are the 8 user glyphs, twice."""
    if code < 2 * GLYPHS:
        return chr(code % GLYPHS)
    for first, run in _ROM_RUNS.items():
        if 0 <= code - first < len(run):
            return run[code - first]
    return chr(code) if " " <= chr(code) <= "~" else " "


Cursor = Literal["none", "underline", "block"]


class CellPicture(NamedTuple):
    """What the controller shows."""

    rows: list[str]
    glyph_rows: bytes
    cursor: Cursor
    # The column and the row of the cursor, if it shows.
    cursor_at: tuple[int, int] | None

    def paint(self, frame: Drawing) -> None:
        frame.clear()
        # Glyphs go first: text that finds no free slot has a fallback, and they have none.
        for y, row in enumerate(self.rows):
            for cell in re.finditer("[\0-\7]", row):
                glyph = self.glyph_rows[ord(cell[0]) * GLYPH_ROWS :][:GLYPH_ROWS]
                # In a bitmap the leftmost pixel is bit 7, and in a glyph it is bit 4.
                bits = [bits << 3 & 0xFF for bits in glyph]
                frame.bitmap(cell.start(), y, *CELL_PIXELS, "mono1", bits)
        # Other characters than ASCII go singly, so that none can move its neighbours.
        for y, row in enumerate(self.rows):
            for run in re.finditer("[ -~]+|[^\0-\7]", row):
                frame.draw_text(
                    run.start(), y, run[0], width=len(run[0]), height=1, overflow="clip"
                )
        if self.cursor_at:
            frame.draw_text(*self.cursor_at, "", cursor=self.cursor)


class Controller:
    """Two lines of 40 cells, or one of 80, of which the screen shows a window.

    A cell holds any character, where the chip holds a code. "\\0" to "\\7" are the user glyphs.
    A split module shows the two lines side by side, as its one row.
    """

    def __init__(self, columns: int, rows: int, is_split: bool = False) -> None:
        columns, rows = (columns // 2, 2) if is_split else (columns, rows)
        self.is_on = True
        self.cursor: Cursor = "none"
        self.increments = True
        self.shifts_on_write = False
        self.shift = 0
        self.glyph_rows = bytearray(GLYPHS * GLYPH_ROWS)
        self._columns = columns
        self._rows = rows
        self._is_split = is_split
        self._line_length = TEXT_CELLS if rows == 1 else TEXT_CELLS // 2
        self._cells = [" "] * TEXT_CELLS
        self._index = 0
        # Set while written bytes go to the glyphs and not to the text.
        self._glyph_index: int | None = None

    def clear(self) -> None:
        self._cells = [" "] * TEXT_CELLS
        self.home()

    def home(self) -> None:
        self.shift = 0
        self.move_to(0, 0)

    def move_to(self, row: int, column: int) -> None:
        self._index = (row % 2 * self._line_length + self._offset(row, column)) % TEXT_CELLS
        self._glyph_index = None

    def write(self, character: str) -> None:
        step = 1 if self.increments else -1
        self._cells[self._index] = character
        self._index = (self._index + step) % TEXT_CELLS
        if self.shifts_on_write:
            self.shift -= step

    def write_glyph_row(self, bits: int) -> bool:
        """Takes a byte if the last address that was set is a glyph's. Returns whether it did."""
        if self._glyph_index is None:
            return False
        self.glyph_rows[self._glyph_index] = bits
        step = 1 if self.increments else -1
        self._glyph_index = (self._glyph_index + step) % len(self.glyph_rows)
        return True

    def execute(self, instruction: int) -> None:
        if instruction & SET_TEXT_ADDRESS:
            address = instruction - SET_TEXT_ADDRESS
            line, offset = (0, address) if self._rows == 1 else divmod(address, SECOND_LINE_ADDRESS)
            self.move_to(line, offset)
        elif instruction & SET_GLYPH_ADDRESS:
            self._glyph_index = instruction - SET_GLYPH_ADDRESS
        elif instruction & FUNCTION_SET:
            pass  # The bus width and the number of lines are the daemon's business.
        elif instruction & SHIFT:
            step = 1 if instruction & TO_THE_RIGHT else -1
            if instruction & WHOLE_DISPLAY:
                self.shift += step
            else:
                self._index = (self._index + step) % TEXT_CELLS
        elif instruction & DISPLAY_CONTROL:
            self.is_on = bool(instruction & DISPLAY_ON)
            self.cursor = "underline" if instruction & CURSOR_ON else "none"
            self.cursor = "block" if instruction & BLINK_ON else self.cursor
        elif instruction & ENTRY_MODE:
            self.increments = bool(instruction & INCREMENT)
            self.shifts_on_write = bool(instruction & SHIFT_ON_WRITE)
        elif instruction & HOME:
            self.home()
        elif instruction & CLEAR:
            self.clear()
            self.increments = True

    def picture(self) -> CellPicture:
        """What it shows now."""
        window = [self._indices(row) for row in range(self._rows if self.is_on else 0)]
        window = [sum(window, [])] if self._is_split else window
        rows = ["".join(self._cells[index] for index in indices) for indices in window]
        places = [(row.index(self._index), y) for y, row in enumerate(window) if self._index in row]
        cursor_at = places[0] if places and self.cursor != "none" else None
        return CellPicture(rows, bytes(self.glyph_rows), self.cursor, cursor_at)

    def _offset(self, row: int, column: int) -> int:
        """The third and the fourth row carry on the first and the second line."""
        return row // 2 * self._columns + column

    def _indices(self, row: int) -> list[int]:
        start = row % 2 * self._line_length
        offsets = (self._offset(row, column) - self.shift for column in range(self._columns))
        return [start + offset % self._line_length for offset in offsets]
