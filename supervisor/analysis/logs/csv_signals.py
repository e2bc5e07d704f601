"""Writes samples as one table: a row each 20 ms, with the latest value of every signal."""

import csv
from typing import TextIO

from ...protocol import COMMAND_PERIOD_S
from ..report.export import spreadsheet_cell
from .signals import Sample
from .topics import TOPICS

COLUMNS = ("time_s", "unix_time_s", *(f"{topic}/{field}" for topic in TOPICS for field in TOPICS[topic]))
# A value that is not repeated leaves its cells empty after this time. GPS comes once a second.
STALE_S = 0.25
POSITION_STALE_S = 1.5

_PERIOD_US = round(COMMAND_PERIOD_S * 1e6)


class CsvWriter:
    """A row is dated by its newest sample. A change of mode ends a row early, so that no mode is missed."""

    def __init__(self, file: TextIO) -> None:
        self._csv = csv.writer(file, lineterminator="\n")
        self._latest: dict[str, Sample] = {}
        self._newest: Sample | None = None

    def write(self, sample: Sample) -> None:
        if sample.topic not in TOPICS:
            return
        if self._newest is None:
            self._csv.writerow(COLUMNS)
        elif _slot(sample) != _slot(self._newest) or self._changes_mode(sample):
            self._write_row(self._newest)
        self._latest[sample.topic] = self._newest = sample

    def finish(self) -> None:
        if self._newest is not None:
            self._write_row(self._newest)

    def _changes_mode(self, sample: Sample) -> bool:
        before = self._latest.get("mode")
        return sample.topic == "mode" and before is not None and sample.values != before.values

    def _write_row(self, newest: Sample) -> None:
        row: list[object] = [f"{newest.at_s:.6f}", f"{newest.unix_us / 1e6:.6f}"]
        for topic, fields in TOPICS.items():
            sample = self._latest.get(topic)
            stale_s = POSITION_STALE_S if topic == "car/position" else STALE_S
            if sample is None or newest.at_s - sample.at_s > stale_s:
                row += [None] * len(fields)
            else:
                row += [_cell(sample.values.get(field)) for field in fields]
        self._csv.writerow(row)


def _slot(sample: Sample) -> int:
    """Rounded up, so that a sample on the 20 ms is the last of its row."""
    return -(-round(sample.at_s * 1e6) // _PERIOD_US)


def _cell(value: object) -> object:
    """A flag is 0 or 1, which can be plotted."""
    return int(value) if isinstance(value, bool) else spreadsheet_cell(value)
