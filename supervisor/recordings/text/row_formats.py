"""Lists the formats that give each frame one row. A new one is an entry here, and needs no reader.

A row's cells have these names: time, id, length and data (or byte1 to byte8), and where the format has
them, channel, extended, remote, error, fd and kind (which names any of the four before it).
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple


class TableFormat(NamedTuple):
    """A CSV file, known by its header. Case, spaces and punctuation in the header do not matter."""

    name: str
    required: Mapping[str, str]
    """The header's wordings for each cell, with | between them."""
    optional: Mapping[str, str]
    time_unit_s: Decimal = Decimal(1)
    ids_may_be_decimal: bool = False


class LineFormat(NamedTuple):
    """Lines that match a pattern, whose groups are the cells. A flag is set if its group has matched."""

    name: str
    frame: re.Pattern[str]
    example: str
    header: re.Pattern[str] = re.compile("(?!)")
    """The tool's own lines. The groups hex, decimal, absolute and relative say how to read what follows."""


TABLE_FORMATS = (
    TableFormat(
        "python-can CSV",
        {"time": "timestamp|time", "id": "arbitrationid", "length": "dlc", "data": "data"},
        {
            "extended": "extended|isextendedid",
            "remote": "remote|isremoteframe",
            "error": "error|iserrorframe",
            "fd": "isfd",
            "channel": "channel",
        },
        ids_may_be_decimal=True,
    ),
    TableFormat(
        "SavvyCAN CSV",
        {"time": "timestamp", "id": "id", "extended": "extended", "length": "len", "byte1": "d1"},
        {"channel": "bus", **{f"byte{index}": f"d{index}" for index in range(2, 9)}},
        time_unit_s=Decimal("1e-6"),
    ),
    TableFormat(
        "CANedge CSV",
        {"time": "timestampepoch", "id": "id", "length": "datalength", "data": "databytes"},
        {"channel": "buschannel", "extended": "ide", "fd": "edl", "remote": "rtr"},
        ids_may_be_decimal=True,
    ),
    TableFormat(
        "dbw-supervisor CSV",
        {"time": "times", "id": "id", "kind": "frame", "data": "data"},
        {"channel": "channel"},
    ),
)

_SECONDS = r"(?P<time>\d+[.,]\d+)"
_BYTES = r"(?P<data>(?:\s+[0-9A-F]{2,3})*)"

LINE_FORMATS = (
    LineFormat(
        "BUSMASTER log",
        re.compile(
            r"(?P<time>\d+:\d\d?:\d\d?:\d{1,4})\s+[RT]x\s+(?P<channel>\d+)\s+(?P<id>\w+)\s+"
            rf"(?:s|(?P<extended>x))(?P<remote>r)?(?P<fd>-fd)?\s+(?P<length>\d+){_BYTES}",
            re.ASCII | re.IGNORECASE,
        ),
        "23:22:06:5820 Rx 1 0x065 s 8 BA FF 00 00 16 01 F0 00",
        re.compile(
            r"\*{3}(?:(?P<hex>HEX)|(?P<decimal>DEC)|(?P<relative>RELATIVE) MODE"
            r"|(?P<absolute>ABSOLUTE|SYSTEM) MODE|.*)\*{3}",
            re.IGNORECASE,
        ),
    ),
    LineFormat(
        "Kvaser CanKing log",
        re.compile(
            # Decimal ids and bytes are padded to other widths than hexadecimal ones.
            r"(?P<channel>\d+)\s+(?P<id>[0-9A-F]+)\s+(?:(?P<error>ErrorFrame)|(?:(?P<extended>X)\s*)?"
            r"(?:(?P<remote>R)\s+)?(?P<length>\d\d?)"
            rf"(?P<data>(?:\s+[0-9A-F]{{2}})*|(?P<decimal>(?:\s+\d{{1,3}})+)))\s+{_SECONDS}\s+[RT]",
            re.ASCII | re.IGNORECASE,
        ),
        "0    00000065         8  BA  FF  00  00  16  01  F0  00     100.000000 R",
        re.compile(r"Chn\s+Identifier\s.*|Logging \w+\.?", re.IGNORECASE),
    ),
    LineFormat(
        "python-can printout",
        re.compile(
            rf"Timestamp:\s*{_SECONDS}\s+ID:\s*(?P<id>[0-9A-F]+)\s+(?:S|(?P<extended>X))(?:\s+[RT]x)?"
            r"(?P<error>\s+E)?(?P<remote>\s+R)?(?P<fd>\s+F)?(?:\s+BS)?(?:\s+EI)?"
            rf"\s+DLC?:\s*(?P<length>\d+){_BYTES}(?:\s+'\w*')?(?:\s+Channel:\s*(?P<channel>.*))?",
            re.ASCII | re.IGNORECASE,
        ),
        "Timestamp: 1545002526.582092  ID: 065  S Rx  DL: 8  ba ff 00 00 16 01 f0 00",
    ),
)
