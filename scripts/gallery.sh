#!/usr/bin/env bash
# Draws sample screens and the dashboard on emulated displays, and saves a PNG of each.
# Usage: playground.sh gallery.sh FOLDER
set -euo pipefail
folder=$1
mkdir -p "$folder"

# A shaded ball in front of a gradient, as a PGM.
ball() {
    awk 'BEGIN {
        print "P2 128 96 255"
        for (y = 0; y < 96; y++) for (x = 0; x < 128; x++) {
            u = (x - 64) / 40; v = (y - 46) / 40; w = 1 - u * u - v * v
            light = w > 0 ? -0.45 * u - 0.55 * v + 0.7 * sqrt(w) : 0.95 - y / 190
            print int(255 * (light < 0 ? 0 : light > 1 ? 1 : light))
        }
    }'
}

export LCDD_DISPLAY=bo128128c
lcdctl text "16 greys" --at 0,0 --size 128x16 --font 8x13 --align center --valign middle --invert
ball | lcdctl image - --at 0,16
lcdctl text "Grüße · Γειά · Привет" --at 0,112 --size 128x16 --align center --valign middle

export LCDD_DISPLAY=bo2002b
lcdctl text $'Grüße 21°C Łódź\nVol'
lcdctl bar 62 --at 4,1 --size 16x1

export LCDD_DISPLAY=bg320240f
lcdctl line 0 " Greenhouse" --invert
lcdctl text "21.5°C" --at 0,28 --size 320x84 --fit --align center --valign middle
lcdctl text "Humidity 64%" --at 8,124
lcdctl bar 64 --at 8,146 --size 184x20
lcdctl text "Tank 28%" --at 8,182
lcdctl bar 28 --at 8,204 --size 184x20
lcdctl qr "lcdd" --at 200,116 --size 120x120

export LCDD_DISPLAY=bl12864d
lcdctl line 0 " ♪ Now playing" --invert
lcdctl text "Träumerei" --at 0,14 --size 128x22 --font 10x20 --align center
lcdctl text "0:42 → 2:39" --at 0,39 --size 128x10 --align center
lcdctl bar 26 --at 0,54 --size 128x8

export LCDD_DISPLAY=bo9864b
lcdctl text "12:45" --at 0,0 --size 98x40 --fit --align center --valign middle
lcdctl text $'Mon 21 Dec\n-5°C ↓' --at 0,42 --size 98x22 --align center

for sample in bo128128c:3 bo2002b:5 bg320240f:2 bl12864d:3 bo9864b:4; do
    lcdctl -d "${sample%:*}" screenshot --scale "${sample#*:}" "$folder/${sample%:*}.png"
done

export LCDD_DISPLAY=oled
lcdctl menu --title raspberrypi Uptime Reboot "Shut down" >/dev/null &
until [[ $(lcdctl --json layers) == *'"showing":true'* ]]; do
    kill -0 $!
    sleep 0.2
done
lcdctl screenshot --scale 3 "$folder/menu.png"
lcdctl press ok
wait $!

for sample in bg320240f:2 oled:3 lcd:4; do
    export LCDD_DISPLAY=${sample%:*}
    scratch=$(mktemp -d)
    cp "$(dirname "$0")/gallery.toml" "$scratch"
    lcdctl dashboard --config "$scratch/gallery.toml" &
    until [ -e "$scratch/ready" ]; do
        kill -0 $!
        sleep 0.2
    done
    lcdctl screenshot --scale "${sample#*:}" "$folder/dashboard-$LCDD_DISPLAY.png"
    kill $!
    wait $! || true
    rm -r "$scratch"
done

# recipe DISPLAY SCALE PICTURE PAGE NUMBER: runs that page's Python example, up to its first sleep.
recipe() {
    local shot="lcdctl screenshot --scale $2 '$folder/$3.png'"
    {
        echo "import os, time"
        echo "def shoot(*_): os._exit(os.system(\"$shot\") and 1)"
        echo "time.sleep = lambda seconds: seconds >= 1 and shoot()"
        awk -v wanted="$5" '/^```/ { inside = /python/ && ++count == wanted; next } inside' \
            "$(dirname "$0")/../docs/recipes/$4.md"
        echo "shoot()"
    } | LCDD_DISPLAY=$1 "$(dirname "$0")/../client/python/test.sh" run -
}
recipe lcd 4 old-script-lcd old-scripts 2
recipe oled 2 old-script-oled old-scripts 3
recipe oled 3 script-at-boot script-at-boot 1

# The example dashboards, with a made-up player, broker and sensor.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cat >"$scratch/mpc" <<'END'
#!/bin/sh
case $* in status*) echo "0:42 of 2:39" ;; *artist*) echo Schumann ;; *) echo Träumerei ;; esac
END
cat >"$scratch/mosquitto_sub" <<'END'
#!/bin/sh
echo '{"temperature": 31.5}'
exec sleep 60
END
chmod +x "$scratch/mpc" "$scratch/mosquitto_sub"
printf '86 00 4b 46 7f ff 0a 10 5e %s\n' ': crc=5e YES' t=8375 >"$scratch/w1_slave"
export PATH=$scratch:$PATH STATE_DIRECTORY=$scratch LCDD_DISPLAY=oled

example() {
    sed "s|/sys/bus/w1/devices/28-[0-9a-f]*|$scratch|" "$(dirname "$0")/../config/examples/$1.toml" >"$scratch/$1.toml"
    lcdctl dashboard --config "$scratch/$1.toml" --once
    lcdctl screenshot --scale 3 "$folder/$1.png"
}
example now-playing
example warning
# The first run makes the history's file, which then gets a whole day.
example temperature-graph
/usr/bin/python3 - "$scratch"/*.json <<'END'
import json, math, pathlib, sys, time
path = pathlib.Path(sys.argv[1])
kept = json.loads(path.read_text())
now = int(time.time() * 1000)
day = [[now - n * 240_000, 8.4 + 6 * math.sin(n / 57) + math.sin(n / 9) / 2] for n in range(359, 0, -1)]
kept["graphs"][0]["points"] = day
path.write_text(json.dumps(kept))
END
example temperature-graph
