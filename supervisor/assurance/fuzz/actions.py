"""What can happen in a scenario. Only `wait`, `wait_for` and `stall` take time."""

from functools import cache
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ...charts.composition import ORDER
from ...policy import Accelerate, Brake, Command, Shift, Steer, Throttle, TurnSignal, Ulc
from ...protocol import Id
from ...sim import SimulatedCar
from ...sim.instructions import perform

MAX_SECONDS = 600.0

Seconds = Annotated[float, Field(strict=True, gt=0, le=MAX_SECONDS)]
RequestName = Literal["engage", "disengage", "stop", "emergency_stop", "reset", "chime", "shutdown"]
FrameFault = Literal["drop", "duplicate", "delay", "garble", "truncate", "error", "remote", "extended", "fd"]
StackName = Literal["vendor", "apollo"]
Topic = Literal["steering", "brake", "throttle"]
RivalFrame = Literal["brake", "throttle", "steering", "gear", "ulc", "ulc_pedals", "ulc_steering"]


class Plain(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Commands(Plain):
    steer: Steer | None = None
    brake: Brake | None = None
    throttle: Throttle | None = None
    accelerate: Accelerate | None = None
    ulc: Ulc | None = None
    shift: Shift | None = None
    turn_signal: TurnSignal | None = None

    @property
    def commands(self) -> list[Command]:
        given = (
            self.steer,
            self.brake,
            self.throttle,
            self.accelerate,
            self.ulc,
            self.shift,
            self.turn_signal,
        )
        return [command for command in given if command is not None]


class Wait(Plain):
    do: Literal["wait"] = "wait"
    seconds: Seconds


class WaitFor(Plain):
    """Wait until a chart is in a state, or for `seconds` at most."""

    do: Literal["wait_for"] = "wait_for"
    chart: str
    state: str
    seconds: Seconds

    @field_validator("chart")
    @classmethod
    def _is_a_chart(cls, chart: str) -> str:
        if chart not in ORDER:
            raise ValueError(f"must be one of {', '.join(ORDER)}")
        return chart


class Stall(Plain):
    """The supervisor's loop hangs. The frames that arrive meanwhile wait for it."""

    do: Literal["stall"] = "stall"
    seconds: Seconds


class Request(Plain):
    do: Literal["request"] = "request"
    name: RequestName


class Submit(Commands):
    """Submit these commands once."""

    do: Literal["submit"] = "submit"


class Client(Commands):
    """From now on, submit these commands every period. With none, the client is dead."""

    do: Literal["client"] = "client"
    period_s: Annotated[float, Field(strict=True, ge=0.01, le=10)] = 0.02


class Controller(Plain):
    """Start or hang the user's own controller."""

    do: Literal["controller"] = "controller"
    running: Annotated[bool, Field(strict=True)]


class Heartbeat(Plain):
    """Stop or restart one of the policy's heartbeats. Each runs from the start."""

    do: Literal["heartbeat"] = "heartbeat"
    name: str
    running: Annotated[bool, Field(strict=True)]


class Topics(Plain):
    """Which commands a stack behind the gateway publishes, and in which of them EN follows its enable."""

    do: Literal["topics"] = "topics"
    published: tuple[Topic, ...] = ("steering", "brake", "throttle")
    enabled: tuple[Topic, ...] = ("steering", "brake", "throttle")
    counts: Annotated[bool, Field(strict=True)] = False
    """Whether the vendor's driver raises COUNT."""


class Car(Plain):
    """A driver's action or a module's fault, as a line for the simulator."""

    do: Literal["car"] = "car"
    line: Annotated[str, Field(max_length=100)]

    @field_validator("line")
    @classmethod
    def _is_understood(cls, line: str) -> str:
        if not line.split():
            raise ValueError("is empty; write an instruction for the simulator, such as let-go")
        perform(_spare_car(), line.split())
        return line


class Bus(Plain):
    """Tamper with frames for a while. `frames` is a group, or a name such as steering_report."""

    do: Literal["bus"] = "bus"
    fault: FrameFault
    frames: str
    seconds: Seconds
    delay_s: Annotated[float, Field(strict=True, gt=0, le=1)] | None = None
    bit: Annotated[int, Field(strict=True, ge=0, le=63)] | None = None
    """The one that `garble` flips."""

    @field_validator("frames")
    @classmethod
    def _names_frames(cls, frames: str) -> str:
        if frames not in ("all", "reports", "commands", *(each.name.lower() for each in Id)):
            raise ValueError("must be all, reports, commands, or a frame's name such as steering_report")
        return frames

    @model_validator(mode="after")
    def _has_its_detail(self) -> "Bus":
        for fault, key in (("delay", "delay_s"), ("garble", "bit")):
            if (self.fault == fault) != (getattr(self, key) is not None):
                raise ValueError(f"{key} goes with the fault {fault}, and with no other")
        return self


class Rival(Plain):
    """Another node sends one kind of command every 20 ms for a while."""

    do: Literal["rival"] = "rival"
    frame: RivalFrame
    seconds: Seconds
    enabled: Annotated[bool, Field(strict=True)] = True


class Problem(Plain):
    """The runtime reports a problem, or its end."""

    do: Literal["problem"] = "problem"
    name: Literal["bus_failure", "audit_lost"]
    present: Annotated[bool, Field(strict=True)] = True


class Mend(Plain):
    """End every fault, rival and problem, and restart every heartbeat.

    The driver lets go, buckles up and shuts the doors.
    """

    do: Literal["mend"] = "mend"


Action = (
    Wait
    | WaitFor
    | Stall
    | Request
    | Submit
    | Client
    | Controller
    | Heartbeat
    | Topics
    | Car
    | Bus
    | Rival
    | Problem
    | Mend
)


def longest_s(action: Action) -> float:
    return action.seconds if isinstance(action, Wait | WaitFor | Stall) else 0.0


@cache
def _spare_car() -> SimulatedCar:
    return SimulatedCar()
