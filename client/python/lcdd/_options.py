"""The keyword options, for editors and type checkers. The daemon checks them at run time."""

from __future__ import annotations

from typing import Literal, TypedDict


class Size(TypedDict, total=False):
    """In pixels, or in cells on a character display. By default it reaches the far edges."""

    width: int | None
    height: int | None


class Area(Size, total=False):
    """A rectangle, by default all of the canvas."""

    x: int | None
    y: int | None


class TextOptions(Size, total=False):
    """How text is set."""

    font: str | None
    fit: bool | None
    align: Literal["left", "center", "right"] | None
    valign: Literal["top", "middle", "bottom"] | None
    wrap: bool | None
    overflow: Literal["clip", "ellipsis", "scroll"] | None
    scroll_speed: float | None
    scroll_pause_ms: int | None
    scroll_once: bool | None
    invert: bool | None
    level: int | None
    transparent: bool | None
    double_height: bool | None
    cursor: Literal["none", "underline", "block"] | None


class NotifyOptions(TextOptions, total=False):
    """How a notification is shown."""

    timeout_ms: int | None
    tag: str | None


class BitmapOptions(TypedDict, total=False):
    """How a picture is drawn."""

    dither: Literal["floyd-steinberg", "ordered", "none"] | None
    invert: bool | None


class ShapeOptions(TypedDict, total=False):
    """How a line, a rectangle or a circle is drawn."""

    level: int | None
    fill: bool | None
    thickness: int | None


class GraphOptions(TypedDict, total=False):
    """How a bar or a sparkline is drawn."""

    min: float | None
    max: float | None
    direction: Literal["right", "left", "up", "down"] | None
    border: bool | None
    level: int | None
    fill: bool | None
    shade: int | None


class LayerOptions(Area, total=False):
    """Where a layer lies and how long it lives."""

    priority: int | None
    timeout_ms: int | None
    duration_ms: int | None
    name: str | None
    keep: bool | None
    visible: bool | None
    dark: bool | None
    contrast: int | None
    backlight: int | None
    leave_picture: bool | None
    give_way_since: float | None
