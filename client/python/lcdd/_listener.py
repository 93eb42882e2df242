"""Listening to the daemon, through its restarts and those of the bus."""

from __future__ import annotations

import contextlib
import time
from typing import Any

from jeepney import HeaderFields, MatchRule, MessageType, message_bus  # type: ignore

from . import _connection
from ._connection import PROPERTIES, ROOT, SERVICE, connect, hang_up, owner_change
from ._errors import Error, NoBus
from ._threads import start_thread

# Between tries, once a failure has outlasted any restart.
SLOW_RETRY_SECONDS = 1.0


def subscription(interface: str, path: str | None = None, first_argument: str | None = None) -> Any:
    """The request to the bus for some of the daemon's signals."""
    rule = MatchRule(type="signal", sender=SERVICE, interface=interface, path=path)
    if first_argument:
        rule.add_arg_condition(0, first_argument)
    return message_bus.AddMatch(rule)


class Listener:
    """A connection of its own, and a thread that always reads it and calls the `on_` methods.

    The bus holds unread signals against their sender, so a listener that fell behind would harm
    the daemon.
    """

    def __init__(self, address: str, *requests: Any) -> None:
        self._address = address
        self._requests = [subscription(PROPERTIES, ROOT), *requests]
        self.is_closed = False
        self.connection = connect(address, *self._requests)

    def start(self) -> None:
        start_thread(self._run)

    def close(self) -> None:
        self.is_closed = True
        hang_up(self.connection)

    def on_restart(self) -> None:
        """The daemon or the bus has come back, or the config was reloaded."""

    def on_signal(self, path: str, name: str, body: tuple[Any, ...]) -> None:
        """A signal that it subscribed to has come."""

    def on_reply(self, reply: Any) -> None:
        """A call that was sent on `connection` has its answer."""

    def on_failure(self, error: Error | None) -> None:
        """The bus stays away, or with `None` is back."""

    def _run(self) -> None:
        is_restart = False
        while True:
            with self.connection, contextlib.suppress(OSError):
                if is_restart and not self.is_closed:
                    self.on_restart()
                while not self.is_closed:
                    self._dispatch(self.connection.receive())
            is_restart = self._reconnect()
            if not is_restart:
                return

    def _reconnect(self) -> bool:
        """Returns false once it is closed."""
        deadline = time.monotonic() + _connection.RESTART_SECONDS
        is_late = False
        while not self.is_closed:
            try:
                self.connection = connect(self._address, *self._requests)
            except NoBus as error:
                if not is_late and time.monotonic() >= deadline:
                    is_late = True
                    self.on_failure(error)
                time.sleep(SLOW_RETRY_SECONDS if is_late else _connection.RETRY_SECONDS)
            else:
                self.on_failure(None)
                return True
        return False

    def _dispatch(self, message: Any) -> None:
        fields = message.header.fields
        if HeaderFields.reply_serial in fields:
            self.on_reply(message)
        # What is addressed to us has bypassed the subscriptions, so it need not be the daemon's.
        if message.header.message_type is not MessageType.signal or (
            HeaderFields.destination in fields
        ):
            return
        if owners := owner_change(message):
            if owners[1]:
                self.on_restart()
        elif fields[HeaderFields.path] == ROOT:
            self.on_restart()
        else:
            self.on_signal(fields[HeaderFields.path], fields[HeaderFields.member], message.body)
