"""The events that a program waits for, and the queues in which they wait until it reads them."""

from __future__ import annotations

import contextlib
import os
import selectors
import time
import weakref
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from jeepney import HeaderFields  # type: ignore

from ._connection import DISPLAY, Connection, body_of, method_call
from ._errors import Error, NotFound, NotRunning
from ._listener import SLOW_RETRY_SECONDS, Listener
from ._threads import serialized

# Past this many unread events, the oldest are dropped.
MAX_UNREAD = 4096
# `WaitForUpdate` answers this count at once.
NONE_SEEN = -1
# A selector cannot wait for much more than three weeks.
MAX_POLL_SECONDS = 86_400

T = TypeVar("T")


@dataclass(frozen=True)
class Button:
    """A button went down, or came up again."""

    name: str
    pressed: bool


@dataclass(frozen=True)
class Hold:
    """A button has been down for a second. `Display.input(holds=True)` asks for these."""

    name: str


@dataclass(frozen=True)
class Knob:
    """The knob turned. Positive steps are clockwise."""

    steps: int


@dataclass(frozen=True)
class Updated:
    """The screen has changed, once or more."""


class Events(Generic[T]):
    """The events since it was made. Use `for`, `async for` or `get`.

    It goes on after a restart. A forked child gets events of its own, from its first use on.
    """

    def __init__(self, open_feed: Callable[[], Feed[T]]) -> None:
        self._open_feed = open_feed
        self._is_closed = False
        self._open()

    def get(self, timeout: float | None = None) -> T | None:
        """The next event, or `None` after `timeout` seconds or once it is closed."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while not self._is_closed:
            feed = self._own_feed()
            event = feed.take()
            left = deadline - time.monotonic()
            if event is not None or left <= 0:
                return event
            with selectors.DefaultSelector() as selector:
                selector.register(feed.readable, selectors.EVENT_READ)
                selector.select(min(left, MAX_POLL_SECONDS))
        return None

    def fileno(self) -> int:
        """For `select` and event loops. When it is readable, call `get(0)`."""
        return self._own_feed().readable

    def close(self) -> None:
        """Stops listening. A loop over the events ends, also in another thread."""
        self._is_closed = True
        self._feed.close()

    def __iter__(self) -> Events[T]:
        return self

    def __next__(self) -> T:
        event = self.get()
        if event is None:
            raise StopIteration
        return event

    def __enter__(self) -> Events[T]:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __aiter__(self) -> Events[T]:
        return self

    async def __anext__(self) -> T:
        import asyncio  # Slow to import, and few programs need it.

        loop = asyncio.get_running_loop()
        while (event := self.get(0)) is None:
            if self._is_closed:
                raise StopAsyncIteration
            # A loop has one reader for each descriptor, and several tasks may wait.
            readable, descriptor = asyncio.Event(), os.dup(self.fileno())
            try:
                loop.add_reader(descriptor, readable.set)
                await readable.wait()
            finally:
                loop.remove_reader(descriptor)
                os.close(descriptor)
        return event

    async def __aenter__(self) -> Events[T]:
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.close()

    def _open(self) -> None:
        self._feed = self._open_feed()
        weakref.finalize(self, self._feed.close).atexit = False

    def _own_feed(self) -> Feed[T]:
        if self._feed.process != os.getpid():
            self._open_in_child()
        return self._feed

    @serialized
    def _open_in_child(self) -> None:
        if self._feed.process != os.getpid():
            self._open()
            if self._is_closed:
                self._feed.close()


class Feed(Listener, Generic[T]):
    """A queue of events, with a pipe that is readable while there is something to take."""

    def __init__(self, address: str, max_unread: int, *requests: Any) -> None:
        super().__init__(address, *requests)
        self.process = os.getpid()
        self.readable, self._writable = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        for end in (self.readable, self._writable):
            weakref.finalize(self, os.close, end).atexit = False
        self._events: deque[T] = deque(maxlen=max_unread)
        self._failure: Error | None = None

    def take(self) -> T | None:
        """The oldest event, if there is one."""
        with contextlib.suppress(BlockingIOError):
            while os.read(self.readable, 4096):
                pass
        try:
            return None if self.is_closed else self._events.popleft()
        except IndexError:
            failure, self._failure = self._failure, None
            if failure:
                raise failure from None
            return None
        finally:
            if self._events or self.is_closed:
                self._wake()

    def close(self) -> None:
        # A forked child shares the pipe, and leaves its parent's events alone.
        if self.process == os.getpid():
            super().close()
            self._wake()

    def on_failure(self, error: Error | None) -> None:
        self._failure = error
        if error:
            self._wake()

    def _put(self, event: T) -> None:
        self._events.append(event)
        self._wake()

    def _wake(self) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(self._writable, b"\0")


class SignalFeed(Feed[T]):
    """An event for each signal that `decode` knows by its path, its name and its body."""

    def __init__(self, address: str, decode: Callable[..., T | None], *requests: Any) -> None:
        super().__init__(address, MAX_UNREAD, *requests)
        self._decode = decode
        self.start()

    def on_signal(self, path: str, name: str, body: tuple[Any, ...]) -> None:
        if (event := self._decode(path, name, body)) is not None:
            self._put(event)


class UpdateFeed(Feed[Updated]):
    """An event when a display's screen has changed.

    It waits in a call, so the bus holds one reply at most, even while the program is stopped.
    """

    def __init__(self, daemon: Connection, path: str) -> None:
        self._wait_for_update = path, DISPLAY, "WaitForUpdate", "i"
        self._seen = NONE_SEEN
        with contextlib.suppress(NotRunning, NotFound):
            (self._seen,) = daemon.call(*self._wait_for_update, NONE_SEEN, may_start=False)
        super().__init__(daemon.address, 1)
        # If the bus has just gone, the thread finds that out too.
        with contextlib.suppress(OSError):
            self._ask()
        self.start()

    def on_restart(self) -> None:
        self._seen = NONE_SEEN
        self._ask()

    def on_reply(self, reply: Any) -> None:
        if reply.header.fields[HeaderFields.reply_serial] != self._serial:
            return
        try:
            (count,) = body_of(reply)
            # The daemon also answers now and then with the same count, before a bus gives up.
            if count != self._seen:
                self._put(Updated())
            self._seen = count
        except (NotRunning, NotFound):
            return
        except Error as error:
            self.on_failure(error)
            time.sleep(SLOW_RETRY_SECONDS)
        self._ask()

    def _ask(self) -> None:
        self._serial: int = next(self.connection.outgoing_serial)
        call = method_call(*self._wait_for_update, self._seen, may_start=False)
        self.connection.send(call, serial=self._serial)


def property_changes(address: str, request: Any, path: Callable[[], str]) -> Events[dict[str, Any]]:
    """The changes to the object at `path()`, among the signals that `request` asks for."""

    def decode(source: str, member: str, body: tuple[Any, ...]) -> dict[str, Any] | None:
        if source != path():
            return None
        return {_snake_case(name): value for name, (_, value) in body[1].items()}

    return Events(lambda: SignalFeed(address, decode, request))


def _snake_case(name: str) -> str:
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")
