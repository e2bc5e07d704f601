# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: unknown-torque-counts-as-known
    file: supervisor/core/sensing/vehicle.py
    old: "if report.torque_nm is not None:"
    new: "if report.angle_deg is not None:"
  - name: engages-with-the-parking-brake-on
    file: supervisor/core/deciding/blockers.py
    old: "vehicle.misc.fresh(now), vehicle.brake_info.fresh(now))"
    new: "vehicle.misc.fresh(now), None)"
  - name: engaging-centres-a-wheel-turned-right
    file: supervisor/core/sending/steering.py
    old: "clamp(measured_deg, -MAX_WHEEL_ANGLE_DEG,"
    new: "clamp(measured_deg, 0.0,"
  - name: speed-ahead-has-the-wrong-sign
    file: supervisor/core/sensing/motion.py
    old: "self.fastest_mps + min(accel_mps2,"
    new: "self.fastest_mps - min(accel_mps2,"
  - name: brake-capped-at-the-emergency-stops
    file: supervisor/policy/limits.py
    old: "min(brake.max_decel_mps2, self._full_mps2)"
    new: "min(brake.emergency_decel_mps2, self._full_mps2)"
  - name: slowing-client-weakens-the-ulcs-stop
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "return max(client_mps2, stop_mps2) if"
    new: "return min(client_mps2, stop_mps2) if"
  - name: acceleration-outlives-a-brake-command
    file: supervisor/core/gating/pedals.py
    old: "        self._accel_mps2 = None\n        if self.is_braking:"
    new: "        if self.is_braking:"
  - name: stop-without-pedals-is-silent
    policy: steering-only
    file: statecharts/system.yaml
    old: "when: stop_requested and not can_stop\n    emits: [handover]"
    new: "when: stop_requested and not can_stop\n    emits: [let_go]"
  - name: speeds-may-disagree-five-times-as-long
    file: supervisor/core/sensing/motion.py
    old: "now) | self._apart_slipping"
    new: "now) & self._apart_slipping"
  - name: stuck-throttle-is-only-a-module-fault
    file: supervisor/core/deciding/findings.py
    old: "\"runaway\" if above else \"module_fault\""
    new: "\"runaway\" if below else \"module_fault\""
  - name: throttle-rises-a-seconds-worth-each-frame
    file: supervisor/core/gating/longitudinal.py
    old: "limits.max_jerk_mps3 * within_s"
    new: "limits.max_jerk_mps3"
  - name: gear-may-change-unless-in-a-fault
    file: supervisor/core/deciding/findings.py
    old: "or states.of[\"latch\"] == \"fault\""
    new: "or states.of[\"latch\"] != \"fault\""
  - name: module-drops-out-unnoticed
    file: statecharts/actuator.yaml
    old: "to: dropped, when: not reports_enabled}"
    new: "to: dropped, when: not reports_enabled and reports_fault}"
  - name: one-silent-axis-is-no-timeout
    file: supervisor/core/deciding/inputs.py
    old: "mode == \"engaged\" and bool(stale)"
    new: "mode == \"engaged\" and len(stale) > 1"
  - name: emergency-ignored-in-continued-braking
    file: statecharts/braking.yaml
    old: "from: [ordinary, continued]"
    new: "from: [ordinary]"
  - name: frames-end-with-the-engagement
    file: supervisor/core/sending/stream.py
    old: "return self._states.active or ("
    new: "return self._states.active and ("
  - name: counter-rests-after-a-watchdog-event
    policy: watchdog
    file: statecharts/watchdog.yaml
    old: "counting: counts and not unarmed"
    new: "counting: counts and armed"
  - name: runaway-stop-trips-the-watchdog
    policy: watchdog
    file: statecharts/authority.yaml
    old: "runaway and counts and trips_on_disable"
    new: "runaway and counts and not trips_on_disable"
  - name: stuck-count-is-forgotten-each-frame
    file: supervisor/runtime/gateway/enables.py
    old: "self._value, self._heard_at = value, now"
    new: "self._value = value"
  - name: waiting-request-never-grows-old
    file: supervisor/runtime/gateway/clears.py
    old: "enabled_at - self._began_at > MAX_WAIT_S"
    new: "enabled_at - self._last_at > MAX_WAIT_S"
