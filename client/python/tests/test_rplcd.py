"""`CharLCD` shows what the real RPLCD would make an HD44780 show."""

import importlib
import inspect
import random
import sys
import types
import warnings

import pytest
import RPLCD
from conftest import display_config, emulator, ink, report, rows, run_script, wait_for
from RPLCD.common import LCD_8BITMODE
from RPLCD.lcd import BaseCharLCD

import lcdd
import lcdd.rplcd
from lcdd.rplcd import CharLCD

MODULES = ["bo2002b"]
SMILEY = (0b00000, 0b01010, 0b01010, 0b00000, 0b10001, 0b10001, 0b01110, 0b00000)


class Reference(BaseCharLCD):
    """The real RPLCD, wired to an HD44780 with two lines that is written from its datasheet."""

    data_bus_mode = LCD_8BITMODE

    def _init_connection(self):
        self.text, self.glyphs = [32] * 128, [0] * 64
        self.memory, self.address, self.left_edge, self.entry, self.control = self.text, 0, 0, 2, 0

    def _send_instruction(self, code):
        if code >= 0x80:
            self.memory, self.address = self.text, code - 0x80
        elif code >= 0x40:
            self.memory, self.address = self.glyphs, code - 0x40
        elif code in (0x18, 0x1C):
            self.left_edge += 1 if code == 0x18 else -1
        elif 8 <= code < 16:
            self.control = code
        elif 4 <= code < 8:
            self.entry = code
        elif code < 4:
            self.memory, self.address, self.left_edge = self.text, 0, 0
            if code == 1:
                self.text[:] = [32] * 128

    def _send_data(self, byte):
        step = 1 if self.entry & 2 else -1
        self.memory[self.address] = byte
        self.address += step
        if self.memory is self.text:
            self.address = {-1: 0x67, 0x28: 0x40, 0x3F: 0x27, 0x68: 0}.get(
                self.address, self.address
            )
            self.left_edge += step * (self.entry & 1)

    def paint(self, display):
        """Draws the chip's screen through the plain calls of the package, cell by cell."""
        with display.frame() as frame:
            frame.clear()
            cursor = None
            for y in range(self.lcd.rows if self.control & 4 else 0):
                for x in range(self.lcd.cols):
                    address = y % 2 * 0x40 + (y // 2 * self.lcd.cols + x + self.left_edge) % 40
                    code = self.text[address]
                    if code < 8:
                        bits = [row << 3 for row in self.glyphs[code * 8 : code * 8 + 8]]
                        frame.bitmap(x, y, 5, 8, "mono1", bits)
                    elif code != 32:
                        frame.draw_text(x, y, chr(code))
                    if address == self.address and self.control & 2:
                        cursor = (x, y)
            if cursor:
                frame.draw_text(*cursor, "", cursor="underline")


class Uncached(Reference):
    """RPLCD skips a character that it believes is there, and so loses shifts and overflows."""

    def write(self, value):
        self._content = [[None] * self.lcd.cols for _ in range(self.lcd.rows)]
        super().write(value)


@pytest.fixture(params=MODULES)
def twins(request, daemon):
    """Two displays of one kind."""
    twin = f'[[display]]\nname = "twin"\nmodule = "{request.param}"\ni2c = "/dev/i2c-2"\n'
    daemon.start(display_config(request.param) + twin)
    return lcdd.displays()


def compare(twins, steps, reference=Reference, **keywords):
    """Takes each step on both, and compares the screens after each list of them."""
    display, twin = twins
    ours = CharLCD(**keywords)
    theirs = reference(cols=display.columns, rows=display.rows, **keywords)
    for group in steps:
        for step in group:
            for lcd in (ours, theirs):
                exec(step, {"lcd": lcd, "SMILEY": SMILEY})
            assert ours.cursor_pos == theirs.cursor_pos, step
        theirs.paint(twin)
        assert (rows(display), ink(display)) == (rows(twin), ink(twin)), group


def random_steps(seed, twins, more=()):
    chance = random.Random(seed)
    for _ in range(12):
        group = []
        for _ in range(8):
            pieces = ["\r", "\n", "\r\n", "\n\r", " ", "\0", "\7", "Ab", "0123456789"]
            text = "".join(chance.choices(pieces, k=chance.randrange(7)))
            place = (chance.randrange(twins[0].rows), chance.randrange(twins[0].columns))
            glyph = [chance.randrange(32) for _ in range(8)]
            choices = [
                *[f"lcd.write_string({text!r})"] * 6,
                f"lcd.cursor_pos = {place}",
                f"lcd.shift_display({chance.randint(-3, 3)})",
                f"lcd.cursor_mode = {chance.choice(['hide', 'line'])!r}",
                # The chip would take the rows backwards while it writes from the right.
                f"lcd.text_align_mode = 'left'; lcd.create_char({chance.choice([0, 7])}, {glyph})",
                f"lcd.text_align_mode = {chance.choice(['left', 'right'])!r}",
                chance.choice(["lcd.home()", "lcd.clear()", "lcd.crlf()", "lcd.write(65)"]),
            ]
            group.append(chance.choice([*choices, *more]))
        yield group


def test_wrapping_the_cursor_and_characters_of_one_s_own(twins):
    script = [
        ["lcd.write_string('A text that is longer than one row of it')"],
        ["lcd.clear()", "lcd.write_string('x' * lcd.lcd.cols + '\\r\\nnext')", "lcd.lf()"],
        ["lcd.create_char(3, SMILEY)", "lcd.write_string('\\x03 \\x03')", "lcd.cr()"],
        ["lcd.create_char(3, SMILEY[::-1])", "lcd.cursor_mode = 'line'"],
        ["lcd.display_enabled = False", "lcd.write_string('unseen')"],
        ["lcd.display_enabled = True", "lcd.command(0x18)"],
        ["lcd.clear()", "lcd.command(0xC3)", "lcd.write(66)"],
    ]
    compare(twins, script)


def test_random_scripts(twins):
    compare(twins, random_steps(1, twins))


def test_random_scripts_that_shift_as_they_write(twins):
    modes = [f"lcd.write_shift_mode = {mode!r}" for mode in ("cursor", "display")]
    compare(twins, random_steps(2, twins, modes), Uncached)


def test_without_line_breaks_text_runs_on_through_the_chip_s_memory(twins):
    script = [["lcd.write_string('0123456789abcdef' * 3)"], ["lcd.shift_display(-7)"]]
    compare(twins, script, Uncached, auto_linebreaks=False)


def test_the_cursor_shows_even_on_a_character_of_one_s_own(lcd):
    ours = CharLCD()
    ours.create_char(0, SMILEY)
    ours.write_string("\n \0")
    ours.cursor_pos = (1, 1)
    expected = lcd.snapshot().to_image()
    assert expected.getpixel((6, 9)) == 0
    expected.paste(0, (5, 15, 10, 16))
    ours.cursor_mode = "line"
    assert lcd.snapshot().data == expected.tobytes()


@pytest.fixture
def real_class(monkeypatch):
    """RPLCD's `CharLCD` for a kind of wiring, with mocks for the hardware libraries."""
    for name in ("RPi", "RPi.GPIO", "pigpio"):
        monkeypatch.setitem(sys.modules, name, types.SimpleNamespace(GPIO=None))
    return lambda module: importlib.import_module(f"RPLCD.{module}").CharLCD


@pytest.mark.parametrize("module", ["i2c", "gpio", "pigpio"])
def test_it_has_the_names_and_the_arguments_of_rplcd_s_classes(lcd, real_class, module):
    real, ours = real_class(module), getattr(lcdd.rplcd, module).CharLCD
    names = [name for name in dir(real) if name[0] != "_" or name.startswith(("_get_", "_set_"))]
    assert "_set_backlight_enabled" in names
    assert [name for name in names if not hasattr(ours, name)] == []
    parameters = inspect.signature(real).parameters.values()
    keywords = {it.name: None if it.default is it.empty else it.default for it in parameters}
    ours(**{**keywords, "rows": 2})._set_cursor_pos((1, 3))


def test_its_properties_take_and_refuse_what_rplcd_s_do(lcd):
    ours, theirs = CharLCD(), Reference(cols=20, rows=2)
    assert ours.lcd == theirs.lcd
    for name, values in {
        "cursor_mode": ["line", "blink", "hide"],
        "text_align_mode": ["right", "left"],
        "write_shift_mode": ["display", "cursor"],
        "cursor_pos": [(1, 19)],
    }.items():
        assert getattr(ours, name) == getattr(theirs, name)
        for value in values:
            setattr(ours, name, value)
            assert getattr(ours, name) == value
        for target in (ours, theirs):
            for wrong in ("other", (2, 0), 5):
                with pytest.raises(ValueError):
                    setattr(target, name, wrong)


@pytest.mark.parametrize("library", [RPLCD, lcdd.rplcd])
def test_the_context_managers(lcd, library):
    ours = CharLCD()
    ours.write_string("old")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        with library.cleared(ours), library.cursor(ours, 1, 2):
            ours.write_string("new")
    assert rows(lcd) == ["", "  new"]


def test_the_codes_of_write_are_those_of_rplcd_s_tables():
    # Where RPLCD picks another of two characters that look alike.
    look_alikes, table = "g¹jpqθxy ", RPLCD.codecs.hd44780_a00.encoding_table
    for code in set(table.values()):
        character = lcdd.rplcd.rom_character(code)
        assert character in look_alikes or table.get(character) == code, character


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({}, "A°█"),
        ({"charmap": "A00"}, "A°█"),
        ({"charmap": "A02"}, "A°█"),
        ({"charmap": "ST0B"}, "A"),
    ],
)
def test_codes_are_those_of_the_usual_rom(lcd, keywords, expected):
    ours = CharLCD(**keywords)
    for code in (65, 223, 255):
        ours.write(code)
    assert rows(lcd)[0] == expected


def test_any_character_takes_one_cell_and_yields_its_slot(lcd):
    ours = CharLCD()
    ours.write_string("21°C e\u0301\t€\x1b|")
    ours.write(0x7E)
    assert rows(lcd) == ["21°C é € |→", ""]
    ours.clear()
    ours.write_string("ﬁ|")
    assert rows(lcd)[0] == "f|"
    ours.clear()
    for slot in range(8):
        ours.create_char(slot, [slot + 1] * 8)
    ours.write_string("ż\0\1\2\3\4\5\6\7")
    assert rows(lcd)[0][0] == "z"
    last_cell = lcd.snapshot().to_image().crop((40, 0, 45, 1))
    assert last_cell.tobytes() == bytes([255, 0, 255, 255, 255])


def test_a_script_moves_by_one_line_and_its_text_stays(daemon):
    daemon.start(display_config("bl12864d") + display_config("bo2002b"))
    display = lcdd.Display("bo2002b")
    for arguments, ending, expected in [
        ("'PCF8574', 0x27, cols=16, rows=2", "", ["0123456789abcdef", "gh"]),
        ("numbering_mode=10, pin_rs=15, pins_data=[1]", "lcd.close()", ["0123456789abcdefgh", ""]),
        ("i2c_expander='PCF8574', address=0x27, port=1", "lcd.close(clear=True)", ["", ""]),
    ]:
        display.text("mine")
        run_script(f"""
from lcdd.rplcd import CharLCD
lcd = CharLCD({arguments})
lcd.write_string("0123456789abcdefgh")
{ending}
""")
        wait_for(display.changes(), lambda: not display.layers)
        assert rows(display) == expected
    with pytest.raises(lcdd.NotSupported, match="needs a character display"):
        CharLCD("bl12864d")
    with pytest.raises(TypeError, match="colums"):
        CharLCD(colums=16)


def test_the_backlight_comes_back_at_its_level(daemon):
    display = daemon.show("bo2002b", 'backlight_device = "light"\nbacklight = 30')
    ours = CharLCD(backlight_enabled=False)
    assert (ours.backlight_enabled, report(display, "backlight")) == (False, 0)
    for value, own, expected in [(True, 30, 0.3), (0.6, 30, 0.6), (True, 0, 1)]:
        display.backlight = own
        ours.backlight_enabled = value
        assert ours.backlight_enabled
        assert report(display, "backlight") == pytest.approx(expected, abs=0.01)


def test_the_contrast_holds_until_close(lcd):
    ours, nominal = CharLCD(), report(lcd, "volts")
    assert ours.contrast == 0.5
    ours.contrast = 0.8
    assert (ours.contrast, lcd.contrast) == (0.8, 50) and report(lcd, "volts") > nominal
    with pytest.raises(ValueError, match="0 to 1"):
        ours.contrast = 2
    ours.close()
    assert report(lcd, "volts") == nominal


@pytest.mark.parametrize(("module", "first"), [("gpio", 11), ("pigpio", object())])
def test_pins_may_be_given_by_position_as_to_rplcd_s_own_classes(lcd, real_class, module, first):
    theirs = real_class(module)
    chosen = {"pin_rs": 15, "pin_e": 16, "pins_data": [21, 22, 23, 24], "cols": 8, "rows": 2}
    _, *rest = inspect.signature(theirs).parameters.values()
    arguments = [chosen.get(parameter.name, parameter.default) for parameter in rest]
    CharLCD(first, *arguments).write_string("0123456789")
    assert rows(lcd) == ["01234567", "89"]
    assert CharLCD(first, *arguments[:4], cols=12).lcd.cols == 12


@pytest.mark.parametrize(
    ("pieces", "keywords", "expected"),
    [
        (["21" + chr(223) + "C"], {}, "21°C"),
        (["21", chr(223), "C ", chr(223)], {}, "21°C °"),
        ([chr(255) * 3 + " 5" + chr(255)], {}, "███ 5█"),
        (["Straße L'Haÿ"], {}, "Straße L'Haÿ"),
        ("Straße", {}, "Straße"),
        (["Temp\r" + chr(223)], {}, "°emp"),
        (["19" + chr(223) + "C " + chr(255) * 3], {"charmap": "A02"}, "19°C ███"),
        (["21" + chr(223)], {"charmap": "A00"}, "21ß"),
    ],
)
def test_a_sharp_s_that_follows_no_letter_is_a_degree_sign(lcd, pieces, keywords, expected):
    ours = CharLCD(**keywords)
    for piece in pieces:
        ours.write_string(piece)
    assert rows(lcd)[0] == expected


def test_a_loop_without_a_sleep_runs_at_the_panel_s_pace(lcd, monkeypatch):
    ours = CharLCD()
    lcd.flush()
    emulator(lcd, "Inject", "si", "hang", 200)
    blank = emulator(lcd, "Glass")
    ours.write_string("x" * 20)
    assert emulator(lcd, "Glass") != blank

    # The same text again sends nothing, and takes the time that sending it would.
    ours.home()
    sleeps = []
    monkeypatch.setattr(
        "lcdd.rplcd.time", types.SimpleNamespace(monotonic=int, sleep=sleeps.append)
    )
    ours.write_string("x" * 20)
    assert sleeps == [pytest.approx(20 * 4 * 9 / 100_000)]


def test_after_a_restart_the_next_call_brings_all_of_the_text_back(daemon, lcd):
    ours = CharLCD()
    ours.backlight_enabled = False
    ours.write_string("before\r\n")
    daemon.restart()
    ours.write_string("after")
    assert (rows(lcd), ours.backlight_enabled) == (["before", "after"], False)
