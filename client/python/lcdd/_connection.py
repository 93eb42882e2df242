"""The connection to the bus: shared by a program's threads, and opened again when it breaks."""

from __future__ import annotations

import contextlib
import itertools
import os
import queue
import socket
import sys
import time
import weakref
from typing import Any

import jeepney  # type: ignore
from jeepney import HeaderFields, MessageType, message_bus
from jeepney.io.blocking import open_dbus_connection  # type: ignore

from ._errors import Error, LimitsExceeded, NoBus, NotRunning, from_reply
from ._threads import serialized, start_thread

SERVICE = "org.lcdd.Lcd1"
ROOT = "/org/lcdd/Lcd1"
DISPLAY = f"{SERVICE}.Display"
PROPERTIES = "org.freedesktop.DBus.Properties"

# Longer than the 25 s that a bus allows for starting a service, so that its reason comes first.
TIMEOUT_SECONDS = 30.0
# How long to wait for a daemon or a bus that has just gone, in case it is restarting. After a
# crash, systemd itself waits 3 s.
RESTART_SECONDS = 5.0
RETRY_SECONDS = 0.05
# The daemon's own limit. Far past it, the bus would drop the connection instead of answering.
MAX_CALL_BYTES = 2 << 20

_sockets: weakref.WeakSet[Any] = weakref.WeakSet()


def bus_address(bus: str | None) -> str:
    """The address of "system", "session" or an address. The default is as for lcdctl."""
    bus = bus or os.environ.get("LCDD_BUS") or "system"
    if bus == "system":
        default = "unix:path=/var/run/dbus/system_bus_socket"
        return os.environ.get("DBUS_SYSTEM_BUS_ADDRESS") or default
    if bus == "session":
        default = f"unix:path=/run/user/{os.getuid()}/bus"
        return os.environ.get("DBUS_SESSION_BUS_ADDRESS") or default
    return bus


def connect(address: str, *requests: Any) -> Any:
    """A new jeepney connection, on which the bus has granted `requests`."""
    new_owner = jeepney.MatchRule(
        type="signal", sender=message_bus.bus_name, member="NameOwnerChanged"
    )
    new_owner.add_arg_condition(0, SERVICE)
    try:
        with contextlib.ExitStack() as on_error:
            connection = open_dbus_connection(address, auth_timeout=TIMEOUT_SECONDS)
            _sockets.add(on_error.enter_context(connection))
            for request in (message_bus.AddMatch(new_owner), *requests):
                body_of(connection.send_and_get_reply(request, timeout=TIMEOUT_SECONDS))
            on_error.pop_all()
    except (OSError, ValueError, RuntimeError, Error) as error:
        raise NoBus(
            f"cannot reach the bus {address!r}: {error}; "
            "check that it is running and that its address is right"
        ) from None
    return connection


def _is_from_bus(message: Any) -> bool:
    return bool(message.header.fields.get(HeaderFields.sender) == message_bus.bus_name)


def owner_change(message: Any) -> tuple[str, str] | None:
    """The daemon's old and new connection, if the message says that its name has changed hands."""
    member = message.header.fields.get(HeaderFields.member)
    if member == "NameOwnerChanged" and _is_from_bus(message):
        return message.body[1], message.body[2]
    return None


def hang_up(connection: Any) -> None:
    """Ends a jeepney connection in a way that wakes the thread that reads from it."""
    with contextlib.suppress(OSError):
        connection.sock.shutdown(socket.SHUT_RDWR)


def method_call(
    path: str, interface: str, method: str, signature: str, *arguments: object, may_start: bool
) -> Any:
    """The message that calls a method of the daemon. `may_start` lets the bus start that."""
    target = jeepney.DBusAddress(path, SERVICE, interface)
    message = jeepney.new_method_call(target, method, signature or None, arguments)
    if not may_start:
        message.header.flags |= jeepney.MessageFlag.no_auto_start
    return message


def body_of(reply: Any) -> tuple[Any, ...]:
    """The values in a reply. An error reply is raised."""
    if reply.header.message_type is MessageType.error:
        name = reply.header.fields[HeaderFields.error_name]
        raise from_reply(name, str(reply.body[0]) if reply.body else name)
    return tuple(reply.body)


class _Link:
    """One socket to the bus, and a thread that hands each reply to the call that waits for it.

    So a slow `Flush` holds up no other thread, and a signal handler may draw during a call.
    """

    def __init__(self, address: str) -> None:
        self._connection = connect(address)
        self._connection.sock.settimeout(TIMEOUT_SECONDS)
        self._waiting: dict[int, queue.SimpleQueue[Any]] = {}
        self.is_open = True
        start_thread(self._read)

    def call(self, serial: int, data: bytes) -> tuple[Any, ...]:
        mailbox = self._waiting[serial] = queue.SimpleQueue()
        # The bus reports each spare copy of the call as lost or as doubled.
        spare_copies = 0
        try:
            self._send(data)
            while True:
                message = self._take(mailbox)
                if owners := owner_change(message):
                    # A daemon that has moved to a new connection never answers on the old one.
                    if all(owners):
                        self._send(data)
                    spare_copies = spare_copies + 1 if all(owners) else 0
                elif spare_copies and _is_from_bus(message):
                    spare_copies -= 1
                else:
                    return body_of(message)
        finally:
            del self._waiting[serial]

    def _take(self, mailbox: queue.SimpleQueue[Any]) -> Any:
        # As Python ends, a `__del__` may still draw, but the reading thread has stopped.
        while sys.is_finalizing() and self.is_open and mailbox.empty():
            self._deliver(self._connection.receive(timeout=TIMEOUT_SECONDS))
        try:
            message = mailbox.get(timeout=TIMEOUT_SECONDS) if self.is_open else None
        except queue.Empty:
            raise Error("lcdd does not answer; see `systemctl status lcdd`") from None
        if message is None:
            raise NoBus("the connection to the bus was lost; check that the bus is running")
        return message

    @serialized
    def _send(self, data: bytes) -> None:
        try:
            self._connection.sock.sendall(data)
        except OSError:
            # Half a message would spoil all that follow.
            self.is_open = False
            hang_up(self._connection)

    def _read(self) -> None:
        try:
            with contextlib.suppress(OSError):
                while True:
                    self._deliver(self._connection.receive())
        finally:
            self.is_open = False
            self._tell_all(None)
            serialized(self._connection.close)()

    def _deliver(self, message: Any) -> None:
        if owner_change(message):
            self._tell_all(message)
        elif mailbox := self._waiting.get(message.header.fields.get(HeaderFields.reply_serial)):
            mailbox.put(message)

    def _tell_all(self, news: object) -> None:
        for mailbox in self._waiting.copy().values():
            mailbox.put(news)


class Connection:
    """The way to the daemon on one bus. It lasts as long as the program, as its layers do.

    A call that is repeated keeps its serial. The daemon knows it by that, and does it only once.
    """

    def __init__(self, address: str) -> None:
        self.address = address
        self._link: _Link | None = None
        self._serials = itertools.count()
        self._was_reachable = False

    def call(
        self,
        path: str,
        interface: str,
        method: str,
        signature: str = "",
        *arguments: object,
        may_start: bool = True,
    ) -> tuple[Any, ...]:
        """Calls a method of the daemon, and waits a while for one that may be restarting.

        Without `may_start`, it neither waits nor undoes `systemctl stop` by starting the daemon.
        """
        message = method_call(path, interface, method, signature, *arguments, may_start=may_start)
        serial = next(self._serials) % (2**32 - 1) + 1
        data = message.serialise(serial=serial)
        if len(data) > MAX_CALL_BYTES:
            raise LimitsExceeded(
                f"a call of {len(data)} bytes passes the limit of {MAX_CALL_BYTES}; "
                "send less at a time"
            )
        deadline = None
        while True:
            try:
                link = self._link
                reply = (link if link and link.is_open else self._open_link()).call(serial, data)
                self._was_reachable = True
                return reply
            except (NoBus, NotRunning):
                if not may_start:
                    raise
                deadline = deadline or time.monotonic() + RESTART_SECONDS
                if not self._was_reachable or time.monotonic() >= deadline:
                    self._was_reachable = False
                    raise
            time.sleep(RETRY_SECONDS)

    def get(self, path: str, interface: str, name: str) -> Any:
        """Reads a property."""
        ((_, value),) = self.call(path, PROPERTIES, "Get", "ss", interface, name)
        return value

    @serialized
    def _open_link(self) -> _Link:
        if self._link is None or not self._link.is_open:
            self._link = _Link(self.address)
        return self._link


_connections: dict[str, Connection] = {}


def connection_to(bus: str | None) -> Connection:
    """The program's one connection to a bus. A bus allows each user only so many."""
    address = bus_address(bus)
    return _connections.get(address) or _connections.setdefault(address, Connection(address))


def _leave_the_parent_s_sockets() -> None:
    """A child's copies would take its parent's replies, and keep its layers alive after it."""
    for connection in _connections.values():
        connection._link = None
    for inherited in _sockets:
        inherited.close()


os.register_at_fork(after_in_child=_leave_the_parent_s_sockets)
