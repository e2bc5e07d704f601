"""Reads text line by line, whatever its encoding and line ends, and judges where a file is cut."""

import codecs
import io
import re
import sys
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from ..problems import Problems, quoted
from ..streams import Stream
from . import terminal

Item = TypeVar("Item")

MAX_LINE_CHARACTERS = 1 << 16
COMMENT_MARKS = ("#", "//", ";")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_REMEDY = "correct the line, or delete it"
_NUL_RUN = re.compile("(\0+)")
_SPACE = " \t\n\ufeff\x1a"  # With the byte-order mark of a joined file, and the end-of-file mark of DOS.


class Block(NamedTuple):
    """Lines that each end in a newline or, if not `finished`, one line that never got its own."""

    first_line: int
    text: str
    finished: bool = True

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, trimmed and numbered."""
        for number, line in enumerate(self.text.split("\n"), self.first_line):
            if trimmed := line.strip(_SPACE):
                yield number, trimmed


class Text:
    """A stream as blocks of lines, with a look ahead."""

    def __init__(self, stream: Stream, problems: Problems) -> None:
        self._blocks = _blocks(_decoded(stream), problems)
        self._ahead: deque[Block] = deque()

    def peek(self, max_lines: int) -> Iterator[tuple[int, str]]:
        """The numbered lines among the first `max_lines`. It reads no further than the caller asks."""
        index = 0
        while index < len(self._ahead) or self._read_ahead(max_lines):
            for number, line in self._ahead[index].lines():
                if number > max_lines:
                    return
                yield number, line
            index += 1

    def _read_ahead(self, max_lines: int) -> bool:
        block = next(self._blocks, None)
        if block is not None:
            self._ahead.append(block)
        return block is not None and block.first_line <= max_lines and len(self._ahead) <= max_lines

    def __iter__(self) -> Iterator[Block]:
        while self._ahead or self._read_ahead(sys.maxsize):
            yield self._ahead[0]  # It can still be peeked at while it is read.
            self._ahead.popleft()


class LineReader(ABC, Generic[Item]):
    """A text format. A line that it cannot read is an error, with three exceptions.

    The end of the file may have cut it. A terminal may have added it. Or it is outside the frames, in a
    header or in what a shell printed, and has nothing of a frame about it.
    """

    format: str
    has_timestamps = True
    indents_lines = False

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.line_number = 0
        self.first_line = 0
        """The line by which the format was recognised."""
        self.outside_frames = False

    @abstractmethod
    def parse(self, line: str) -> Item | None:
        """Read a trimmed line. None if it rightly holds no frame; ValueError if it is wrong."""

    @abstractmethod
    def is_whole(self, line: str, item: Item | None) -> bool:
        """Whether a line that parsed, but has no newline, is certain to have lost nothing."""

    def finish(self) -> None:
        """Called at the end of the file."""

    def parse_block(self, block: Block) -> list[Item]:
        items = []
        for self.line_number, line in block.lines():
            try:
                if "^C" in line:  # It could pass for the end of a name.
                    raise ValueError("the line was interrupted")
                item = self.parse(line)
            except ValueError as error:
                item = self._parse_stray(line, error)
            if item is not None:
                items.append(item)
                self.outside_frames = False
        return items

    def read(self, text: Text) -> Iterator[list[Item]]:
        for block in text:
            yield self.parse_block(block) if block.finished else self._parse_unfinished(block)
        self.finish()

    def _parse_stray(self, line: str, error: ValueError) -> Item | None:
        shown = terminal.without_colours(line)
        plain = terminal.without_interrupts(shown)
        if plain and plain != line:
            with suppress(ValueError):
                item = self.parse(plain)
                if shown.endswith(plain) or self.is_whole(plain, item):
                    return item
        has_begun, is_prompt = self.line_number >= self.first_line, terminal.is_prompt(plain)
        if is_prompt or not plain or plain != shown:
            self.outside_frames = has_begun
            if not is_prompt and self.resembles_a_frame(plain):
                self.problems.warn_cut("a line that was interrupted was left out", self.line_number)
        elif (has_begun and not self.outside_frames) or self.resembles_a_frame(plain):
            cause, _, remedy = str(error).partition("; ")
            raise self.problems.error(
                f"{cause}: {quoted(line)}; {remedy or _REMEDY}", self.line_number
            ) from None
        return None

    def resembles_a_frame(self, line: str) -> bool:
        return terminal.resembles_a_frame(line)

    def _parse_unfinished(self, block: Block) -> list[Item]:
        if self.indents_lines and not block.text.strip(" "):
            self.problems.warn_cut("it ends in the indent of a line", block.first_line)
        for self.line_number, line in block.lines():
            shown = terminal.without_colours(line)
            plain = terminal.without_interrupts(shown)
            if not plain or terminal.is_prompt(plain):
                break
            with suppress(ValueError):  # Reported below, as the cut that it is.
                item = self.parse(plain)
                if plain.startswith(COMMENT_MARKS) or self.is_whole(plain, item):
                    return [] if item is None else [item]
            self.problems.warn_cut("an unfinished line was left out", self.line_number)
        return []


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if re.fullmatch(rb"([^\0]\0){2}", start):
        return "utf-16-le"
    if re.fullmatch(rb"(\0[^\0]){2}", start):
        return "utf-16-be"
    return "utf-8-sig"


def _decoded(stream: Stream) -> Iterator[str]:
    # A legacy code page needs no guess: it shows only in headers and comments, since frames are ASCII.
    characters = codecs.getincrementaldecoder(_encoding(stream.peek(4)))(errors="replace")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    for chunk in stream:
        yield decoder.decode(chunk).replace("\xa0", " ")  # As text that was pasted from a page has.
    yield decoder.decode(b"", final=True)


def _blocks(pieces: Iterator[str], problems: Problems) -> Iterator[Block]:
    line_number, unfinished = 1, ""
    for piece in pieces:
        for part in _NUL_RUN.split(piece) if "\0" in piece else [piece]:
            if part.startswith("\0"):
                problems.warn_cut("NUL bytes stand in place of data, as after a loss of power", line_number)
                if unfinished:
                    yield Block(line_number, unfinished, finished=False)
                unfinished = ""
                continue
            text = unfinished + part
            if len(text) > MAX_LINE_CHARACTERS and text.find("\n", 0, MAX_LINE_CHARACTERS + 1) < 0:
                cause = f"the line is longer than {MAX_LINE_CHARACTERS} characters, which no CAN log's is"
                raise problems.error(cause, line_number)
            end = text.rfind("\n") + 1
            unfinished = text[end:]
            if end:
                yield Block(line_number, text[:end])
                line_number += text.count("\n")
    if unfinished:
        yield Block(line_number, unfinished, finished=False)
