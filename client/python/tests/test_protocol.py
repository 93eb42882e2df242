"""The package covers the interface files, and the options that the daemon knows."""

import inspect
import re
from xml.etree import ElementTree

import pytest
from conftest import PROJECT, display_config, ink

import lcdd
from lcdd import _errors, _options
from lcdd._values import options

# Where the Python name is not simply the member's in snake case.
RENAMED = {
    "Canvas.ShowText": "text",
    "Canvas.SetLine": "line",
    "Canvas.DrawBitmap": "bitmap",
    "Canvas.Draw": "frame",
    "Display.CreateLayer": "layer",
    "Display.WaitForUpdate": "updates",
    "Input.Button": "input",
    "Input.Hold": "input",
    "Input.Knob": "input",
    "Manager.Simulated": "is_simulated",
    "Manager.Version": "daemon_version",
}
HOMES = {
    "Canvas": [lcdd.Display, lcdd.Layer],
    "Display": [lcdd.Display],
    "Input": [lcdd.Display],
    "Layer": [lcdd.Layer],
    "Manager": [lcdd],
    "Emulator": [],
}


def members():
    for file in sorted(PROJECT.glob("protocol/interfaces/*.xml")):
        interface = ElementTree.parse(file).find("interface")
        short = interface.get("name").rpartition(".")[2]
        for member in interface:
            snake = re.sub("(?<!^)([A-Z])", r"_\1", member.get("name")).lower()
            yield short, RENAMED.get(f"{short}.{member.get('name')}", snake), member


def test_every_member_has_a_python_name():
    found = [(home, name) for short, name, _ in members() for home in HOMES[short]]
    assert len(found) > 50
    assert [(home, name) for home, name in found if not hasattr(home, name)] == []


def test_every_property_reads_and_only_the_writable_ones_write(daemon):
    display = daemon.show("bo128128c", 'backlight_device = "light"')
    objects = {"Display": display, "Layer": display.layer()}
    types = {"s": str, "i": int, "b": bool, "as": list, "ao": list, "(ii)": tuple, "a(ssas)": list}
    for short, name, member in members():
        if member.tag != "property" or short not in objects:
            continue
        value = getattr(objects[short], name)
        assert type(value) is types[member.get("type")], name
        if member.get("access") == "read":
            with pytest.raises(AttributeError):
                setattr(objects[short], name, value)
        else:
            other = not value if isinstance(value, bool) else abs(value - 7)
            setattr(objects[short], name, other)
            assert getattr(objects[short], name) == other


def test_the_typed_options_are_those_that_the_daemon_knows(oled):
    area = {"x", "y", "width", "height"}
    for call, typed, arguments in [
        (oled.clear, _options.Area, set()),
        (lambda **o: oled.line(0, "", **o), _options.TextOptions, {"row", "text"}),
        (lambda **o: oled.notify("", **o), _options.NotifyOptions, set()),
        (oled.layer, _options.LayerOptions, set()),
        (oled.rectangle, _options.ShapeOptions, area),
        (lambda **o: oled.bar(1, **o), _options.GraphOptions, area | {"value"}),
        (
            lambda **o: oled.bitmap(0, 0, 1, 1, "gray8", b"x", **o),
            _options.BitmapOptions,
            area | {"format", "data"},
        ),
    ]:
        with pytest.raises(lcdd.InvalidArgs) as refusal:
            call(unheard_of=1)
        known = str(refusal.value).partition("Known: ")[2].split(", ")
        assert set(known) - arguments == set(typed.__annotations__), typed


def test_the_manual_names_every_option_and_method():
    page = (PROJECT / "docs/reference/python.md").read_text()
    kinds = [kind for name, kind in vars(_options).items() if name.endswith("Options")]
    names = {name for kind in kinds for name in kind.__annotations__}
    names |= {name for name, _ in inspect.getmembers(lcdd.Display, inspect.isfunction)}
    assert {"scroll_speed", "sparkline"} <= names
    assert [it for it in names if it[0] != "_" and not re.search(rf"[`. ]{it}[`(=]", page)] == []


def test_errors_spell_options_as_python_does(oled):
    for words, mistake in [
        ('"scroll_sped"; did you mean "scroll_speed"', lambda: oled.text("x", scroll_sped=1)),
        ('did you mean "timeout_ms"', lambda: oled.notify("x", timeout=5)),
        ("give_way_since", lambda: oled.layer(give_way_since="now")),
        ("scroll_pause_ms", lambda: oled.line(0, "x", scroll_pause_ms=-1)),
        ("double_height is for", lambda: oled.text("x", double_height=True)),
        ("floyd-steinberg", lambda: oled.bitmap(0, 0, 1, 1, "gray8", b"x", dither="some")),
    ]:
        with pytest.raises(lcdd.Error, match=words):
            mistake()


def test_every_operation_is_covered_and_draws_as_the_daemon_s_own_methods_do(oled):
    def raw(method, signature, *arguments):
        oled._call("org.lcdd.Lcd1.Canvas", method, signature, *arguments)

    with pytest.raises(lcdd.InvalidArgs) as refusal:
        raw("Draw", "a(sa{sv})", [("unheard-of", {})])
    for name in str(refusal.value).partition("Known: ")[2].split(", "):
        assert hasattr(lcdd.Frame, {"show-text": "text"}.get(name, name))

    long = "Some words that are too long for one row of it"

    def text_in_a_frame(text, **keywords):
        with oled.frame() as frame:
            frame.text(text, **keywords)

    for keywords in (
        {},
        {"wrap": False},
        {"invert": True},
        {"fit": True, "invert": True},
        {"valign": "bottom"},
        {"scroll_pause_ms": 600_000},
    ):
        for ours, method, signature, arguments in [
            (oled.text, "ShowText", "s", [long]),
            (text_in_a_frame, "ShowText", "s", [long]),
            (oled.line, "SetLine", "is", [1, long]),
            (oled.draw_text, "DrawText", "iis", [5, 9, long]),
        ]:
            oled.rectangle(fill=True)
            ours(*arguments, **keywords)
            picture = ink(oled)
            oled.rectangle(fill=True)
            raw(method, signature + "a{sv}", *arguments, options(keywords))
            assert ink(oled) == picture, (method, keywords)


def test_every_error_of_the_daemon_has_an_exception():
    names = re.findall(r'= "(org\.[\w.]+)"', (PROJECT / "protocol/src/error.rs").read_text())
    plain = [name for name in names if type(_errors.from_reply(name, "")) is lcdd.Error]
    assert len(names) > 10 and plain == ["org.freedesktop.DBus.Error.Failed"]


def test_the_version_is_the_daemon_s(daemon):
    daemon.start(display_config("bo2002b"))
    assert lcdd.__version__ == lcdd.daemon_version()
    assert lcdd.is_simulated() is True
