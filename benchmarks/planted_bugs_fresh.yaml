# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: unknown-angle-judged-by-speed
    file: supervisor/core/sensing/vehicle.py
    old: "if self.angle_known_at <= too_old"
    new: "if self.speed_known_at <= too_old"
  - name: other-commander-never-forgotten
    file: supervisor/core/sensing/other_commanders.py
    old: "if now - at < MEMORY_S]"
    new: "if at - now < MEMORY_S]"
  - name: jerk-limit-from-wheel-rate
    policy: steering-only
    file: supervisor/policy/limits.py
    old: "self._max_jerk_mps3 = steering.max_lateral_jerk_mps3"
    new: "self._max_jerk_mps3 = steering.max_rate_degps"
  - name: brake-request-stale-at-once
    file: supervisor/core/gating/pedals.py
    old: "self.brake, self._brake_until = effort, self.fresh_until"
    new: "self.brake, self._brake_until = effort, now"
  - name: turn-signal-refreshed-too-seldom
    file: supervisor/core/sending/stream.py
    old: "TURN_SIGNAL_PERIOD_S = 0.05"
    new: "TURN_SIGNAL_PERIOD_S = 0.5"
  - name: accelerate-brake-sign
    file: supervisor/core/gating/acceleration.py
    old: "needed_mps2(-needed_mps2)"
    new: "needed_mps2(needed_mps2)"
  - name: braking-due-without-lag
    file: supervisor/core/sensing/response.py
    old: "due_mps2 = min(brake_mps2,"
    new: "due_mps2 = max(brake_mps2,"
  - name: stop-ignores-load
    file: supervisor/core/gating/stopping.py
    old: "return (wanted_mps2 + self._stopped_against_mps2) / min"
    new: "return wanted_mps2 / min"
  - name: speed-limit-brake-starts-late
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "motion.slowest_mps < limit_mps - 1 or"
    new: "motion.slowest_mps < limit_mps + 1 or"
  - name: throttle-during-stability-control
    policy: test-track
    file: supervisor/core/gating/interlocks.py
    old: "    if vehicle.loses_grip(now):\n        return \"stability_control\", \"no throttle while ABS or stability control acts\"\n"
    new: ""
  - name: disengage-in-stop-is-silent
    file: statecharts/system.yaml
    old: "id: disengage_audibly\n    rule: REA-2\n    from: [engaging, engaged, stopping, holding]"
    new: "id: disengage_audibly\n    rule: REA-2\n    from: [engaging, engaged, holding]"
  - name: astray-wheel-is-no-fault
    policy: test-track
    file: statecharts/system.yaml
    old: "lasting_fault or unexplained_disable or wheel_not_following"
    new: "lasting_fault or unexplained_disable"
  - name: ulc-gets-no-time-to-resume
    policy: ulc
    file: supervisor/core/deciding/inputs.py
    old: "enabled |= self._beliefs.now - states.entered_at[\"authority\"]"
    new: "enabled |= self._beliefs.now - states.entered_at[name]"
  - name: throttle-count-sent-as-ignore
    policy: watchdog
    file: supervisor/core/sending/module_frames.py
    old: "ThrottleCommand(value, unit, flags.enable, flags.clear, count=flags.counter)"
    new: "ThrottleCommand(value, unit, flags.enable, flags.clear, flags.counter)"
  - name: no-frames-while-released
    policy: watchdog
    file: supervisor/core/sending/stream.py
    old: "            if may_send:\n"
    new: "            if may_send and (self._states.active or self.release_is_due):\n"
  - name: count-zero-while-disabled
    policy: watchdog
    file: supervisor/core/sending/stream.py
    old: "neutral, module.counter))"
    new: "neutral, module.counter if enable else 0))"
  - name: exit-as-soon-as-released
    policy: watchdog
    file: supervisor/core/supervisor.py
    old: "if not states.shutting_down or self._broken:"
    new: "if not (states.shutting_down and states.active) or self._broken:"
  - name: short-silence-counts-as-low
    file: statecharts/gateway.yaml
    old: "low: all_low and not (any_high or client_lost)"
    new: "low: all_low or not (any_high or client_lost)"
  - name: stuck-count-never-noticed
    file: supervisor/runtime/gateway/enables.py
    old: "        if has_changed:\n            self._changed_at = now\n"
    new: ""
  - name: own-override-not-shown
    file: supervisor/runtime/gateway/reports.py
    old: "write(data, by_driver or self.shows_override)"
    new: "write(data, by_driver)"
