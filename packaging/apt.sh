# shellcheck shell=bash
# Fetches Debian's packages into a folder. They are unpacked there, and never installed.

# use_apt FOLDER ARCHITECTURE: gives apt package lists of its own there, so that it needs no root.
use_apt() {
    mkdir -p "$1"/{lists,cache/archives}/partial
    : >"$1/status"
    export APT_CONFIG=$1/apt.conf
    cat >"$APT_CONFIG" <<END
Dir::State::Lists "$1/lists";
Dir::State::Status "$1/status";
Dir::Cache "$1/cache";
APT::Architecture "$2";
APT::Architectures { "$2"; };
APT::Sandbox::User "$(id -un)";
END
    # One broken source fails the update, and the packages may be in another.
    apt-get -qq update || true
}

# use_suite SUITE: after use_apt, changes to another of Debian's suites, from this machine's mirror.
use_suite() {
    local mirror sources=${APT_CONFIG%/*}/sources.list
    # shellcheck disable=SC2016  # apt expands this
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main" >"$sources"
    printf 'Dir::Etc::%s "%s";\n' SourceList "$sources" SourceParts /dev/null >>"$APT_CONFIG"
    apt-get -qq update
}

# dependencies PACKAGE PREFIX: those of its dependencies whose names start so.
dependencies() { apt-cache depends "$1" | sed -n "s/.*Depends: \($2.*\)/\1/p"; }

# unpack FOLDER PACKAGE...
unpack() (
    mkdir -p "$1/debs"
    cd "$1/debs" || exit
    apt-get -qq download "${@:2}"
    for deb in *.deb; do
        dpkg-deb --extract "$deb" ..
    done
    rm -r "$PWD"
)
