# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: changed-kit-is-no-fault
    file: supervisor/core/deciding/faults.py
    old: "if beliefs.kit.in_doubt:"
    new: "if beliefs.kit.refusal:"
  - name: throttle-goes-by-stale-speed
    file: supervisor/core/gating/interlocks.py
    old: "speed_mps, brake = vehicle.speed_mps(now),"
    new: "speed_mps, brake = vehicle.last_speed_mps,"
  - name: engage-torque-too-high
    file: supervisor/core/deciding/inputs.py
    old: "MAX_ENGAGE_TORQUE_NM = 1.5"
    new: "MAX_ENGAGE_TORQUE_NM = 2.5"
  - name: failed-resume-drops-the-stop
    file: statecharts/latch.yaml
    old: "from: [clear, warned], to: resuming"
    new: "from: [warned], to: resuming"
  - name: retry-pause-uses-command-timeout
    file: supervisor/core/deciding/inputs.py
    old: "pause_s >= self._policy.engage.request_pause_s"
    new: "pause_s >= self._policy.timing.command_timeout_s"
  - name: ulc-accel-takes-decel-limit
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "policy.throttle.max_accel_mps2), asked.max_accel_mps2"
    new: "policy.throttle.max_accel_mps2), asked.max_decel_mps2"
  - name: harder-braking-waits
    file: supervisor/core/sending/stream.py
    old: "self._efforts.next_brake_mps2() - self._sent.brake_mps2"
    new: "self._sent.brake_mps2 - self._efforts.next_brake_mps2()"
  - name: drivers-own-throttle-blocks
    policy: steering-only
    file: supervisor/core/deciding/blockers.py
    old: "ours = axes.pedals != \"none\""
    new: "ours = axes.steering != \"none\""
  - name: shift-while-moving-off
    file: supervisor/core/sensing/vehicle.py
    old: "self.at_rest and not self.motion.is_moving_off"
    new: "self.at_rest"
  - name: higher-speed-does-not-limit
    file: supervisor/core/sensing/motion.py
    old: "= max(fastest, self.speed_mps),"
    new: "= max(best, self.speed_mps),"
  - name: gear-asked-during-shift-forgotten
    file: supervisor/core/gating/gate.py
    old: "            targets.wanted_gear = command.gear\n            if command.gear is targets.gear:"
    new: "            if command.gear is targets.gear:"
  - name: roll-back-lookahead-sign
    file: supervisor/core/deciding/findings.py
    old: "self._rolled_back_m + until_braked_m > allowed_m"
    new: "self._rolled_back_m - until_braked_m > allowed_m"
  - name: forced-stop-in-a-stop-is-silent
    file: statecharts/system.yaml
    old: "    emits: [stop_forced, handover]\n  - id: warn_unsteered"
    new: "    emits: [stop_forced]\n  - id: warn_unsteered"
  - name: disputed-speed-keeps-the-wheel
    file: supervisor/core/deciding/inputs.py
    old: "not (vehicle.motion.disagreement or beliefs.kit.in_doubt)"
    new: "not beliefs.kit.in_doubt"
  - name: stuck-wheel-takes-wrong-reaction
    file: statecharts/system.yaml
    old: "(wheel_not_following and not stop_on_wheel_not_following)"
    new: "(wheel_not_following and not stop_on_steering_excess)"
  - name: shutdown-forgets-shift-out-of-park
    file: supervisor/core/sending/stream.py
    old: "            self._sent.expect_to_leave_park(self._beliefs)\n            yield GearCommand(gear"
    new: "            yield GearCommand(gear"
  - name: turn-signal-adds-module-frames
    file: supervisor/core/sending/stream.py
    old: "if self.schedule.is_due(now) or self.release_is_due:"
    new: "if self.schedule.is_due(now) or now >= self.next_deadline:"
  - name: braking-watchdog-is-no-event
    policy: watchdog
    file: statecharts/watchdog.yaml
    old: "fired: tripped or braking"
    new: "fired: tripped"
  - name: every-stop-is-steerable
    file: supervisor/runtime/gateway/life_cycle.py
    old: "\"stop_is_steerable\": core.stop_is_steerable"
    new: "\"stop_is_steerable\": core.is_stopping"
  - name: lost-brake-stream-passes-for-handover
    file: supervisor/runtime/gateway/enables.py
    old: "new.sent_since > max(old.sent_since,"
    new: "new.sent_since > min(old.sent_since,"
