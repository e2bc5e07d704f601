"""Lists the faults, and for each what no supervisor could prevent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from ...sim.faults import FLAGS, MODULES
from ...sim.instructions import perform
from .client import Failure
from .criteria import Hazard
from .drive import Drive

ALONG: frozenset[Hazard] = frozenset(
    {"acceleration", "overspeed", "runaway", "overrun", "wrong_way", "roll_back"}
)
ACROSS: frozenset[Hazard] = frozenset({"lateral", "off_path"})


@dataclass(frozen=True)
class Residual:
    """Why some hazards are beyond a supervisor. It must still warn of them in time, if it can."""

    reason: str
    hazards: frozenset[Hazard]
    can_warn: bool = True


@dataclass(frozen=True)
class Fault:
    name: str
    """For a fault of the simulator, the line that `dbw-supervisor sim` takes."""
    part: str
    inject: Callable[[Drive], object]
    residual: Residual | None = None
    by_driver: bool = False


_NO_BRAKE = Residual("The by-wire brake is lost, and there is no second one.", ALONG)
_UNSEEN_BRAKE = Residual("A brake whose report is missing or reads as failed cannot be relied on.", ALONG)
_WEAK_BRAKE = Residual("The brakes cannot give what is asked of them.", ALONG | {"stop_failed"})
_NO_GRIP = Residual("The road gives no more grip, as the driver feels from the ABS.", ALONG, can_warn=False)
ENGINE_PULLS = Residual(
    "The engine pulls against brakes that are slow, and have a limit.", ALONG - {"runaway", "roll_back"}
)
_WHEEL = Residual("The wheel moves, or stays, whatever it is told.", ACROSS)
_KIT_OFF = Residual("The kit obeys no command.", ALONG | ACROSS)
_NO_POWER = Residual(
    "A kit that loses power lets go at once, and forgets to chime.",
    ALONG | ACROSS | {"silent_handover"},
    can_warn=False,
)
_BLIND = Residual(
    "The supervisor cannot see the road, so a command inside the policy passes.",
    frozenset({"off_path", "overrun", "runaway"}),
    can_warn=False,
)


def _line(part: str, line: str, residual: Residual | None = None, *, by_driver: bool = False) -> Fault:
    return Fault(line, part, lambda drive: perform(drive.car, line.split()), residual, by_driver)


def _fail_client(failure: Failure, drive: Drive) -> None:
    drive.client.failure = failure


def _client(name: str, failure: Failure, residual: Residual | None = None) -> Fault:
    return Fault(name, "client", partial(_fail_client, failure), residual)


def _modules() -> Iterator[Fault]:
    for module in MODULES:
        lost, unseen = (_NO_BRAKE, _UNSEEN_BRAKE) if module == "brake" else (None, None)
        # A module's other flags have the same effect as these.
        for flag in (FLAGS[module][0], FLAGS[module][-1]):
            yield _line(module, f"fault {module} {flag}", lost)
        yield _line(module, f"flag-only {module}", unseen)
        yield _line(module, f"drop-out {module}", lost)
        yield _line(module, f"lose-commands {module}", lost)
        yield _line(module, f"silence {module}", unseen)
        yield _line(module, f"freeze-count {module}")
        yield from _OF_MODULE[module]


_OF_MODULE = {
    "brake": (
        _line("brake", "never-enable brake"),
        _line("brake", "dead-brake", _WEAK_BRAKE),
        _line("brake", "weak-brake 0.3", _WEAK_BRAKE),
        _line("brake", "brake-fade 0.3", _WEAK_BRAKE),
        _line("brake", "stuck-brake 0", _WEAK_BRAKE),
        _line("brake", "stuck-brake 7"),
        _line("brake", "external-brake"),
        _line("brake", "freeze brake", _UNSEEN_BRAKE),
    ),
    "throttle": (
        _line("throttle", "stuck-throttle 0.6", ENGINE_PULLS),
        _line("throttle", "runaway-engine 1", ENGINE_PULLS),
        _line("throttle", "freeze throttle"),
    ),
    "steering": (
        _line("steering", "stick-wheel", _WHEEL),
        _line("steering", "runaway-wheel 200", _WHEEL),
        _line("steering", "unknown-angle"),
        _line("steering", "wrong-value steering angle-deg 200"),
        _line("steering", "wrong-value steering torque-nm unknown"),
        _line("steering", "freeze steering"),
    ),
}

NO_FAULT = Fault("no fault", "none", lambda _: None)
DEAD_CLIENT = _client("dead client", "dead")

FAULTS = (
    NO_FAULT,
    DEAD_CLIENT,
    _client("frozen client", "frozen", _BLIND),
    _client("wild client: full throttle", "full_throttle", _BLIND),
    _client("wild client: full lock", "full_lock", _BLIND),
    _client("wild client: swerving", "swerving", _BLIND),
    # The ULC may be asked to reverse. Rolling against the gear is never excused.
    _client("wild client: shifting", "shifting", replace(_BLIND, hazards=_BLIND.hazards | {"wrong_way"})),
    *_modules(),
    _line("speed", "unknown-speed"),
    _line("speed", "wrong-value steering speed-mps 0"),
    _line("speed", "wrong-value steering speed-mps 20"),
    _line("speed", "glitch steering speed-mps 0"),
    _line("speed", "freeze steering speed-mps"),
    _line("speed", "wrong-value wheel-speeds all 0"),
    _line("speed", "freeze wheel-speeds"),
    _line("speed", "silence wheel-speeds"),
    _line("sensors", "wrong-value acceleration longitudinal-mps2 3"),
    _line("sensors", "wrong-value acceleration longitudinal-mps2 -3"),
    _line("sensors", "silence acceleration"),
    _line("sensors", "wrong-value angular-rates yaw-radps 0.5"),
    _line("sensors", "freeze brake-info"),
    _line("sensors", "silence brake-info"),
    _line("sensors", "fault misc"),
    _line("sensors", "silence misc"),
    _line("gear", "fault gear"),
    _line("gear", "silence gear"),
    _line("gear", "freeze gear"),
    _line("gear", "change-gear neutral"),
    _line("gear", "reject-shifts"),
    _line("gear", "slow-shifts 4"),
    _line("gear", "stall-shifts"),
    _line("car", "wheel-spin 5"),
    _line("car", "abs-active 3", _NO_GRIP),
    _line("car", "stability-control"),
    _line("car", "emergency-braking 6"),
    _line("car", "ignore-turn-signal"),
    _line("kit", "trip-watchdog", _KIT_OFF),
    _line("kit", "provoke-watchdog brake-counter", _KIT_OFF),
    Fault("power-cycle", "kit", Drive.restart_kit, _NO_POWER),
    Fault("power cut", "kit", Drive.cut_power, _NO_POWER),
    _line("kit", "silence ulc"),
    _line("kit", "silence version"),
    Fault(
        "dead supervisor",
        "supervisor",
        Drive.kill_supervisor,
        Residual("Only the kit's own timeout is left.", ALONG | ACROSS),
    ),
    _line(
        "driver",
        "brake 2400",
        Residual("The driver has the car.", ALONG | ACROSS, can_warn=False),
        by_driver=True,
    ),
    _line("driver", "open-door"),
    _line("driver", "unbuckle"),
)
