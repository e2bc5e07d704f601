"""The person in the driver's seat."""

from collections.abc import Callable

from ..protocol import MAX_BRAKE_TORQUE_NM, Gear, Side
from .config import within
from .signal_faults import choose
from .timing import SLACK_S, TICK_S

DOORS = ("driver", "passenger", "rear_left", "rear_right", "hood", "trunk")
ENABLE_BUTTONS = ("set_decrease", "gap_decrease")
BUTTONS = ("cancel", "resume_cancel", "gap_increase", "left_ok", *ENABLE_BUTTONS)
MAX_HAND_TORQUE_NM = 20.0
MAX_PRESS_S = 3600.0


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
        self.brake_torque_nm = within("torque_nm", torque_nm, 0.0, MAX_BRAKE_TORQUE_NM)

    def press_throttle(self, fraction: float = 0.3) -> None:
        self.throttle_fraction = within("fraction", fraction, 0.0, 1.0)

    def grab_wheel(self, torque_nm: float = 5.0) -> None:
        self.wheel_torque_nm = within("torque_nm", torque_nm, -MAX_HAND_TORQUE_NM, MAX_HAND_TORQUE_NM)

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
        self.buttons[choose("button", button, BUTTONS)] = within("duration_s", duration_s, 0.0, MAX_PRESS_S)

    def press_cancel(self, duration_s: float = 0.2) -> None:
        self.press_button("cancel", duration_s)

    def press_ok(self, duration_s: float = 0.2) -> None:
        self.press_button("left_ok", duration_s)

    def press_enable(self, duration_s: float = 0.2) -> None:
        """Press cruise SET- and GAP- together, which the vendor's driver takes as a request to enable."""
        for button in ENABLE_BUTTONS:
            self.press_button(button, duration_s)

    def open_door(self, door: str = "driver") -> None:
        self.open_doors.add(choose("door", door, DOORS))

    def close_door(self, door: str = "driver") -> None:
        self.open_doors.discard(choose("door", door, DOORS))

    def buckle(self) -> None:
        self.belted = True

    def unbuckle(self) -> None:
        self.belted = False

    def set_parking_brake(self, on: bool = True) -> None:
        self.parking_brake = on

    def tick(self) -> None:
        if self.buttons:
            self.buttons = {name: s - TICK_S for name, s in self.buttons.items() if s > TICK_S + SLACK_S}
