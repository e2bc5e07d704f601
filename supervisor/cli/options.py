"""Defines the options that several commands share, so that each is spelt and explained in one way."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import refuse

if TYPE_CHECKING:
    from ..protocol import Platform
    from ..recordings import KnownKit

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
JsonLinesFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
PolicyOption = Annotated[
    str, typer.Option("--policy", metavar="POLICY", help="A shipped policy's name, or a policy file.")
]
StatechartsOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="A folder of charts that replace the shipped ones.")
]

BusArgument = Annotated[
    str,
    typer.Argument(metavar="BUS", help="INTERFACE:CHANNEL, such as socketcan:vcan0 or slcan:/dev/ttyACM0."),
]
BitrateOption = Annotated[int | None, typer.Option(metavar="N", help="In bit/s; 500000 if not given.")]
BackendOptions = Annotated[
    list[str] | None, typer.Option(metavar="KEY=VALUE", help="For the python-can backend. Repeatable.")
]

JobsOption = Annotated[
    int, typer.Option(min=1, max=256, metavar="N", help="Work on this many files at once.")
]
DaskOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use a Dask cluster whose workers see the same files.")
]

ChannelOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Read this channel, not the by-wire one.")
]
FirmwareOptions = Annotated[
    list[str] | None,
    typer.Option(metavar="MODULE=X.Y.Z", help="A module's firmware, as in steering=2.1.0. Repeatable."),
]
PlatformOption = Annotated[
    str, typer.Option(metavar="NAME", help="Whose --firmware it is: ford_cd4, ford_p5, ford_c1 or ford_u6.")
]
BrakeOption = Annotated[
    str | None, typer.Option(metavar="KIND", help="The brake's kind: pedal_emulator or acc_aeb.")
]


def check_seconds(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        refuse(f"--seconds must be a positive number, not {seconds:g}")


def named_platform(platform: str) -> "Platform":
    from ..protocol import Platform

    return Platform(_one_of("--platform", platform, list(Platform)))


def named_kit(firmware: list[str] | None, platform: str, brake: str | None) -> "KnownKit":
    """From --firmware, --platform and --brake. Raises ValueError for a malformed firmware."""
    from ..protocol import BrakeKind
    from ..recordings import KnownKit

    brake_kind = None if brake is None else BrakeKind(_one_of("--brake", brake, list(BrakeKind)))
    return KnownKit.parse(firmware or [], named_platform(platform), brake_kind)


def _one_of(flag: str, typed: str, choices: list[str]) -> str:
    name = typed.lower().replace("-", "_")
    return name if name in choices else refuse(f"{flag} must be {' or '.join(choices)}")


# For the commands that run a supervisor.
NewLogOption = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="A new audit log, or a folder in which to make one for each start."),
]
SigningKeyOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Sign the log with this private key.")
]
VerifiedChartsOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="A folder of your own charts, which must pass verification."),
]
