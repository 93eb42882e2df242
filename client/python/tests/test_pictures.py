"""Pillow images and image files."""

import io
import random

import pytest
from conftest import ink, run_script
from PIL import Image, ImageOps

import lcdd


def noise(size, mode="1"):
    chance = random.Random(2)
    image = Image.new("L", size)
    image.putdata([17 * chance.randrange(16) for _ in range(size[0] * size[1])])
    return image.convert(mode)


def shown(display):
    return display.snapshot().to_image()


@pytest.fixture
def grey(daemon):
    return daemon.show("bo128128c")


@pytest.mark.parametrize("module", ["bl12864d", "bo9864b", "bg320240f"])
def test_a_picture_is_a_positive_on_every_screen(daemon, module):
    display = daemon.show(module)
    picture = noise((display.width, display.height))
    display.image(picture)
    assert shown(display).tobytes() == picture.convert("L").tobytes()


def test_every_mode_shows_the_same_greys(grey):
    picture = noise((16, 16), "L")
    flat = Image.new("L", picture.size, 128)
    deep = bytes(byte for value in picture.tobytes() for byte in (value, 0))
    images = [
        picture.convert(mode)
        for mode in ["L", "P", "LA", "RGB", "RGBA", "RGBX", "CMYK", "YCbCr", "I", "F"]
    ]
    images += [
        picture.convert("RGB").convert("HSV"),
        picture.convert("PA"),
        picture.convert("LA").convert("La"),
        picture.convert("RGBA").convert("RGBa"),
        picture.convert("I").point(lambda value: value * 257),
        picture.convert("F").point(lambda value: value * (1 / 255.001)),
        Image.merge("LAB", [picture, flat, flat]),
        Image.frombytes("I;16B", picture.size, deep),
        Image.frombytes("I;16", picture.size, b"\0" + deep[:-1]),
        Image.frombytes("I;16L", picture.size, b"\0" + deep[:-1]),
    ]
    for image in images:
        grey.clear()
        grey.image(image, 0, 0, dither="none")
        assert shown(grey).crop((0, 0, 16, 16)).tobytes() == picture.tobytes(), image.mode


@pytest.mark.parametrize("module", ["bl12864d", "bo9864b"])
def test_what_is_transparent_and_what_surrounds_it_stay_blank(daemon, module):
    display = daemon.show(module)
    keyed = Image.new("L", (9, 9), 100)
    keyed.info["transparency"] = 100
    for image in (Image.new("RGBA", (9, 9), (90, 90, 90, 0)), keyed):
        for invert in (False, True):
            display.rectangle(fill=True)
            display.image(image, invert=invert)
            assert not any(ink(display))


def test_each_way_to_scale(oled):
    white = Image.new("1", (10, 10), 1)
    for image, place, expected in [
        (white, {}, (34, 2, 94, 62)),
        (white.resize((500, 1000)), {}, (48, 0, 80, 64)),
        (white.resize((5000, 1)), {}, (0, 31, 128, 32)),
        (white, {"scale": "shrink"}, (59, 27, 69, 37)),
        (white, {"scale": "fill"}, (0, 0, 128, 64)),
        (white, {"scale": "stretch", "x": 8, "height": 5}, (8, 0, 128, 5)),
        (white.resize((200, 10)), {"scale": "none"}, (0, 27, 128, 37)),
        (white, {"x": 3, "y": 4}, (3, 4, 13, 14)),
        (white, {"x": -3}, (0, 0, 7, 10)),
        (white, {"x": 100, "width": 20, "height": 20}, (100, 0, 120, 20)),
        (white, {"x": 500}, None),
        (Image.new("L", (0, 0)), {}, None),
    ]:
        oled.clear()
        oled.image(image, **place)
        assert shown(oled).getbbox() == expected, place
    oled.clear()
    oled.layer(x=100, y=8, height=10).image(white)
    assert shown(oled).getbbox() == (109, 8, 119, 18)


@pytest.mark.parametrize(("side", "expected"), [(24, (40, 8, 88, 56)), (33, (32, 0, 96, 64))])
def test_an_icon_grows_by_whole_factors_however_many_shades_it_has(oled, side, expected):
    shades = bytes(200 + index % 56 for index in range(side * side))
    oled.image(Image.frombytes("L", (side, side), shades), dither="none")
    assert shown(oled).getbbox() == expected


def test_a_file_is_read_and_turned_upright(oled, tmp_path):
    picture = Image.new("RGB", (640, 1280))
    picture.paste("white", (0, 0, 640, 320))
    exif = Image.Exif()
    exif[0x0112] = 6
    path = tmp_path / "photo.jpg"
    picture.save(path, exif=exif)
    for source in (path, str(path), io.BytesIO(path.read_bytes()), Image.open(path)):
        oled.clear()
        oled.image(source, dither="none")
        assert shown(oled).getbbox() == (96, 0, 128, 64)


def test_an_icon_takes_whole_cells_of_a_character_display(lcd):
    icon = noise((10, 8))
    lcd.image(icon)
    assert shown(lcd).crop((45, 0, 55, 8)).tobytes() == icon.convert("L").tobytes()
    lcd.image(icon, 2, 1, invert=True)
    assert shown(lcd).crop((10, 8, 20, 16)) == ImageOps.invert(icon.convert("L"))


def test_mistakes_name_their_cause(oled, tmp_path):
    with pytest.raises(FileNotFoundError):
        oled.image(tmp_path / "missing.png")
    with pytest.raises(OSError, match="cannot identify"):
        oled.image(io.BytesIO(b"no picture"))
    with pytest.raises(lcdd.InvalidArgs, match="open file, not bytes"):
        oled.image(b"\x89PNG")
    for error, words, keywords in [
        (lcdd.InvalidArgs, "stretch", {"scale": "huge"}),
        (lcdd.InvalidArgs, "-1 wide", {"width": -1}),
        (lcdd.LimitsExceeded, "4096", {"width": 10**6, "height": 10**6}),
    ]:
        with pytest.raises(error, match=words):
            oled.image(noise((4, 4)), **keywords)


def test_a_picture_is_scaled_with_a_pillow_from_before_9_1(oled):
    run_script("""
import types, PIL.ImageOps, lcdd
names = {name: value for name, value in vars(PIL.Image).items() if name != "Resampling"}
PIL.Image = types.SimpleNamespace(**names)
for size in ((2, 1), (400, 200)):
    lcdd.Display().image(PIL.Image.new("L", size, 255))
""")
    assert all(ink(oled))
