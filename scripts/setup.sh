#!/usr/bin/env bash
# Installs what a make target needs and this machine lacks.
# Usage: setup.sh build | cross | demo | test | bench | lint | vm-test | pi-test
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin:/sbin

packages=()
reasons=()

fail() {
    echo "setup: $*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }
exists() { compgen -G "$1" >/dev/null; }

# need PACKAGE REASON PROBE...
need() {
    "${@:3}" &>/dev/null && return
    packages+=("$1")
    reasons+=("$(printf '  %-26s %s' "$1" "$2")")
}

check_rust() {
    local least found
    least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    has cargo || fail "cargo is not on the PATH. Install Rust $least or later with rustup;" \
        "under sudo, run \`make build\` as yourself first."
    found=$(rustc --version | cut -d ' ' -f 2)
    printf '%s\n' "$least" "$found" | sort --check=quiet --version-sort ||
        fail "lcdd needs Rust $least or later, and this is $found." \
            "Run \`rustup update\`, or install rustup in place of the system's Rust."
}

need_bus() {
    need dbus-daemon "a private bus; the system bus is left alone" has dbus-daemon
}

need_jeepney() {
    need python3-jeepney "the Python package talks through it" /usr/bin/python3 -c 'import jeepney'
}

need_lcdproc_tools() {
    need python3-venv "for fetch-lcdproc.sh to get pylcddc" python3 -c 'import ensurepip'
}

need_fonts() {
    local package file
    while read -r package file; do
        need "$package" "a font that the tests read" exists "/usr/share/$file"
    done <<'END'
fonts-dejavu-core fonts/truetype/dejavu/DejaVuSans.ttf
fonts-liberation2 fonts/truetype/liberation*/LiberationSans-Regular.ttf
fonts-cantarell fonts/opentype/cantarell
fonts-roboto-unhinted fonts/truetype/roboto/unhinted
fonts-spleen fonts/opentype/spleen
fonts-terminus fonts/truetype/terminus
fonts-terminus-otb fonts/opentype/terminus
fonts-tlwg-loma-ttf fonts/truetype/tlwg/Loma.ttf
fonts-lohit-deva fonts/truetype/lohit-devanagari
fonts-lohit-taml fonts/truetype/lohit-tamil
fonts-lohit-beng-bengali fonts/truetype/lohit-bengali
fonts-wqy-microhei fonts/truetype/wqy/wqy-microhei.ttc
fonts-material-design-icons-iconfont fonts/truetype/material-design-icons-iconfont
xfonts-terminus fonts/X11/misc/ter-u16n_unicode.pcf.gz
xfonts-75dpi fonts/X11/75dpi/helvR12.pcf.gz
console-setup-linux consolefonts/Uni2-Terminus16.psf.gz
END
}

need_test_tools() {
    need_fonts
    need_bus
    need_lcdproc_tools
    need systemd "busctl for an example, systemd-analyze for the unit" has systemd-analyze
    need python3-dbus "runs the raw Python examples" /usr/bin/python3 -c 'import dbus'
    need_jeepney
    need python3-pil "the Python package's pictures" /usr/bin/python3 -c 'import PIL'
    need python3-luma.core "runs the luma scripts" /usr/bin/python3 -c 'import luma.core'
    need python3-pytest "runs the Python package's tests" /usr/bin/python3 -c 'import pytest'
    need python3-venv "holds PyPI's newest for them" /usr/bin/python3 -c 'import ensurepip'
    need openssl "makes the certificates for MQTT over TLS" has openssl
    need zbar-tools "scans the QR codes" has zbarimg
    need util-linux "setpriv, to call as other users" has setpriv
}

need_virtual_machine() {
    [ "$(uname -m)" = x86_64 ] || fail "vm-test builds an x86_64 guest, so it needs such a machine"
    need qemu-system-x86 "the virtual machine" has qemu-system-x86_64
    need mmdebstrap "makes its root file system" has mmdebstrap
    need cpio "packs that file system" has cpio
    need lintian "checks the package" has lintian
    need fakeroot "keeps the owners of its files" has fakeroot
    need libelf1 "for building its kernel module" exists '/usr/lib/*/libelf.so.1'
    [ "$(id -u)" = 0 ] || need uidmap "lets mmdebstrap work without root" has newuidmap
}

install_packages() {
    [ ${#packages[@]} -gt 0 ] || return 0
    printf '%s\n' "setup: these Debian packages are needed:" "${reasons[@]}"
    has apt-get || fail "there is no apt-get here; install their equivalents and try again"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if [ "$(id -u)" != 0 ]; then
        has sudo || fail "there is no sudo here; as root, run: apt-get install ${packages[*]}"
        apt=(sudo "${apt[@]}")
    fi
    echo "setup: installing them"
    # One broken source fails the update, and the install may not need that source.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${packages[@]}"
}

install_linters() {
    local venv=${CARGO_TARGET_DIR:-target}/linters wanted=(ruff==0.17.8 mypy==2.5.0 pillow==13.0.0)
    if ! cargo fmt --version &>/dev/null || ! cargo clippy --version &>/dev/null; then
        fail "run: rustup component add rustfmt clippy"
    fi
    [ "$(cat "$venv/installed" 2>/dev/null)" != "${wanted[*]}" ] || return 0
    echo "setup: installing ${wanted[*]} into $venv, to check the Python"
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${wanted[@]}"
    echo "${wanted[*]}" >"$venv/installed"
}

check_rust
need gcc "links Rust programs" has cc
need libc6-dev "the C library that they link to" exists /usr/include/stdio.h
case ${1:-} in
build) ;;
cross) need python3-venv "holds Zig, which compiles and links" python3 -c 'import ensurepip' ;;
demo)
    need_bus
    need_jeepney
    ;;
test) need_test_tools ;;
bench)
    need_fonts
    need_bus
    need_lcdproc_tools
    ;;
lint)
    need shellcheck "checks the shell scripts" has shellcheck
    need python3-venv "holds ruff and mypy" python3 -c 'import ensurepip'
    ;;
vm-test) need_virtual_machine ;;
pi-test)
    need qemu-system-arm "emulates the Pis" has qemu-system-aarch64
    need device-tree-compiler "fits their device trees to it" has fdtput
    need cpio "packs their file systems" has cpio
    ;;
*) fail "usage: setup.sh build | cross | demo | test | bench | lint | vm-test | pi-test" ;;
esac
install_packages
case $1 in
lint) install_linters ;;
test) client/python/test.sh setup ;;
esac
