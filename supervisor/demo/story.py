"""The drive, scene by scene. It scripts the client and the driver; every reaction is the supervisor's own."""

from collections.abc import Callable
from typing import NamedTuple

from ..core import Mode, Transition
from ..policy import Brake, Command, Decision, Shift, Steer, Throttle, TurnSignal, Verdict
from ..policy.limits import clamp
from ..sim import SimulatedCar
from .stages import Stage

CRUISE_MPS = 9.0
PATIENCE_S = 10.0
TAKES = 4
FIRED = ("tripped", "braking")
REMARKS = {
    ("shift", "confirm"): "shift confirmed",
    ("watchdog", "arm"): "watchdog counter armed",
    ("watchdog", "brake"): "the kit's watchdog is braking the car",
    ("watchdog", "cleared_counting"): "watchdog event cleared",
}


class Line(NamedTuple):
    time_s: float
    speaker: str
    """scene, client, driver, guard or car."""
    text: str


class DemoError(Exception):
    """The drive left its script, as it does when the computer stalls."""


class _UnscriptedError(Exception):
    pass


class Story:
    def __init__(self, stage: Stage, narrate: Callable[[Line], object]) -> None:
        self._stage = stage
        self._guard = stage.guard
        self._narrate = narrate
        self._unspoken: list[Transition] = []
        self._chimes_told = 0
        self._last_objection: dict[type, list[str]] = {}
        self._speed_mps: float | None = None
        """What the client is aiming for. None while it sends nothing."""
        self._angle_deg = 0.0
        self._scripted_cause: str | None = None
        self._is_recovering = False
        stage.subscribe(self._unspoken.append)

    def play(self) -> None:
        for scene, cause in (
            (self._leave_park, None),
            (self._meet_the_limits, None),
            (self._driver_overrides, "driver_override"),
            (self._client_dies, "client_timeout"),
            (self._throttle_sticks, "runaway"),
            (self._module_faults, "module_fault"),
            (self._watchdog_fires, "watchdog_event"),
        ):
            self._scripted_cause = cause
            self._play_scene(scene)

    def _play_scene(self, scene: Callable[[], None]) -> None:
        """When the computer stalls the guard rightly lets go, and the scene is played again."""
        for take in range(TAKES):
            try:
                if take:
                    self._recover()
                return scene()
            except _UnscriptedError as error:
                surprise = error
        raise DemoError(f"the guard let go {TAKES} times in one scene. {surprise}")

    def _recover(self) -> None:
        self._is_recovering, self._angle_deg = True, 0.0
        self._say("scene", "That was not in the script: this computer stalled. Once more")
        self._stage.do(lambda car: car.faults.clear())
        self._act("driver", "brakes", lambda car: car.driver.press_brake())
        self._drive(0.5)
        self._press_ok()
        self._drive_until(lambda: bool(self._guard.reset()), "a reset")
        self._is_recovering = False
        if self._guard.status.vehicle.gear == "drive":
            self._engage()
            self._speed_mps = CRUISE_MPS
            self._drive(3.0)

    def _leave_park(self) -> None:
        self._say("scene", "Engage and leave Park")
        self._engage()
        self._speed_mps = 0.0
        self._drive(0.4)
        self._ask("shift to Drive", Shift(gear="drive"))
        self._drive_until(lambda: self._guard.status.vehicle.gear == "drive", "the shift")
        self._ask("signal left", TurnSignal(side="left"))
        self._say("client", f"pull away to {CRUISE_MPS:g} m/s")
        self._speed_mps = CRUISE_MPS
        self._drive(6.0)

    def _meet_the_limits(self) -> None:
        self._say("scene", "Ask for too much")
        self._say("client", "steer 140 deg left")
        self._angle_deg = 140.0
        self._drive(1.5)
        self._angle_deg = 0.0
        self._ask("steer straight, and signal off", TurnSignal(side="none"))
        self._drive(1.2)
        self._ask("shift to Reverse", Shift(gear="reverse"))
        self._drive(0.5)

    def _driver_overrides(self) -> None:
        self._say("scene", "The driver takes over, then hands back")
        self._act("driver", "grabs the wheel", lambda car: car.driver.grab_wheel())
        self._await(Mode.OVERRIDDEN)
        self._drive(0.3)
        self._act("driver", "lets go", lambda car: car.driver.let_go())
        self._drive(1.0)
        self._engage()
        self._drive(1.5)

    def _client_dies(self) -> None:
        self._say("scene", "The client dies on a hill")
        self._act("car", "heads down a 15 % slope", lambda car: setattr(car, "grade", -0.15))
        self._say("client", "stops sending")
        self._speed_mps = None
        self._await(Mode.HOLDING)
        self._drive(0.5)
        self._say("client", "restarts, and asks to engage")
        self._tell(self._guard.engage())
        self._reset_and_drive_on()
        self._act("car", "is on the level again", lambda car: setattr(car, "grade", 0.0))

    def _throttle_sticks(self) -> None:
        self._say("scene", "The throttle sticks")
        self._speed_mps = CRUISE_MPS / 2
        self._act("car", "the throttle sticks at 60 %", lambda car: car.faults.stuck_throttle(0.6))
        self._await(Mode.HOLDING)
        self._drive(0.3)
        self._act("car", "the throttle comes free", lambda car: car.faults.clear())
        self._drive(0.5)
        self._reset_and_drive_on()

    def _module_faults(self) -> None:
        self._say("scene", "A module reports a fault")
        self._act("car", "steering channel 1 fails", lambda car: car.faults.flag("steering", drop_out=False))
        self._await(Mode.FAULTED)
        self._drive(1.0)
        self._act("driver", "brakes", lambda car: car.driver.press_brake())
        self._drive(0.6)
        self._act("car", "the fault clears", lambda car: car.faults.clear())
        self._press_ok()
        self._reset_and_drive_on()

    def _watchdog_fires(self) -> None:
        self._say("scene", "The kit's watchdog fires")
        self._act("car", "the brake sees a stuck counter", lambda car: car.faults.freeze_count("brake"))
        self._await(Mode.FAULTED)
        self._drive(1.0)
        self._act("driver", "brakes to a stop", lambda car: car.driver.press_brake(2000))
        self._drive_until(lambda: self._guard.status.vehicle.speed_mps == 0, "a standstill")
        self._act("driver", "shifts to Park", lambda car: car.driver.shift("park"))
        self._act("car", "the counter is seen again", lambda car: car.faults.clear())
        self._drive(0.7)
        self._press_ok()

    def _press_ok(self) -> None:
        self._stage.do(lambda car: car.driver.let_go())
        self._act("driver", "presses OK", lambda car: car.driver.press_ok())
        self._drive_until(lambda: self._guard.status.charts["watchdog"] not in FIRED, "the watchdog to clear")
        self._drive(0.3)

    def _reset_and_drive_on(self) -> None:
        self._say("client", "reset")
        self._tell(self._guard.reset())
        self._engage()
        self._speed_mps = CRUISE_MPS
        self._drive(2.0)

    def _engage(self) -> None:
        self._drive_until(lambda: not self._guard.status.blockers, "the car to be ready")
        self._say("client", "engage")
        self._tell(self._guard.engage())
        self._await(Mode.ENGAGED)

    def _client(self) -> None:
        """A proportional speed controller, run every 20 ms."""
        status = self._guard.status
        if self._speed_mps is None or not status.active:
            return
        shortfall_mps = self._speed_mps - (status.vehicle.speed_mps or 0.0)
        self._submit(Steer.from_degrees(self._angle_deg))
        self._submit(Brake(decel_mps2=0 if self._speed_mps else 1.5))
        self._submit(Throttle(fraction=clamp(0.12 * shortfall_mps, 0.0, 0.55)))

    def _submit(self, command: Command) -> None:
        """Tells an objection only when it is new, or the narration would have fifty a second."""
        decision = self._guard.submit(command)
        codes = [reason.code for reason in decision.reasons]
        if decision.verdict is Verdict.LIMITED and set(codes) - set(
            self._last_objection.get(type(command), [])
        ):
            self._tell(decision)
        self._last_objection[type(command)] = codes

    def _drive(self, seconds: float) -> None:
        end_s = self._stage.now + seconds
        self._drive_until(lambda: self._stage.now >= end_s, "time to pass")

    def _await(self, mode: Mode) -> None:
        self._drive_until(lambda: self._guard.status.mode is mode, f"the mode {mode}")

    def _drive_until(self, done: Callable[[], bool], what: str) -> None:
        deadline_s = self._stage.now + PATIENCE_S
        while not done():
            if self._stage.now > deadline_s:
                status = self._guard.status
                why = f" {status.last_disengagement.detail}" if status.last_disengagement else ""
                raise DemoError(f"the demo waited in vain for {what}, and the guard is {status.mode}.{why}")
            self._client()
            self._stage.wait_a_period()
            self._catch_up()

    def _ask(self, text: str, command: Command) -> None:
        self._say("client", text)
        self._tell(self._guard.submit(command))

    def _act(self, speaker: str, text: str, action: Callable[[SimulatedCar], object]) -> None:
        self._say(speaker, text)
        self._stage.do(action)

    def _tell(self, decision: Decision) -> None:
        if decision.verdict is not Verdict.PASSED:
            self._say("guard", f"{decision.verdict}: {'; '.join(each.message for each in decision.reasons)}")

    def _say(self, speaker: str, text: str) -> None:
        self._catch_up()
        self._narrate(Line(self._stage.now, speaker, text))

    def _catch_up(self) -> None:
        while self._unspoken:
            transition = self._unspoken.pop(0)
            if text := _describe(transition):
                self._narrate(Line(self._stage.now, "guard", text))
            lets_go = transition.chart == "system" and transition.target in ("stopping", "faulted")
            if lets_go and transition.cause != self._scripted_cause and not self._is_recovering:
                raise _UnscriptedError(transition.detail)
        causes = self._stage.do(lambda car: list(car.chime_causes))
        for cause in causes[self._chimes_told :]:
            self._narrate(Line(self._stage.now, "car", f"chimes ({cause})"))
        self._chimes_told = len(causes)


def _describe(transition: Transition) -> str | None:
    """Words for the few transitions that a passenger would care about."""
    chart, target = transition.chart, transition.target
    if chart == "system" and transition.source != target != "engaging":
        has_cause = transition.cause != transition.id
        return target.upper() + (f". {transition.detail}" if has_cause else "")
    return REMARKS.get((chart, transition.id))
