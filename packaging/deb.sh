#!/usr/bin/env bash
# Makes the Debian package, in place of any older one.
# Usage: deb.sh BUILD_DIR NATIVE_LCDCTL OUTPUT_DIR [TRIPLE]
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

build=$1 lcdctl=$2 output=$3
case ${4:-} in
'') architecture=$(dpkg --print-architecture) ;;
x86_64-*) architecture=amd64 ;;
aarch64-*) architecture=arm64 ;;
arm-*hf) architecture=armhf ;;
*)
    echo "deb.sh: no package is made for $4. For any 32-bit Pi, use arm-unknown-linux-musleabihf;" \
        "for other machines, use \`make install DESTDIR=...\`" >&2
    exit 1
    ;;
esac

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
origin="a source archive"
if [ -e .git ]; then
    # The count of commits rises whatever the clock says, and their time rises in a shallow clone.
    made=$(git log -1 --format=%ct)
    version+=+$(git rev-list --count HEAD).$(date -ud "@$made" +%Y%m%d%H%M%S)
    origin="commit $(git rev-parse --short HEAD)"
fi
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-${made:-$(date +%s)}}

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
DESTDIR=$root PREFIX=/usr packaging/install.sh install "$build" "$lcdctl"
# postinst makes it.
rm "$root/etc/lcdd/lcdd.toml"

doc=$root/usr/share/doc/lcdd
rm "$doc/LICENSE-APACHE"
cat packaging/debian/copyright "$doc"/LICENSE-{MIT,DejaVu} >"$doc/copyright"
cat >"$doc/changelog" <<END
lcdd ($version) unstable; urgency=medium

  * Built from $origin. CHANGELOG.md has the changes.

 -- $(sed -n 's/^Maintainer: //p' packaging/debian/control)  $(date -uRd "@$SOURCE_DATE_EPOCH")
END
gzip -9n "$doc/changelog" "$root"/usr/share/man/*/*

glibc=$(readelf --version-info "$build"/{lcdd,lcdctl,lcdd-lcdproc} |
    sed -n 's/.*Name: GLIBC_\([0-9.]\+\) .*/\1/p' | sort --version-sort | tail -1)
libraries=${glibc:+"libc6 (>= $glibc), libgcc-s1, "}
[ -n "$glibc" ] ||
    install -Dm 644 packaging/debian/static.lintian-overrides "$root/usr/share/lintian/overrides/lcdd"

control=$root/DEBIAN
mkdir "$control"
install packaging/debian/{prerm,postrm} "$control"
sed -n '/^register()/,/^}/p' packaging/register.sh |
    sed '/^# deb.sh puts register/r /dev/stdin' packaging/debian/postinst >"$control/postinst"
chmod 755 "$control/postinst"
(cd "$root" && find usr -type f -exec md5sum {} + | sort -k 2) >"$control/md5sums"
sed -e "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@LIBRARIES@/$libraries/" \
    -e "s/@SIZE@/$(du -sk "$root" | cut -f 1)/" packaging/debian/control >"$control/control"

mkdir -p "$output"
rm -f "$output"/lcdd_*_"$architecture".deb
# Ubuntu's default is zstd, which Debian 11 cannot unpack.
dpkg-deb --root-owner-group -Zgzip --build "$root" "$output"
