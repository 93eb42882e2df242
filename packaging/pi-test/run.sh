#!/usr/bin/env bash
# Boots QEMU's Pi 3 and Pi Zero with Debian's kernels, runs guest.sh on the packages' programs, and
# replays what reached the GPIO registers into the emulators.
# Usage: run.sh ARM64_PACKAGE ARMHF_PACKAGE
# BOARDS picks some of raspi3b, raspi3b-backports and raspi0.
set -euo pipefail
arm64=$(realpath "$1") armhf=$(realpath "$2")
cd "$(dirname "$0")/../.."
. packaging/apt.sh

cache=$(realpath -m "${CARGO_TARGET_DIR:-target}/pi-test")
run=$cache/run
drivers='bcm2835_wdt|i2c-(algo-bit|bcm2835|dev|gpio)|spi(-bcm2835|-bitbang|-gpio|dev)'

# make_system ARCHITECTURE KERNEL_PACKAGE[/SUITE] DEVICE_TREE
make_system() (
    echo "pi-test: fetching a small system for $board"
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    use_apt "$scratch/apt" "$1"
    mapfile -t packages < <(apt-get --simulate --no-install-recommends install \
        dbus-daemon dbus-system-bus-common | awk '$1 == "Inst" { print $2 }')
    unpack "$scratch/root" bash-static busybox-static "${packages[@]}"
    rm -rf "$scratch"/root/usr/{share/{doc,locale,man,perl5},lib/*/gconv}
    [[ $2 != */* ]] || use_suite "${2#*/}"
    image=$(dependencies "${2%/*}" linux-image-)
    # Newer kernels come in parts.
    mapfile -t parts < <(dependencies "$image" 'linux-\(base\|binary\|modules\)-')
    unpack "$scratch/kernel" "$image" "${parts[@]}"
    mkdir -p "$scratch/root/drivers" "$cache/$board"
    find "$scratch/kernel" -regextype egrep -regex ".*/($drivers)\.ko.*" \
        -exec cp -t "$scratch/root/drivers" {} +
    find "$scratch/kernel" -name "$3" -exec cp {} "$cache/$board/stock.dtb" \;
    find "$scratch/kernel" -type f -name 'vmlinuz*' -exec cp {} "$cache/$board/kernel" \;
    pack "$scratch/root" >"$cache/$board/system.new"
    mv "$cache/$board"/system.{new,cpio}
)

pack() (cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)

# Debian has no kernel for the Zero that lacks version 1 of the GPIO interface. So a copy of lcdd gets
# another number for GPIO_GET_LINEHANDLE_IOCTL, which the kernel refuses as such a one would.
without_version_1() { LC_ALL=C sed 's/\x03\xb4\x6c\xc1/\xff\xb4\x6c\xc1/g'; }

# test_board BOARD QEMU PACKAGE ARCHITECTURE KERNEL_PACKAGE DEVICE_TREE [QEMU_FLAG...]
test_board() {
    local board=$1 machine=${1%-*} folder=$run/$1
    [[ " ${BOARDS:-$board} " == *" $board "* ]] || return 0
    [ -f "$cache/$board/system.cpio" ] || make_system "${@:4:3}"
    mkdir -p "$folder"
    dpkg-deb --extract "$3" "$folder/root"
    cp packaging/check.sh "$folder/root"
    [ "$board" != raspi0 ] || without_version_1 <"$folder/root/usr/bin/lcdd" >"$folder/root/lcdd-version-2"
    install packaging/pi-test/guest.sh "$folder/root/init"
    (cat "$cache/$board/system.cpio" && pack "$folder/root") >"$folder/initramfs"
    packaging/pi-test/device-tree.sh "$machine" "$cache/$board/stock.dtb" "$folder/board.dtb"

    echo "pi-test: booting $board"
    timeout --foreground 1800 "$2" -machine "$machine" "${@:7}" -nic none -display none -no-reboot \
        -msg timestamp=on -trace "memory_region_ops_write,file=$folder/trace" -serial stdio \
        -kernel "$cache/$board/kernel" -dtb "$folder/board.dtb" -initrd "$folder/initramfs" \
        -append "console=ttyAMA0 loglevel=1 panic=-1 maxcpus=1 BOARD=$board" </dev/null |
        tee "$folder/console.log" | sed -u '/^data /d'
    sed -n 's/^data //p' "$folder/console.log" | base64 --decode --ignore-garbage |
        tar -xzC "$run/results"
    python3 packaging/pi-test/recordings.py "$run/results" <"$folder/trace"
    rm "$folder/trace"
}

rm -rf "$run"
mkdir -p "$run/results"
test_board raspi3b qemu-system-aarch64 "$arm64" arm64 linux-image-arm64 bcm2837-rpi-3-b.dtb
test_board raspi3b-backports qemu-system-aarch64 "$arm64" arm64 linux-image-arm64/trixie-backports \
    bcm2837-rpi-3-b.dtb
# Debian's armhf needs ARMv7, so the Zero's kernel and tools are those of armel.
# Its kernel hangs if a timer is due before it is set, as on a busy host. So its clock counts instructions.
# That and the log of exceptions also give the cost of a frame. At 4 ns an instruction, a GPIO call
# takes about as long as on a real Zero.
test_board raspi0 qemu-system-arm "$armhf" armel linux-image-rpi bcm2835-rpi-zero.dtb \
    -icount shift=2 -d int
echo "pi-test: the logs and the recordings are in $run/results"
packaging/judge.sh "$run/results" "$run"/*/console.log
