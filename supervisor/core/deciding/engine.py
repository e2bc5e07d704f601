"""Steps the charts until they are still, and tells the later stages of each transition."""

from collections.abc import Collection

from ...charts import ChartError, Composition
from ...policy import Policy
from ..gating.efforts import Efforts
from ..gating.targets import Targets
from ..sending.sent import Sent
from ..sensing.beliefs import Beliefs
from .explanations import Explainer
from .findings import Findings
from .inputs import InputReader, Reading
from .states import States

# The longest real chain is a handful of steps. More means charts that chase each other.
MAX_STEPS = 20


class Engine:
    def __init__(
        self,
        policy: Policy,
        beliefs: Beliefs,
        states: States,
        findings: Findings,
        targets: Targets,
        efforts: Efforts,
        sent: Sent,
        explainer: Explainer,
    ) -> None:
        self._beliefs, self._states, self._targets, self._sent = beliefs, states, targets, sent
        self._explainer, self._findings = explainer, findings
        self._names_heartbeats = bool(policy.heartbeats)
        self._inputs = InputReader(policy, beliefs, states, findings, efforts, targets, sent)
        self._settled_on: list[Reading] | None = None
        """What the last step looked at, if it moved no chart. While that stays, no step would."""

    def check(self, composition: Composition) -> None:
        """Refuse charts that read a fact which the core does not supply."""
        inputs, settings = self._inputs.read(())[0], self._states.settings
        for name, chart in composition.charts.items():
            unknown = chart.spec.inputs.keys() - inputs.get(name, {}).keys()
            unknown |= set(chart.spec.settings) - settings.keys()
            if unknown:
                raise ChartError(f"{chart.spec.name}.yaml: the core supplies no {', '.join(sorted(unknown))}")
        if self._names_heartbeats and "heartbeat_lost" not in composition.charts["system"].spec.inputs:
            raise ChartError("system.yaml: the policy names heartbeats, and this chart has no heartbeat_lost")

    def review(self) -> None:
        """Once a period: bring the findings up to date, and let the charts see them."""
        beliefs, states, targets = self._beliefs, self._states, self._targets
        self._findings.update(beliefs, states, targets, self._sent)
        if targets.wanted_gear is not None:
            targets.note_gear(beliefs.vehicle.current_gear(beliefs.now), states.holds("shift.under_way"))
        self.settle()
        self._explainer.note_checks_off()

    def settle(self, pulses: Collection[str] = ()) -> None:
        """`pulses` are true for the first step only. Inputs that the charts have settled on need no step."""
        beliefs, states = self._beliefs, self._states
        # A new kit gets new axes, and the chime's neutral frame still needs the old ones.
        if not (states.active or states.holds("system.chime_under_way")) and beliefs.review_kit():
            self._targets.forget_axes()
            self._sent.take_up_kit(beliefs)
        for _ in range(MAX_STEPS):
            if not pulses and self._is_settled():
                return
            inputs, readings = self._inputs.read(pulses)
            self._settled_on = None
            step = states.step(inputs)
            if not step:
                if not pulses:
                    self._settled_on = [each for each in readings if each.has_any(states.inputs_read)]
                return
            pulses = ()
            self._explainer.record(step)
            for fired in step:
                states.note_entry(fired.chart, beliefs.now)
                self._targets.follow(fired, beliefs)
                self._sent.follow(fired, beliefs, states)
        raise RuntimeError(f"the statecharts did not settle: {states.of}")

    def _is_settled(self) -> bool:
        if self._settled_on is None:
            return False
        for _, read, facts in self._settled_on:  # noqa: SIM110  (`all` is slower)
            if read() != facts:
                return False
        return True
