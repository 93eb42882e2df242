"""Events wait in the program, never at the bus, and go on after a restart."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import TIMEOUT, display_config
from jeepney import DBusAddress, message_bus, new_method_call

import lcdd
from lcdd._connection import connect


def backlog(daemon):
    """The most bytes that the bus holds for any one connection."""
    stats = DBusAddress("/org/freedesktop/DBus", message_bus.bus_name)
    stats = stats.with_interface("org.freedesktop.DBus.Debug.Stats")
    with connect(daemon.address) as bus:
        (names,) = bus.send_and_get_reply(message_bus.ListNames()).body
        calls = [new_method_call(stats, "GetConnectionStats", "s", (name,)) for name in names]
        replies = [bus.send_and_get_reply(call).body[0] for call in calls]
    return max(reply["OutgoingBytes"][1] for reply in replies if isinstance(reply, dict))


def test_nothing_piles_up_at_the_bus_for_a_script_that_is_stopped(daemon, oled):
    source = """
import lcdd
display = lcdd.Display()
updates, buttons = display.updates(), display.input()
print(flush=True)
print(updates.get(), flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", source], stdout=subprocess.PIPE) as script:
        try:
            script.stdout.readline()
            script.send_signal(signal.SIGSTOP)
            for frame in range(600):
                oled.bitmap(0, 0, 8, 1, "mono1", [frame % 256])
                oled.flush()
            assert backlog(daemon) == 0
            script.send_signal(signal.SIGCONT)
            assert script.stdout.readline() == b"Updated()\n"
        finally:
            script.kill()


def test_unread_events_wait_in_the_program_and_the_oldest_are_dropped(daemon, lcd, monkeypatch):
    monkeypatch.setattr("lcdd._events.MAX_UNREAD", 10)
    layer = lcd.layer()
    with layer.changes() as changes:
        for priority in range(1, 601):
            layer.priority = priority
        assert backlog(daemon) == 0
        heard = [changes.get(TIMEOUT)["priority"]]
        while heard[-1] != 600:
            heard.append(changes.get(TIMEOUT)["priority"])
    assert heard[0] > 1 and heard == sorted(heard)


def test_updates_begin_now_and_go_on_after_a_restart_and_a_reload(daemon, lcd):
    lcd.text("earlier")
    lcd.flush()
    with lcd.updates() as updates:
        assert updates.get(0.05) is None
        for upset in (
            lambda: None,
            daemon.restart,
            lambda: (daemon.reload(""), daemon.reload(display_config("bo2002b"))),
        ):
            upset()
            lcd.flush()
            while updates.get(0.05):
                pass
            lcd.text(id(upset))
            assert updates.get(TIMEOUT) == lcdd.Updated()


def test_a_bus_that_stays_away_is_an_error_until_it_is_back(daemon, lcd, monkeypatch):
    monkeypatch.setattr("lcdd._connection.RESTART_SECONDS", 0.1)
    with lcd.updates() as updates:
        daemon.stop()
        daemon.stop_bus()
        with pytest.raises(lcdd.NoBus):
            list(updates)
        daemon.start_bus()
        daemon.start()
        assert updates.get(TIMEOUT) == lcdd.Updated()


def test_closing_events_ends_a_loop_in_another_thread(lcd):
    with ThreadPoolExecutor() as threads, lcd.input() as events:
        assert events.get(0) is None
        loops = [threads.submit(list, events) for _ in range(2)]
        assert events.get(0.01) is None
    assert [loop.result() for loop in loops] == [[], []]
