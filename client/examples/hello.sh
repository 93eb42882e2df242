#!/bin/sh
# Puts Hello on the first display, with nothing but busctl.
set -eu

lcd() {
    verb=$1
    shift
    busctl --address="${DBUS_SYSTEM_BUS_ADDRESS:-unix:path=/run/dbus/system_bus_socket}" \
        "$verb" org.lcdd.Lcd1 "$@"
}

# The reply reads: ao COUNT "PATH" "PATH" ...
displays=$(lcd get-property /org/lcdd/Lcd1 org.lcdd.Lcd1.Manager Displays)
display=$(echo "$displays" | cut -d '"' -f 2)

# Options are a count, then a key, a type and a value for each.
lcd call "$display" org.lcdd.Lcd1.Canvas ShowText 'sa{sv}' Hello 1 align s center
lcd call "$display" org.lcdd.Lcd1.Canvas SetLine 'isa{sv}' 1 'from busctl' 0
lcd call "$display" org.lcdd.Lcd1.Canvas Flush
