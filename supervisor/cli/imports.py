"""Keeps a heavy optional package out of the commands that read no recording."""

import sys


def leave_out_asammdf() -> None:
    """Call before python-can is imported. It would import asammdf, and pandas with it: 70 MB."""
    if "can" not in sys.modules:
        sys.modules.setdefault("asammdf", None)  # type: ignore[arg-type]
