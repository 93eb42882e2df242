"""Prints the name of each signal of lcdd's that this user hears, until it is ended."""

from jeepney import HeaderFields, MatchRule, message_bus  # type: ignore
from jeepney.io.blocking import open_dbus_connection  # type: ignore

with open_dbus_connection("SYSTEM") as bus:
    rule = MatchRule(type="signal", path_namespace="/org/lcdd/Lcd1")
    with bus.filter(rule, bufsize=100) as signals:
        bus.send_and_get_reply(message_bus.AddMatch(rule))
        print("listening", flush=True)
        while True:
            print(bus.recv_until_filtered(signals).header.fields[HeaderFields.member], flush=True)
