#!/bin/bash-static
# The first process of the emulated Pi. The kernel's command line gives it BOARD.
# shellcheck disable=SC2317  # `check` calls these functions
set -u

if [ $$ != 1 ]; then
    echo "This sets up a whole machine, so it runs only under \`make pi-test\`." >&2
    exit 1
fi
# shellcheck source=packaging/check.sh
. /check.sh

CONFIG=/etc/lcdd/lcdd.toml
RESULTS=/results

start_system() {
    export PATH=/usr/bin:/bin:/busybox
    /bin/busybox mkdir -p /busybox /dev /proc /sys /run/dbus /tmp /var $RESULTS
    /bin/busybox --install -s /busybox
    mount -t devtmpfs dev /dev
    mount -t proc proc /proc
    ln -s /proc/self/fd /dev/fd
    ln -s /run /var/run
    mount -t sysfs sys /sys
    mount -t debugfs debug /sys/kernel/debug
    # In the order of their names, each driver follows those that it needs.
    for driver in /drivers/*; do insmod "$driver"; done
    printf '%s\n' root:x:0:0::/: messagebus:x:1:1::/: lcdd:x:2:2::/: >/etc/passwd
    printf '%s\n' root:x:0: messagebus:x:1: lcdd:x:2: >/etc/group
    # As the package's udev rules would.
    chown lcdd /dev/gpiochip*
    dbus-daemon --system --nosyslog
}

# Tells recordings.py, and waits until the line has left the UART.
mark() { echo "$*" && stty "$(stty -g)"; } </dev/console

# start starts lcdd on a freshly powered module, with the config on standard input.
start() {
    cat >$CONFIG
    mark record
    # QEMU's bus reads as zeros, so the backpack's outputs are brought to that: E first, then the rest.
    ! grep -q hd44780 $CONFIG || i2cset -y 1 0x27 0xfb 0x00
    lcdd 2>>"$RESULTS/$BOARD.log" &
    daemon=$!
    eventually lcdctl list
}

stop() { kill "$daemon" && wait "$daemon"; }

# keep NAME [EXPECTED_FILE]: the screen must now show that .pgm or .txt, or be dark.
keep() {
    mark keep "$BOARD-$1"
    cp $CONFIG "$RESULTS/$BOARD-$1.toml"
    [ -z "${2:-}" ] || cp "$2" "$RESULTS/$BOARD-$1.${2##*.}"
}

# noise WIDTH HEIGHT LEVELS prints a PGM. Its greys are the letters a to p until tr is done.
noise() {
    echo "P5 $1 $2 255"
    awk -v count=$(($1 * $2)) -v levels="$3" \
        'BEGIN { while (count--) printf "%c", 97 + int(rand() * levels) * 15 / (levels - 1) }' |
        tr a-p "$(for grey in {0..255..17}; do printf '\\%03o' "$grey"; done)"
}

shipped() { cat "/usr/share/lcdd/config/$1.toml"; }
on_i2c() { printf '%s\n' '[[display]]' 'name = "front"' "module = '$1'" 'i2c = "/dev/i2c-1"'; }

# graphic MODULE WIDTH HEIGHT LEVELS, with the config on standard input
graphic() {
    start
    noise "${@:2}" >/tmp/picture.pgm
    check "$1: lcdctl draws a picture" lcdctl image /tmp/picture.pgm
    keep "$1-picture" /tmp/picture.pgm
    check "$1: and text over a part" lcdctl text Hello --at 13,21 --size 70x22
    lcdctl screenshot /tmp/picture.pgm
    keep "$1-text" /tmp/picture.pgm
    check "$1: it powers down" lcdctl power off
    keep "$1-off"
    stop
}

# character MODULE ROW..., with the config on standard input
character() {
    start
    printf '%s\n' "${@:2}" >/tmp/rows.txt
    check "$1: lcdctl draws text" lcdctl text "$(cat /tmp/rows.txt)"
    keep "$1-text" /tmp/rows.txt
    stop
}

# The Zero has no working bus for a character display, so this one is simulated.
bridge() {
    start < <(shipped bo2002b && echo 'simulate = true')
    ip link set lo up
    lcdd-lcdproc 2>>"$RESULTS/$BOARD.log" &
    eventually says ':13666 ' netstat -ltn
    exec {client}<>/dev/tcp/127.0.0.1/13666
    printf '%s\n' hello 'screen_add s' 'widget_add s w string' 'widget_set s w 1 1 Bridged' >&"$client"
    check "lcdd-lcdproc draws for a client" eventually says Bridged lcdctl --json show
    exec {client}>&-
    kill $! && wait $!
    stop
}

# The kernel names a request's file after the version of the GPIO interface.
uses_version() {
    local files=([1]=gpio-linehandle [2]=gpio-line)
    lcdctl text Lines
    check "it sets lines with version $1 of the GPIO interface" \
        says "^anon_inode:${files[$1]}$" sh -c "for fd in /proc/$daemon/fd/*; do readlink \$fd; done | grep :gpio | uniq"
}

# Under -icount shift=2, each takes 4 ns.
instructions() {
    local nanoseconds
    read -r nanoseconds _ <"$(dirname "$(grep -l bg320240f "/proc/$daemon"/task/*/comm)")/schedstat"
    echo $((nanoseconds / 4))
}

# frame_cost VERSION: what the display's thread needs for a full frame, in the kernel too.
frame_cost() {
    local before
    start < <(shipped bg320240f)
    uses_version "$1"
    noise 320 240 2 >/tmp/picture.pgm
    before=$(instructions)
    mark count
    lcdctl image /tmp/picture.pgm
    mark counted "version $1: $(($(instructions) - before)) instructions"
    keep "bg320240f-version-$1" /tmp/picture.pgm
    stop
}

function_of() { grep "^pin $1 " /sys/kernel/debug/pinctrl/*gpio*/pins; }
with_reset_on() { shipped bl12864d | sed "s/reset = 25/reset = $1/"; }

taken_pins() {
    local pin
    for pin in '2 belongs to the I2C bus i2c-1' '10 belongs to the SPI bus spi0' \
        '14 belongs to the serial console ttyAMA0'; do
        with_reset_on "${pin%% *}" >$CONFIG
        check "--check says that GPIO $pin" says "GPIO $pin" lcdd --check
    done
    [ "$BOARD" = raspi0 ] || return
    check "GPIO 2 is the I2C controller's" says alt0 function_of 2
    start < <(with_reset_on 2)
    check "doctor warns of it" says 'GPIO 2 belongs' lcdctl doctor
    check "and so does the log" grep 'WARN.*GPIO 2 belongs' "$RESULTS/$BOARD.log"
    stop
    check "rightly, as the bus does not get it back" says gpio_in function_of 2
}

start_system
echo "$(tr -d '\0' </proc/device-tree/model), $(uname -m), Linux $(uname -r), $(lcdd --version)"
graphic bg320240f 320 240 2 < <(shipped bg320240f)
graphic bl12864d 128 64 2 < <(shipped bl12864d)
check "this kernel makes a released line an input" says gpio_in function_of 25
bridge
if [ "$BOARD" = raspi0 ]; then
    frame_cost 1
    cat /lcdd-version-2 >/usr/bin/lcdd
    frame_cost 2
    graphic bl12864d-version-2 128 64 2 < <(shipped bl12864d)
else
    start < <(shipped bl12864d)
    if [ "$BOARD" = raspi3b ]; then uses_version 1; else uses_version 2; fi
    stop
    graphic bo128128c 128 128 16 < <(shipped bo128128c)
    graphic bo9864b 98 64 2 < <(shipped bo9864b)
    graphic ssd1306 128 64 2 < <(on_i2c ssd1306)
    character bo2002b Hello '21 Grad' < <(shipped bo2002b)
    character hd44780 one two three 'four, to the end....' < <(on_i2c hd44780-20x4)
fi
check "no display had a fault" not grep -E 'ERROR|WARN' "$RESULTS/$BOARD.log"
taken_pins

tar -czC $RESULTS . | base64 | sed 's/^/data /'
mark "$(report)"
reboot -f
