"""Rewrites configs as UTF-8, with the text that lcdd read from them up to version 0.2.

That took UTF-16 and a lone CR too, and read each byte that was not UTF-8 as Windows-1252.
The original stays beside each file that is changed, with .not-utf8 added to its name.

Usage: convert-config.py FILE...
"""

import codecs
import itertools
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path


def as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    # Python leaves five codes undefined, which are control characters to everyone else.
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


def old_reading(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif 4 * data[1::2].count(0) > len(data):
        text = data.decode("utf-16-le", "replace")
    elif 4 * data[::2].count(0) > len(data):
        text = data.decode("utf-16-be", "replace")
    else:
        text = data.decode("utf-8", "windows-1252")
    return re.sub("\r(?!\n)", "\n", re.sub("[\0\ufeff]", "", text))


def convert(file: Path) -> None:
    data = file.read_bytes()
    text = old_reading(data)
    if text == data.decode("utf-8-sig", "surrogateescape"):
        return
    names = (Path(f"{file}.not-utf8{f'.{count}' if count else ''}") for count in itertools.count())
    original = next(name for name in names if not os.path.lexists(name))
    with tempfile.TemporaryDirectory(dir=file.parent) as folder:
        converted = Path(folder, file.name)
        with converted.open("xb") as output:
            output.write(text.encode())
            output.flush()
            os.fchown(output.fileno(), file.stat().st_uid, file.stat().st_gid)
            os.fsync(output.fileno())
        shutil.copystat(file, converted)
        os.link(file, original)
        converted.replace(file)
    print(f"Converted {file} to UTF-8. The original is {original}.")


if __name__ == "__main__":
    codecs.register_error("windows-1252", as_windows_1252)
    for name in filter(os.path.exists, sys.argv[1:]):
        try:
            convert(Path(name).resolve())
        except OSError as failure:
            print(f"Could not convert {name} to UTF-8: {failure}", file=sys.stderr)
