"""Checks that the kit's own controller is told the client's speed and limits, or those of a stop. LIM-9."""

import math

from ....policy.schema import ULC_MAX_DECEL_MPS2
from ..troubles import GRIP, PULLING, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, STOPPED

SPEED_MARGIN_MPS, SLIDING_MARGIN_MPS = 0.05, 0.5
# The car may slow by this much while the first command is awaited.
DRIFT_MPS = 3.0
# The frame's steps are 0.025 m/s² for the pedals, and 0.05 m/s² sideways.
LIMIT_MARGIN_MPS2 = 0.06
# The datasheet's lowest limits.
LEAST_LINEAR_MPS2, LEAST_LATERAL_MPS2 = 0.3, 1.0


class Ulc(Oracle):
    @never("LIM-9", for_s=0.1, despite=(*RUNTIME, "cabin:"))
    def ulc_wrong_speed(self) -> str | None:
        scene, ulc = self.scene, self.car.ulc
        if not ulc.pedals_enabled:
            return None
        if scene.mode in STOPPED or (scene.stands and scene.open_cabin):
            due_mps = 0.0
        elif self._is_commanded("pedals") and not self.troubles.any_of(("cabin:",)):
            due_mps = self.client.speed_mps
        else:
            return None
        if abs(ulc.command.speed_mps - due_mps) > SPEED_MARGIN_MPS:
            return f"the ULC is told {ulc.command.speed_mps:.2f} m/s while {scene.mode}, not {due_mps:.2f}"
        return None

    @never("ENG-5", for_s=0.06)
    def ulc_speeds_up_unasked(self) -> str | None:
        ulc, speed_mps = self.car.ulc, self.car.speed_mps
        if ulc.pedals_enabled and self.client.commanded_at.get("pedals", math.inf) < self.scene.engaging_at:
            told_mps = ulc.command.speed_mps
            if not min(speed_mps, 0) - DRIFT_MPS <= told_mps <= max(speed_mps, 0) + DRIFT_MPS:
                return f"the ULC is told {told_mps:.1f} m/s at {speed_mps:.1f} m/s, before any command"
        return None

    @never("LIM-9", for_s=0.1, despite=RUNTIME)
    def ulc_may_shift_in_motion(self) -> str | None:
        ulc, speed_mps = self.car.ulc, self.scene.speed_mps
        if ulc.pedals_enabled and ulc.command.shift and speed_mps > MOVING_MPS:
            return f"the ULC may shift at {speed_mps:.1f} m/s"
        return None

    @never("LIM-9", for_s=0.1)
    def ulc_may_shift_unasked(self) -> str | None:
        told, asked, rules = self.car.ulc.command, self.client.ulc, self.policy.ulc
        if not self.car.ulc.pedals_enabled:
            return None
        may_shift = asked is not None and asked.shift and rules.allow_shift
        may_leave_park = asked is not None and asked.leave_park and rules.allow_leave_park
        if told.shift > may_shift or told.leave_park > may_leave_park:
            return "the ULC may shift or leave Park, and the client or the policy does not allow that"
        return None

    @never("CAR-7", for_s=0.16, despite=GRIP)
    def ulc_speeds_up_a_sliding_car(self) -> str | None:
        scene, ulc = self.scene, self.car.ulc
        slides = ulc.pedals_enabled and not self.troubles.since.keys().isdisjoint(GRIP)
        if slides and abs(ulc.command.speed_mps) > scene.speed_mps + SLIDING_MARGIN_MPS:
            return f"the ULC is told {ulc.command.speed_mps:.1f} m/s at {scene.speed_mps:.1f} m/s"
        return None

    @never("LIM-9", for_s=0.1, despite=(*RUNTIME, *PULLING))
    def ulc_wrong_limit(self) -> str | None:
        scene, policy, ulc, asked = self.scene, self.policy, self.car.ulc, self.client.ulc
        told = ulc.limits
        if ulc.pedals_enabled and scene.stop_decel_mps2:
            due_mps2 = math.inf if scene.stop_cause == "runaway" else scene.stop_decel_mps2
            least_mps2 = min(due_mps2, ULC_MAX_DECEL_MPS2, policy.brake.max_decel_mps2)
            if (told.decel_mps2 or 0.0) < least_mps2 - LIMIT_MARGIN_MPS2:
                return f"the ULC may slow at {told.decel_mps2} m/s² in a stop at {least_mps2:g}"
        limits = []
        if asked and ulc.pedals_enabled and self._is_commanded("pedals"):
            accel_mps2 = min(policy.ulc.max_accel_mps2, policy.throttle.max_accel_mps2)
            limits.append(("speed up", told.accel_mps2, accel_mps2, asked.max_accel_mps2, LEAST_LINEAR_MPS2))
            decel_mps2 = policy.ulc.max_decel_mps2
            limits.append(("slow", told.decel_mps2, decel_mps2, asked.max_decel_mps2, LEAST_LINEAR_MPS2))
        if asked and ulc.steering_enabled and self._is_commanded("steering"):
            lateral_mps2, clients = policy.steering.max_lateral_accel_mps2, asked.max_lateral_accel_mps2
            limits.append(("corner", told.lateral_accel_mps2, lateral_mps2, clients, LEAST_LATERAL_MPS2))
        for verb, told_mps2, policys, clients, least_mps2 in limits:
            due_mps2 = max(min(policys, clients or policys), least_mps2)
            if abs((told_mps2 or 0.0) - due_mps2) > LIMIT_MARGIN_MPS2:
                return f"the ULC may {verb} at {told_mps2} m/s², not {due_mps2:g}"
        return None

    def _is_commanded(self, axis: str) -> bool:
        return self.scene.mode == "engaged" and self.client.commanded_at[axis] > self.scene.engaging_at
