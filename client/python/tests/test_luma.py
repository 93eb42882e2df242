"""luma's own helpers show on lcdd what they show on luma's own `dummy` device."""

import random

import pytest
from conftest import OLED, display_config, emulator, ink, report, run_script, wait_for
from luma.core import legacy
from luma.core.device import dummy
from luma.core.image_composition import ComposableImage, ImageComposition
from luma.core.interface.serial import noop
from luma.core.legacy.font import CP437_FONT, proportional
from luma.core.render import canvas
from luma.core.sprite_system import framerate_regulator, spritesheet
from luma.core.virtual import history, snapshot, terminal, viewport
from PIL import Image

import lcdd
from lcdd.luma import device, get_device


def shapes(target):
    with canvas(target) as draw:
        draw.rectangle(target.bounding_box, outline="white", fill="black")
        draw.ellipse((3, 3, 30, 20), fill="white")
        draw.text((8, 22), "Hello", fill="white")
    yield
    with canvas(target, dither=True) as draw:
        for x, color in enumerate(["red", "green", "blue", "gray"]):
            draw.rectangle((x * 12, 0, x * 12 + 11, 30), fill=color)
    yield
    target.clear()
    yield


def legacy_text(target):
    with canvas(target) as draw:
        legacy.text(draw, (1, 1), "Legacy", fill="white", font=proportional(CP437_FONT))
    yield


def scrolling(target):
    virtual = viewport(target, width=400, height=400)
    with canvas(virtual) as draw:
        draw.text((10, 10), "A text that is wider than the screen", fill="white")
    spot = snapshot(20, 12, lambda draw, width, height: draw.text((0, 0), "42", fill="white"), 1e-9)
    virtual.add_hotspot(spot, (30, 20))
    for position in [(0, 0), (17, 5)]:
        virtual.set_position(position)
        yield


def typing(target):
    console = terminal(target, animate=False)
    for number in range(7):
        console.println(f"Line \033[7m{number}\033[0m")
    yield
    saved = history(target)
    saved.display(Image.new(target.mode, target.size, "white"))
    saved.savepoint()
    saved.clear()
    saved.restore()
    yield


def sprites(target):
    sheet = spritesheet(
        target.sprite_file,
        frames={"width": 16, "height": 16, "regX": 0, "regY": 0},
        animations={"run": {"frames": [0, 1]}},
    )
    for sprite in sheet.animate("run"):
        with framerate_regulator(fps=0):
            composition = ImageComposition(target)
            composition.add_image(ComposableImage(sprite.convert(target.mode), position=(9, 5)))
            composition.refresh()
            with canvas(target, background=composition()):
                pass
        yield


@pytest.mark.parametrize(
    ("module", "rotate", "mode"),
    [(OLED, 0, "1"), (OLED, 1, "1"), ("bo9864b", 2, "1"), ("bo128128c", 3, "RGB")],
)
def test_luma_s_helpers_show_what_they_would_on_luma(daemon, tmp_path, module, rotate, mode):
    display = daemon.show(module)
    ours, theirs = device(rotate=rotate), dummy(display.width, display.height, rotate, mode)
    assert (ours.mode, ours.size, ours.bounding_box) == (mode, theirs.size, theirs.bounding_box)
    ours.sprite_file = theirs.sprite_file = str(tmp_path / "sprites.png")
    Image.frombytes("L", (32, 16), random.Random(3).randbytes(512)).save(ours.sprite_file)

    for scene in (shapes, legacy_text, scrolling, typing, sprites):
        for _ in zip(scene(ours), scene(theirs)):
            expected = theirs.image.convert("L").tobytes()
            if mode == "1":
                # No flush: a frame is on the screen when `display` returns.
                screen = emulator(display, "Glass")[2]
                assert bytes(17 * level for level in screen) == expected, scene
            else:
                assert display.snapshot().data == bytes((v >> 4) * 17 for v in expected), scene


def test_a_mode_and_a_smaller_size_can_be_chosen(daemon):
    display = daemon.show("bo128128c")
    small = device(None, 128, 32, mode="1")
    small.display(Image.new("RGB", (128, 32), "white"))
    assert display.snapshot().data == bytes(128 * 32) + b"\xff" * 128 * 96


def test_hide_goes_dark_and_cleanup_gives_the_screen_back(oled):
    oled.text("Another program")
    other = ink(oled)
    screen = device()
    assert not any(ink(oled))
    off, on = lambda: screen.command(0xAE), lambda: screen.command(0xAF)
    for hide, show in [(screen.hide, screen.show), (off, on)]:
        hide()
        screen.display(Image.new("1", screen.size, 1))
        assert not any(ink(oled))
        show()
        assert all(ink(oled))
    screen.hide()
    screen.cleanup()
    screen.cleanup()
    assert (ink(oled), oled.powered, oled.layers) == (other, True, [])


@pytest.mark.parametrize(
    ("ending", "stays"),
    [("", False), ("device.persist = True", True), ("device.cleanup = lambda: None", True)],
)
def test_a_script_moves_by_one_line_and_its_picture_stays_if_it_asks(oled, ending, stays):
    oled.clear()
    run_script(f"""
from luma.core.interface.serial import i2c
from luma.core.render import canvas
from lcdd.luma import device as ssd1306, i2c

device = ssd1306(i2c(port=1, address=0x3C), width=128, height=64, rotate=0, gpio=None)
with canvas(device) as draw:
    draw.rectangle(device.bounding_box, fill="white")
{ending}
""")
    wait_for(oled.changes(), lambda: not oled.layers)
    assert set(ink(oled)) == {255 if stays else 0}


def test_a_device_that_is_opened_again_and_again_takes_one_layer(oled):
    for _ in range(3):
        device().hide()
    device()
    assert [(layer.name, layer.dark) for layer in oled.layers] == [("luma", False)]


def test_contrast_and_backlight_are_scaled_or_ignored(daemon):
    lit = display_config("bo9864b", 'backlight_device = "light"')
    daemon.start(display_config("bo2002b") + lit + display_config("bl12864d"))
    display, screen = lcdd.Display("bo9864b"), device()
    for level, expected in [(0, 0), (128, 50), (255, 100)]:
        screen.contrast(level)
        held = report(display, "volts")
        screen.cleanup()
        assert display.contrast == 50
        display.contrast = expected
        assert report(display, "volts") == held
        display.contrast = 50
        screen = device()
    for value, expected in [(False, 0), (True, 1), (40.0, 0.4)]:
        screen.backlight(value)
        assert report(display, "backlight") == pytest.approx(expected, abs=0.01)
    assert lcdd.Display("bl12864d").contrast == -1
    device("bl12864d").contrast(10)
    device("bl12864d").backlight(False)

    for error, words, mistake in [
        (lcdd.NotSupported, "needs a graphic display", lambda: device("bo2002b")),
        (lcdd.NotSupported, "only lcdd", lambda: screen.command(0xA7)),
        (lcdd.InvalidArgs, "0 to 255", lambda: screen.contrast(256)),
        (lcdd.InvalidArgs, "98x64", lambda: device(width=128)),
        (lcdd.InvalidArgs, "quarter turns", lambda: device(rotate=90)),
        (lcdd.InvalidArgs, "98, 64", lambda: screen.display(Image.new("1", (1, 1)))),
    ]:
        with pytest.raises(error, match=words):
            mistake()


@pytest.mark.filterwarnings("ignore::DeprecationWarning:luma")
def test_it_has_the_names_of_luma_s_own_devices(oled):
    ours = device()
    for chip in ("ssd1306", "sh1106", "ssd1327"):
        real = getattr(pytest.importorskip("luma.oled.device"), chip)(noop())
        missing = {name for name in dir(real) if name[0] != "_" and not hasattr(ours, name)}
        # How luma finds what has changed, which the daemon does here.
        assert missing <= {"framebuffer", "init_framebuffer"}


def test_get_device_follows_the_command_line_and_its_config_file(oled, tmp_path, monkeypatch):
    config = tmp_path / "ssd1306.conf"
    config.write_text("# A comment\n--display=ssd1306\n--width=96\n--rotate=2\n")
    monkeypatch.setattr("sys.argv", ["demo.py", "-d", "sh1106", "--rotate", "1"])
    assert get_device().size == (64, 128)
    assert (get_device([]).rotate, get_device(["-f", str(config)]).rotate) == (0, 2)
    assert get_device(["-r", "3", "--config", str(config)]).size == (64, 96)


def test_a_script_lives_through_a_restart_and_an_outage(daemon):
    display = daemon.show("bo9864b")
    screen = device()
    white = Image.new("1", screen.size, 1)
    screen.display(white)
    screen.hide()
    daemon.restart()
    screen.show()
    assert all(ink(display))
    emulator(display, "Inject", "si", "unplug", 0)
    screen.clear()
    assert display.state == "offline"
