"""The shipped DBC: the one source of bit positions, scales, value tables and cycle times."""

from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, cast

from .ids import COMMAND_IDS, REPORT_IDS

if TYPE_CHECKING:
    from cantools.database.can import Database


def dbc_text() -> str:
    return resources.files(__package__).joinpath("dataspeed.dbc").read_text(encoding="ascii")


@cache
def database() -> "Database":
    """The DBC, parsed on first use. It is shared, so do not change it."""
    from cantools.database import load_string  # Slow to import, and the message types do not need it.

    return cast("Database", load_string(dbc_text(), database_format="dbc"))


def cycle_time_s(frame_id: int) -> float | None:
    """A message's period; None if it is sent on an event, or if the id is not the kit's."""
    if frame_id not in COMMAND_IDS and frame_id not in REPORT_IDS:
        return None
    milliseconds = database().get_message_by_frame_id(frame_id).cycle_time
    return milliseconds / 1000 if milliseconds else None
