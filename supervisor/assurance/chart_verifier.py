"""Verifies one folder of charts for `runtime.chart_verification`, as the child process that it starts."""

import logging
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from logging.handlers import QueueHandler
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from ..charts import ChartError
from ..policy import Policy
from ..runtime.chart_verification import Verification
from ..runtime.children import parent_connection
from ..runtime.errors import GuardError
from ..runtime.framing import pack, read_messages
from .model import load_verified_charts


def main() -> None:
    with parent_connection() as connection, suppress(OSError):  # A parent that has gone needs no answer.
        folder, policy = next(read_messages(connection), None) or sys.exit()
        connection.sendall(pack(verify_folder(folder, policy)))


def verify_folder(folder: Path, policy: Policy) -> Verification:
    """Whatever it would raise, warn of or log goes into the answer, for the parent to repeat."""
    records: SimpleQueue[logging.LogRecord] = SimpleQueue()
    logging.root.addHandler(QueueHandler(records))
    outcome: Mapping[str, Any] | Exception
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = load_verified_charts(folder, policy).documents()
        except (ChartError, OSError) as error:
            outcome = error
        except Exception as error:
            outcome = GuardError(f"verifying {folder} failed: {error!r}")
    return Verification(
        outcome,
        [each.message for each in caught if isinstance(each.message, Warning)],
        [records.get() for _ in range(records.qsize())],
    )
