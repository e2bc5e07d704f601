"""The person in the driver's seat."""

from collections.abc import Callable

from ..protocol import MAX_BRAKE_TORQUE_NM, Gear, Side
from .timing import SLACK_S, TICK_S

DOORS = ("driver", "passenger", "rear_left", "rear_right", "hood", "trunk")
BUTTONS = ("cancel", "resume_cancel", "gap_increase", "left_ok")
MAX_HAND_TORQUE_NM = 20.0
MAX_PRESS_S = 3600.0


def _within(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value:g}")
    return value


def _one_of(kind: str, name: str, names: tuple[str, ...]) -> str:
    if name not in names:
        raise ValueError(f"there is no {kind} {name!r}: choose from {', '.join(names)}")
    return name


class Driver:
    """Belted, with the doors shut, touching nothing. Pedals and wheel are held until `let_go`."""

    def __init__(self, move_lever: Callable[[Gear], None]) -> None:
        self._move_lever = move_lever
        self.brake_torque_nm = 0.0
        self.throttle_fraction = 0.0
        self.wheel_torque_nm = 0.0
        self.stalk = Side.NONE
        self.open_doors: set[str] = set()
        self.belted = True
        self.parking_brake = False
        self.buttons: dict[str, float] = {}  # seconds still to hold each

    def press_brake(self, torque_nm: float = 1200.0) -> None:
        self.brake_torque_nm = _within("torque_nm", torque_nm, 0.0, MAX_BRAKE_TORQUE_NM)

    def press_throttle(self, fraction: float = 0.3) -> None:
        self.throttle_fraction = _within("fraction", fraction, 0.0, 1.0)

    def grab_wheel(self, torque_nm: float = 5.0) -> None:
        self.wheel_torque_nm = _within("torque_nm", torque_nm, -MAX_HAND_TORQUE_NM, MAX_HAND_TORQUE_NM)

    def let_go(self) -> None:
        """Take feet off both pedals and hands off the wheel."""
        self.brake_torque_nm = self.throttle_fraction = self.wheel_torque_nm = 0.0

    def shift(self, gear: Gear | str) -> None:
        """Move the lever. It always works, at once."""
        self._move_lever(Gear(gear))

    def signal(self, side: Side | str) -> None:
        self.stalk = Side(side)

    def press_button(self, button: str, duration_s: float = 0.2) -> None:
        """A press shorter than the report's 50 ms may never show on the bus."""
        self.buttons[_one_of("button", button, BUTTONS)] = _within("duration_s", duration_s, 0.0, MAX_PRESS_S)

    def press_cancel(self, duration_s: float = 0.2) -> None:
        self.press_button("cancel", duration_s)

    def press_ok(self, duration_s: float = 0.2) -> None:
        self.press_button("left_ok", duration_s)

    def open_door(self, door: str = "driver") -> None:
        self.open_doors.add(_one_of("door", door, DOORS))

    def close_door(self, door: str = "driver") -> None:
        self.open_doors.discard(_one_of("door", door, DOORS))

    def buckle(self) -> None:
        self.belted = True

    def unbuckle(self) -> None:
        self.belted = False

    def set_parking_brake(self, on: bool = True) -> None:
        self.parking_brake = on

    def tick(self) -> None:
        if self.buttons:
            self.buttons = {name: s - TICK_S for name, s in self.buttons.items() if s > TICK_S + SLACK_S}
