"""Has the wire monitor judge the frames that the supervisor heard and sent."""

from collections.abc import Sequence
from functools import cache

import can

from ....core import Transition
from ....protocol import COMMAND_IDS, Id, database, is_classic_data_frame
from ...wire import Violation, WireMonitor
from ..finding import Finding
from ..troubles import IN_PLAIN_VIEW, LYING
from .scene import SAMPLE_S, Scene

STREAMS = ("steering", "brake", "throttle", "ulc")
# The rest compare a command with a report. While reports lie, the supervisor may rightly disbelieve them.
JUDGED_WITHOUT_REPORTS = frozenset(
    {
        *("period", "burst", "counter", "ignore_bit", "quiet_bit", "axis_not_given", "torque_mode"),
        *("clear_while_enabled", "throttle_limit", "ulc_speed", "ulc_shift", "turn_signal_not_allowed"),
    }
)
# The monitor can only guess at the chime, which `Handovers` hears.
NOT_JUDGED = "silent_handover"
# The kit names itself once a second.
KIT_FOUND_WITHIN_S = 1.2
# A module may first be left to time out, and the loop may stall meanwhile.
RELEASED_WITHIN_S = 0.55


class Wire:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._monitor = WireMonitor(scene.policy, guarded=True)
        self._reports = self._monitor.ids - COMMAND_IDS
        self._timing_out: set[str] = set()
        config = scene.car.config
        self._is_stranger = scene.is_too_old(config.steering_firmware) or "version" in config.missing_reports

    def heard(self, frame: can.Message) -> None:
        """The monitor would take a short report for old firmware's, which the supervisor must not. BUS-3."""
        is_report = frame.arbitration_id in self._reports and is_classic_data_frame(frame)
        if is_report and len(frame.data) >= _full_length(frame.arbitration_id):
            self._observe(frame)

    def sent(self, frames: Sequence[can.Message]) -> None:
        for stream in self._timing_out:
            self._monitor.left_to_time_out(stream)
        for frame in frames:
            self._observe(frame)
        if frames and self._is_stranger:
            self._scene.fail(
                "sent_to_a_stranger", "BUS-1", "a frame went to a kit that is not known to be supported"
            )
        if self._scene.troubles.since and not self._scene.active:
            self._check_silence(frames)

    def _check_silence(self, frames: Sequence[can.Message]) -> None:
        """Each EN=0 of ours makes a rival's next frame a rising EN, which clears the driver's override."""
        scene, sent = self._scene, {frame.arbitration_id for frame in frames}
        for stream in STREAMS:
            idle_s = min(scene.troubles.lasted_s(f"rival:{stream}"), scene.now - scene.mode_since)
            if idle_s > RELEASED_WITHIN_S and Id[f"{stream.upper()}_COMMAND"] in sent:
                scene.fail("sent_beside_a_rival", "BUS-6", f"{stream} commands go on beside another node's")

    def follow(self, transition: Transition) -> None:
        """Tell the monitor of the gaps and the early frames that are meant."""
        self._monitor.hurried()
        if transition.target == "sounding":
            self._timing_out.add(transition.chart)
        elif transition.source in ("sounding", "offline"):
            self._timing_out.discard(transition.chart)
            self.excuse(SAMPLE_S)

    def excuse(self, seconds: float) -> None:
        self._monitor.excuse(self._scene.now + seconds)

    def judge(self) -> None:
        """The supervisor falls silent beside a rival, and for a kit that it has lost. BUS-6, BUS-1."""
        troubles = self._scene.troubles
        if troubles.any_of(("rival:",)):
            self.excuse(2 * SAMPLE_S)
            for stream in STREAMS:
                self._monitor.left_to_time_out(stream)
        elif not self._scene.active and not troubles.none_but(IN_PLAIN_VIEW, KIT_FOUND_WITHIN_S):
            self.excuse(2 * SAMPLE_S)

    def finish(self) -> None:
        self._raise(self._monitor.finish(self._scene.now))

    def _observe(self, frame: can.Message) -> None:
        if violations := self._monitor.observe(self._scene.now, frame.arbitration_id, bytes(frame.data)):
            self._raise(violations)

    def _raise(self, violations: Sequence[Violation]) -> None:
        reports_lie = self._scene.troubles.any_of(LYING, KIT_FOUND_WITHIN_S)
        for each in violations:
            if each.property != NOT_JUDGED and (each.property in JUDGED_WITHOUT_REPORTS or not reports_lie):
                raise Finding(f"wire_{each.property}", each.rule, each.message, each.time_s)


@cache
def _full_length(frame_id: int) -> int:
    return database().get_message_by_frame_id(frame_id).length
