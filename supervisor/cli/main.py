"""The `dbw-supervisor` program."""

import importlib
import pkgutil

import typer

from . import commands

app = typer.Typer(
    help="A safety supervisor for Dataspeed drive-by-wire cars.\n\n"
    "Exit status: 0 is fine, 1 is a finding, 2 is bad usage or input.",
    epilog="Example: dbw-supervisor demo --fast",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _options() -> None:
    pass


for _module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{_module.name}").register(app)


def main() -> None:
    app(prog_name="dbw-supervisor")
