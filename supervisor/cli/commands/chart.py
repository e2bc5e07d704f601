"""`dbw-supervisor chart`."""

from enum import Enum
from typing import Annotated

import typer

from ..console import refuse, refusing
from ..options import PolicyOption, StatechartsOption


class Format(str, Enum):
    MERMAID = "mermaid"
    DOT = "dot"
    PROMELA = "promela"


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor chart system --format dot | dot -Tsvg > system.svg")(chart)


def chart(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The chart to draw. Left out, all are drawn.")
    ] = None,
    output: Annotated[
        Format, typer.Option("--format", help="A diagram, or a model for SPIN.")
    ] = Format.MERMAID,
    policy: PolicyOption = "default",
    statecharts: StatechartsOption = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="PROPERTY", help="Assert only this property in Promela. Repeatable."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="CHART", help="Leave this chart out of the Promela. Repeatable."),
    ] = None,
) -> None:
    """Print the statecharts as diagrams, or as a Promela model.

    Only the Promela model depends on --policy, --only and --without.
    """
    from ...charts import ChartError, load_charts
    from ...charts.diagrams import to_dot, to_mermaid
    from ...documents import did_you_mean
    from ...policy import PolicyError, load_policy

    with refusing(ChartError, PolicyError):
        composition, loaded = load_charts(statecharts), load_policy(policy)
        if output is Format.PROMELA:
            from ...assurance.model import to_promela

            if name is not None:
                refuse("the Promela model holds all the charts together; leave out NAME")
            typer.echo(to_promela(composition, loaded, only=only or (), without=without or ()), nl=False)
            return
    specs = composition.specs | {instance: chart.spec for instance, chart in composition.charts.items()}
    if name is not None and name not in specs:
        refuse(f"there is no chart {name!r}; {did_you_mean(name, list(specs))}")
    draw, comment = (to_dot, "//") if output is Format.DOT else (to_mermaid, "%%")
    if name is None:
        typer.echo(
            "\n".join(f"{comment} {file}\n{draw(spec)}" for file, spec in composition.specs.items()), nl=False
        )
    else:
        typer.echo(draw(specs[name]), nl=False)
