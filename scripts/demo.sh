#!/usr/bin/env bash
# Draws on the five emulated modules and shows the result. It needs no hardware and no system bus.
set -euo pipefail
cd "$(dirname "$0")/.."

[ "${1:-}" = --inside ] || exec scripts/playground.sh scripts/demo.sh --inside

pictures=${CARGO_TARGET_DIR:-target}/demo
scripts/samples.sh "$pictures"
# On a terminal, lcdctl fits each picture to its width.
narrow=()
[ -t 1 ] || narrow=(--width 100)
for display in bg320240f bo128128c bl12864d bo9864b bo2002b; do
    printf '\n%s\n' "$display"
    lcdctl -d "$display" show "${narrow[@]}"
done
cat <<END

These are the five modules on their emulators; the pictures are in ${pictures#"$PWD"/}/.
To go on playing, open a shell that has them:

    scripts/playground.sh
    lcdctl -d bl12864d text "Hello" --fit
    lcdctl -d bl12864d show
END
