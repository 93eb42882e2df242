#!/usr/bin/python3
"""Puts Hello on the first display with dbus-python alone, without the lcdd package.

To survive a restart of lcdd, pass `follow_name_owner_changes=True` to `get_object`. Inside `Draw`,
write `dbus.Array(values, signature="d")` and `dbus.ByteArray(data)`. The bytes of a Pillow image
are gray8 in mode L, and mono1 in mode 1. pydbus and dasbus are very slow with pictures.
"""

import dbus  # type: ignore

LCD = "org.lcdd.Lcd1"

bus = dbus.SystemBus()
manager = dbus.Interface(bus.get_object(LCD, "/org/lcdd/Lcd1"), dbus.PROPERTIES_IFACE)
first = manager.Get(f"{LCD}.Manager", "Displays")[0]
canvas = dbus.Interface(bus.get_object(LCD, first), f"{LCD}.Canvas")
canvas.ShowText("Hello", {"align": "center", "level": 15})
