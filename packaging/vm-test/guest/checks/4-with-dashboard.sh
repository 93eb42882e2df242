# shellcheck shell=bash
# The dashboard's services: commands in their sandbox, reloads, and one for each display.

pages=/etc/lcdd/dashboard.toml
shows() { says "$2" lcdctl -d "$1" --json show; }
pid_of() { systemctl show --value --property MainPID "$1"; }
# page FILE TEXT
page() { printf '%s\n' 'standard_pages = false' '[[page]]' "rows = ['$2']" >"$1"; }

cp "$CONFIG" /tmp/before-dashboard.toml
unplug
printf "[[display]]\nname = '%s'\nmodule = 'hd44780-20x4'\nsimulate = true\ni2c = '/dev/i2c-%s'\n" \
    hall 8 shed 9 >"$CONFIG"
systemctl reload lcdd
eventually has_displays 2

# The archive that this system came from has no place for the capability of Debian's ping.
setcap cap_net_raw+ep /bin/ping
install -m 600 -o lcdd-dashboard <(echo secret) /etc/lcdd/mqtt-password
mosquitto_pub --retain --topic answer --message yes
cat >$pages <<'END'
standard_pages = false
mqtt = { host = "localhost", user = "pi", password_file = "mqtt-password" }

[values]
route = { command = ["bash", "-c", "ip -brief address show lo >/dev/null && echo yes"] }
ping = { command = ["bash", "-c", "ping -c 1 127.0.0.1 >/dev/null && echo yes"] }
broker = { mqtt = "answer" }
gpio = { command = ["bash", "-c", "RPI_LGPIO_REVISION=a020d3 python3 -c 'import RPi.GPIO' && echo yes"] }

[[page]]
rows = ["ip {route} ping {ping}", "mqtt {broker}", "gpio {gpio}"]
END
check "the dashboard starts with commands" systemctl start lcdd-dashboard
check "ip works in its sandbox" eventually shows hall 'ip yes'
check "and ping" eventually shows hall 'ping yes'
check "and MQTT, with a host's name and a private password file" eventually shows hall 'mqtt yes'
# PyPI's lgpio needs a newer C library than Debian 11 has.
grep -q bullseye /etc/os-release || check "and RPi.GPIO" eventually shows hall 'gpio yes'

dashboard_pid=$(pid_of lcdd-dashboard)
page $pages Saved
check "it takes up a saved file" eventually shows hall Saved
page $pages Reloaded
check "it reloads" systemctl reload lcdd-dashboard
check "and shows the new page" eventually shows hall Reloaded
echo 'rws = 1' >>$pages
check "a mistake fails the reload" not systemctl reload lcdd-dashboard
check "and the last good page stays" shows hall Reloaded
check "one process did all that" test "$(pid_of lcdd-dashboard)" = "$dashboard_pid"
systemctl stop lcdd-dashboard

page $pages Common
page /etc/lcdd/dashboard-shed.toml Shed
check "each display gets a dashboard" systemctl enable --now lcdd-dashboard@{hall,shed}
check "one shows the common file" eventually shows hall Common
check "and the other the file with its name" eventually shows shed Shed
check "such a one reloads too" systemctl reload lcdd-dashboard@shed
check "in the same sandbox" says '^strict$' systemctl show --value -p ProtectSystem lcdd-dashboard@shed
dashboard_pid=$(pid_of lcdd-dashboard@shed)
dpkg --install upgrade.deb &>/dev/null
check "an upgrade restarts it" not says "^(0|$dashboard_pid)$" pid_of lcdd-dashboard@shed

# They stay enabled, for the purge to clear away.
systemctl stop 'lcdd-dashboard@*'
rm /etc/lcdd/{dashboard*.toml,mqtt-password}
unplug
cp /tmp/before-dashboard.toml "$CONFIG"
systemctl reload lcdd
eventually has_displays 1 >/dev/null
