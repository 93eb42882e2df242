#!/usr/bin/python3
"""Writes sans.ttf and mono.ttf beside this script, from Debian's fonts-dejavu-core."""

# fontTools has no type information.
# mypy: disable-error-code="import-not-found, import-untyped"

from math import cos, radians, sin
from pathlib import Path

from fontTools import subset
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

# A polygon on a square of 100 by 100, with y upwards. Clockwise is ink, and the other way a hole.
Shape = list[tuple[float, float]]

HERE = Path(__file__).parent
SOURCE = Path("/usr/share/fonts/truetype/dejavu")
# Boxes, blocks and Braille are left to the bitmaps, which join up from cell to cell.
RANGES = [
    (0x0020, 0x007E),  # ASCII
    (0x00A0, 0x024F),  # Latin
    (0x02C6, 0x02DD),  # spacing accents
    (0x0384, 0x03CE),  # Greek
    (0x0400, 0x04FF),  # Cyrillic
    (0x1EA0, 0x1EF9),  # Vietnamese
    (0x2010, 0x20BF),  # punctuation, currencies
    (0x2100, 0x21FF),  # letter-like symbols, fractions, arrows
    (0x2200, 0x2265),  # mathematics
    (0x25A0, 0x2767),  # shapes, symbols
    (0xFFFD, 0xFFFD),  # the placeholder for a missing character
]
RIGHT_TO_LEFT = [(0x05BE, 0x05F4), (0x060C, 0x06FF), (0xFB50, 0xFBFF), (0xFE80, 0xFEFC)]
UNUSED_TABLES = ["GDEF", "GPOS", "GSUB", "MATH", "FFTM", "kern"]
CAPITAL_HEIGHT = 1493
MARGIN = 60


def box(left: float, bottom: float, right: float, top: float) -> Shape:
    return [(left, bottom), (left, top), (right, top), (right, bottom)]


def arc(x: float, y: float, radius: float, start: int, end: int) -> Shape:
    """Points on a circle, between two angles in degrees."""
    angles = [radians(start + (end - start) * step / 24) for step in range(25)]
    return [(x + radius * cos(angle), y + radius * sin(angle)) for angle in angles]


def arrow(left: float, right: float) -> Shape:
    return [(left, 10), (left, 90), (right, 50)]


def mirrored(shapes: list[Shape]) -> list[Shape]:
    return [[(100 - x, y) for x, y in reversed(shape)] for shape in shapes]


def wave(radius: float) -> Shape:
    return arc(45, 50, radius + 9, 48, -48) + arc(45, 50, radius, -48, 48)


def hole(left: float, bottom: float, right: float, top: float) -> Shape:
    return box(left, bottom, right, top)[::-1]


def chip() -> list[Shape]:
    pins = [box(left, 0, left + 10, 16) for left in (22, 45, 68)]
    pins += [[(100 - x, 100 - y) for x, y in pin] for pin in pins]
    pins += [[(y, 100 - x) for x, y in pin] for pin in pins]
    return [box(16, 16, 84, 84), hole(27, 27, 73, 73), box(37, 37, 63, 63), *pins]


NEXT = [arrow(5, 75), box(75, 10, 95, 90)]
FORWARD = [arrow(0, 50), arrow(50, 100)]
SYMBOLS: dict[str, list[Shape]] = {
    "⏭": NEXT,
    "⏮": mirrored(NEXT),
    "⏩": FORWARD,
    "⏪": mirrored(FORWARD),
    "⏸": [box(10, 10, 40, 90), box(60, 10, 90, 90)],
    "⏹": [box(8, 12, 92, 88)],
    "🔋": [box(15, 0, 85, 90), hole(25, 9, 75, 81), box(33, 16, 67, 58), box(35, 90, 65, 100)],
    "📶": [box(27 * bar, 0, 27 * bar + 18, 25 * bar + 25) for bar in range(4)],
    "🔊": [[(0, 33), (0, 67), (20, 67), (48, 92), (48, 8), (20, 33)], wave(20), wave(44)],
    "🌡": [
        arc(50, 88, 17, 180, 0) + arc(50, 21, 26, 49, -229),
        arc(50, 88, 7, 0, 180) + [(43, 60), (57, 60)],
    ],
    "⚠": [[(-2, 0), (50, 102), (102, 0)], hole(44, 33, 56, 70), hole(44, 10, 56, 23)],
    "⏻": [arc(50, 45, 46, 60, -240) + arc(50, 45, 32, -240, 60), box(43, 45, 57, 100)],
    "💧": [
        [(50, 100), *arc(50, 36, 37, 35, -215)],
        arc(50, 36, 27, -85, -5) + arc(50, 36, 18, -5, -85),
    ],
    "💾": [
        [(3, 0), (3, 100), (80, 100), (97, 82), (97, 0)],
        hole(25, 64, 70, 90),
        box(52, 69, 63, 90),
        hole(18, 10, 82, 46),
    ],
    "🔥": [
        [(22, 72), (33, 58), (42, 80), (40, 102), (66, 80), *arc(50, 39, 39, 30, -210)],
        [(50, 48), *arc(50, 23, 15, 145, 395)],
    ],
    "💻": chip(),
    "🧠": [
        box(0, 30, 100, 84),
        *(hole(left, 46, left + 18, 72) for left in (12, 41, 70)),
        *(box(left, 12, left + 12, 30) for left in (0, 22, 44, 66, 88)),
    ],
    "🌐": [
        box(31, 68, 69, 100),
        box(45, 55, 55, 68),
        [(14, 32), (14, 55), (86, 55), (86, 32), (76, 32), (76, 45), (24, 45), (24, 32)],
        box(0, 0, 38, 32),
        box(62, 0, 100, 32),
    ],
}


def add_symbol(font: TTFont, character: str, advance: int) -> None:
    """Adds a glyph that is as tall as a capital, and fills its advance but for a margin."""
    pen = TTGlyphPen(None)
    for shape in SYMBOLS[character]:
        first, *rest = [
            (MARGIN + round(x * (advance - 2 * MARGIN) / 100), round(y * CAPITAL_HEIGHT / 100))
            for x, y in shape
        ]
        pen.moveTo(first)
        for point in rest:
            pen.lineTo(point)
        pen.closePath()
    name, glyph = f"u{ord(character):05X}", pen.glyph()
    glyph.recalcBounds(font["glyf"])
    font["glyf"][name] = glyph
    font["hmtx"][name] = (advance, glyph.xMin)
    font["cmap"].getcmap(3, 10).cmap[ord(character)] = name


def make(name: str, source: str, ranges: list[tuple[int, int]], symbol_advance: int) -> None:
    font = TTFont(SOURCE / source, recalcTimestamp=False)
    for character in SYMBOLS:
        add_symbol(font, character, symbol_advance)
    font.setGlyphOrder(font["glyf"].glyphOrder)
    # Of the names, only the copyright and the licence stay, since this is no longer DejaVu.
    options = subset.Options(name_IDs=[0, 13], drop_tables=UNUSED_TABLES, layout_features=[])
    subsetter = subset.Subsetter(options)
    codes = [code for first, last in ranges for code in range(first, last + 1)]
    subsetter.populate(unicodes=codes, text="".join(SYMBOLS))
    subsetter.subset(font)
    font.save(HERE / name)


if __name__ == "__main__":
    make("sans.ttf", "DejaVuSans.ttf", RANGES + RIGHT_TO_LEFT, CAPITAL_HEIGHT + 2 * MARGIN)
    make("mono.ttf", "DejaVuSansMono.ttf", RANGES, 1233)
