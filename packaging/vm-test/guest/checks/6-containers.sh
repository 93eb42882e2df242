# shellcheck shell=bash
# Both ways of the manual, in namespaces like those that Docker makes.

# container PATH... -- COMMAND: it has its own root, processes and network, and no systemd. Of the
# host it has the programs, and the paths given.
container() {
    # shellcheck disable=SC2016  # the inner shell expands these
    exec unshare --mount --pid --net --ipc --uts --fork --kill-child=TERM bash -ec '
        root=$(mktemp -d)
        mount -t tmpfs container "$root"
        mkdir -p "$root"/{dev,proc,run/dbus,sys,tmp,var}
        cp -a /bin /etc /lib /lib64 "$root"
        cp -a /var/run "$root/var"
        cp -a /dev/{null,urandom} "$root/dev"
        mount -t proc proc "$root/proc"
        mount -t sysfs -o ro sys "$root/sys"
        for path in /usr "$@"; do
            case $path in
            --) break ;;
            /dev/*) cp -a "$path" "$root/dev" ;;
            *) mkdir -p "$root${path#*:}" && mount --bind "${path%:*}" "$root${path#*:}" ;;
            esac
        done
        while [ "$1" != -- ]; do shift; done
        exec chroot "$root" "${@:2}"' container "$@"
}

plug bo2002b
uid=$(id -u outsider)
check "a container has no bus of its own" not says bo2002b container -- lcdctl list
check "with the host's, its root draws" container /run/dbus -- lcdctl text Inside
check "another user may not" refuses 'usermod -aG lcdd' \
    container /run/dbus -- setpriv --reuid "$uid" --regid "$uid" --clear-groups lcdctl text No
bus_asks_the_process || uid=$(id -u member)
check "unless it has the group's number" container /run/dbus -- \
    setpriv --reuid "$uid" --regid "$uid" --groups "$(id -g lcdd)" lcdctl line 1 a box
printf '%s\n' Inside 'a box' >/tmp/rows.txt
keep container-client /tmp/rows.txt

mkdir -p /tmp/bare/var/run/dbus
cp /usr/bin/lcdctl /tmp/bare
check "lcdctl needs nothing of the image" unshare --mount sh -c \
    'mount --bind /run/dbus /tmp/bare/var/run/dbus && chroot /tmp/bare /lcdctl text Bare'

systemctl stop lcdd
check "the package installs where no systemd runs" unshare --mount sh -c \
    'mount -t tmpfs image /run && dpkg --install lcdd.deb'

mkdir /tmp/volume
cp -R /etc/lcdd /tmp/srv
beside() { container /tmp/volume:/run/dbus -- "$@"; }
start_box() {
    echo >"$RECORDER"
    STATE_DIRECTORY=/etc/lcdd container /dev/{gpiochip0,i2c-1} /tmp/srv:/etc/lcdd /tmp/volume:/run/dbus "$@" -- \
        sh -c 'dbus-daemon --system --nopidfile; exec lcdd' &>>"$RESULTS/container.log" &
    box=$!
}
# As `docker stop` does, to the container's first process.
stop_box() { kill "$(tr -d ' ' <"/proc/$box/task/$box/children")" && wait "$box"; }

start_box
check "lcdd runs in a container with its own bus, and another container draws" \
    eventually beside lcdctl text Boxed
printf '%s\n' Boxed '' >/tmp/rows.txt
keep container-daemon /tmp/rows.txt
check "the host's service had no part in it" not systemctl is-active lcdd
check "it takes a setting" beside lcdctl contrast 43
stop_box
check "it stops cleanly as process 1" test $? = 0
keep container-stopped
start_box
check "it starts again on the same volume, with that setting" eventually says '^43$' beside lcdctl contrast
stop_box

echo 'backlight_device = "lamp"' >>/tmp/srv/lcdd.toml
start_box
check "a backlight device is read-only in there" eventually says 'Read-only' beside lcdctl info
stop_box
start_box "$(realpath /sys/class/backlight/lamp)"
eventually beside lcdctl backlight 30
check "until its folder is mounted" eventually says '^backlight 60$' latest backlight
stop_box
