# shellcheck shell=bash
# Each shipped config, from a member of the group to the kernel.

examples=/usr/share/doc/lcdd/examples
first_pid=$(unit MainPID)

for module in bo128128c bg320240f bl12864d bo9864b; do
    picture=/tmp/$module.pgm
    plug $module
    member python3 draw.py noise $module "$picture"
    check "$module: lcdctl draws a picture" member lcdctl image "$picture"
    keep $module-picture "$picture"
    check "$module: Python changes a part" member python3 draw.py patch $module "$picture"
    keep $module-part "$picture"
    check "$module: doctor is content" says 'is online' lcdctl doctor
    check "$module: lcdctl draws text" member lcdctl text Hello
    member lcdctl screenshot "$picture"
    keep $module-text "$picture"
    check "$module: it powers down" member lcdctl power off
    keep $module-off
done

plug bo2002b
check "bo2002b: Python draws text" member python3 $examples/hello.py
check "bo2002b: lcdctl draws a line" member lcdctl line 1 "21 Grad"
printf '%s\n' "       Hello" "21 Grad" >/tmp/rows.txt
keep bo2002b-text /tmp/rows.txt
check "bo2002b: doctor is content" says '0x3c acknowledges' lcdctl doctor
check "bo2002b: lcdctl draws user glyphs" member lcdctl text 'Łódź \ 21°C €'
member lcdctl screenshot /tmp/glyphs.pgm
keep bo2002b-glyphs /tmp/glyphs.pgm
check "bo2002b: busctl draws" member sh $examples/hello.sh
check "bo2002b: a layer works in the sandbox" member lcdctl --layer mine text Layer

check "an outsider may not list" refuses 'usermod -aG lcdd' outsider lcdctl list
check "nor draw" refuses 'usermod -aG lcdd' outsider lcdctl text No
check "nor from Python" refuses 'AccessDenied.*usermod -aG lcdd' outsider python3 $examples/hello.py
check "nor set a property" refuses 'usermod -aG lcdd' outsider lcdctl contrast 10
check "nor read the picture" refuses 'usermod -aG lcdd' outsider lcdctl show
check "nor make lcdd answer at all" refuses 'Access denied|Rejected' \
    outsider busctl call org.lcdd.Lcd1 /org/lcdd/Lcd1 org.freedesktop.DBus.ObjectManager GetManagedObjects

for module in bg320240f bl12864d bo128128c; do
    use $module
    systemctl reload lcdd
    check "a reload hands the pins straight to $module" member lcdctl -d $module text Next
done
check "one process did all that" test "$(unit MainPID)" = "$first_pid"
check "with no fault on any display" not says 'ERROR|WARN b[gol][0-9]' journalctl --unit lcdd

# The common panels have no shipped config, and come from one command.
unplug
check "setup sees an OLED" says ssd1306 lcdd --scan
check "and has written nothing to it" not grep -q 'i2c 60 .' "$RECORDER"
check "ssd1306: setup adds it" lcdctl setup ssd1306 </dev/null
member python3 draw.py noise "$(lcdctl --json info | python3 -c 'import json; print(json.loads(input())["name"])')" /tmp/oled.pgm
check "ssd1306: lcdctl draws a picture" member lcdctl image /tmp/oled.pgm
check "ssd1306: doctor hints at the SH1106" says 'acknowledges.*sh1106' lcdctl doctor
member lcdctl screenshot /tmp/oled.pgm
keep ssd1306-picture /tmp/oled.pgm

unplug
echo 0x27 >"$BOARD/i2c_address"
check "hd44780: setup adds it" lcdctl setup hd44780-20x4 </dev/null
printf '%s\n' one two three 'four, to the end....' >/tmp/rows.txt
check "hd44780: lcdctl draws four rows" member lcdctl text "$(cat /tmp/rows.txt)"
check "hd44780: doctor is content" says '0x27 acknowledges' lcdctl doctor
keep hd44780-text /tmp/rows.txt
unplug
echo 0x3c >"$BOARD/i2c_address"

# Inputs always use version 2 of the kernel's interface.
plug bo2002b 'buttons = { ok = 26, up = { line = 4, active = "high" } }' 'knob = { a = 22, b = 23 }'
ok=$((1 << 26)) up=$((1 << 4)) a=$((1 << 22)) b=$((1 << 23))
close() { for switches; do echo "$switches" >"$BOARD/closed"; done; }
has_heard() { [ "$(grep -c "$1" /tmp/presses)" = "$2" ]; }
member lcdctl text Press
lcdctl input >/tmp/presses &
listeners=($!)
eventually says Lcd1.Input busctl call org.freedesktop.DBus /org/freedesktop/DBus \
    org.freedesktop.DBus.Debug.Stats GetAllMatchRules >/dev/null
for user in member outsider; do
    setpriv --reuid $user --regid $user --init-groups python3 listen.py >/tmp/$user-hears &
    listeners+=($!)
    eventually grep -q listening /tmp/$user-hears
done
eventually grep -q 'gpio-.*lcdd.* in ' /sys/kernel/debug/gpio
close $ok 0 $ok
check "a bouncing button on a real line reaches lcdctl input" eventually says 'press ok' cat /tmp/presses
close $up
check "and so does its release" eventually says 'release ok' cat /tmp/presses
check "and a button to the supply" eventually says 'press up' cat /tmp/presses
close 0
# While lcdd is stopped, the edges wait in the kernel, and must all be read at once.
kill -STOP "$(unit MainPID)"
for _ in {1..20}; do close $a $((a | b)) $b 0; done
for _ in {1..3}; do close $b $((a | b)) $a 0; done
kill -CONT "$(unit MainPID)"
check "a knob that is turned back counts 3 clicks" eventually has_heard 'turn -1' 3
check "after the 20 forward, with none lost" has_heard 'turn 1' 20
member lcdctl contrast 50
check "a member hears all that" eventually says 'Button.*Knob' cat /tmp/member-hears
check "and an outsider nothing" says '^listening$' cat /tmp/outsider-hears
kill "${listeners[@]}"
