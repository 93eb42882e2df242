#!/usr/bin/env bash
# Runs cargo for another machine, into target/cross. Usage: cross-cargo.sh TRIPLE COMMAND [ARGS]
set -euo pipefail
cd "$(dirname "$0")/.."

triple=$1
cross=$(realpath -m "${CARGO_TARGET_DIR:-target}/cross")
debian=$cross/debian-rust

# Debian's packages conflict with its rustup, so they are unpacked and not installed.
unpack_debian_rust() (
    echo "This Rust has no library for $triple (\`rustup target add $triple\` adds it)."
    echo "Unpacking Debian's Rust into $debian instead."
    rm -rf "$debian"
    mkdir -p "$debian"/apt/{lists,cache/archives}/partial
    cd "$debian/apt"
    options=(-qq -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache")
    for architecture in "$(dpkg --print-architecture)" arm64 armhf; do
        options+=(-o "APT::Architectures::=$architecture")
    done
    depends() { apt-cache "${options[@]:1}" depends "$1" | grep -om 1 "$2"; }
    apt-get "${options[@]}" update
    library=$(depends libstd-rust-web-dev 'libstd-rust-web-[0-9.]\+')
    apt-get "${options[@]}" download rustc-web "$library" "$(depends "$library" 'libllvm[0-9]\+')" \
        libstd-rust-web-dev{,:arm64,:armhf}
    for package in *.deb; do
        dpkg-deb --extract "$package" ..
    done
    cd ..
    rm -r apt
    printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' \
        "$PWD/usr/lib/$(cc -dumpmachine)" "$PWD/usr/bin/rustc" >rustc
    chmod +x rustc
)

if [ ! -d "$(rustc --print target-libdir --target "$triple")" ]; then
    case $triple in
    aarch64-unknown-linux-gnu | armv7-unknown-linux-gnueabihf)
        [ -x "$debian/rustc" ] || unpack_debian_rust >&2
        export RUSTC=$debian/rustc
        ;;
    esac
fi

: "${CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER:=aarch64-linux-gnu-gcc}"
: "${CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_LINKER:=arm-linux-gnueabihf-gcc}"
export CARGO_TARGET_{AARCH64_UNKNOWN_LINUX_GNU,ARMV7_UNKNOWN_LINUX_GNUEABIHF}_LINKER
CARGO_TARGET_DIR=$cross exec cargo "$2" --target "$triple" "${@:3}"
