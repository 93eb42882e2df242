#!/usr/bin/env bash
# Boots Debian's kernel and systemd under QEMU, runs guest/test.sh on the package there, and
# replays what reached the kernel into the emulators. Usage: run.sh PACKAGE
# KERNEL picks another of Debian's kernels, as in the name linux-image-$KERNEL, and SUITE another
# release of Debian for the rest, such as bullseye. CHECKS picks files of guest/checks/ by their
# numbers, such as 14; each needs the first.
set -euo pipefail
package=$(realpath "$1")
cd "$(dirname "$0")/../.."
. packaging/apt.sh
PATH=$PATH:/usr/sbin:/sbin

# The last release, from whose package the guest upgrades.
released=54d543d
suite=${SUITE:-$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)}
included=systemd,systemd-sysv,udev,dbus,kmod,passwd,gpiod,iproute2,iputils-ping
included+=,mosquitto,mosquitto-clients,python3-dbus,python3-jeepney,polkitd
[ "$suite" != bullseye ] || included=${included%,polkitd}

cache=$(realpath -m "${CARGO_TARGET_DIR:-target}/vm-test")
kernel=$cache/kernel${KERNEL:+-$KERNEL}
system=$cache/$suite-$(cksum <<<"$included" | cut -d ' ' -f 1).cpio
run=$cache/run

# Unpacked and not installed, since newer headers would bring their kernel onto this machine.
fetch_kernel() (
    rm -rf "$kernel"
    use_apt "$kernel/apt" amd64
    name=${KERNEL:-$(dependencies linux-image-amd64 linux-image- | sed s/linux-image-//)}
    echo "vm-test: fetching Linux $name"
    mapfile -t parts < <(dependencies "linux-headers-$name" 'linux-\(headers\|kbuild\)-')
    unpack "$kernel/image" "linux-image-$name"
    unpack "$kernel" "linux-headers-$name" "${parts[@]}"
    cd "$kernel"
    find image \( -name 'vmlinuz-*' -o -name 'i2c-dev.ko*' \) -exec mv -t . {} +
    rm -r apt image
    sed -i "s| /usr/src/| $kernel/usr/src/|" "usr/src/linux-headers-$name/Makefile"
    echo "$name" >version
)

# add_python_packages FOLDER: Raspberry Pi OS's RPi.GPIO. Debian 11 is too old for its lgpio, and
# gets a jeepney that is new enough.
add_python_packages() {
    local python packages=(lgpio==0.2.2.0 rpi-lgpio==0.6)
    python=$(tar -tf ../system.tar | sed -n 's|^./usr/bin/python\(3\.[0-9]*\)$|\1|p')
    [ "$suite" != bullseye ] || packages=(jeepney==0.9.0)
    python3 -m pip install --quiet --disable-pip-version-check --no-compile --only-binary :all: \
        --python-version "$python" --target "$1/python$python/dist-packages" "${packages[@]}"
}

# The whole system is the initramfs, so it needs no disk and no driver.
make_system() (
    echo "vm-test: making a small Debian system"
    sources=()
    for file in /etc/apt/sources.list{,.d/debian.sources}; do
        if grep -qs "^[^#]*$suite" "$file"; then sources=("$file"); fi
    done
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    # Raspberry Pi OS has had /lib as a link to /usr/lib since Debian 10. The folder's other hook
    # needs a package that Debian 11 lacks.
    mmdebstrap --quiet --variant=essential --include="$included" \
        --setup-hook=/usr/share/mmdebstrap/hooks/merged-usr/setup00.sh "$suite" \
        "$folder/system.tar" "${sources[@]}" >/dev/null
    mkdir "$folder/system"
    cd "$folder/system"
    add_python_packages usr/local/lib
    fakeroot sh -ec 'tar -xf ../system.tar; find . | cpio --quiet -o -H newc' >"$system.new"
    mv "$system.new" "$system"
)

make_released_package() (
    echo "vm-test: building the package of $released"
    export CARGO_TARGET_DIR=$cache/$released/target CARGO_PROFILE_DEV_STRIP=true
    mkdir -p "$cache/$released"
    git archive --output "$cache/$released.tar" "$released"
    tar -xf "$cache/$released.tar" -C "$cache/$released"
    make -sC "$cache/$released" deb PROFILE=dev TARGET=
    mv "$CARGO_TARGET_DIR"/lcdd_*.deb "$cache/$released.deb"
    rm -r "${cache:?}/$released"{,.tar}
)

make_upgrade() {
    dpkg-deb --raw-extract "$package" "$run/upgrade"
    sed -i 's/^Version: .*/&+next/' "$run/upgrade/DEBIAN/control"
    dpkg-deb --root-owner-group -Znone --build "$run/upgrade" "$1" >/dev/null
}

make_initramfs() {
    local extra=$run/extra
    local modules=$extra/usr/lib/modules/$version test=$extra/opt/vm-test
    mkdir -p "$modules" "$extra"/{opt/lcdd,etc/systemd/system}
    cp -R packaging/vm-test/board "$run/board"
    MAKEFLAGS='' make -s -C "$kernel/usr/src/linux-headers-$version" M="$run/board" \
        CONFIG_DEBUG_INFO_BTF_MODULES= modules
    cp "$run/board/fake_pi.ko" "$kernel"/i2c-dev.ko* "$modules"
    cp -R packaging/vm-test/guest "$test"
    cp packaging/vm-test/guest/vm-test.service "$extra/etc/systemd/system"
    cp packaging/check.sh "$test"
    cp "$package" "$test/lcdd.deb"
    cp "$cache/$released.deb" "$test/released.deb"
    make_upgrade "$test/upgrade.deb"
    cp -R --parents packaging systemd config protocol/interfaces client/{examples,python/lcdd} \
        {README,CHANGELOG}.md LICENSE-* daemon/fonts/LICENSE-* docs "$extra/opt/lcdd"
    chmod -R a+rX,go-w "$extra"
    (cat "$system" && cd "$extra" && find . | cpio --quiet -o -H newc -R 0:0) >"$run/initramfs"
}

boot() {
    local options=(
        console=ttyS0 quiet panic=-1 mitigations=off rdinit=/sbin/init systemd.unit=vm-test.service
        systemd.condition-needs-update=0 systemd.show_status=0
        systemd.mask=serial-getty@ttyS0.service "systemd.setenv=CHECKS=${CHECKS:-123456789}"
    )
    echo "vm-test: booting"
    # PyPI's lgpio needs instructions that QEMU's default processor lacks.
    timeout --foreground 3600 qemu-system-x86_64 -accel tcg -cpu max -smp 2 -m 2048 \
        -nodefaults -nic none -display none -no-reboot \
        -serial stdio -serial "file:$run/results.base64" -kernel "$kernel/vmlinuz-$version" \
        -initrd "$run/initramfs" -append "${options[*]}" </dev/null | tee "$run/console.log"
}

lintian --fail-on error,warning "$package"
[ -f "$cache/$released.deb" ] || make_released_package
[ -f "$kernel/version" ] || fetch_kernel
version=$(<"$kernel/version")
[ -f "$system" ] || make_system
rm -rf "$run"
mkdir -p "$run/results"
make_initramfs
boot
base64 --decode --ignore-garbage "$run/results.base64" | tar -xzC "$run/results"
echo "vm-test: the journal and the recordings are in $run/results"
packaging/judge.sh "$run/results" "$run/console.log"
