"""What every command shares: exit statuses, output, and refusals without a traceback."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer

EXIT_FINDING = 1
EXIT_BAD_INPUT = 2


def say(line: str, *, err: bool = False) -> None:
    """Print a line that may quote a user's text, which must not work the terminal."""
    from ..documents import printable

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
        raise  # `| head` is no mistake, and typer ends quietly on it.
    except mistakes as error:
        refuse(str(error))
    except OSError as error:
        refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
