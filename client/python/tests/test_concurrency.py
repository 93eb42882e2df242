"""Threads, signal handlers and forked children share displays, layers and events."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import TIMEOUT, display_config, emulator, ink, rows, run_script, wait_for

# A stopped bus holds a call where it is, so that a fork or a signal is sure to come during it.
PRELUDE = """
import contextlib, fcntl, os, signal, sys, termios, threading, time, warnings
import lcdd
warnings.simplefilter("ignore", DeprecationWarning)
display = lcdd.Display()
bus = int(os.environ["BUS_PID"])

def stop_bus():
    os.kill(bus, signal.SIGSTOP)
    while open(f"/proc/{bus}/stat").read().split()[2] != "T":
        time.sleep(0.001)

def resume_bus():
    os.kill(bus, signal.SIGCONT)

def wait_until_sending():
    socket = display._connection._link._connection.sock
    while not any(fcntl.ioctl(socket, termios.TIOCOUTQ, bytes(4))):
        time.sleep(0.001)

def interrupt_the_next_call(handler):
    def interrupt():
        wait_until_sending()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGALRM)
        resume_bus()

    signal.signal(signal.SIGALRM, lambda *_: handler())
    stop_bus()
    threading.Thread(target=interrupt).start()

def draw_a_megabyte(canvas):
    canvas.bitmap(0, 0, 1000, 1000, "gray8", b"\\xff" * 1_000_000, dither="none")

def join_child():
    assert os.wait()[1] == 0
"""


@pytest.fixture
def run(daemon):
    yield lambda source: run_script(
        PRELUDE + source, env={**os.environ, "BUS_PID": str(daemon.bus.pid)}
    )
    daemon.bus.send_signal(signal.SIGCONT)


def test_threads_get_their_own_replies_and_make_a_lost_layer_once(daemon, lcd):
    shared = lcd.layer(name="shared")
    daemon.restart()

    def work(number):
        shared.draw_text(number, 0, number)
        with lcd.layer() as own:
            for turn in range(20):
                own.priority = number * 100 + turn
                assert own.priority == number * 100 + turn

    with ThreadPoolExecutor(8) as threads:
        list(threads.map(work, range(8)))
    assert [layer.name for layer in lcd.layers] == ["shared"]
    assert rows(lcd) == ["01234567", ""]


def test_a_signal_handler_may_draw_during_a_call_and_may_abandon_it(lcd):
    def handler(*_):
        layer.line(1, "handler")
        raise KeyboardInterrupt

    layer = lcd.layer()
    lcd.flush()
    emulator(lcd, "Inject", "si", "hang", 500)
    layer.text("slow")
    previous = signal.signal(signal.SIGALRM, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            layer.flush()
            threading.Event().wait(TIMEOUT)
    finally:
        signal.signal(signal.SIGALRM, previous)
    layer.flush()
    assert rows(lcd) == ["slow", "handler"]


def test_a_signal_handler_may_draw_while_a_large_frame_is_half_sent(run, oled):
    printed = run("""
layer = display.layer()
path = layer.path
interrupt_the_next_call(lambda: layer.clear(width=8))
draw_a_megabyte(layer)
print(layer.path == path, display.snapshot().data == (bytes(8) + b"\\xff" * 120) * 64)
""")
    assert printed == "True True\n"


def test_ctrl_c_during_a_large_frame_costs_no_layer(run, oled):
    printed = run("""
def ctrl_c():
    raise KeyboardInterrupt

layer = display.layer(name="mine")
interrupt_the_next_call(ctrl_c)
try:
    draw_a_megabyte(layer)
except KeyboardInterrupt:
    print([(info.path == layer.path, info.showing) for info in display.layers])
""")
    assert printed == "[(True, True)]\n"


def test_a_signal_handler_may_wait_for_a_thread_that_draws(run, lcd):
    printed = run("""
def handler():
    thread = threading.Thread(target=setattr, args=(layer, "priority", 2))
    thread.start()
    thread.join()

layer = display.layer()
interrupt_the_next_call(handler)
layer.priority = 1
print(layer.priority)
""")
    assert printed == "2\n"


def test_a_signal_handler_s_text_is_not_lost_to_the_call_that_it_interrupts(run, lcd):
    run("""
from lcdd.rplcd import CharLCD
lcd = CharLCD()
interrupt_the_next_call(lambda: lcd.write_string(" handler"))
lcd.write_string("main")
""")
    wait_for(lcd.changes(), lambda: not lcd.layers)
    assert rows(lcd) == ["main handler", ""]


def test_the_package_s_threads_leave_signals_to_the_program(run, lcd):
    printed = run("""
events = display.input()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
os.kill(os.getpid(), signal.SIGTERM)
display.flush()
print(signal.sigwait([signal.SIGTERM]).name)
""")
    assert printed == "SIGTERM\n"


@pytest.mark.parametrize(
    "call",
    [
        "layer.visible = True",
        "layer.close()",
        "layer.text('x' * 60_000)",
        "lcd.write_string('x')",
        "lcd.close()",
    ],
)
def test_a_child_that_is_forked_during_a_thread_s_call_can_do_the_same(run, lcd, call):
    printed = run(f"""
from lcdd.rplcd import CharLCD
layer, lcd = display.layer(), CharLCD()

def call():
    {call}

stop_bus()
thread = threading.Thread(target=call)
thread.start()
wait_until_sending()
if os.fork() == 0:
    signal.alarm({TIMEOUT // 2})
    resume_bus()
    call()
    print("child")
    sys.exit()
join_child()
thread.join()
""")
    assert printed == "child\n"


def test_a_child_that_draws_and_exits_leaves_its_parent_s_layers_and_events(run, daemon):
    daemon.start(display_config("bo2002b", "buttons = { ok = 13 }"))
    printed = run(f"""
def press(method):
    display._call("org.lcdd.Lcd1.Emulator", method, "s", "ok")

with display.layer() as layer, display.input() as events, display.updates() as updates:
    path = layer.path
    threading.Thread(target=list, args=[display.changes()], daemon=True).start()
    if os.fork() == 0:
        layer.text("child")
        assert events.get(0) is None
        press("Press")
        print(display.read_text()[0].strip(), events.get({TIMEOUT}).pressed)
        sys.exit()
    join_child()
    press("Release")
    layer.text("parent")
    print([events.get({TIMEOUT}).pressed for _ in range(2)], updates.get({TIMEOUT}))
    print(layer.path == path)
""")
    assert printed == "child True\n[True, False] Updated()\nTrue\n"


def test_a_child_s_exit_leaves_nothing_of_a_moved_script_s_picture(run, oled):
    printed = run("""
from lcdd.luma import device
from PIL import Image
screen = device()
screen.persist = True
screen.display(Image.new("1", screen.size, 1))
if os.fork() == 0:
    sys.exit()
join_child()
print(set(display.snapshot().data))
screen.persist = False
""")
    assert printed == "{255}\n"
    wait_for(oled.changes(), lambda: not oled.layers)
    assert not any(ink(oled))


def test_a_child_does_not_keep_its_parent_s_layer_alive(run, lcd):
    printed = run(f"""
display.layer().text("parent")
if os.fork() == 0:
    with display.changes() as changes:
        while display.layers:
            assert changes.get({TIMEOUT // 2}) is not None
    print("gone")
""")
    assert printed == "gone\n"


def test_a_destructor_may_draw_as_python_ends(run, lcd):
    run("""
class Screen:
    def __del__(self):
        display.text("Goodbye")

screen = Screen()
""")
    assert rows(lcd) == ["Goodbye", ""]
