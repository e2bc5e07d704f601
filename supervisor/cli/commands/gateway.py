"""`dbw-supervisor gateway`: guard an unmodified stack."""

import sys
from typing import Annotated

import typer

from ..console import refuse, refusing
from ..imports import leave_out_asammdf
from ..options import (
    BackendOptions,
    BitrateOption,
    JsonLinesFlag,
    NewLogOption,
    PolicyOption,
    SigningKeyOption,
    VerifiedChartsOption,
)

# Named and not imported: it runs in a process of its own.
VIEW = "dbw_supervisor.analysis.monitor.view_process"


def register(app: typer.Typer) -> None:
    example = "dbw-supervisor gateway --vehicle socketcan:can0 --client socketcan:vcan0"
    app.command(epilog=f"Example:\n\n{example}")(gateway)


def gateway(
    vehicle: Annotated[str, typer.Option(metavar="BUS", help="The car's bus, such as socketcan:can0.")],
    client: Annotated[str, typer.Option(metavar="BUS", help="The stack's bus, such as socketcan:vcan0.")],
    policy: PolicyOption = "default",
    audit: NewLogOption = None,
    audit_key: SigningKeyOption = None,
    statecharts: VerifiedChartsOption = None,
    software: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The stack's name and version, for the audit log.")
    ] = None,
    vehicle_bitrate: BitrateOption = None,
    vehicle_option: BackendOptions = None,
    client_bitrate: BitrateOption = None,
    client_option: BackendOptions = None,
    ros_heartbeats: Annotated[
        bool, typer.Option("--ros-heartbeats", help="Take the policy's heartbeats from ROS 2 topics.")
    ] = False,
    view: Annotated[bool, typer.Option("--view", help="Show the monitor's live view.")] = False,
    as_json: JsonLinesFlag = False,
) -> None:
    """Guard an unmodified stack, such as a ROS driver or Apollo.

    The car's reports go to the client, and the client's commands go through the supervisor.
    `dbw-supervisor control` shows the status, stops the car and resets.

    Ctrl-C and SIGTERM end it safely: out of Park, it stops the car and holds it until the driver takes over.
    """
    leave_out_asammdf()
    from ...charts import ChartError
    from ...policy import PolicyError
    from ...runtime.bus.spec import parse_bus, parse_options, silence_advice
    from ...runtime.errors import GuardError
    from ...runtime.gateway.startup import Side, log_path, run_gateway
    from ...runtime.startup import make_setup

    if sys.platform != "linux":
        refuse("the gateway needs Linux")
    with refusing(GuardError, PolicyError, ChartError):
        vehicle_side = Side(parse_bus(vehicle), parse_options(vehicle_option, vehicle_bitrate))
        client_side = Side(parse_bus(client), parse_options(client_option, client_bitrate))
        for spec in (vehicle_side.spec, client_side.spec):
            if spec.interface == "virtual":
                typer.echo(f"warning: {spec}: {silence_advice(spec)}", err=True)
        if statecharts is not None:
            typer.echo(f"verifying {statecharts}", err=True)
        setup = make_setup(policy, audit and log_path(audit), audit_key, statecharts, software)
        run_gateway(
            setup,
            vehicle_side,
            client_side,
            view=VIEW if view else None,
            as_json=as_json,
            ros_heartbeats=ros_heartbeats,
        )
