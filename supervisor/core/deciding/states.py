"""Keeps the charts' states and outputs, for the other stages to read."""

from ...charts import Composition, Fired, Inputs, Machines
from ...policy import Policy
from ..sensing.report import NEVER


def chart_settings(policy: Policy) -> dict[str, bool]:
    """The facts that a policy fixes for the charts."""
    axes = policy.axes
    return {
        "steering_direct": axes.steering == "direct",
        "steering_by_ulc": axes.steering == "ulc",
        "pedals_direct": axes.pedals == "direct",
        "pedals_by_ulc": axes.pedals == "ulc",
        "shifts": policy.shift.allowed and axes.pedals == "direct",
        "signals": policy.turn_signal.allowed,
        "sends_quiet": policy.steering.quiet and axes.steering == "direct",
        "chimes_on_disengage": policy.engage.chime_on_disengage,
        "counts": policy.watchdog.count,
        "trips_on_disable": bool(policy.watchdog.trips_on_disable),
        **{f"stop_on_{cause}": reaction == "stop" for cause, reaction in policy.reactions},
    }


class States:
    def __init__(self, policy: Policy, composition: Composition) -> None:
        self.settings = chart_settings(policy)
        self._machines = Machines(composition, self.settings)
        self.of = self._machines.states
        """Each chart's state, by the chart's name."""
        self.entered_at = dict.fromkeys(self.of, NEVER)
        self._copy_outputs()
        self.shutting_down = False
        self.engage_requested_at = self.yielded_at = NEVER
        """When the client last asked to engage, and to disengage or stop."""

    def step(self, inputs: Inputs) -> list[Fired]:
        fired = self._machines.step(inputs)
        self._copy_outputs()
        return fired

    @property
    def inputs_read(self) -> set[tuple[str, str]]:
        return self._machines.inputs_read

    def note_entry(self, chart: str, now: float) -> None:
        self.entered_at[chart] = now

    def holds(self, output: str) -> bool:
        return output in self.outputs

    def _copy_outputs(self) -> None:
        """They are read dozens of times in each period, and change only in a step."""
        self.outputs = self._machines.outputs
        self.mode = self.of["system"]
        self.active = "system.active" in self.outputs
