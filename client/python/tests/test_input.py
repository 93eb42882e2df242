"""Buttons and the knob, pressed and turned on the emulator."""

import asyncio
import select
import subprocess
import sys

import pytest
from conftest import PROJECT, TIMEOUT, display_config, emulator, rows, wait_for

import lcdd

INPUTS = "buttons = { up = 5, down = 6, ok = 13 }\nknob = { a = 20, b = 21 }"


def click(display, name):
    emulator(display, "Press", "s", name)
    emulator(display, "Release", "s", name)


@pytest.fixture
def panel(daemon):
    daemon.start(display_config("bo2002b", INPUTS) + display_config("bo9864b"))
    return lcdd.Display()


def test_events_arrive_in_order_at_their_own_display_and_go_on_after_a_restart(daemon, panel):
    other = lcdd.Display("bo9864b")
    assert (sorted(panel.buttons), other.buttons) == (["down", "ok", "up"], [])
    with panel.input() as events, other.input() as others:
        click(panel, "ok")
        daemon.restart()
        emulator(panel, "Turn", "i", -1)
        expected = [lcdd.Button("ok", True), lcdd.Button("ok", False), lcdd.Knob(-1)]
        assert [events.get(TIMEOUT) for _ in expected] == expected
        assert (events.get(0), others.get(0)) == (None, None)


def test_the_knob_turns_pages_only_while_no_program_reads_it(panel):
    pages = [panel.layer(duration_ms=600_000) for _ in range(2)]
    for number, page in enumerate(pages):
        page.text(number)
    first = rows(panel)
    with panel.input() as events:
        emulator(panel, "Turn", "i", 1)
        assert events.get(TIMEOUT) == lcdd.Knob(1)
        panel.flush()
        assert rows(panel) == first
    emulator(panel, "Turn", "i", 1)
    wait_for(panel.updates(), lambda: rows(panel) != first)


def test_only_those_who_ask_hear_of_a_hold(panel):
    with panel.input() as plain, panel.input(holds=True) as with_holds:
        emulator(panel, "Press", "s", "ok")
        assert next(with_holds) == lcdd.Button("ok", True)
        assert with_holds.get(TIMEOUT) == lcdd.Hold("ok")
        emulator(panel, "Release", "s", "ok")
        assert [plain.get(TIMEOUT).pressed for _ in range(2)] == [True, False]


def test_the_descriptor_is_readable_while_events_wait_and_outlasts_the_bus(daemon, panel):
    with panel.input() as events, panel.updates() as updates:
        descriptor = updates.fileno()
        assert select.select([events], [], [], 0)[0] == []
        click(panel, "ok")
        heard = []
        while len(heard) < 2:
            assert select.select([events], [], [], TIMEOUT)[0]
            heard += filter(None, [events.get(0)])
        assert heard == [lcdd.Button("ok", True), lcdd.Button("ok", False)]
        daemon.stop()
        daemon.stop_bus()
        updates.get(0)
        daemon.start_bus()
        daemon.start()
        assert select.select([descriptor], [], [], TIMEOUT)[0]


def test_async_for_leaves_the_loop_free_and_ends_with_close(panel):
    async def collect(events, heard):
        async for event in events:
            heard.put_nowait(event)

    async def main():
        heard = asyncio.Queue()
        async with panel.input() as events:
            tasks = [asyncio.create_task(collect(events, heard)) for _ in range(3)]
            await asyncio.sleep(0)
            tasks.pop().cancel()
            click(panel, "up")
            assert [(await heard.get()).pressed for _ in range(2)] == [True, False]
        await asyncio.gather(*tasks)

    asyncio.run(asyncio.wait_for(main(), TIMEOUT))


def test_the_menu_example_follows_the_buttons_and_the_knob(panel):
    command = [sys.executable, PROJECT / "client/examples/menu.py"]
    menu = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    try:
        wait_for(panel.updates(), lambda: rows(panel) == ["> Tea", "  Coffee"])
        click(panel, "up")
        wait_for(panel.updates(), lambda: rows(panel) == ["  Coffee", "> Water"])
        emulator(panel, "Turn", "i", 2)
        click(panel, "ok")
        assert menu.communicate(timeout=TIMEOUT)[0] == "Coffee\n"
    finally:
        menu.kill()
