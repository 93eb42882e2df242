#!/usr/bin/env bash
# Tests the Python package against the built daemon, on private buses.
# Usage: test.sh debian|pypi [PYTEST_ARGUMENT...] | setup | run SCRIPT [ARGUMENT...]
#   debian  with Debian's jeepney, Pillow and luma, which are the oldest that the package supports
#   pypi    with the newest from PyPI, and with other people's drivers and the wheel's build tool
#   setup   only installs those from PyPI
#   run     runs a script with them and with the package
set -euo pipefail
cd "$(dirname "$0")/../.."

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
venv=$target/python
wanted=(jeepney==0.9.0 pillow==13.0.0 luma.core==2.6.0 RPLCD==1.4.0 pytest==9.2.0 flit_core==4.2.0)
# They judge the adapters and the emulators, and are the benchmark's peers.
# What they depend on needs a Pi.
drivers=(adafruit-circuitpython-ssd1306==2.12.24 adafruit-circuitpython-framebuf==1.6.12
    adafruit-circuitpython-busdevice==5.2.17 i2clcd==0.0.1 luma.oled==3.16.0 luma.lcd==2.13.0
    adafruit-circuitpython-ssd1305==1.4.6 adafruit-circuitpython-charlcd==3.5.7
    adafruit-circuitpython-mcp230xx==2.6.2 st7036==1.4.4 Adafruit-SSD1306==1.6.2)

install_from_pypi() {
    local all="${wanted[*]} ${drivers[*]}"
    local pip=("$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile)
    [ "$(cat "$venv/installed" 2>/dev/null)" != "$all" ] || return 0
    echo "setup: installing $all into $venv, to test the Python package"
    /usr/bin/python3 -m venv --clear "$venv"
    "${pip[@]}" "${wanted[@]}"
    "${pip[@]}" --no-deps "${drivers[@]}"
    echo "$all" >"$venv/installed"
}

run_pytest() {
    export LCDD_DAEMON=${LCDD_DAEMON:-$target/debug/lcdd} PYTHONPATH=$PWD/client/python
    cd client/python
    exec "$1" -m pytest --quiet "${@:2}"
}

case ${1:-} in
setup) install_from_pypi ;;
debian) run_pytest /usr/bin/python3 --ignore=tests/test_{adafruit,rplcd,smbus,wheel}.py "${@:2}" ;;
pypi)
    install_from_pypi
    run_pytest "$venv/bin/python" "${@:2}"
    ;;
run)
    install_from_pypi >&2
    PYTHONPATH=$PWD/client/python exec "$venv/bin/python" "${@:2}"
    ;;
*)
    echo "usage: test.sh debian|pypi [PYTEST_ARGUMENT...] | setup | run SCRIPT [ARGUMENT...]" >&2
    exit 2
    ;;
esac
