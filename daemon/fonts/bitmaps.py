#!/usr/bin/env python3
"""Writes the .bin files beside this script, from its .txt files and Debian's xfonts-base."""

import re
import subprocess
from pathlib import Path

Font = dict[int, list[int]]

HERE = Path(__file__).parent
SOURCE = Path("/usr/share/fonts/X11/misc")
RANGES = [
    (0x0020, 0x007E),  # ASCII
    (0x00A0, 0x02DD),  # Latin, phonetic letters, spacing accents
    (0x0370, 0x052F),  # Greek, Cyrillic
    (0x05D0, 0x05F4),  # Hebrew
    (0x1E00, 0x1FFF),  # more Latin and Greek
    (0x2010, 0x23FF),  # punctuation, currencies, arrows, mathematics
    (0x2500, 0x27BF),  # box drawing, blocks, shapes, symbols
    (0x2800, 0x28FF),  # Braille, which terminal programs draw graphs with
    (0xFF61, 0xFF9F),  # half-width katakana
    (0xFFFD, 0xFFFD),  # the placeholder for a missing character
]
ARABIC = [(0x060C, 0x06FF), (0xFB50, 0xFBFF), (0xFE80, 0xFEFC)]  # with the joined forms
WITH_ARABIC = ["9x15", "10x20"]  # the others have none
SIZES = ["4x6", "5x8", "6x10", "6x13", "8x13", "9x15", "10x20"]
# The block of symbols.txt that suits a font, and the rows above the block in its cell.
SYMBOLS = {"4x6": (0, 0), "8x13": (1, 2), "9x15": (1, 3), "10x20": (2, 4)}
# The font of each block of letters.txt, whose letters would otherwise look like others.
REDRAWN = ["4x6", "5x8", "6x10", "8x13"]
WRONG_IN_9X15 = [0xFEF5, 0xFEF6, 0xFEFA]  # these forms of lam-alef lack their madda or hamza
JOINING = range(0x2500, 0x25A0)
SQUEEZED_SMALL = {*range(0x400, 0x460), *range(0x2010, 0x2700)}
BLANKS = " \u00a0\u202f\u2800"
STOPS = b".,:;"  # at 5x8 and 6x10, misc-fixed draws their pixels as small crosses
ICONS = "⚠⏻💧💾🔥💻🧠🌐"  # they need all 5 columns, and replace those of misc-fixed
# A glyph of a BDF file: its code, its width and height, and its rows in hexadecimal.
GLYPH = re.compile(r"ENCODING (\d+)\n.*?BBX (\d+) (\d+) .*?BITMAP\n(.*?)ENDCHAR", re.DOTALL)


def glyphs(name: str) -> Font:
    """The rows of each character, with the leftmost pixel in the highest bit of the width."""
    width, height = map(int, name.split("x"))
    bdf = subprocess.check_output(["pcf2bdf", SOURCE / f"{name}.pcf.gz"], encoding="latin-1")
    ranges = RANGES + (ARABIC if name in WITH_ARABIC else [])
    found = {}
    for glyph in GLYPH.finditer(bdf):
        code, *size = map(int, glyph.group(1, 2, 3))
        if not any(a <= code <= b for a, b in ranges):
            continue
        if size != [width, height]:
            raise ValueError(f"U+{code:04X} does not fill the cell of {name}")
        rows = [int(row, 16) >> (4 * len(row) - width) for row in glyph[4].split()]
        # A few letters are present but blank.
        if any(rows) or chr(code) in BLANKS:
            found[code] = rows
    return found


def drawn(name: str) -> list[Font]:
    """The blocks of a text file. Each is a line of characters over the rows of their pixels."""
    found = []
    for block in (HERE / name).read_text(encoding="utf-8").split("\n\n"):
        columns = zip(*(line.split() for line in block.splitlines()), strict=True)
        bits = str.maketrans(".#", "01")
        found.append({ord(c): [int(r.translate(bits), 2) for r in rows] for c, *rows in columns})
    return found


def squeeze(rows: list[int], height: int) -> list[int]:
    """Takes out the rows that are missed least: blank ones on top, repeats, then near repeats."""
    rows = list(rows)
    while len(rows) > height:
        if rows[0] == 0:
            del rows[0]
            continue
        at = min(range(len(rows) - 1, 0, -1), key=lambda y: (rows[y] ^ rows[y - 1]).bit_count())
        rows[at - 1] |= rows[at]
        del rows[at]
    return rows


def shorter(font: Font, ascent: int, descent: int) -> Font:
    """Squeezes a font with two rows below its baseline into so many above and below."""
    found = {}
    for code, rows in font.items():
        if descent == 2 or rows[-1] == 0:
            found[code] = squeeze(rows[:-2], ascent) + rows[-2:][:descent]
        else:
            found[code] = squeeze(rows, ascent + descent)
    return found


def narrower(rows: list[int], width: int, wanted: int) -> list[int]:
    """Squeezes the columns."""

    def flip(lines: list[int], length: int) -> list[int]:
        bits = [f"{line:0{length}b}" for line in lines]
        return [int("".join(across), 2) for across in zip(*bits, strict=True)]

    return flip(squeeze(flip(rows, width), wanted), len(rows))


def enlarged(rows: list[int], width: int, height: int) -> list[int]:
    """Sets a glyph of 5x8 pixels in the middle of a larger cell."""
    above = (height - len(rows)) // 2
    below = height - len(rows) - above
    return [0] * above + [row << (width - 4) // 2 for row in rows] + [0] * below


def tiny(code: int, rows: list[int]) -> list[int]:
    """Makes a glyph of 5x8 pixels into one of 4x6."""
    if code in JOINING:
        return [rows[y] >> 1 & 0b1100 | rows[y] & 0b11 for y in (0, 1, 3, 4, 5, 7)]
    return [row << 1 for row in narrower(squeeze(rows[:7], 5), 5, 3)] + [0]


def fonts() -> dict[str, Font]:
    """Every font, with its gaps filled from its neighbours. In `a | b`, b wins."""
    made = {name: glyphs(name) for name in SIZES}
    own = {c: rows for block in drawn("cell.txt") for c, rows in block.items()}
    six = glyphs("6x12") | made["6x10"]
    five = {c: [r >> 1 for r in rows] for c, rows in six.items() if not any(r & 1 for r in rows)}
    joining = {c: rows for c, rows in made["5x8"].items() if c in JOINING}
    cell = made["5x8"] | shorter(five, 7, 1) | joining | own

    # An accent that is squeezed this far reads worse than none, so most letters stay out.
    wanted = {c: rows for c, rows in cell.items() if c in own or c in SQUEEZED_SMALL}
    made["4x6"] = {c: tiny(c, rows) for c, rows in wanted.items()} | made["4x6"]
    slim = {c: [r << 1 for r in narrower(rows, 5, 4)] for c, rows in wanted.items()}
    icons = {ord(icon) for icon in ICONS}
    made["5x8"] = slim | made["5x8"] | {c: own[c] for c in {*STOPS, *b"%", *icons}}
    for name in SIZES[2:]:
        width, height = map(int, name.split("x"))
        larger = {c: enlarged(rows, width, height) for c, rows in own.items()}
        made[name] = larger | made[name] | {c: larger[c] for c in icons}
    stops = {c: enlarged(own[c], 6, 10) for c in STOPS}
    made["6x10"] = shorter(glyphs("6x12"), 8, 2) | made["6x10"] | stops
    for name, (block, above) in SYMBOLS.items():
        height = int(name.split("x")[1])
        for code, rows in drawn("symbols.txt")[block].items():
            made[name][code] = ([0] * above + [row << 1 for row in rows] + [0] * height)[:height]
    for name, letters in zip(REDRAWN, drawn("letters.txt"), strict=True):
        made[name] |= letters
    made["9x15"] = {c: rows for c, rows in made["9x15"].items() if c not in WRONG_IN_9X15}
    return made | {"cell": cell}


def main() -> None:
    for name, font in fonts().items():
        length = 1 if name == "cell" else (int(name.split("x")[0]) + 7) // 8
        records = (
            code.to_bytes(3, "big") + b"".join(row.to_bytes(length, "big") for row in rows)
            for code, rows in sorted(font.items())
        )
        (HERE / f"{name}.bin").write_bytes(b"".join(records))


if __name__ == "__main__":
    main()
