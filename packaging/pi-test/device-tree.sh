#!/usr/bin/env bash
# Fits a Pi's device tree to QEMU. Usage: device-tree.sh raspi3b|raspi0 STOCK OUTPUT
set -euo pipefail

tree=$3
cp "$2" "$tree"
gpio=$(fdtget "$tree" /soc/gpio@7e200000 phandle)

text() { fdtput --type s --auto-path "$tree" "$@"; }
cells() { fdtput --type x "$tree" "$@"; }
# pin NODE PROPERTY LINE FLAGS
pin() { fdtput --type u "$tree" "$1" "$2" "$gpio" "$3" "$4"; }

# Nothing here needs USB, a card or the HDMI port's I2C.
for node in $(fdtget --list "$tree" /soc); do
    case $node in
    usb@* | mmc@* | sdhci@* | i2c@7e205000 | i2c@7e805000) text "/soc/$node" status disabled ;;
    esac
done

# The watchdog lets a reboot end QEMU. Its usual driver also wants power domains, which QEMU lacks.
watchdog=/soc/watchdog@7e100000
text $watchdog compatible brcm,bcm2835-pm-wdt
text $watchdog reg-names pm
cells $watchdog reg 7e100000 114

if [ "$1" = raspi0 ]; then
    # Its buses keep the Pi's own drivers, which take their pins but cannot transfer under QEMU.
    text /soc/spi@7e204000 status okay
    fdtput --delete "$tree" /soc/spi@7e204000 dmas dma-names
    text /aliases i2c1 /soc/i2c@7e804000
    text /aliases spi0 /soc/spi@7e204000
    exit
fi

# As with dtoverlay=disable-bt, the header gets the UART that Bluetooth would have.
fdtput --remove "$tree" /soc/serial@7e201000/bluetooth
text /soc/serial@7e215040 status disabled
unused_phandle=1000
header_uart=$(fdtget --list "$tree" /soc/gpio@7e200000 | grep -x 'uart0[-_]gpio14')
cells "/soc/gpio@7e200000/$header_uart" phandle $unused_phandle
cells /soc/serial@7e201000 pinctrl-0 $unused_phandle

# QEMU 7.2 has no I2C or SPI controller, so the kernel's i2c-gpio and spi-gpio work the same pins.
active_high=0 active_low=1 open_drain=6
text /soc/i2c@7e804000 status disabled
text /i2c compatible i2c-gpio
pin /i2c sda-gpios 2 $open_drain
pin /i2c scl-gpios 3 $open_drain
cells /i2c i2c-gpio,delay-us 5
cells /i2c i2c-gpio,scl-output-only
text /aliases i2c1 /i2c

text /spi compatible spi-gpio
pin /spi cs-gpios 8 $active_low
pin /spi miso-gpios 9 $active_high
pin /spi mosi-gpios 10 $active_high
pin /spi sck-gpios 11 $active_high
cells /spi num-chipselects 1
cells /spi '#address-cells' 1
cells /spi '#size-cells' 0
text /spi/spidev@0 compatible rohm,dh2228fv
cells /spi/spidev@0 reg 0
text /aliases spi0 /spi
