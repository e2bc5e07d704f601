"""Tells what a terminal adds to copied output (prompts, ^C, colours) from a frame that is damaged."""

import re

_ESCAPE = re.compile(r"\x1b(\[[\d;?]*[A-Za-z]|\][^\x07]*\x07|[=>])")
_INTERRUPT = re.compile(r"\^[CZD\\]|\x03")
# The marks of sh, root, zsh, PowerShell and fish; of cmd.exe; and the arrows and boxes of prompt themes.
# The fence of a block in Markdown ends the frames just as a prompt does.
_PROMPT = re.compile(r"^```|[$#%>](\s|$)|^[A-Z]:\\[^>]*>|[\xbb\u03bb\u2190-\u27bf\ue000-\uf8ff]")
_PART_OF_A_FRAME = re.compile(
    r"^\(\d+\.\d|^\d+[.,]\d+[\s,;].*[\s,;]"  # A time in front,
    r"|\b[0-9A-F]{3}(#|\s+\[\d\d?\])|\s[RT]x\s.*\s\d\d?\s"  # an id or a direction with a length,
    r"|(\b[0-9A-F]{2}[ ,;\t]+){4}|\b[0-9A-F]{16}\b",  # or data.
    re.ASCII | re.IGNORECASE,
)


def without_colours(line: str) -> str:
    return _ESCAPE.sub("", line).strip() if "\x1b" in line else line


def without_interrupts(line: str) -> str:
    return _INTERRUPT.sub("", line).strip()


def is_prompt(line: str) -> bool:
    """The command after the prompt may be anything, even `cansend can0 065#00`."""
    mark = _PROMPT.search(line)
    return mark is not None and not resembles_a_frame(line[: mark.end()])


def resembles_a_frame(line: str) -> bool:
    return _PART_OF_A_FRAME.search(line) is not None
