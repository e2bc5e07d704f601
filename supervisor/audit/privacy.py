"""Keeps the position and the VIN out of a log whose policy says so."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..policy import Reason
from ..protocol import Id
from .calls import Call

WITHHELD = "(withheld)"
_POSITION_FIELDS = ("latitude_deg", "longitude_deg")
_POSITION_IS_VALID = 0x80
# The kit's MAC address names the car as surely as the three parts of the VIN do.
_IDENTIFYING_PAGES = (b"\x80", b"\x83", b"\x84", b"\x85")


class Privacy:
    def __init__(self, *, record_position: bool, record_vin: bool) -> None:
        self._hides_position, self._hides_vin = not record_position, not record_vin
        self._vins: set[str] = set()
        self._frame_ids: set[int] = set()
        if self._hides_position:
            self._frame_ids |= {Id.GPS_POSITION, Id.GPS_MOTION}
        if self._hides_vin:
            self._frame_ids.add(Id.LICENCE)

    def blanks(self, frame_id: int, data: bytes) -> bool:
        return frame_id in self._frame_ids and (frame_id != Id.LICENCE or data[:1] in _IDENTIFYING_PAGES)

    def blanked(self, call: Call) -> Call:
        """Zeroes all but the bits that can change what the core does, so that the log still replays."""
        channel, time_us, data = call
        blank = bytearray(len(data))
        if channel[1] == Id.LICENCE:
            blank[:2] = data[:2]
        elif channel[1] == Id.GPS_POSITION and len(data) >= 8:
            blank[7] = data[7] & _POSITION_IS_VALID
        return channel, time_us, bytes(blank)

    def reasons(self, reasons: tuple[Reason, ...]) -> tuple[Reason, ...]:
        """A program's rules see the position, and a geofence may well quote it."""
        if not self._hides_position:
            return reasons
        return tuple(replace(each, message=WITHHELD) if each.rule == "LIM-10" else each for each in reasons)

    def fields(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """A vehicle's state or a notice's facts."""
        hidden = [*(_POSITION_FIELDS if self._hides_position else ()), *(["vin"] if self._hides_vin else ())]
        if self._hides_vin and fields.get("vin"):
            self._vins.add(fields["vin"])
        return {name: None if name in hidden else value for name, value in fields.items()}

    def text(self, text: str) -> str:
        for vin in self._vins:
            text = text.replace(vin, WITHHELD)
        return text
