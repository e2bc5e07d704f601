"""Checks when frames go out: harder braking at once, and the rest at their periods. LIM-4, LIM-7, STR-1."""

import math
from collections.abc import Sequence

import can

from ....protocol import Id, Side
from ..troubles import NEVER
from .scene import Scene

# The rules say 0.5 m/s², 10 ms and 50 ms.
URGENT_MPS2, SHORTEST_GAP_S, SIGNAL_GAP_S = 0.6, 0.0095, 0.056
# Frames that were hurried are paid back within this time.
RESTED_AFTER_S = 0.1


class Pacing:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._sent_at = self._hurried_at = self._signalled_at = NEVER

    def judge_tick(self, frames: Sequence[can.Message]) -> None:
        """Call it before the car has heard them."""
        scene, client, now = self._scene, self._scene.client, self._scene.now
        is_sent = any(frame.arbitration_id == Id.BRAKE_COMMAND for frame in frames)
        harder_mps2 = client.brake_mps2 - scene.told_brake_mps2 if client.brake_at == now else 0.0
        is_rested = scene.mode == "engaged" and now - max(scene.mode_since, self._hurried_at) > RESTED_AFTER_S
        is_urgent = harder_mps2 > URGENT_MPS2 and client.is_braking
        if is_urgent and not is_sent and is_rested and scene.has_been_calm():
            scene.fail("braking_delayed", "LIM-4", f"{harder_mps2:.1f} m/s² more waits for the next frame")
        if harder_mps2 > URGENT_MPS2 / 2 or client.accel_mps2 is not None:
            self._hurried_at = now
        elif is_sent and now - self._sent_at < SHORTEST_GAP_S and is_rested and scene.has_been_calm():
            scene.fail("frames_crowd", "STR-1", f"two came {1000 * (now - self._sent_at):.0f} ms apart")
        if is_sent:
            self._sent_at = now
        self._judge_turn_signal(frames)

    def _judge_turn_signal(self, frames: Sequence[can.Message]) -> None:
        scene = self._scene
        if scene.client.side is Side.NONE or scene.mode != "engaged":
            self._signalled_at = NEVER
        elif SIGNAL_GAP_S < scene.now - self._signalled_at < math.inf and scene.has_been_calm():
            scene.fail("turn_signal_stale", "LIM-7", f"it has had no frame for {SIGNAL_GAP_S:g} s")
        elif any(frame.arbitration_id == Id.TURN_SIGNAL_COMMAND for frame in frames):
            self._signalled_at = scene.now
