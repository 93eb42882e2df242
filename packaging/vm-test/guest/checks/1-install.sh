# shellcheck shell=bash
# A first install, on a system that has its buses but no group for them.

check "the board appears" modprobe fake_pi
check "there is no gpio, spi or i2c group" not grep -E '^(gpio|spi|i2c):' /etc/group
check "the package installs" dpkg --install lcdd.deb
check "this Python reads all of it" python3 -m compileall -q /usr/lib/python3/dist-packages/lcdd
check "the service is enabled" systemctl is-enabled lcdd
check "it starts with no display configured" systemctl start lcdd
check "and says what to do next" says 'lcdctl setup' unit StatusText
check "doctor says so too" refuses 'no display is configured.*lcdctl setup' lcdctl doctor
check "it runs as lcdd, with no capabilities" \
    says "Uid:.$(id -u lcdd).*CapPrm:.0{16}.*CapBnd:.0{16}" cat "/proc/$(unit MainPID)/status"
check "it has a network of its own" not test /proc/1/ns/net -ef "/proc/$(unit MainPID)/ns/net"
systemd-analyze security lcdd | tail -1
check "it scores under 1.5" says 'lcdd.service: (0\.|1\.[0-4])' systemd-analyze security lcdd
findings() { systemd-analyze verify --man=no /usr/lib/systemd/system/lcdd* 2>&1 | grep lcdd; }
# Debian 11's systemd runs the units without that one directive.
check "systemd finds no fault in the units" not grep -v "Unknown key name 'PrivateIPC'" <(findings)

useradd --groups lcdd member
for device in /dev/{gpiochip0,spidev0.0,i2c-1} /sys/class/{pwm/pwmchip0/export,backlight/lamp/brightness}; do
    check "the daemon may write $device" as lcdd test -w "$device"
    check "but a member of its group may not" not member test -w "$device"
done
