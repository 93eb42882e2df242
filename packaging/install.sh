#!/usr/bin/env bash
# Puts lcdd's files under $DESTDIR$PREFIX, or takes them away.
# Usage: install.sh install BUILD_DIR NATIVE_LCDCTL | uninstall
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022
shopt -s globstar nullglob

action=$1 build=${2:-} lcdctl=${3:-}
prefix=${PREFIX:-/usr}
prefix=${prefix%/}
root=${DESTDIR:-}
lib=$root$prefix/lib
share=$root$prefix/share
# The system bus reads policies from these two folders only.
policies=$share/dbus-1/system.d
[ "$prefix" = /usr ] || policies=$root/etc/dbus-1/system.d
# Debian's Python looks under /usr/local only in a folder that is named after its version.
python=python3
if [ "$prefix" != /usr ] && [ -x /usr/bin/python3 ]; then
    python=$(/usr/bin/python3 -c 'import sys; print("python%d.%d" % sys.version_info[:2])')
fi
python_package=$lib/$python/dist-packages/lcdd

# Each of these makes the file that its first argument names, or removes it.
output() {
    rm -f "$1"
    [ "$action" = install ] || return 0
    mkdir -p "$(dirname "$1")"
    "${@:2}" >"$1"
}

copy() { output "$1" cat "$2"; }

relocate() {
    output "$1" sed -e "s|/usr/bin/lcd|$prefix/bin/lcd|" \
        -e "s|/usr/share/\(doc/\)\?lcdd|$prefix/share/\1lcdd|" "$2"
}

every_file() {
    local file
    for file in lcdd lcdctl lcdd-lcdproc; do
        copy "$root$prefix/bin/$file" "$build/$file"
    done
    for file in lcdd.service lcdd-dashboard.service lcdd-lcdproc.{service,socket}; do
        relocate "$lib/systemd/system/$file" "systemd/$file"
    done
    # The same service for one display, so that the sandbox is written only once.
    relocate "$lib/systemd/system/lcdd-dashboard@.service" \
        <(sed 's/lcdctl dashboard/lcdctl -d %i dashboard/; s/a small display$/the display %i/' \
            systemd/lcdd-dashboard.service)
    relocate "$share/dbus-1/system-services/org.lcdd.Lcd1.service" systemd/org.lcdd.Lcd1.service
    copy "$policies/org.lcdd.Lcd1.conf" systemd/org.lcdd.Lcd1.conf
    copy "$lib/sysusers.d/lcdd.conf" systemd/sysusers.conf
    copy "$lib/modules-load.d/lcdd.conf" systemd/modules-load.conf
    copy "$lib/udev/rules.d/60-lcdd.rules" systemd/60-lcdd.rules
    for file in protocol/interfaces/*.xml; do
        copy "$share/dbus-1/interfaces/${file##*/}" "$file"
    done
    for file in client/python/lcdd/{*.py,py.typed}; do
        copy "$python_package/${file##*/}" "$file"
    done
    for file in config/{*.toml,examples/**,standard/*}; do
        [ -d "$file" ] || relocate "$share/lcdd/$file" "$file"
    done
    copy "$share/lcdd/convert-config.py" packaging/convert-config.py
    relocate "$share/man/man5/lcdd.toml.5" packaging/man/lcdd.toml.5
    relocate "$share/man/man8/lcdd.8" packaging/man/lcdd.8
    relocate "$share/man/man8/lcdd-lcdproc.8" packaging/man/lcdd-lcdproc.8
    output "$share/bash-completion/completions/lcdctl" "$lcdctl" completions bash
    output "$share/zsh/vendor-completions/_lcdctl" "$lcdctl" completions zsh
    output "$share/fish/vendor_completions.d/lcdctl.fish" "$lcdctl" completions fish
}

install_all() {
    every_file
    chmod 755 "$root$prefix"/bin/{lcdd,lcdctl,lcdd-lcdproc} "$share"/lcdd/config/**/*.sh
    "$lcdctl" man "$share/man/man1"
    mkdir -p "$share/doc/lcdd"
    cp -R --no-preserve=mode {README,CHANGELOG}.md LICENSE-* daemon/fonts/LICENSE-* docs "$share/doc/lcdd"
    cp -RT --no-preserve=mode client/examples "$share/doc/lcdd/examples"
    [ -e "$root/etc/lcdd/lcdd.toml" ] || relocate "$root/etc/lcdd/lcdd.toml" config/lcdd.toml
    if [ -z "$root" ]; then
        ! command -v python3 >/dev/null ||
            python3 -I packaging/convert-config.py /etc/lcdd/{lcdd,dashboard}.toml
        packaging/register.sh "$lib/sysusers.d/lcdd.conf"
        echo "Now run: sudo systemctl enable lcdd && sudo systemctl restart lcdd"
    fi
}

uninstall_all() {
    local has_systemd=
    [ -n "$root" ] || [ ! -d /run/systemd/system ] || has_systemd=yes
    if [ -n "$has_systemd" ]; then
        systemctl stop 'lcdd-dashboard*' 'lcdd-lcdproc.*' lcdd || true
        systemctl disable lcdd-dashboard{,@}.service lcdd-lcdproc.socket lcdd || true
    fi
    every_file
    rm -rf "$python_package" "$share"/{lcdd,doc/lcdd} "$share"/man/man1/lcdctl{,-*}.1
    [ -z "$has_systemd" ] || systemctl daemon-reload
    echo "Kept the config in /etc/lcdd, the settings in /var/lib/lcdd, and lcdd's users."
}

"${action}_all"
