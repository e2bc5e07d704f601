"""Has a folder of charts verified in a process that then ends, since a proof takes hundreds of megabytes."""

import logging
import socket
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..charts import Composition, compose
from ..policy import Policy
from .children import start_child
from .errors import GuardError
from .framing import pack, read_messages

VERIFIER = "dbw_supervisor.assurance.chart_verifier"


class Verification(NamedTuple):
    """The verifier's answer."""

    outcome: Mapping[str, Any] | Exception
    """The charts that it proved, as `Composition.documents` gives them, or why it refuses them."""
    warnings: list[Warning]
    log_records: list[logging.LogRecord]


def verified_charts(folder: Path, policy: Policy) -> Composition:
    """Raises and warns as `load_verified_charts` does. What runs is what was proved, not a second reading."""
    answer = _ask_verifier(folder, policy)
    if answer is None:
        raise GuardError(f"verifying {folder} was cut short; is the machine out of memory?")
    for record in answer.log_records:
        logging.getLogger(record.name).log(record.levelno, "%s", record.getMessage())
    for warning in answer.warnings:
        warnings.warn(warning, stacklevel=4)  # Past `make_setup` and the guard, to the user's own line.
    if isinstance(answer.outcome, Exception):
        raise answer.outcome
    return compose(answer.outcome)


def _ask_verifier(folder: Path, policy: Policy) -> Verification | None:
    child = start_child(VERIFIER)
    with child.process, child.connection:
        try:
            child.give_way()
            with suppress(OSError):  # Then there is no answer either.
                child.connection.sendall(pack((folder, policy)), socket.MSG_NOSIGNAL)
            return next(read_messages(child.connection), None)
        finally:
            child.process.kill()  # Also at Ctrl-C, which does not reach its session.
