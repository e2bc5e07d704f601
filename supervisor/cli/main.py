"""The `dbw-supervisor` program."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .commands import (
    audit,
    autoware,
    calibrate,
    chart,
    check,
    control,
    dbc,
    decode,
    demo,
    faults,
    fuzz,
    gateway,
    monitor,
    policy,
    sim,
    verify,
)
from .console import watching_output

# In the order of --help: try it, drive, look back, gain confidence, export.
COMMANDS = (
    demo,
    gateway,
    control,
    autoware,
    monitor,
    sim,
    check,
    decode,
    audit,
    calibrate,
    policy,
    verify,
    faults,
    fuzz,
    chart,
    dbc,
)


class _Program(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        """Typer would list the commands that have subcommands last."""
        return [module.__name__.rpartition(".")[2] for module in COMMANDS]

    def invoke(self, ctx: Any) -> Any:
        with watching_output():
            return super().invoke(ctx)


app = typer.Typer(
    cls=_Program,
    help="A safety supervisor for Dataspeed drive-by-wire cars.\n\n"
    "Exit status: 0 is fine, 1 is a finding, 2 is bad usage or input.",
    epilog="Example: dbw-supervisor demo --fast",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"dbw-supervisor {version('dbw-supervisor')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


for _module in COMMANDS:
    _module.register(app)


def main() -> None:
    app(prog_name="dbw-supervisor")
