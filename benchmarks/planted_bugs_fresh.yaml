# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: other-commander-forgotten-early
    file: supervisor/core/sensing/other_commanders.py
    old: "MEMORY_S = 0.5"
    new: "MEMORY_S = 0.05"
  - name: speed-known-by-angle
    file: supervisor/core/sensing/vehicle.py
    old: "if report.speed_mps is not None:\n"
    new: "if report.angle_deg is not None:\n"
  - name: engage-beats-disengage
    file: supervisor/core/deciding/blockers.py
    old: "just_released or states.yielded_at == now or "
    new: "just_released or "
  - name: enabling-counts-as-confirmed
    file: statecharts/actuator.yaml
    old: "confirmed: enabled or unused"
    new: "confirmed: enabling or enabled or unused"
  - name: steering-not-restarted-after-clear
    file: supervisor/core/gating/targets.py
    old: "fired.target in (\"clearing\", \"enabling\")"
    new: "fired.target == \"enabling\""
  - name: road-angle-without-atan
    file: supervisor/policy/limits.py
    old: "math.atan(accel_mps2 * (self._wheelbase_m / speed_squared + self._understeer))"
    new: "accel_mps2 * (self._wheelbase_m / speed_squared + self._understeer)"
  - name: deadband-from-brake-tolerance
    file: supervisor/core/gating/pedals.py
    old: "policy.brake.deadband_mps2"
    new: "policy.checks.brake_tolerance_mps2"
  - name: ulc-shift-while-moving
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "shift=may_shift and asked.shift,"
    new: "shift=has_pedals and asked.shift,"
  - name: stop-load-always-forward
    file: supervisor/core/gating/stopping.py
    old: "load_mps2(beliefs.vehicle.heading(beliefs.now))"
    new: "load_mps2(1)"
  - name: roll-back-not-summed
    file: supervisor/core/deciding/findings.py
    old: "self._rolled_back_m += motion"
    new: "self._rolled_back_m = motion"
  - name: frozen-speed-ignored
    file: supervisor/core/sensing/motion.py
    old: "apart = stuck or not low_mps"
    new: "apart = not low_mps"
  - name: fault-at-rest-is-silent
    file: statecharts/system.yaml
    old: "    emits: [fault_found, handover]\n  - id: come_to_rest"
    new: "    emits: [fault_found]\n  - id: come_to_rest"
  - name: continued-braking-outlives-stop
    file: statecharts/braking.yaml
    old: "when: system.full_stop or not system.stopping"
    new: "when: system.full_stop"
  - name: ulc-emergency-stop-is-ordinary
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "max(stop_mps2, policy.brake.emergency_decel_mps2)"
    new: "min(stop_mps2, policy.brake.emergency_decel_mps2)"
  - name: resting-pedal-press-missed
    file: statecharts/actuator.yaml
    old: "driver_input and (system.active or sounding)"
    new: "driver_input and sounding"
  - name: frame-gap-unbounded
    file: supervisor/core/sending/schedule.py
    old: "latest = min(self._slot_at + LEEWAY_S, now + LONGEST_GAP_S)"
    new: "latest = self._slot_at + LEEWAY_S"
  - name: neutral-counts-as-parked
    policy: watchdog
    file: supervisor/core/sensing/vehicle.py
    old: "self.stands_still(now) and self.current_gear(now) is Gear.PARK"
    new: "self.stands_still(now) and not self.gear_sign(now)"
  - name: denied-request-skips-chime
    file: statecharts/gateway.yaml
    old: "from: [asking], to: refusing"
    new: "from: [asking], to: shut_out"
  - name: clear-run-gap-too-short
    file: supervisor/runtime/gateway/clears.py
    old: "RUN_GAP_S = 0.5"
    new: "RUN_GAP_S = 0.005"
  - name: dropped-pedal-not-rested
    file: supervisor/runtime/gateway/enables.py
    old: "        if self.is_high:\n            self.rest()\n"
    new: ""
