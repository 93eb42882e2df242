"""Gives each test a bus and a daemon of its own."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import lcdd
from lcdd import _overlay

# Only a broken test waits this long.
TIMEOUT = 60
OLED = "bl12864d"
PROJECT = Path(__file__).resolve().parents[3]
ANYTHING_GOES = """<policy context="default">
  <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
</policy>"""


def display_config(module, keys=""):
    """A `[[display]]` that is named after its module."""
    return f'[[display]]\nname = "{module}"\nmodule = "{module}"\n{keys}\n'


def run_script(source, **keywords):
    """Runs Python code in a process of its own, and returns what it printed."""
    done = subprocess.run(
        [sys.executable, "-c", source], capture_output=True, text=True, timeout=TIMEOUT, **keywords
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def wait_for(events, condition):
    """Checks `condition` now and after each event, until it holds."""
    with events:
        while not condition():
            assert events.get(TIMEOUT) is not None


def need_framebuf():
    pytest.importorskip(
        "adafruit_framebuf", reason="Debian lacks it, so the run with PyPI's tests this"
    )


def rows(display):
    return [row.rstrip() for row in display.read_text()]


def emulator(display, method, signature="", *arguments):
    return display._call("org.lcdd.Lcd1.Emulator", method, signature, *arguments)


def ink(display):
    """The emulated screen, with 255 for a driven pixel."""
    display.flush()
    return bytes(17 * level for level in emulator(display, "Glass")[2])


def report(display, key):
    """What the emulator says of its module, such as its volts or its backlight."""
    display.flush()
    return emulator(display, "Report")[0][key][1]


class Daemon:
    """`lcdd --simulate` on a private bus."""

    def __init__(self, folder):
        self.folder = folder
        self.address = f"unix:path={folder}/bus"
        self.process = self.bus = None
        self._systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._systemd.bind(str(folder / "notify"))
        self._systemd.settimeout(TIMEOUT)

    def start_bus(self, rules=ANYTHING_GOES):
        config = self.folder / "bus.conf"
        config.write_text(f"<busconfig><listen>{self.address}</listen>{rules}</busconfig>")
        self.bus = subprocess.Popen(
            ["dbus-daemon", "--nofork", "--nosyslog", "--print-address", "--config-file", config],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        with self.bus.stdout:
            assert self.bus.stdout.readline()

    def stop_bus(self):
        self.bus.terminate()
        self.bus.wait()

    def start(self, config=None):
        if config is not None:
            (self.folder / "lcdd.toml").write_text(config)
        with open(self.folder / "log", "a") as log:
            self.process = subprocess.Popen(
                [os.environ["LCDD_DAEMON"], "--simulate", "--config", self.folder / "lcdd.toml"],
                env={**os.environ, "NOTIFY_SOCKET": str(self.folder / "notify")},
                stderr=log,
            )
        self._wait_until_ready()

    def show(self, module, keys=""):
        """Starts with one display, and returns it."""
        self.start(display_config(module, keys))
        return lcdd.Display()

    def stop(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.stop()
        self.start()

    def reload(self, config):
        (self.folder / "lcdd.toml").write_text(config)
        self.process.send_signal(signal.SIGHUP)
        self._wait_until_ready()

    def close(self):
        self._systemd.close()
        if self.process:
            self.stop()
        self.stop_bus()

    def _wait_until_ready(self):
        while b"READY=1" not in self._systemd.recv(4096):
            pass


@pytest.fixture(autouse=True)
def daemon(monkeypatch):
    """Every test has it, so that none can reach the machine's own bus."""
    # pytest's own folders have names that are too long for a socket.
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(Path(folder))
        for name in ("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"):
            monkeypatch.setenv(name, daemon.address)
        for name in (
            "LCDD_BUS",
            "LCDD_DISPLAY",
            "RUST_LOG",
            "STATE_DIRECTORY",
            "RUNTIME_DIRECTORY",
        ):
            monkeypatch.delenv(name, raising=False)
        daemon.start_bus()
        try:
            yield daemon
            while _overlay._overlays:
                _overlay._overlays.popitem()[1].close()
        finally:
            daemon.close()
        assert not daemon.process or "panicked" not in (daemon.folder / "log").read_text()


@pytest.fixture
def lcd(daemon):
    """A 20x2 character display."""
    return daemon.show("bo2002b")


@pytest.fixture
def oled(daemon):
    """A 128x64 display whose driven pixels are lit."""
    return daemon.show(OLED)
