#!/usr/bin/env bash
# Runs cargo for another machine, into target/cross. Usage: cross-cargo.sh TRIPLE build|test [ARGS]
set -euo pipefail
cd "$(dirname "$0")/.."
. packaging/apt.sh

triple=$1
cross=$(realpath -m "${CARGO_TARGET_DIR:-target}/cross")
rust=$cross/rust
zig=$cross/zig
arguments=(--target "$triple" --target-dir "$cross" "${@:3}")

# Zig has a C compiler, a C library and a linker for every target.
fetch_zig() {
    echo "Unpacking PyPI's Zig into $zig."
    python3 -m venv "$zig"
    "$zig/bin/pip" install --quiet --disable-pip-version-check --no-compile \
        ziglang==0.14.1 cargo-zigbuild==0.24.1
}

# Debian has the source of the standard library, for its own compiler.
fetch_rust() (
    echo "This Rust has no library for $triple (\`rustup target add $triple\` adds it)."
    echo "Unpacking Debian's rustc-web into $rust instead."
    use_apt "$rust/apt" "$(dpkg --print-architecture)"
    library=$(dependencies libstd-rust-web-dev libstd-rust-web-)
    unpack "$rust" rustc-web rust-web-src libstd-rust-web-dev "$library" \
        "$(dependencies "$library" libllvm)"
    printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' \
        "$rust/usr/lib/$(cc -dumpmachine)" "$rust/usr/bin/rustc" >"$rust/rustc"
    chmod +x "$rust/rustc"
)

[ -x "$zig/bin/cargo-zigbuild" ] || fetch_zig >&2
export PATH=$zig/bin:$PATH CARGO_ZIGBUILD_CACHE_DIR=$zig/cache ZIG_GLOBAL_CACHE_DIR=$zig/cache
if [ ! -d "$(rustc --print target-libdir --target "$triple")" ]; then
    [ -x "$rust/rustc" ] || fetch_rust >&2
    export RUSTC=$rust/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Clink-self-contained=no
    arguments=(-Zbuild-std "${arguments[@]}")
fi
exec cargo-zigbuild "$2" "${arguments[@]}"
