"""Steps the charts until they are still, and carries out what a transition means for the axes."""

from collections.abc import Collection

from ..charts import ChartError, Composition, Fired, Inputs
from ..policy.limits import NO_BRAKE, clamp
from .efforts import speed_limit_mps
from .inputs import read_inputs
from .intake import Intake
from .journal import Journal
from .situation import Situation
from .vehicle import NEVER

# The longest real chain is a handful of steps. More means charts that chase each other.
MAX_STEPS = 20


class Engine:
    def __init__(self, situation: Situation, journal: Journal, intake: Intake) -> None:
        self._situation = situation
        self._journal = journal
        self._intake = intake
        self._settled_on: Inputs | None = None

    def check(self, composition: Composition) -> None:
        """Refuse charts that read a fact which the core does not supply."""
        inputs, settings = read_inputs(self._situation, ()), self._situation.settings
        for name, chart in composition.charts.items():
            unknown = chart.spec.inputs.keys() - inputs.get(name, {}).keys()
            unknown |= set(chart.spec.settings) - settings.keys()
            if unknown:
                raise ChartError(f"{chart.spec.name}.yaml: the core supplies no {', '.join(sorted(unknown))}")

    def settle(self, pulses: Collection[str] = ()) -> None:
        """`pulses` are true for the first step only. Inputs that the charts have settled on need no step."""
        situation = self._situation
        # A new kit gets new axes, and the chime's neutral frame still needs the old ones.
        if not (situation.active or situation.holds("system.chime_under_way")):
            self._intake.review_kit()
        for _ in range(MAX_STEPS):
            inputs = read_inputs(situation, pulses)
            if inputs == self._settled_on:
                return
            step = situation.step(inputs)
            if not step:
                self._settled_on = None if pulses else inputs
                return
            self._settled_on, pulses = None, ()
            self._journal.record(step)
            for fired in step:
                self._act(fired)
        raise RuntimeError(f"the statecharts did not settle: {situation.states}")

    def _act(self, fired: Fired) -> None:
        situation = self._situation
        situation.entered_at[fired.chart] = situation.now
        if (
            fired.chart == "steering"
            and fired.target in ("clearing", "enabling")
            and fired.source != "clearing"
        ):
            situation.steering.restart()
            situation.steering.rest_at(situation.vehicle.angle_deg(situation.now))
        if fired.chart == "shift" and fired.target in ("confirmed", "rejected"):
            situation.may_leave_park_until = NEVER
        if fired.chart != "system":
            return
        if "engage_accepted" in fired.edge.emits:
            self._begin_engagement(resumed="resumed" in fired.edge.emits)
        if fired.target in ("engaging", "engaged"):
            situation.steering.await_command(situation.now)
            situation.pedals.await_command(situation.now)

    def _begin_engagement(self, *, resumed: bool) -> None:
        """ENG-5. A car at rest stays braked and a stop goes on, until the client says otherwise."""
        situation, brake = self._situation, self._situation.policy.brake
        if situation.vehicle.at_rest:
            situation.pedals.restart(brake.hold_decel_mps2, 0.0)
        elif resumed:
            situation.pedals.restart(brake.stop_decel_mps2, 0.0)
        else:
            limit_mps = speed_limit_mps(situation)
            velocity_mps = situation.vehicle.velocity_mps(situation.now) or 0.0
            situation.pedals.restart(0.0, clamp(velocity_mps, -limit_mps, limit_mps))
        situation.steering.forgive_excess()
        if not resumed:
            situation.pedals.brake = NO_BRAKE
            # Nothing was enabled, so a pause before now was no stall.
            situation.frames_sent_at = situation.now
