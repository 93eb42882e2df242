#!/usr/bin/python3
"""A status page: the address, load and temperature of this machine.

It draws on a layer, so it takes turns with other programs' pages and leaves
nothing behind.
"""

import argparse
import contextlib
import fcntl
import os
import socket
import struct
import sys
import time
from pathlib import Path
from typing import Any

import dbus  # type: ignore

SERVICE = "org.lcdd.Lcd1"
MANAGER = f"{SERVICE}.Manager"
DISPLAY = f"{SERVICE}.Display"
CANVAS = f"{SERVICE}.Canvas"
SIOCGIFADDR = 0x8915
SECONDS_BETWEEN_FRAMES = 2
SAMPLES = 60

Properties = dict[str, Any]
Operation = tuple[str, dict[str, Any]]


def address() -> str:
    """The first IPv4 address but loopback. Asking the kernel sends no packet."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as handle:
        for _, name in socket.if_nameindex():
            with contextlib.suppress(OSError):
                request = struct.pack("40s", os.fsencode(name))
                found = fcntl.ioctl(handle, SIOCGIFADDR, request)[20:24]
                if found[0] != 127:
                    return socket.inet_ntoa(found)
    return "no network"


def temperature() -> str:
    try:
        millidegrees = Path("/sys/class/thermal/thermal_zone0/temp").read_text()
        return f"{int(millidegrees) / 1000:.0f}°C"
    except (OSError, ValueError):
        return "--°C"


def frame(display: Properties, loads: list[float]) -> list[Operation]:
    """As much as the display has room for."""
    rows, is_graphic = display["Rows"], display["Kind"] == "graphic"
    row_height = display["Height"] // rows if is_graphic else 1
    lines: list[Properties] = [{"text": address()}, {"text": f"Load {loads[-1]:.2f}"}]
    if rows > len(lines):
        lines.insert(0, {"text": socket.gethostname(), "align": "center", "invert": True})
    operations: list[Operation] = [("clear", {})]
    operations += [("text", {"row": row, **line}) for row, line in enumerate(lines)]
    beside_load = {"y": (len(lines) - 1) * row_height, "align": "right"}
    operations.append(("text", {"text": temperature(), **beside_load}))

    if is_graphic and rows > len(lines):
        # Padded, so that the graph grows in from the right.
        values = [0.0] * (SAMPLES - len(loads)) + loads
        full = max(float(os.cpu_count() or 1), *loads)
        graph = {"values": values, "min": 0, "max": full, "border": True}
        operations.append(("sparkline", {"y": len(lines) * row_height + 2, **graph}))
    return operations


def interface(bus: Any, path: str, name: str) -> Any:
    """With the interface named, dbus-python converts plain values by itself."""
    return dbus.Interface(bus.get_object(SERVICE, path), name)


def find_display(bus: Any, name: str | None) -> tuple[str, Properties]:
    manager = interface(bus, "/org/lcdd/Lcd1", dbus.PROPERTIES_IFACE)
    for path in manager.Get(MANAGER, "Displays"):
        properties = interface(bus, path, dbus.PROPERTIES_IFACE).GetAll(DISPLAY)
        if name in (None, properties["Name"]):
            return path, properties
    sys.exit("There is no such display; `lcdctl list` names them.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("display", nargs="?", help="its name; by default the first")
    parser.add_argument("--once", action="store_true", help="draw on the display itself, and exit")
    arguments = parser.parse_args()

    bus = dbus.SystemBus()
    path, properties = find_display(bus, arguments.display)
    loads = [os.getloadavg()[0]]
    if arguments.once:
        canvas = interface(bus, path, CANVAS)
        canvas.Draw(frame(properties, loads))
        canvas.Flush()
        return

    options = {"name": "status", "duration-ms": 5000}
    page = interface(bus, interface(bus, path, DISPLAY).CreateLayer(options), CANVAS)
    while True:
        page.Draw(frame(properties, loads))
        time.sleep(SECONDS_BETWEEN_FRAMES)
        loads = [*loads, os.getloadavg()[0]][-SAMPLES:]


if __name__ == "__main__":
    try:
        main()
    except dbus.DBusException as error:
        sys.exit(error.get_dbus_message())
    except KeyboardInterrupt:
        pass
