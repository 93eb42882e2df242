"""Makes any Pillow image, or an image file, into greys that fit a canvas."""

from __future__ import annotations

import os
import sys
from typing import IO, Any, Literal, Union

from ._errors import InvalidArgs

try:
    from PIL import Image, ImageOps
except ImportError as error:
    raise ImportError(
        "pictures need Pillow; run `sudo apt install python3-pil` or `pip install pillow`"
    ) from error

Source = Union[Image.Image, str, "os.PathLike[str]", IO[bytes]]
Scale = Literal["fit", "shrink", "fill", "stretch", "none"]
Size = tuple[int, int]
# Before Pillow 9.1, the filters were constants of `Image` itself.
_Resampling: Any = getattr(Image, "Resampling", Image)

# A picture with no more shades or no longer side than this is pixel art, as it is to lcdctl. It is
# enlarged without blending, and to fit only by whole factors.
PIXEL_ART_SHADES = 32
ICON_SIDE = 32


def load(source: Source, room: Size, scale: Scale, background: int) -> Image.Image:
    """The picture upright and in mode L, with `background` where it is transparent."""
    if isinstance(source, Image.Image):
        return _upright_greys(source, background)
    if not (isinstance(source, (str, os.PathLike)) or hasattr(source, "read")):
        raise InvalidArgs(
            f"a picture is a Pillow image, a path or an open file, not {type(source).__name__}"
        )
    with Image.open(source) as image:
        if scale != "none":
            # A JPEG then decodes at a fraction of its size. It may yet be turned on its side.
            image.draft("L", (2 * max(room), 2 * max(room)))
        return _upright_greys(image, background).copy()


def resize(image: Image.Image, room: Size, scale: Scale) -> Image.Image:
    """The picture scaled for a box. It may be smaller than the box, but not larger."""
    if scale not in ("fit", "shrink", "fill", "stretch", "none"):
        raise InvalidArgs(f"scale is fit, shrink, fill, stretch or none, not {scale!r}")
    if image.size == room or 0 in image.size:
        return image
    factors = (room[0] / image.width, room[1] / image.height)
    is_crisp = min(factors) >= 1 and (
        max(image.size) <= ICON_SIDE or image.getcolors(PIXEL_ART_SHADES) is not None
    )
    method = _Resampling.NEAREST if is_crisp else _Resampling.BICUBIC
    if scale == "none":
        return image.crop((0, 0, min(image.width, room[0]), min(image.height, room[1])))
    if scale == "fill":
        return ImageOps.fit(image, room, method)
    if scale == "stretch":
        return image.resize(room, method)
    factor = min(factors) if scale == "fit" else min(1, *factors)
    factor = int(factor) if is_crisp else factor
    width, height = (max(1, round(side * factor)) for side in image.size)
    return image.resize((width, height), method)


def center(image: Image.Image, room: Size, grid: Size, background: int) -> Image.Image:
    """A whole box with the picture in its middle, starting at a multiple of `grid`."""
    if image.size == room:
        return image
    x, y = ((room[axis] - image.size[axis]) // 2 // grid[axis] * grid[axis] for axis in (0, 1))
    box = Image.new("L", room, background)
    box.paste(image, (x, y))
    return box


def from_greys(size: Size, data: bytes) -> Image.Image:
    """An image from a byte of brightness for each pixel."""
    return Image.frombytes("L", size, data)


def _upright_greys(image: Image.Image, background: int) -> Image.Image:
    if image.getexif():
        image = ImageOps.exif_transpose(image) or image
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return _eight_bits(image)
    if image.mode == "LAB":
        return image.getchannel("L")
    if image.mode == "La":
        image = image.convert("LA")
    if image.mode in ("LA", "P", "PA", "RGBA", "RGBa") or "transparency" in image.info:
        image = image.convert("RGBA")
        greys = Image.new("L", image.size, background)
        greys.paste(image.convert("L"), mask=image.getchannel("A"))
        return greys
    return image if image.mode == "L" else image.convert("L")


def _eight_bits(image: Image.Image) -> Image.Image:
    """Pillow's own conversion clips at 255, which leaves a 16-bit picture white."""
    if image.mode.startswith("I;16"):
        is_big_endian = image.mode == "I;16B" or (image.mode == "I;16N" and sys.byteorder == "big")
        return from_greys(image.size, image.tobytes()[0 if is_big_endian else 1 :: 2])
    # These modes have no fixed range, so the brightest pixel tells which is meant.
    floats = image.convert("F")
    brightest = floats.getextrema()[1]
    assert not isinstance(brightest, tuple)
    white = 1 if image.mode == "F" and brightest <= 1 else 255 if brightest <= 255 else 65535
    return floats.point(lambda value: value * (255 / white) + 0.5).convert("L")
