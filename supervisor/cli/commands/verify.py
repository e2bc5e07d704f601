"""`dbw-supervisor verify`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from ..console import EXIT_FINDING, print_json, refusing, say
from ..imports import leave_out_asammdf
from ..options import JsonFlag, PolicyOption, StatechartsOption

if TYPE_CHECKING:
    from ...assurance.model import Proof


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: dbw-supervisor verify --policy ulc --statecharts my-charts")(verify)


def verify(
    policy: PolicyOption = "default",
    statecharts: StatechartsOption = None,
    examples: Annotated[
        bool, typer.Option("--examples", help="Show a run for each stated exception.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Prove the statecharts' properties under a policy.

    It covers every reachable state and input. A property that fails gets a counterexample, and exit status 1.
    To verify a log, use `dbw-supervisor audit verify`.
    """
    leave_out_asammdf()
    from ...assurance import model
    from ...charts import ChartError, load_charts
    from ...policy import PolicyError, load_policy

    with refusing(ChartError, PolicyError):
        proof = model.verify(load_charts(statecharts), load_policy(policy))
    if as_json:
        print_json(proof.as_json())
    else:
        say(f"Policy {proof.policy}: {proof.states} states, all within {proof.depth} steps.")
        typer.echo("\n".join(["", *_report(proof, examples)]))
    for warning in proof.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if not proof.holds:
        raise typer.Exit(EXIT_FINDING)


def _report(proof: "Proof", examples: bool) -> Iterator[str]:
    for outcome in proof.properties:
        yield f"{'holds' if outcome.holds else 'FAILS'}  {outcome.name} ({', '.join(outcome.rules)})"
        details = [outcome.statement]
        for exception in outcome.exceptions:
            details.append(f"Stated exception. {exception.shows}")
            if examples:
                details += [f"  {line}" for line in exception.lines()][1:]
        if outcome.counterexample:
            details += ["Shortest counterexample:", *(f"  {line}" for line in outcome.counterexample.lines())]
        yield from (f"       {line}" for line in details)
    yield "\nAssumptions:"
    yield from (f"- {assumption}" for assumption in proof.assumptions)
    failed, total = sum(not outcome.holds for outcome in proof.properties), len(proof.properties)
    yield f"\n{failed} of {total} properties failed." if failed else f"\nAll {total} properties hold."
