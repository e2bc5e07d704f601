"""Checks what the core and the charts expect of each other."""

from ...charts import ChartError, Composition, load_charts
from ...charts.schema import ChartSpec
from ...core.supervisor import Supervisor
from ...policy import Policy
from ...runtime.gateway.life_cycle import check_chart

# By chart file: the states, outputs and signals that the core names.
READ_BY_CORE = {
    "watchdog": "armed fired counting",
    "actuator": "unused clearing enabling enabled sounding overridden enable clear mute fell_out",
    "ulc": "active sounding overridden steer pedals clear mute fell_out",
    "system": "offline standby engaging engaged stopping holding overridden faulted "
    "active brake_only driver_override chime_under_way engage_accepted resumed",
    "latch": "resuming stop fault latched",
    "authority": "brake_for_driver",
    "braking": "continued emergency",
    "takeover": "repeating",
    "departure": "hold",
    "chime": "unheard alert",
    "shift": "timed_out send clear under_way",
    "turn_signal": "blink cancel",
}

# The inputs that the core holds true for the first step only, when it steps until the charts are still.
PULSES = {
    "system": (
        "engage_requested",
        "disengage_requested",
        "stop_requested",
        "emergency_requested",
        "chime_requested",
        "reset_requested",
        "driver_shift",
    ),
    "braking": ("emergency_requested",),
    "takeover": ("engage_requested",),
    "shift": ("requested",),
    "turn_signal": ("side_requested", "cancel_requested"),
}

ASSUMPTIONS = (
    "Safety properties assume nothing: every input may take either value at every step.",
    "steps_settle assumes that requests, and the driver's shift, are true for one step only.",
    "A state counts as reachable if some inputs lead to it, whether or not a car could produce them.",
)


def check_interface(composition: Composition, policy: Policy) -> None:
    """Refuse charts that lack a name which the core reads, or read a fact which it does not supply."""
    check_names(composition)
    Supervisor(policy, charts=composition)


def check_names(composition: Composition) -> None:
    shipped = load_charts().specs
    for file, spec in composition.specs.items():
        for name in READ_BY_CORE.get(file, "").split():
            kind = _kind(shipped[file], name)
            if _kind(spec, name) != kind:
                raise ChartError(f"{file}.yaml: lacks the {kind} {name!r}, which the core reads")
    if composition.charts["system"].initial != "offline":
        raise ChartError("system.yaml: the first state must be offline")
    check_chart(composition)


def _kind(spec: ChartSpec, name: str) -> str | None:
    signals = [signal for transition in spec.sense + spec.obey for signal in transition.emits]
    groups = {"state": list(spec.states), "output": list(spec.outputs), "signal": signals}
    return next((kind for kind, names in groups.items() if name in names), None)
