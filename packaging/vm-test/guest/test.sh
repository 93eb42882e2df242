#!/bin/bash
# Runs inside the virtual machine, as root. Each file in checks/ goes on from the one before.
# shellcheck disable=SC2317,SC2034  # the files in checks/ use these functions and names
set -u

if [ ! -d /sys/kernel/debug ] || ! grep -q systemd.unit=vm-test.service /proc/cmdline; then
    echo "This changes users and packages, so it runs only under \`make vm-test\`." >&2
    exit 1
fi
cd /opt/vm-test || exit

CONFIG=/etc/lcdd/lcdd.toml
RECORDER=/sys/kernel/debug/fake_pi
BOARD=/sys/module/fake_pi/parameters
RESULTS=/tmp/results
# shellcheck source=packaging/check.sh
. ./check.sh

as() { setpriv --reuid "$1" --regid "$1" --init-groups "${@:2}"; }
member() { as member "$@"; }
outsider() { as outsider "$@"; }

# Debian 11's bus looks a user's groups up, where later ones ask which the process has.
bus_asks_the_process() { dpkg --compare-versions "$(dpkg-query -Wf '${Version}' dbus)" ge 1.14; }

unit() { systemctl show --value --property "$1" lcdd; }
has_displays() { says "^ao $1" busctl get-property org.lcdd.Lcd1 /org/lcdd/Lcd1 org.lcdd.Lcd1.Manager Displays; }

# use MODULE [KEY...] writes the shipped config with more keys.
use() { printf '%s\n' "$(cat "/usr/share/lcdd/config/$1.toml")" "${@:2}" >$CONFIG; }

# Takes all displays from the running daemon, and starts a new recording.
unplug() {
    use lcdd
    systemctl reload lcdd
    eventually has_displays 0
    eventually not grep -q 'lcdd' /sys/kernel/debug/gpio
    echo >$RECORDER
}

# As `use`, and gives the running daemon a freshly powered module.
plug() {
    unplug
    use "$@"
    systemctl reload lcdd
    eventually has_displays 1
}

# The latest event of a kind, such as "pwm 0", without its time.
latest() { grep " $1 " $RECORDER | tail -1 | cut -d ' ' -f 2-; }

# Saves what the kernel has seen, for the replay. keep NAME [EXPECTED_FILE]
# The screen must then show that .pgm or .txt, or be dark if there is none.
keep() {
    cat $RECORDER >"$RESULTS/$1.wire"
    cp $CONFIG "$RESULTS/$1.toml"
    [ -z "${2:-}" ] || cp "$2" "$RESULTS/$1.${2##*.}"
}

mkdir $RESULTS
depmod 2>/dev/null
useradd outsider
echo 127.0.0.1 localhost >/etc/hosts
echo "Linux $(uname -r), $(systemctl --version | head -1)"
for file in checks/["$CHECKS"]-*.sh; do
    echo "== ${file##*/} at $SECONDS s"
    # shellcheck source=/dev/null
    . "$file"
done
check "the kernel logs no warning" not says 'WARNING:|BUG:|Oops' dmesg

journalctl --output=short-monotonic >$RESULTS/journal.log
tar -czC $RESULTS . | base64 >/dev/ttyS1
report
