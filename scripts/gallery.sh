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

# preview PICTURE CONFIG MODULE VALUE...: that file's own pages, with made-up values.
preview() {
    grep -v ^standard_pages "$(dirname "$0")/../config/$2.toml" >"$scratch/$1.toml"
    lcdctl dashboard --preview "$folder/$1.png" --config "$scratch/$1.toml" \
        --module "$3" --set time=14:32 "${@:4}"
}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
machine=(--set={hostname=raspberrypi,ip=192.168.1.42,"date=Mon 21 Dec","uptime=12d 4h",cpu=34,load=1.24}
    --set={temperature=48,memory=37,memory_total=3.7G,disk=61,disk_total=29G,download=1.2M,upload=86K})
preview dashboard-bg320240f standard/large bg320240f "${machine[@]}"
preview dashboard-oled standard/medium ssd1306 "${machine[@]}"
preview dashboard-lcd standard/20x4 hd44780-20x4 "${machine[@]}"
preview greenhouse examples/greenhouse bg320240f --set={air=19.2,humidity=75,soil=41,co2=810,light=11503,tank=73}
preview now-playing examples/now-playing ssd1306 --set={title=Träumerei,artist=Schumann,elapsed=0:42,total=2:39}
preview temperature-graph examples/temperature-graph ssd1306 --set outside=8.4
preview home examples/home ssd1306 --set room=21.5
preview warning examples/warning ssd1306 --set room=31.5
