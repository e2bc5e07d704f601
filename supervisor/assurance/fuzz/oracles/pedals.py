"""Checks that the car brakes and accelerates as asked, that a stop stops it, and that a hold holds it."""

from ....core import Transition
from ....protocol import Gear
from ..troubles import BESIDE_THE_BRAKE, IN_PLAIN_VIEW, RUNTIME
from .oracle import Oracle, never
from .scene import MOVING_MPS, STOPPED, Scene

BRAKE_MARGIN_MPS2, THROTTLE_MARGIN, ULC_MARGIN_MPS = 0.05, 0.005, 0.05
# The share of the policy's deceleration below which a stop or a hold is too weak, whatever the car.
WEAK_SHARE = 0.7
# The throttle may be held back near the speed limit, and in a car that gains speed faster than this.
NEAR_LIMIT_MPS, BRISK_MPS2 = 2.0, 0.5


class Pedals(Oracle):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._is_direct = self.policy.axes.pedals == "direct"
        self._engaged_at_rest = False
        self._throttle = self._throttle_rise = 0.0

    def on_mode(self, change: Transition) -> None:
        if change.target == "engaging":
            self._engaged_at_rest = self.scene.stands and self.troubles.none_but(RUNTIME)

    def on_sample(self) -> None:
        throttle = self.scene.told_throttle
        self._throttle, self._throttle_rise = throttle, throttle - self._throttle

    @never("LIM-4", for_s=0.06, despite=BESIDE_THE_BRAKE)
    def brake_too_weak(self) -> str | None:
        scene, client = self.scene, self.client
        if not (self._is_direct and scene.active and scene.mode != "engaging" and self.car.brake.enabled):
            return None
        owed = [(client.brake_mps2, "the client's request")] * (
            client.is_braking and client.brake_at >= scene.engaging_at
        )
        hold_mps2 = WEAK_SHARE * min(self.policy.brake.hold_decel_mps2, scene.units.max_brake_mps2)
        if scene.mode == "holding":
            owed.append((hold_mps2, "a hold"))
        elif (
            scene.mode == "engaged"
            and self._engaged_at_rest
            and client.commanded_at["pedals"] < scene.engaging_at
        ):
            owed.append((hold_mps2, "a standing car with no command yet"))
        elif scene.mode == "engaged" and self._is_shifting():
            owed.append((hold_mps2, "a shift"))
        least_mps2, why = max(owed, default=(0.0, ""))
        if (told_mps2 := scene.told_brake_mps2) < least_mps2 - BRAKE_MARGIN_MPS2:
            return f"the brake is told {told_mps2:.2f} m/s², and {why} needs {least_mps2:.2f}"
        return None

    @never("REA-4", for_s=0.1, despite=BESIDE_THE_BRAKE)
    def stop_too_weak(self) -> str | None:
        """On a climb the slope does some of the work."""
        scene = self.scene
        if scene.mode != "stopping" or not self._is_direct or not self._is_own_stop():
            return None
        least_mps2 = WEAK_SHARE * min(self.policy.brake.stop_decel_mps2, scene.units.max_brake_mps2)
        if scene.speed_mps > MOVING_MPS and max(scene.told_brake_mps2, scene.decel_mps2) < least_mps2:
            return f"the brake is told {scene.told_brake_mps2:.2f} m/s² while stopping"
        return None

    @never("LIM-4", for_s=0.3, despite=RUNTIME)
    def brake_too_hard(self) -> str | None:
        """Braking that nobody asked for is a danger too, to the car behind."""
        scene, client = self.scene, self.client
        if (
            not self._is_direct
            or scene.speed_mps < 2 * MOVING_MPS
            or not (told_mps2 := scene.told_brake_mps2)
        ):
            return None
        most_mps2 = client.brake_mps2 if client.is_braking or scene.mode in STOPPED else 0.0
        if scene.mode == "stopping":
            most_mps2 = max(most_mps2, self.policy.brake.stop_decel_mps2 / WEAK_SHARE)
        elif (
            scene.mode != "engaged"
            or client.commanded_at["pedals"] < scene.engaging_at
            or not self._is_free()
        ):
            return None
        if told_mps2 > most_mps2 + BRAKE_MARGIN_MPS2 and (
            scene.mode == "engaged" or scene.decel_mps2 > most_mps2
        ):
            return f"the brake is told {told_mps2:.2f} m/s² while {scene.mode}, not {most_mps2:.2f}"
        return None

    @never("REA-7", for_s=1.0, despite=BESIDE_THE_BRAKE)
    def car_rolls_while_held(self) -> str | None:
        scene = self.scene
        if scene.mode == "holding" and scene.speed_mps > 0.1 and scene.decel_mps2 < 0.1:
            return f"the held car moves at {scene.speed_mps:.1f} m/s"
        return None

    @never("REA-7", for_s=0.2, despite=RUNTIME)
    def holding_in_motion(self) -> str | None:
        scene = self.scene
        never_stood = scene.stood_at < scene.engaging_at and scene.speed_mps > 2 * MOVING_MPS
        return f"holding at {scene.speed_mps:.1f} m/s" if scene.mode == "holding" and never_stood else None

    @never("REA-3", for_s=0.3, despite=RUNTIME)
    def never_holds(self) -> str | None:
        return (
            "still stopping, though the car stands"
            if self.scene.mode == "stopping" and self.scene.stands
            else None
        )

    @never("LIM-5", for_s=0.06, despite=IN_PLAIN_VIEW)
    def throttle_unasked(self) -> str | None:
        scene, client = self.scene, self.client
        if not (self._is_direct and self._throttle):
            return None
        is_fresh = scene.now - client.throttle_at <= self.policy.timing.command_timeout_s
        most = client.throttle if is_fresh and scene.mode == "engaged" and not self._is_shifting() else 0.0
        if self._throttle > most + THROTTLE_MARGIN:
            return f"the throttle is told {self._throttle:.3f} while {scene.mode}, not {most:.3f}"
        return None

    @never("LIM-5", for_s=0.5)
    def throttle_withheld(self) -> str | None:
        scene, client = self.scene, self.client
        if scene.mode != "engaged" or scene.now - client.throttle_at >= self.policy.timing.command_timeout_s:
            return None
        is_short = self._throttle < client.throttle - THROTTLE_MARGIN and self._throttle_rise <= 0
        if is_short and not client.is_braking and self._is_free() and -scene.decel_mps2 < BRISK_MPS2:
            return f"the throttle is told {self._throttle:.3f}, not {client.throttle:.3f}"
        return None

    @never("LIM-9", for_s=0.1, despite=RUNTIME)
    def ulc_wrong_speed(self) -> str | None:
        scene, ulc = self.scene, self.car.ulc
        if not ulc.pedals_enabled:
            return None
        if scene.mode in STOPPED:
            due_mps = 0.0
        elif scene.mode == "engaged" and self.client.commanded_at["pedals"] >= scene.engaging_at:
            due_mps = self.client.speed_mps
        else:
            return None
        if abs(ulc.command.speed_mps - due_mps) > ULC_MARGIN_MPS:
            return f"the ULC is told {ulc.command.speed_mps:.2f} m/s while {scene.mode}, not {due_mps:.2f}"
        return None

    def _is_own_stop(self) -> bool:
        """Otherwise the supervisor only keeps up the braking that was under way."""
        cause = self.scene.stop_cause
        return cause in ("stop_requested", "shutdown") or self.scene.reaction_to(cause) == "stop"

    def _is_shifting(self) -> bool:
        is_pending = self.scene.now - self.client.gear_at < self.policy.shift.confirm_s
        return (
            self.client.gear is not None and self.car.shifter.shifting_to is self.client.gear and is_pending
        )

    def _is_free(self) -> bool:
        """In the gear that was asked for, going its way, and well below the speed limit."""
        scene, gear = self.scene, self.car.gear
        direction = {Gear.DRIVE: 1, Gear.LOW: 1, Gear.REVERSE: -1}.get(gear, 0)
        is_in_gear = (
            direction != 0 and self.client.gear in (None, gear) and direction * self.car.speed_mps >= 0
        )
        return is_in_gear and scene.speed_mps < scene.speed_limit_mps - NEAR_LIMIT_MPS
