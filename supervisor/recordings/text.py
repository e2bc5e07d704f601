"""What the text formats share: encodings, line ends, comments, and the rules for a cut file."""

import codecs
import io
import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from .frames import Batches, Frame
from .problems import Problems, quoted
from .streams import Stream

MAX_LINE_CHARACTERS = 1 << 16
COMMENT_MARKS = ("#", "//", ";")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUL_RUN = re.compile("(\0+)")
_SPACE = " \t\n\xa0\ufeff\x1a"  # With the byte-order mark of a joined file, and the end-of-file mark of DOS.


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
        while self._ahead:
            yield self._ahead.popleft()
        yield from self._blocks


class LineReader(ABC):
    """A text format. A line that it cannot read is an error, unless the end of the file has cut it."""

    format: str
    has_timestamps = True
    indents_lines = False

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.line_number = 0

    @abstractmethod
    def parse(self, line: str) -> Frame | None:
        """Read a trimmed line. None if it rightly holds no frame; ValueError if it is wrong."""

    @abstractmethod
    def is_whole(self, line: str, frame: Frame | None) -> bool:
        """Whether a line that parsed, but has no newline, is certain to have lost nothing."""

    def finish(self) -> None:  # noqa: B027 (few formats have an end mark)
        """Called at the end of the file."""

    def parse_block(self, block: Block) -> list[Frame]:
        frames = []
        for self.line_number, line in block.lines():
            try:
                frame = self.parse(line)
            except ValueError as error:
                raise self.problems.error(f"{error}: {quoted(line)}", self.line_number) from None
            if frame is not None:
                frames.append(frame)
        return frames

    def read(self, text: Text) -> Batches:
        for block in text:
            yield self.parse_block(block) if block.finished else self._parse_unfinished(block)
        self.finish()

    def _parse_unfinished(self, block: Block) -> list[Frame]:
        if self.indents_lines and not block.text.strip(" "):
            self.problems.warn_cut("it ends in the indent of a line", block.first_line)
        for self.line_number, line in block.lines():
            try:
                frame = self.parse(line)
                if line.startswith(COMMENT_MARKS) or self.is_whole(line, frame):
                    return [] if frame is None else [frame]
            except ValueError:
                pass  # Reported below, as the cut that it is.
            self.problems.warn_cut("an unfinished line was left out", self.line_number)
        return []


def hex_bytes(cells: list[str], count: int) -> bytes:
    """The first `count` cells, each of two hexadecimal digits."""
    try:
        data = bytes.fromhex(" ".join(cells[:count]))
    except ValueError:
        data = b""
    if len(data) != count or len(cells) < count:
        raise ValueError(f"expected {count} data bytes in hexadecimal")
    return data


def number(text: str, what: str, base: int = 10) -> int:
    """Stricter than int(), which also takes signs, underscores and other scripts' digits."""
    if text.isascii() and text.isalnum():
        try:
            return int(text, base)
        except ValueError:
            pass
    raise ValueError(f"{what} {quoted(text)} is not a {'hexadecimal' if base == 16 else 'whole'} number")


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
        yield decoder.decode(chunk)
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
