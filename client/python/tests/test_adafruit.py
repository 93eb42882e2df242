"""`lcdd.adafruit` draws what Adafruit's own library puts into its buffer."""

import importlib
import random
import sys
import types
from unittest import mock

import pytest
from conftest import ink, report, run_script, wait_for
from PIL import Image, ImageOps

import lcdd
from lcdd import adafruit


@pytest.fixture
def theirs(monkeypatch):
    """The real library, with mocks for the hardware libraries that it and the older one import."""
    monkeypatch.setitem(sys.modules, "micropython", types.SimpleNamespace(const=int))
    for name in (
        "busio",
        "digitalio",
        "circuitpython_typing",
        "Adafruit_GPIO",
        "Adafruit_GPIO.SPI",
    ):
        monkeypatch.setitem(sys.modules, name, mock.MagicMock())
    return importlib.import_module("adafruit_ssd1306")


@pytest.fixture
def font(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "font5x8.bin").write_bytes(bytes([5, 8]) + random.Random(1).randbytes(5 * 256))
    (tmp_path / "narrow.bin").write_bytes(bytes([3, 6]) + random.Random(2).randbytes(3 * 256))


def noise(size, seed=0):
    return Image.frombytes("1", size, random.Random(seed).randbytes(size[0] * size[1] // 8))


def screen(display):
    return Image.frombytes("L", (display.width, display.height), ink(display)).convert("1")


def random_step(chance, width, height):
    def numbers(count):
        return ", ".join(str(chance.randint(-20, max(width, height) + 20)) for _ in range(count))

    color = chance.choice([0, 1, 1, 255, True])
    return chance.choice(
        [
            f"oled.pixel({numbers(2)}, {color})",
            f"oled.line({numbers(4)}, {color})",
            f"oled.line(9, 9, {chance.randrange(19)}, {chance.randrange(19)}, {color})",
            f"oled.hline({numbers(3)}, {color})",
            f"oled.vline({numbers(3)}, {color})",
            f"oled.rect({numbers(4)}, {color})",
            f"oled.rect({numbers(4)}, {color}, fill=True)",
            f"oled.fill_rect({numbers(4)}, {color})",
            f"oled.circle({numbers(2)}, {chance.randint(-1, 40)}, {color})",
            f"oled.text('Ab 9\\n\\xe9', {numbers(2)}, {color}, size={chance.randint(1, 3)})",
            f"oled.text('narrow', {numbers(2)}, {color}, font_name='narrow.bin')",
            f"oled.scroll({chance.randint(-12, 12)}, {chance.randint(-12, 12)})",
            f"oled.rotation = {chance.randrange(4)}",
            f"oled.image(noise(({width}, {height})[:: -1 if oled.rotation % 2 else 1]))",
            f"oled.fill({color})" if chance.random() < 0.2 else f"oled.pixel({numbers(2)})",
        ]
    )


@pytest.mark.parametrize(
    ("module", "kind"),
    [
        ("ssd1306", "SSD1306_I2C"),
        ("ssd1306-128x32", "SSD1306_SPI"),
        ("ssd1306-72x40", "SSD1306_I2C"),
    ],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_random_drawing_gives_the_real_library_s_buffer(daemon, theirs, font, module, kind):
    display, chance = daemon.show(module), random.Random(module)
    size = display.width, display.height
    hardware = [mock.MagicMock() for _ in range(1 if kind == "SSD1306_I2C" else 4)]
    ours = getattr(adafruit, kind)(*size, *[None for _ in hardware])
    real = getattr(theirs, kind)(*size, *hardware)
    for count in range(300):
        step = random_step(chance, *size)
        for oled in (ours, real):
            exec(step, {"oled": oled, "noise": noise})
        place = chance.randint(-5, 130), chance.randint(-5, 70)
        assert (ours.buffer, ours.pixel(*place)) == (real.buffer, real.pixel(*place)), step
        if count % 50 == 49:
            ours.show()
            rotation, real.rotation = real.rotation, 0
            pixels = [real.pixel(x, y) for y in range(size[1]) for x in range(size[0])]
            assert ink(display) == bytes(255 * pixel for pixel in pixels)
            real.rotation = rotation


@pytest.mark.parametrize("library", ["adafruit_ssd1306", "Adafruit_SSD1306"])
def test_it_has_the_real_libraries_constants_classes_and_methods(theirs, library):
    def public(holder):
        return {name: getattr(holder, name) for name in dir(holder) if name[0] != "_"}

    names = public(importlib.import_module(library))
    constants = {name: value for name, value in names.items() if isinstance(value, int)}
    classes = {name: value for name, value in names.items() if name.startswith("SSD1306")}
    classes = {name: value for name, value in classes.items() if isinstance(value, type)}
    assert len(constants) >= 18 and len(classes) >= 2
    assert {name: getattr(adafruit, name, None) for name in constants} == constants
    for name, real in classes.items():
        assert public(real).keys() <= public(getattr(adafruit, name)).keys(), name


def test_settings_act_at_once_on_what_was_shown(daemon):
    display, picture = daemon.show("ssd1306"), noise((128, 64))
    ours = adafruit.SSD1306_I2C(128, 64, None, external_vcc=False, reset=None)
    ours.image(picture)
    ours.show()
    ours.fill(0)
    for step, expected in [
        (lambda: ours.invert(True), ImageOps.invert(picture)),
        (lambda: ours.invert(False), picture),
        (lambda: ours.rotate(False), picture.rotate(180)),
        (lambda: ours.write_cmd(adafruit.SET_SEG_REMAP | 1), ImageOps.flip(picture)),
        (lambda: ours.rotate(True), picture),
        # The second byte is the first one's argument, and does not turn the display off.
        (lambda: [ours.write_cmd(byte) for byte in (0xD9, 0xAE)], picture),
        (lambda: (ours.poweroff(), ours.poweron()), picture),
        (lambda: ours.write_cmd(adafruit.SET_ENTIRE_ON | 1), Image.new("1", picture.size, 1)),
    ]:
        step()
        assert screen(display).tobytes() == expected.tobytes()
        assert ours.power
    ours.poweroff()
    assert not (ours.power or any(ink(display)))


def test_the_older_library_s_script_moves_by_one_line(daemon, tmp_path):
    display, picture = daemon.show("ssd1306-128x32"), noise((128, 32))
    picture.save(tmp_path / "picture.png")
    source = """
import lcdd.adafruit as Adafruit_SSD1306
from PIL import Image

disp = Adafruit_SSD1306.SSD1306_128_32(rst=None, i2c_address=0x3C)
disp.begin()
disp.clear()
disp.display()
disp.image(Image.open("picture.png").resize((disp.width, disp.height)))
disp.display()
disp.clear()
"""
    run_script(source, cwd=tmp_path)
    wait_for(display.changes(), lambda: not display.layers)
    assert screen(display).tobytes() == picture.tobytes()


def test_the_older_library_s_commands_and_contrast(daemon):
    display = daemon.show("ssd1306")
    usual, ours = report(display, "brightness"), adafruit.SSD1306_128_64(None)
    ours.image(noise((128, 64)))
    ours.display()
    ours.dim(True)
    assert report(display, "brightness") < usual
    ours.dim(False)
    assert report(display, "brightness") == usual
    ours.command(adafruit.SSD1306_SETCONTRAST)
    ours.command(255)
    assert report(display, "brightness") > usual
    # The arguments of a scroll are no commands, though one of them looks like "off".
    for byte in (adafruit.SSD1306_LEFT_HORIZONTAL_SCROLL, 0, 0, 0, 7, 0, 0xAE):
        ours.command(byte)
    ours.command(adafruit.SSD1306_DEACTIVATE_SCROLL)
    assert screen(display).tobytes() == noise((128, 64)).tobytes()
    ours.command(adafruit.SSD1306_DISPLAYOFF)
    assert not any(ink(display)) and display.powered


def test_mistakes_name_their_cause(oled):
    ours = adafruit.SSD1306_I2C(128, 64, None)
    for error, words, mistake in [
        (lcdd.InvalidArgs, "is 128x64", lambda: adafruit.SSD1306_I2C(128, 128, None)),
        (ValueError, "mode 1", lambda: ours.image(Image.new("L", (128, 64)))),
        (ValueError, "128, 64", lambda: ours.image(Image.new("1", (64, 128)))),
        (ValueError, "0 to 255", lambda: ours.contrast(256)),
    ]:
        with pytest.raises(error, match=words):
            mistake()
