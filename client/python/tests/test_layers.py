"""Layers, and how programs get through restarts."""

import threading
from concurrent.futures import ThreadPoolExecutor

import jeepney
import pytest
from conftest import ANYTHING_GOES, TIMEOUT, display_config, emulator, rows, run_script, wait_for

import lcdd
from lcdd import _connection, _listener, rplcd

SMALL_QUEUES = """<limit name="max_incoming_bytes">20000</limit>
<limit name="max_outgoing_bytes">20000</limit>"""


def test_a_layer_covers_its_area_until_it_is_closed(lcd):
    lcd.text("underneath")
    with lcd.layer(priority=5, x=5, width=3, name="top") as layer:
        layer.text("TOP")
        layer.flush()
        assert rows(lcd) == ["underTOPth", ""]
        [listed] = lcd.layers
        assert (listed.name, listed.x, listed.priority, listed.showing) == ("top", 5, 5, True)
    assert rows(lcd) == ["underneath", ""]
    layer.close()
    with pytest.raises(lcdd.NotFound, match="closed"):
        layer.text("again")
    assert lcd.layers == []


def test_only_a_kept_layer_outlives_its_program(lcd):
    run_script("""
import lcdd
lcdd.Display().layer(y=1).text("goes")
with lcdd.Display().layer(height=1, name="clock", keep=True) as layer:
    layer.text("stays")
""")
    wait_for(lcd.changes(), lambda: len(lcd.layers) == 1)
    assert rows(lcd) == ["stays", ""]
    lcd.close_layer(lcd.layers[0])
    assert lcd.layers == []


def test_a_layer_hears_when_it_is_covered(lcd):
    below = lcd.layer()
    below.text("below")
    with below.changes() as changes:
        lcd.layer().text("above")
        assert changes.get(TIMEOUT) == {"showing": False}


def test_after_a_restart_each_layer_comes_back_as_it_was_set(daemon, lcd):
    first, second = lcd.layer(height=1, name="first"), lcd.layer(y=1, priority=1)
    first.priority, first.visible = 7, False
    daemon.restart()
    lcd.text("base")
    second.text("second")
    first.text("first")
    assert rows(lcd) == ["base", "second"]
    assert [(layer.name, layer.priority) for layer in lcd.layers] == [("", 1), ("first", 7)]
    first.visible = True
    assert rows(lcd) == ["first", "second"]


def test_a_layer_comes_back_after_a_reload_changes_the_display(daemon, oled):
    layer = oled.layer()
    daemon.reload(display_config(oled.name, "rotation = 90"))
    assert (layer.width, oled.width) == (64, 64)


def test_a_call_waits_for_a_restart_that_is_under_way(daemon, lcd, monkeypatch):
    monkeypatch.setattr("lcdd._connection.RESTART_SECONDS", TIMEOUT)
    layer, updates = lcd.layer(), lcd.updates()
    daemon.stop()
    daemon.stop_bus()
    with ThreadPoolExecutor() as threads:
        drawing, hearing = threads.submit(layer.text, "back"), threads.submit(updates.get, TIMEOUT)
        daemon.start_bus()
        daemon.start()
        drawing.result()
        assert rows(lcd) == ["back", ""]
        for count in range(10**6):
            layer.text(count)
            if hearing.done():
                break
        assert hearing.result() == lcdd.Updated()


def test_a_daemon_that_stays_away_is_an_error_until_it_is_back(daemon, lcd, monkeypatch):
    monkeypatch.setattr("lcdd._connection.RESTART_SECONDS", 0.1)
    layer, closed = lcd.layer(), lcd.layer()
    daemon.stop()
    closed.close()
    with pytest.raises(lcdd.NotRunning):
        layer.text("lost")
    daemon.start()
    layer.text("back")
    assert rows(lcd) == ["back", ""]


def test_calls_that_a_stall_leaves_unanswered_go_on(daemon):
    daemon.stop_bus()
    daemon.start_bus(ANYTHING_GOES + SMALL_QUEUES)
    display, has_moved = daemon.show("bo2002b"), threading.Event()
    lcd, layers = rplcd.CharLCD(), []

    def keep_writing():
        while not has_moved.wait(0.1):
            lcd.write_string("\rbefore" + str(len(layers)))
        lcd.write_string("\r\nafter")

    # Each new layer is announced, until this listener that never reads has filled the bus.
    everything = _listener.subscription(_connection.PROPERTIES)
    with _connection.connect(daemon.address, everything), ThreadPoolExecutor() as threads:
        writing = threads.submit(keep_writing)
        try:
            while "serving again" not in (daemon.folder / "log").read_text():
                layers.append(display.layer())
        finally:
            has_moved.set()
        writing.result()
    assert rows(display)[1] == "after"
    assert len(display.layers) == len(layers) + 1


def news_of_a_move():
    bus = jeepney.message_bus
    signal = jeepney.new_signal(bus, "NameOwnerChanged", "sss", ("org.lcdd.Lcd1", ":1.1", ":1.2"))
    signal.header.fields[jeepney.HeaderFields.sender] = bus.bus_name
    return signal


def test_a_call_whose_reply_was_lost_in_a_move_happens_once(lcd, monkeypatch):
    link = lcd._connection._link
    deliver, replies = link._deliver, []

    def lose_the_first_reply(message):
        replies.append(message)
        deliver(news_of_a_move() if len(replies) == 1 else message)

    # The reading thread takes the patch up after its next message.
    handlers = [deliver]
    monkeypatch.setattr(link, "_deliver", lambda message: handlers[-1](message))
    lcd.flush()
    handlers.append(lose_the_first_reply)
    layer = lcd.layer()
    assert [reply.body for reply in replies] == [(layer.path,)] * 2
    assert [it.path for it in lcd.layers] == [layer.path]


def test_a_call_that_had_already_gone_to_the_new_connection_still_gets_its_answer(lcd):
    lcd.flush()
    emulator(lcd, "Inject", "si", "hang", 500)
    lcd.text("slow")
    link = lcd._connection._link
    with ThreadPoolExecutor() as threads:
        flushing = threads.submit(lcd.flush)
        while not (link._waiting or flushing.done()):
            pass
        link._deliver(news_of_a_move())
        flushing.result()
    assert rows(lcd) == ["slow", ""]
