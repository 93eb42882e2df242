"""Draws text with Pillow, and so with FreeType, for fonts.rs to compare with.

Takes a JSON list of [path, em, layout, [[x, y, text], ...]], and writes 320x240 bytes for each.
The layout is BASIC, or RAQM, which shapes with HarfBuzz.
"""

import json
import sys

from PIL import Image, ImageDraw, ImageFont

for path, em, layout, texts in json.load(sys.stdin):
    font = ImageFont.truetype(path, em, layout_engine=ImageFont.Layout[layout])
    image = Image.new("1", (320, 240))
    for x, y, text in texts:
        ImageDraw.Draw(image).text((x, y), text, 1, font)
    sys.stdout.buffer.write(image.convert("L").tobytes())
