"""Turns QEMU's trace of a Pi's register writes into recordings, as vm-test's fake_pi.c makes them.

The trace also has what the guest wrote to its console. There, "record" starts a recording, and
"keep NAME" saves it so far as NAME.wire. From "count" to "counted TEXT", the system calls between
the first and the last strobe are counted, if QEMU logs its exceptions.

Usage: recordings.py FOLDER <TRACE
"""

import re
import sys
from pathlib import Path
from typing import Optional

WRITE = re.compile(r"@(\d+)\.(\d{6}):.* addr 0x(\w+) value 0x(\w+) .*'(bcm2835_gpio|pl011)'")

# The GPIO block's registers for the header's lines, and the UART's.
FUNCTION_SELECTS, SET, CLEAR = (0x00, 0x04, 0x08), 0x1C, 0x28
OUTPUT_FUNCTION = 1
UART_DATA = 0x00

LINES = 28
SDA, SCL, SELECT, MOSI, CLOCK = 2, 3, 8, 10, 11
STROBE = 17
BUS_LINES = (SDA, SCL, SELECT, MOSI, CLOCK)


def to_bytes(bits: str, stride: int) -> bytes:
    starts = range(0, len(bits) - stride + 1, stride)
    return bytes(int(bits[start : start + 8], 2) for start in starts)


class Header:
    """The pins' levels, and the events that their changes make."""

    def __init__(self) -> None:
        self.events: list[str] = []
        self.functions = [0] * len(FUNCTION_SELECTS)
        self.latch = 0
        self.levels: list[Optional[int]] = [None] * LINES
        self.bits = ""
        self.began = 0
        self.spi_mode = 0

    def write(self, time: int, register: int, value: int) -> None:
        if register in FUNCTION_SELECTS:
            self.functions[FUNCTION_SELECTS.index(register)] = value
        elif register == SET:
            self.latch |= value
        elif register == CLEAR:
            self.latch &= ~value
        for line in range(LINES):
            level = self.level(line)
            if level != self.levels[line]:
                self.levels[line] = level
                if level is not None:
                    self.change(time, line, level)

    def level(self, line: int) -> Optional[int]:
        if self.functions[line // 10] >> line % 10 * 3 & 7 == OUTPUT_FUNCTION:
            return self.latch >> line & 1
        # Only the I2C lines have pull-ups on the board.
        return 1 if line in (SDA, SCL) else None

    def change(self, time: int, line: int, level: int) -> None:
        if line not in BUS_LINES:
            self.events.append(f"{time} gpio {line} {level}")
        elif line == SCL and level:
            self.bits += str(self.levels[SDA])
        elif line == CLOCK and level:
            self.bits += str(self.levels[MOSI])
        elif line == SELECT or (line == SDA and self.levels[SCL]):
            # A falling edge starts a transfer on either bus, and a rising one ends it.
            if level and line == SELECT:
                self.end_spi(time)
            elif level:
                self.end_i2c()
            self.bits, self.began = "", time
            self.spi_mode = 3 if self.levels[CLOCK] else 0

    def end_spi(self, time: int) -> None:
        if data := to_bytes(self.bits, 8):
            hertz = len(self.bits) * 10**9 // (time - self.began) + 1
            self.events.append(f"{self.began} spi {hertz} {self.spi_mode} {data.hex()}")

    def end_i2c(self) -> None:
        # Each ninth bit is the acknowledge. Reads change nothing, and are left out.
        data = to_bytes(self.bits, 9)
        if data and not data[0] & 1:
            self.events.append(f"{self.began} i2c {data[0] >> 1} {data[1:].hex()}")


class Cost:
    """The system calls and the bytes of a frame on the parallel bus."""

    def __init__(self) -> None:
        self.calls = 0
        self.calls_at_strobes: list[int] = []

    def __str__(self) -> str:
        strobes = self.calls_at_strobes
        calls = strobes[-1] - strobes[0]
        return f"{calls} system calls for {len(strobes)} bytes, {calls / len(strobes):.2f} a byte"


def main(folder: Path) -> None:
    header = Header()
    cost = Cost()
    console = ""
    for entry in sys.stdin:
        cost.calls += "[SVC]" in entry
        if not (write := WRITE.search(entry)):
            continue
        seconds, microseconds, address, hexadecimal, device = write.groups()
        register, value = int(address, 16) & 0xFF, int(hexadecimal, 16)
        if device == "bcm2835_gpio":
            before = header.levels[STROBE]
            header.write(int(seconds + microseconds) * 1000, register, value)
            if before and not header.levels[STROBE]:
                cost.calls_at_strobes.append(cost.calls)
        elif register == UART_DATA and (console := console + chr(value & 0xFF)).endswith("\n"):
            word, _, name = console.strip().partition(" ")
            console = ""
            if word == "record":
                header.events.clear()
            elif word == "count":
                cost = Cost()
            elif word == "counted":
                print(f"pi-test: a frame of the BG320240F with {name}, {cost}")
            elif word == "keep":
                (folder / f"{name}.wire").write_text("\n".join(header.events) + "\n")
    for config in folder.glob("*.toml"):
        if not config.with_suffix(".wire").exists():
            sys.exit(f"the trace has no recording for {config}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
