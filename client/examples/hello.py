#!/usr/bin/python3
"""Puts Hello on the first display."""

import dbus  # type: ignore

bus = dbus.SystemBus()
manager = bus.get_object("org.lcdd.Lcd1", "/org/lcdd/Lcd1")
first = manager.Get("org.lcdd.Lcd1.Manager", "Displays")[0]
bus.get_object("org.lcdd.Lcd1", first).ShowText("Hello", {"align": "center"})
