#!/usr/bin/env bash
# Installs Home Assistant from PyPI into the target folder, for `make home-test`. Prints its Python.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(realpath -m "${CARGO_TARGET_DIR:-target}/home-assistant")
# The other two are what its MQTT integration imports.
wanted=(homeassistant==2026.12.4 paho-mqtt==2.1.0 aiohasupervisor==0.11.0)
if [ "$(cat "$folder/installed" 2>/dev/null)" != "${wanted[*]}" ]; then
    echo "fetch-home-assistant: installing ${wanted[*]} into $folder" >&2
    rm -rf "$folder"
    if command -v python3.14 >/dev/null; then
        python3.14 -m venv "$folder"
    elif command -v micromamba >/dev/null; then
        micromamba create -q -y -p "$folder" --override-channels -c conda-forge python=3.14 pip >&2
    else
        echo "Home Assistant needs python3.14. Install that, or micromamba to fetch it." >&2
        exit 1
    fi
    "$folder/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
        --root-user-action=ignore "${wanted[@]}" >&2
    echo "${wanted[*]}" >"$folder/installed"
fi
echo "$folder/bin/python"
