"""Makes a record into a line that is bound to every line before it. AUD-2.

    {"seq":7,"event":"seal",...   ,"hash":"...","signature":"..."}\\n
    `-------- body -----------'   `----------- trailer ----------'

The hash is SHA-256 of the previous line's trailer and this line's body, so no byte is outside the chain.
"""

import hashlib
import re
from collections.abc import MutableMapping
from typing import Any, NamedTuple

from .keys import Signer

FORMAT = "dbw-supervisor audit"
FORMAT_VERSION = 1
SIGNED_EVENTS = frozenset({"header", "checkpoint", "rotation", "continuation", "seal"})
MAX_LINE_BYTES = 8_000_000

TRAILER = re.compile(rb',"hash":"([0-9a-f]{64})"(?:,"signature":"([0-9a-f]{128})")?\}\n')
_LONGEST_TRAILER = 220


class Line(NamedTuple):
    body: bytes
    trailer: bytes
    digest: bytes
    signature: bytes | None


def chain_hash(previous_trailer: bytes, body: bytes) -> bytes:
    return hashlib.sha256(previous_trailer + body).digest()


def split_line(line: bytes) -> Line | None:
    match = TRAILER.search(line, max(0, len(line) - _LONGEST_TRAILER))
    if match is None:
        return None
    signature = bytes.fromhex(match[2].decode()) if match[2] else None
    return Line(line[: match.start()], match[0], bytes.fromhex(match[1].decode()), signature)


class Chain:
    """Renders records with a structlog logger of its own, which a program's configuration cannot reach."""

    def __init__(self, signer: Signer | None) -> None:
        import structlog  # It brings in much that a program without a log has no use for.

        self.signer = signer
        self._seq = 0
        self._trailer = b""
        self._must_sign = False
        render = structlog.processors.JSONRenderer(allow_nan=False, separators=(",", ":"))
        self._logger = structlog.BoundLogger(self, [self._number, render], {})

    def line(self, event: str, fields: dict[str, Any]) -> bytes:
        line: bytes = self._logger.append(event, **fields)
        return line

    def append(self, rendered: str) -> bytes:
        """The end of structlog's pipeline."""
        body = rendered[:-1].encode("ascii")
        digest = chain_hash(self._trailer, body)
        signature = (
            f',"signature":"{self.signer.sign(digest).hex()}"' if self.signer and self._must_sign else ""
        )
        self._trailer = f',"hash":"{digest.hex()}"{signature}}}\n'.encode()
        self._seq += 1
        return body + self._trailer

    def _number(self, _logger: object, _method: str, record: MutableMapping[str, Any]) -> dict[str, Any]:
        self._must_sign = record["event"] in SIGNED_EVENTS
        return {"seq": self._seq + 1, "event": record["event"], **record}
