"""`dbw-supervisor autoware`: be Autoware's vehicle interface."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..console import refusing
from ..options import (
    BackendOptions,
    BitrateOption,
    NewLogOption,
    PolicyOption,
    SigningKeyOption,
    VerifiedChartsOption,
)
from ..signals import stop_requests


class _RosCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Set aside ROS's own arguments, which run from each --ros-args to a -- or the end."""
        ours: list[str] = []
        for_ros: list[str] = []
        is_for_ros = False
        for word in args:
            is_for_ros = is_for_ros or word == "--ros-args"
            (for_ros if is_for_ros else ours).append(word)
            is_for_ros = is_for_ros and word != "--"
        ctx.meta["ros_arguments"] = for_ros
        return super().parse_args(ctx, ours)


def register(app: typer.Typer) -> None:
    example = "dbw-supervisor autoware --vehicle socketcan:can0 --ros-args -r __ns:=/car"
    app.command(cls=_RosCommand, epilog=f"Example:\n\n{example}")(autoware)


def autoware(
    ctx: typer.Context,
    vehicle: Annotated[
        str, typer.Option(metavar="BUS", help="The car's bus, such as socketcan:can0 or ros2:/can_bus_dbw.")
    ],
    policy: PolicyOption = "default",
    audit: NewLogOption = None,
    audit_key: SigningKeyOption = None,
    software: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Your software and its version, for the log.")
    ] = None,
    statecharts: VerifiedChartsOption = None,
    vehicle_bitrate: BitrateOption = None,
    vehicle_option: BackendOptions = None,
) -> None:
    """Be Autoware's vehicle interface, as a ROS 2 node.

    Source your Autoware workspace first. ROS's own arguments, such as remappings, follow --ros-args.

    Ctrl-C and SIGTERM end it safely: out of Park, it stops the car and holds it until the driver takes over.
    """
    from ...charts import ChartError
    from ...policy import PolicyError, load_policy
    from ...runtime.bus.spec import parse_bus, parse_options
    from ...runtime.errors import GuardError
    from ...runtime.gateway.startup import log_path
    from ...runtime.guard.guard import Guard
    from ...runtime.ros.autoware.node import run_autoware

    with refusing(GuardError, PolicyError, ChartError), stop_requests() as stop:
        spec, options = parse_bus(vehicle), parse_options(vehicle_option, vehicle_bitrate)
        limits, log = load_policy(policy), audit and log_path(audit)

        def open_guard() -> Guard:
            return Guard.open(
                *spec, limits, log, audit_key=audit_key, charts=statecharts, software=software, **options
            )

        run_autoware(limits, open_guard, ctx.meta["ros_arguments"], lambda: stop)
