"""`dbw-supervisor audit`, with its `verify` and `keygen`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from ..audit_logs import Key, Logs, each_log, finish, integrity_json
from ..console import print_json, refusing, say
from ..options import JsonFlag
from .audit_contents import frames, show, signals
from .audit_replay import replay
from .audit_report import export, report

DEFAULT_KEY = Path("audit.key")


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Show, verify, replay, report on and export audit logs.",
        epilog="Example: dbw-supervisor audit verify drive.jsonl",
        no_args_is_help=True,
    )
    examples: dict[Callable[..., None], str] = {
        show: "drive.jsonl --from 10 --to 20",
        verify: "drive.jsonl --key audit.key.pub",
        replay: "drive.jsonl --policy low-speed",
        report: "drive.jsonl --out report.html",
        export: "logs/ --out events.csv --totals totals.csv",
        signals: "drive.jsonl --from 10 --to 20 --out drive.mcap",
        frames: "drive.jsonl --out drive.log",
        keygen: "audit.key",
    }
    for command, arguments in examples.items():
        group.command(epilog=f"Example: dbw-supervisor audit {command.__name__} {arguments}")(command)
    app.add_typer(group, name="audit")


def verify(logs: Logs, key: Key = None, as_json: JsonFlag = False) -> None:
    """Check that logs are whole and unaltered.

    Exits 1 for a log that is altered, lacks its seal, lost records or is not signed with --key.
    """
    from ...audit import verify_log

    results, errors = each_log("verifying", logs, key, verify_log)
    if as_json:
        print_json({"logs": [integrity_json(result) for result in results], "errors": errors})
    else:
        for result in results:
            say(f"{result.log}: {result}")
    finish(errors, all(result.ok for result in results))


def keygen(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="Where the private key goes.")] = DEFAULT_KEY,
    as_json: JsonFlag = False,
) -> None:
    """Make a key pair for signing logs.

    FILE is the private Ed25519 key, which signs. FILE.pub verifies.
    """
    from ...audit import AuditError, generate_key

    with refusing(AuditError):
        public_path = generate_key(path)
    if as_json:
        print_json({"private_key": str(path), "public_key": str(public_path)})
    else:
        say(f"Wrote the private key {path}: it stays in the car.")
        say(f"Wrote the public key {public_path}: give it to whoever verifies the logs.")
