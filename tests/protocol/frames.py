"""Frames spelt out by hand, so that no test takes the DBC's word for where a bit is."""

from dbw_supervisor.protocol import Dialect, decode_data

DATASHEETS = Dialect()
SHORT_LENGTHS = {0x066: 1, 0x067: 2, 0x068: 1, 0x06B: 6, 0x06C: 4, 0x079: 3}


def read(frame_id, hex_bytes, dialect=DATASHEETS):
    return decode_data(frame_id, bytes.fromhex(hex_bytes), dialect)


def payload(frame_id, bits):
    """A whole frame from an integer whose bit 0 is the datasheets' bit 0."""
    return bits.to_bytes(SHORT_LENGTHS.get(frame_id, 8), "little")
