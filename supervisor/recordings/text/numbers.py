"""Reads numbers and flags in any exact spelling: 8, 8.0, +8, 8e0, 1,5 and 1 234.5."""

import re
from decimal import Decimal
from math import nan

from ..problems import quoted

_PLAIN = re.compile(r"[+-]?(\d{1,40}([.,]\d{0,40})?|[.,]\d{1,40})([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?\d{1,3}(?P<mark>[,.' \u2019\u202f])\d{3}((?P=mark)\d{3}){0,8}((?!(?P=mark))[.,]\d{1,40})?",
    re.ASCII,
)
_HEXADECIMAL = re.compile(r"(?:0[xX])?([0-9A-Fa-f]{1,16})(?:h|[.,]0+)?")
_NO_NUMBER = {"": nan, "nan": nan, "-nan": nan, ".nan": nan, "inf": float("inf"), "-inf": float("-inf")}
# A spreadsheet saves a flag in its own language.
_TRUE = ("1", "true", "yes", "wahr", "vrai", "verdadero", "vero")
_FALSE = ("0", "false", "no", "falsch", "faux", "falso")
_FLAGS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)


def exact(text: str, what: str) -> Decimal:
    """A single comma is a decimal mark."""
    plain = text.replace("\u2212", "-")
    if not _PLAIN.fullmatch(plain):
        grouped = _GROUPED.fullmatch(plain)
        if grouped is None:
            raise ValueError(f"{what} {quoted(text)} is not a number")
        plain = plain.replace(grouped["mark"], "")
    return Decimal(plain.replace(",", "."))


def real(text: str, what: str) -> float:
    """An empty cell is NaN, as pandas writes it."""
    if "," not in text and _PLAIN.fullmatch(text):
        return float(text)
    special = _NO_NUMBER.get(text.lower())
    return float(exact(text, what)) if special is None else special


def whole(text: str, what: str, base: int = 10) -> int:
    """A number that is not negative. With 0x in front it is hexadecimal, whatever the base."""
    if text.isascii() and text.isdigit() and len(text) < 40:
        return int(text, base)
    if base == 16 or text[:2] in ("0x", "0X"):
        if digits := _HEXADECIMAL.fullmatch(text):
            return int(digits[1], 16)
        raise ValueError(f"{what} {quoted(text)} is not a hexadecimal number")
    value = exact(text, what)
    if value < 0 or value != value.to_integral_value():
        raise ValueError(f"{what} {quoted(text)} is not a whole number")
    return int(value)


def flag(text: str, what: str) -> bool:
    known = _FLAGS.get(text.lower())
    if known is not None:
        return known
    if _PLAIN.fullmatch(text) and (value := exact(text, what)) in (0, 1):
        return bool(value)
    raise ValueError(f"{what} is {quoted(text)}, not 0, 1, true or false")


def data_bytes(cells: list[str], count: int, base: int) -> bytes:
    """The first `count` cells, each of one byte."""
    values = [whole(cell, "the data byte", base) for cell in cells[:count] if cell]
    if len(values) < count or any(value > 0xFF for value in values):
        raise ValueError(f"expected {count} data bytes in {'hexadecimal' if base == 16 else 'decimal'}")
    return bytes(values)


def hex_bytes(cells: list[str], count: int) -> bytes:
    """The first `count` cells, each of exactly two hexadecimal digits."""
    try:
        data = bytes.fromhex(" ".join(cells[:count]))
    except ValueError:
        data = b""
    if len(data) != count or len(cells) < count:
        raise ValueError(f"expected {count} data bytes in hexadecimal")
    return data
