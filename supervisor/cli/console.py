"""Prints for every command, and refuses bad input without a traceback."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

import typer

from ..terminal import printable

EXIT_FINDING = 1
EXIT_BAD_INPUT = 2
EXIT_CLOSED_PIPE = 141  # What a shell shows for a program that SIGPIPE ended.


def say(line: str, *, err: bool = False) -> None:
    """Print a line that may quote a user's text, which must not work the terminal."""
    typer.echo(printable(line), err=err)


def print_json(document: object) -> None:
    typer.echo(json.dumps(document, indent=2, allow_nan=False))


def refuse(message: str) -> NoReturn:
    typer.echo(f"error: {message}", err=True)
    raise typer.Exit(EXIT_BAD_INPUT)


@contextmanager
def refusing(*mistakes: type[Exception]) -> Iterator[None]:
    """Turn the named exceptions, and any trouble with a file, into a message and exit status 2."""
    try:
        yield
    except BrokenPipeError:
        raise  # `| head` is no mistake: see `watching_output`.
    except mistakes as error:
        refuse(str(error))
    except OSError as error:
        refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))


@contextmanager
def watching_output() -> Iterator[None]:
    """A closed pipe or a full disk must end in neither a traceback nor the status of a finding."""
    try:
        with refusing():
            yield
            if sys.stdout is not None:
                sys.stdout.flush()
    except BrokenPipeError:
        raise typer.Exit(EXIT_CLOSED_PIPE) from None
    finally:
        _drop_unwritable_output()


def _drop_unwritable_output() -> None:
    """Python would try it again at exit, and complain."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
