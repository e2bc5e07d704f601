"""Splits the lines of a CSV file into named cells, also after a spreadsheet has saved it."""

import csv
import re
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from ..problems import Problems, quoted
from .lines import COMMENT_MARKS, Item, LineReader, Text
from .numbers import exact

Row = dict[str, str]

_DELIMITERS = ",;\t|"
_CELL_ERROR = re.compile(r"#[A-Z/0#]+[!?]?[,;\t|]")  # A spreadsheet's #N/A, #VALUE! or ####.
_KEPT_AS_TEXT = re.compile(r"""^(?:'|="(.*)"$)""")  # A spreadsheet's '065 and ="065".
_SAMPLE_ROWS = 1000


class Header(NamedTuple):
    """`line_number` is that of the last line before the rows."""

    line_number: int
    names: list[str]
    delimiter: str


def headers_in(line_number: int, line: str) -> Iterator[Header]:
    """Each way in which a line can be read as a header."""
    for delimiter in _DELIMITERS:
        if delimiter in line:
            with suppress(ValueError):
                yield Header(line_number, cells_of(line.lstrip("#/ "), delimiter), delimiter)


def cells_of(line: str, delimiter: str) -> list[str]:
    if '"' not in line and "'" not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"the row is not valid CSV ({error})") from None
    return [_KEPT_AS_TEXT.sub(r"\1", cell.strip()) for cell in cells]


class TableReader(LineReader[Item]):
    def __init__(self, header: Header, columns: list[str], text: Text, problems: Problems) -> None:
        """`columns` are the names by which the subclass knows the header's cells."""
        super().__init__(problems)
        self.header, self.columns, self._text = header, columns, text
        self._precise_s: dict[str, Decimal] = {}

    @abstractmethod
    def read_row(self, row: Row) -> Item: ...

    def parse(self, line: str) -> Item | None:
        if self.line_number <= self.header.line_number or self._is_comment(line):
            return None
        cells = cells_of(line, self.header.delimiter)
        if not any(cells):
            return None
        try:
            return self.read_cells(cells)
        except KeyError as error:
            raise ValueError(f"the row has no {error.args[0]} cell") from None
        except ValueError:
            if [cell.lower() for cell in cells if cell] == [n.lower() for n in self.header.names if n]:
                return None  # The header again, where two files were joined.
            raise

    def read_cells(self, cells: list[str]) -> Item:
        return self.read_row(dict(zip(self.columns, cells, strict=False)))

    def resembles_a_frame(self, line: str) -> bool:
        filled = sum(map(bool, line.split(self.header.delimiter)))
        return filled >= max(2, len(self.columns) // 2) or super().resembles_a_frame(line)

    def row_of(self, line: str) -> Row:
        return dict(zip(self.columns, cells_of(line, self.header.delimiter), strict=False))

    def first_rows(self) -> Iterator[Row]:
        """A look ahead, for what one row alone cannot tell."""
        for number, line in self._text.peek(self.header.line_number + _SAMPLE_ROWS):
            if number > self.header.line_number and not self._is_comment(line):
                with suppress(ValueError):
                    yield self.row_of(line)

    def seconds(self, row: Row, column: str, unit_s: Decimal) -> Decimal:
        """A spreadsheet's 1.545E+09 has lost the digits that matter, unless a row near it has that time."""
        text = row[column]
        time_s = exact(text, "the time") * unit_s
        if _is_precise(text, unit_s):
            self._precise_s[column] = time_s
            return time_s
        if column not in self._precise_s:
            with suppress(ValueError, KeyError, StopIteration):
                near = next(
                    r[column] for r in islice(self.first_rows(), 20) if _is_precise(r[column], unit_s)
                )
                self._precise_s[column] = exact(near, "the time") * unit_s
        if column not in self._precise_s or abs(time_s - self._precise_s[column]) > 1:
            raise ValueError(
                f"the time {quoted(text)} has been rounded, as a spreadsheet does; use the original file, "
                "or save the time as a plain number of seconds with all its digits"
            )
        return time_s

    def _is_comment(self, line: str) -> bool:
        delimiter = self.header.delimiter
        return line.startswith(COMMENT_MARKS) and line[0] != delimiter and not _CELL_ERROR.match(line)


def _is_precise(text: str, unit_s: Decimal) -> bool:
    if "e" not in text and "E" not in text:
        return True
    return unit_s.scaleb(int(exact(text, "the time").as_tuple().exponent)) < 1
