# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: command-ids-not-listened-to
    file: supervisor/core/sensing/beliefs.py
    old: "                *map(int, COMMAND_IDS),\n                *self.vehicle.optional_reports,"
    new: "                *self.vehicle.optional_reports,"
  - name: ulc-stays-clearing
    policy: ulc
    file: statecharts/ulc.yaml
    old: "from: [overridden, clearing], to: idle"
    new: "from: [overridden], to: idle"
  - name: decel-saturates-at-stop-level
    policy: test-track
    file: supervisor/policy/limits.py
    old: "\"decel_mps2\": max_mps2,"
    new: "\"decel_mps2\": brake.stop_decel_mps2,"
  - name: throttle-rests-fresh-brake
    file: supervisor/core/gating/pedals.py
    old: "if now >= self._brake_until:"
    new: "if now < self._brake_until:"
  - name: yaw-rate-unsigned-in-reverse
    policy: ulc
    file: supervisor/core/sensing/vehicle.py
    old: "return math.copysign(max(self.last_speed_mps, MIN_YAW_RATE_SPEED_MPS), -1 if backward else 1)"
    new: "return max(self.last_speed_mps, MIN_YAW_RATE_SPEED_MPS)"
  - name: tyre-radius-never-taken-up
    file: supervisor/core/sensing/beliefs.py
    old: "        self.vehicle.motion.tyre_radius_m = geometry.tyre_radius_m\n        if policy"
    new: "        if policy"
  - name: unknown-slope-given-as-grade
    file: supervisor/core/sensing/response.py
    old: "UNKNOWN_SLOPE_MPS2 = 1.9"
    new: "UNKNOWN_SLOPE_MPS2 = 0.2"
  - name: weak-brake-eases-the-stop
    file: supervisor/core/gating/stopping.py
    old: "wanted_mps2 /= self._policy.checks.min_brake_share"
    new: "wanted_mps2 *= self._policy.checks.min_brake_share"
  - name: assist-report-not-followed
    file: supervisor/core/sensing/vehicle.py
    old: "            self.misc,\n            self.assist,"
    new: "            self.misc,"
  - name: stop-ignores-harder-accelerate
    file: supervisor/core/gating/pedal_gate.py
    old: "in (\"engaging\", \"engaged\") or allowed_mps2 < 0:"
    new: "in (\"engaging\", \"engaged\"):"
  - name: reset-ends-the-hold
    file: statecharts/system.yaml
    old: "    from: [faulted]\n    to: standby"
    new: "    from: [faulted, holding]\n    to: standby"
  - name: wheel-chimes-only-when-braking-alone
    policy: steering-only
    file: statecharts/chime.yaml
    old: "steering.enabled and steering_is_spare and steering_can_time_out"
    new: "steering.enabled and system.brake_only and steering_can_time_out"
  - name: parked-while-leaving-park
    file: supervisor/core/sending/sent.py
    old: "return beliefs.vehicle.is_parked(beliefs.now) and beliefs.now >= sent.may_leave_park_until"
    new: "return beliefs.vehicle.is_parked(beliefs.now)"
  - name: emergency-only-when-holding
    policy: test-track
    file: statecharts/braking.yaml
    old: "when: emergency_requested and (system.stopping or system.holding)"
    new: "when: emergency_requested and system.holding"
  - name: astray-wheel-stays-enabled
    file: statecharts/actuator.yaml
    old: "enable: enabling or enabled"
    new: "enable: enabling or enabled or astray"
  - name: throttle-timeout-read-as-watchdog
    file: supervisor/core/deciding/inputs.py
    old: "(throttle is not None and throttle.watchdog_fault)"
    new: "(throttle is not None and throttle.timeout)"
  - name: kit-forgotten-by-oldest-frame
    policy: watchdog
    file: supervisor/core/sensing/beliefs.py
    old: "self.now - max(self.vehicle.heard_at, *kit.heard_at.values())"
    new: "self.now - min(self.vehicle.heard_at, *kit.heard_at.values())"
  - name: gateway-resets-timeout-stop
    file: supervisor/runtime/gateway/core_state.py
    old: "self._policy.reactions.client_timeout == \"release\""
    new: "self._policy.reactions.client_timeout == \"stop\""
  - name: refusal-is-silent
    file: statecharts/gateway.yaml
    old: "  chime: refusing"
    new: "  chime: abandoning"
  - name: clear-run-never-heard
    file: supervisor/runtime/gateway/clears.py
    old: "self._last_at, self._is_heard = now, True"
    new: "self._last_at = now"
