"""`dbw-supervisor dbc`."""

import typer


def register(app: typer.Typer) -> None:
    @app.command(epilog="Example: dbw-supervisor dbc > dataspeed.dbc")
    def dbc() -> None:
        """Print the DBC of the drive-by-wire bus, for other CAN tools."""
        from ...protocol import dbc_text

        typer.echo(dbc_text(), nl=False)
