"""Defines what a client may ask. Left is positive. Too much is limited later; nonsense is refused here."""

import math
from typing import TYPE_CHECKING, Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ..protocol import Gear, Side

# Arithmetic that should give 0 may give this much less.
ROUNDING_ERROR = 1e-9


def _number(value: object) -> object:
    """pydantic's strict floats refuse True, but take numpy's."""
    if type(value) is not float and getattr(getattr(value, "dtype", None), "kind", None) == "b":
        raise ValueError("expected a number, not a boolean")
    return value


def _effort(value: float) -> float:
    if value < -ROUNDING_ERROR:
        raise ValueError("an effort must be greater than or equal to 0")
    return value if value > 0 else 0.0


# Strict, so that True and "0.5" are not numbers.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False), BeforeValidator(_number)]
Effort = Annotated[Number, AfterValidator(_effort)]
Limit = Annotated[Number, Field(gt=0)]
Flag = Annotated[bool, Field(strict=True)]


class _Command(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class _Pedal(_Command):
    @model_validator(mode="after")
    def _has_one_unit(self) -> "_Pedal":
        if list(self.__dict__.values()).count(None) != len(self.__dict__) - 1:
            raise ValueError(f"give exactly one of {', '.join(self.__dict__)}")
        return self


class Steer(_Command):
    """Turn the steering wheel to an angle."""

    angle_rad: Number
    max_rate_radps: Limit | None = None

    @classmethod
    def from_degrees(cls, angle_deg: float, max_rate_degps: float | None = None) -> "Steer":
        rate_radps = None if max_rate_degps is None else math.radians(max_rate_degps)
        return cls(angle_rad=math.radians(angle_deg), max_rate_radps=rate_radps)


class Brake(_Pedal):
    """Brake, in any one unit. Each works on either kind of brake module."""

    decel_mps2: Effort | None = None
    fraction: Effort | None = None
    """Of the module's full braking."""
    torque_nm: Effort | None = None
    pedal: Effort | None = None
    """The pedal emulator's raw position, 0.15 at rest."""


class Throttle(_Pedal):
    """Accelerate, in either unit."""

    fraction: Effort | None = None
    """Of full throttle."""
    pedal: Effort | None = None
    """The raw position, 0.15 at rest and 0.80 floored."""


class Accelerate(_Command):
    """Have the supervisor work both pedals for an acceleration."""

    accel_mps2: Number
    """Positive speeds the car up in its gear, and negative brakes. At rest, 0 or less holds the car."""


class Shift(_Command):
    """Change gear. The outcome shows in `status.charts["shift"]`."""

    gear: Gear

    if TYPE_CHECKING:

        def __init__(self, *, gear: Gear | Literal["park", "reverse", "neutral", "drive", "low"]) -> None: ...


class TurnSignal(_Command):
    """Signal until the next TurnSignal, or until the engagement ends."""

    side: Side

    @model_validator(mode="after")
    def _is_a_side(self) -> "TurnSignal":
        if self.side is Side.HAZARD:
            raise ValueError("the hazard lights cannot be commanded: choose left, right or none")
        return self

    if TYPE_CHECKING:

        def __init__(self, *, side: Side | Literal["none", "left", "right"]) -> None: ...


class Ulc(_Command):
    """Have the kit's own controller hold a speed and a turn. With no turn given, it commands speed alone."""

    speed_mps: Number
    yaw_rate_radps: Number | None = None
    curvature_per_m: Number | None = None
    shift: Flag = False
    """Lets the ULC change between Drive and Reverse."""
    leave_park: Flag = False
    # The client's own limits. Each counts only where it is tighter than the policy's.
    max_accel_mps2: Limit | None = None
    max_decel_mps2: Limit | None = None
    max_lateral_accel_mps2: Limit | None = None
    max_yaw_accel_radps2: Limit | None = None

    @model_validator(mode="after")
    def _has_one_turn(self) -> "Ulc":
        if self.yaw_rate_radps is not None and self.curvature_per_m is not None:
            raise ValueError("give yaw_rate_radps or curvature_per_m, not both")
        return self


Command = Steer | Brake | Throttle | Accelerate | Shift | TurnSignal | Ulc
_KINDS = frozenset(get_args(Command))


def kind_of(command: object) -> type[Command]:
    """Which command this is, subclasses included. `isinstance` is slow on pydantic models."""
    for kind in type(command).__mro__:
        if kind in _KINDS:
            return kind
    raise TypeError(f"expected Steer, Brake, Throttle, Accelerate, Shift, TurnSignal or Ulc, not {command!r}")


def flaw(command: Command) -> str | None:
    """Why a command is invalid after all: `model_copy` and `model_construct` skip validation."""
    try:
        command.__pydantic_validator__.validate_python(command.__dict__)
    except ValueError as error:
        return " ".join(str(error).split("[type=")[0].split())
    return None
