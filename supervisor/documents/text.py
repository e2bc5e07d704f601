"""Reads a path as text: only ordinary, small files, in any Unicode encoding."""

import json
import stat
from pathlib import Path

from .errors import Place

MAX_BYTES = 1024 * 1024


def read_text(path: Path) -> str:
    raw = _read_bytes(path)
    encoding = json.detect_encoding(raw)  # YAML marks its encoding as JSON does: by a BOM or by zero bytes.
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise Place(path, line).error(
            f"byte 0x{error.object[error.start]:02X} is not {error.encoding.upper()}; save the file as UTF-8"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    try:
        mode = path.stat().st_mode
    except (OSError, ValueError) as error:
        raise Place(path).error(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    # Checked before opening: a pipe would block, and opening a serial adapter can reset it.
    if not stat.S_ISREG(mode):
        kind = "a directory" if stat.S_ISDIR(mode) else "a pipe, socket or device"
        raise Place(path).error(f"is {kind}; name a YAML file")
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Place(path).error(f"cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise Place(path).error("is larger than the limit of 1 MB; is it the right file?")
    return raw
