# shellcheck shell=bash
# From the last release's package, which read configs that are not UTF-8.

version_of() { dpkg-deb --field "$1" Version; }
check "the version has risen" dpkg --compare-versions "$(version_of lcdd.deb)" gt "$(version_of released.deb)"

pages=/etc/lcdd/dashboard.toml
rm -rf /etc/lcdd /var/lib/lcdd
hash -r
# It is built against this machine's C library, which an older guest lacks.
if dpkg --install released.deb &>/tmp/released.log || ! grep -q 'depends on libc6' /tmp/released.log; then
    check "the last release sets a display up" lcdctl setup BO2002B </dev/null
    check "and saves a setting" member lcdctl contrast 37
    # One line in UTF-8, and one in Windows-1252.
    { cat "$CONFIG" && printf '%s\n' '# Küche' '# 5 € für 21°C'; } >/tmp/converted.toml
    printf '# K\xc3\xbcche\n# 5 \x80 f\xfcr 21\xb0C\n' >>"$CONFIG"
    printf '%s\r\n' 'standard_pages = false' '[[page]]' 'rows = ["Büro 21°C"]' | iconv -t UTF-16 >$pages
    chown member:lcdd-dashboard $pages
    chmod 640 $pages
    cp "$CONFIG" $pages /tmp
    systemctl enable --now lcdd-dashboard &>/dev/null
    check "it reads a config of mixed encodings" systemctl reload lcdd
    check "and one in UTF-16" eventually says 'Büro 21°C' member lcdctl --json show

    # With no input, a question about the config would fail the upgrade.
    check "the upgrade asks nothing, and says what it converts" \
        says 'Converted.*lcdd.toml.*Converted.*dashboard.toml' dpkg --install lcdd.deb </dev/null
    check "the config is now UTF-8" cmp /tmp/converted.toml "$CONFIG"
    for file in "$CONFIG" $pages; do
        check "the original of $file is kept" cmp "/tmp/${file##*/}" "$file.not-utf8"
    done
    for file in $pages{,.not-utf8}; do
        check "$file keeps its owner and mode" says '^member:lcdd-dashboard 640$' stat -c '%U:%G %a' "$file"
    done
    check "the new daemon runs" says "$(lcdd --version) runs" lcdctl doctor
    check "with the old setting" says '^37$' member lcdctl contrast
    check "and the dashboard shows the same text" eventually says 'Büro 21°C' member lcdctl --json show
    check "the changelog is installed" says '0\.3\.0' cat /usr/share/doc/lcdd/CHANGELOG.md
    cp /tmp/dashboard.toml $pages
    check "a later upgrade converts nothing" not says Converted dpkg --install upgrade.deb
    rm $pages*
else
    echo "skip  the last release does not install here"
fi
check "a purge follows" dpkg --purge lcdd
check "and leaves no file" says '^$' find /etc /usr /var/lib -name '*lcdd*'
