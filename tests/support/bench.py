"""A rig for tests: it reads the wire back as messages, and can alter what the car reports."""

from functools import cache
from itertools import pairwise

import pytest

from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.core import Supervisor
from dbw_supervisor.policy import Brake, Steer, Throttle, Ulc, load_policy
from dbw_supervisor.protocol import (
    BrakeCommand,
    PedalUnit,
    SteeringCommand,
    ThrottleCommand,
    UlcCommand,
    decode,
    encode,
)
from dbw_supervisor.sim import CarConfig

MODULES = ("steering", "brake", "throttle")
COMMANDS = {"steering": SteeringCommand, "brake": BrakeCommand, "throttle": ThrottleCommand}
NM_PER_MPS2 = 600
WITH_ALERT = "2.5.0"
EPSILON_S = 1e-6

both_brakes = pytest.mark.parametrize("model", ["mkz", "aviator"])
counter_off_and_on = pytest.mark.parametrize("policy", ["default", "watchdog"])
each_module = pytest.mark.parametrize("module", MODULES)

_shipped = cache(load_policy)


def changed(base="default", **sections):
    """A shipped policy with some keys changed: `changed(steering={"quiet": True})`."""
    policy = _shipped(base) if isinstance(base, str) else base
    if not sections:
        return policy
    values = policy.model_dump()
    return load_policy({**values, **{name: {**values[name], **keys} for name, keys in sections.items()}})


SILENT_DISENGAGE = changed(engage={"chime_on_disengage": False})


def codes(answer):
    """The reason codes of a decision, or the blocker codes of a status."""
    return [each.code for each in (answer.blockers if hasattr(answer, "blockers") else answer.reasons)]


def told(reasons):
    return [(each.code, each.message) for each in reasons]


def decel_mps2(command):
    """What a brake command asks of either kind of module."""
    return command.value / {PedalUnit.DECEL: 1, PedalUnit.TORQUE: NM_PER_MPS2}[command.unit]


def sends(*commands):
    """A client that repeats these commands."""
    return lambda bench: [bench.submit(command) for command in commands]


STRAIGHT = Steer(angle_rad=0)
cruise = sends(STRAIGHT, Throttle(fraction=0.1))
hold = sends(STRAIGHT, Brake(decel_mps2=1))


def ulc_cruise(speed_mps):
    return sends(Ulc(speed_mps=speed_mps, curvature_per_m=0))


class Bench(Rig):
    """A car that is in Drive if it has a speed, and otherwise in Park."""

    def __init__(self, policy="default", model="mkz", *, rules=(), charts=None, **car):
        self.policy = changed(policy)
        car = {"full_bus": False, "gear": "drive" if car.get("speed_mps") else "park", **car}
        core = Supervisor(self.policy, rules=rules, charts=charts)
        super().__init__(car=getattr(CarConfig, model)(**car), core=core)
        self.notices = []
        core.subscribe_notices(self.notices.append)
        self.since = 0.0
        self._edits = {}
        step = self.car.step
        self.car.step = lambda now: [out for frame in step(now) if (out := self._edited(frame)) is not None]

    @classmethod
    def ready(cls, *args, **kwargs):
        bench = cls(*args, **kwargs)
        bench.run(0.1)
        assert bench.status.blockers == ()
        return bench.mark()

    @classmethod
    def engaged(cls, *args, client=None, **kwargs):
        """Engaged, and then driven by `client` for 0.2 s if there is one."""
        bench = cls.ready(*args, **kwargs)
        assert bench.engage()
        if client:
            bench.run(bench.core.next_deadline - bench.now)  # In phase with the frames, so that they keep it.
            bench.run(0.2, client)
        assert (bench.mode, bench.car.chimes) == ("engaged", [])
        return bench.mark()

    def mark(self):
        """From here on, `sent`, `moves` and `noticed` look no further back than now."""
        self.since = self.now
        self.transitions.clear()
        self.notices.clear()
        return self

    def restart(self, policy=None):
        """Replace the supervisor with a new one, in the same car."""
        self.core = Supervisor(changed(policy or self.policy))
        self.core.subscribe(self.transitions.append)
        self.core.subscribe_notices(self.notices.append)

    def alter(self, kind, **fields):
        """Overwrite these fields in every such report of the car. With none, stop doing so."""
        self.replace(kind, lambda message: encode(message._replace(**fields), self.car.dialect))

    def replace(self, kind, frame_for):
        """Put `frame_for(message)` in place of every such report. None loses the report."""
        self._edits[kind] = frame_for

    def _edited(self, frame):
        message = decode(frame, self.car.dialect) if self._edits else None
        return self._edits[type(message)](message) if type(message) in self._edits else frame

    def hear(self, message):
        """A frame from another node, which only the supervisor hears."""
        self.core.receive(encode(message, self.car.dialect), self.now)

    def tick(self):
        """One tick at this instant, as messages."""
        frames = self.core.tick(self.now)
        for frame in frames:
            self.car.receive(frame, self.now)
        return [decode(frame, self.car.dialect) for frame in frames]

    def stall(self, seconds):
        """The supervisor's loop hangs, and then reads the frames that have queued up."""
        self.now += seconds
        for frame in self.car.step(self.now):
            self.core.receive(frame, self.now)

    def run_to(self, mode, client=None, timeout_s=10):
        self.run_until(lambda: self.mode == mode, timeout_s, client)

    def mode_at(self, time_s, client=None):
        """Run to an instant between two ticks, and have the supervisor look at the clock."""
        self.run(time_s - self.now, client)
        self.core.set_problem("bus_failure", None, time_s)
        return self.mode

    @property
    def mode(self):
        return self.status.mode

    @property
    def cause(self):
        return self.status.last_disengagement.cause

    @property
    def enabled(self):
        """The modules that are enabled in the car."""
        return {name for name in MODULES if getattr(self.car, name).enabled}

    def chart(self, name):
        return self.status.charts[name]

    def timed(self, kind=None, since=None, sender="supervisor"):
        since = self.since if since is None else since
        frames = (each for each in self.wire if each.sender == sender and each.time_s >= since - EPSILON_S)
        messages = ((each.time_s, decode(each.frame, self.car.dialect)) for each in frames)
        return [(time_s, message) for time_s, message in messages if kind in (None, type(message))]

    def sent(self, kind=None, since=None):
        return [message for _, message in self.timed(kind, since)]

    def last(self, kind):
        frames = (decode(each.frame, self.car.dialect) for each in reversed(self.wire))
        return next(message for message in frames if type(message) is kind)

    def last_report_at(self, kind):
        return self.timed(kind, 0, "car")[-1][0]

    def gaps_ms(self, kind, since=None):
        """Every distinct interval between two such frames."""
        times = [time_s for time_s, _ in self.timed(kind, since)]
        return {round((later - earlier) * 1000) for earlier, later in pairwise(times)}

    def moves(self, chart="system"):
        return [each for each in self.transitions if each.chart == chart]

    def path(self, chart="system"):
        return [each.target for each in self.moves(chart)]

    def noticed(self, code):
        return [each for each in self.notices if each.code == code]

    def assert_released(self):
        """For the next 0.1 s nothing on the wire enables anything, and the frames go on."""
        start = self.now
        self.run(0.1)
        frames = self.sent(since=start)
        assert len(frames) >= 4
        assert not any(getattr(each, "enable", False) for each in frames)
        assert not any(each.pedals or each.steering for each in frames if isinstance(each, UlcCommand))
        assert self.enabled == set()

    def assert_heard(self, event_s):
        """The chime began within the 100 ms of a timeout and two reports."""
        assert any(-0.05 <= start - event_s <= 0.15 for start in self.car.chimes), (event_s, self.car.chimes)
