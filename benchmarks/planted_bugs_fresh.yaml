# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: unknown-angle-counts-as-zero
    file: supervisor/core/sensing/vehicle.py
    old: "        if report.angle_deg is not None:\n            self._angles.append((at, report.angle_deg))"
    new: "        self._angles.append((at, report.angle_deg or 0.0))"
  - name: second-commander-needs-two-ids
    file: supervisor/core/deciding/inputs.py
    old: "\"second_commander\": bool(beliefs.other_commanders.present(now)),"
    new: "\"second_commander\": len(beliefs.other_commanders.present(now)) > 1,"
  - name: accel-noise-ten-times
    file: supervisor/core/sensing/motion.py
    old: "ACCEL_NOISE_MPS2, MAX_ENGINE_MPS2 = 0.25, 4.0"
    new: "ACCEL_NOISE_MPS2, MAX_ENGINE_MPS2 = 2.5, 4.0"
  - name: acc-brake-capped-like-pedal
    policy: test-track
    file: supervisor/policy/limits.py
    old: "MAX_BRAKE_TORQUE_NM / self._nm_per_mps2 if self.is_pedal else MAX_DECEL_MPS2"
    new: "min(MAX_BRAKE_TORQUE_NM / self._nm_per_mps2, MAX_DECEL_MPS2)"
  - name: slow-yaw-rate-wrong-side
    policy: ulc
    file: supervisor/core/sensing/vehicle.py
    old: "else self.gear_sign(now) < 0"
    new: "else self.gear_sign(now) > 0"
  - name: accelerate-holds-moving-car
    file: supervisor/core/gating/acceleration.py
    old: "vehicle.gear_sign(self._beliefs.now) < 0"
    new: "vehicle.gear_sign(self._beliefs.now) > 0"
  - name: speed-tolerances-swapped
    file: supervisor/core/sensing/motion.py
    old: "= checks.speed_tolerance_mps, checks.speed_tolerance_share"
    new: "= checks.speed_tolerance_share, checks.speed_tolerance_mps"
  - name: ulc-runaway-ordinary-stop
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "isdisjoint((\"runaway\", \"weak_brake\"))"
    new: "isdisjoint((\"weak_brake\",))"
  - name: low-gear-has-no-direction
    file: supervisor/core/sensing/vehicle.py
    old: "{Gear.REVERSE: -1, Gear.DRIVE: 1, Gear.LOW: 1}"
    new: "{Gear.REVERSE: -1, Gear.DRIVE: 1}"
  - name: accel-limit-ignores-descent
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "min(balance_mps2 + limits.max_accel_mps2 * ACCEL_MARGIN,"
    new: "min(max(balance_mps2, 0.0) + limits.max_accel_mps2 * ACCEL_MARGIN,"
  - name: excess-uses-command-timeout
    file: supervisor/core/gating/steering.py
    old: "now - since >= self._limits.excess_s"
    new: "now - since >= self._timeout_s"
  - name: takeover-of-forced-stop-faults
    file: statecharts/system.yaml
    old: "when: driver_takes_over and latch.fault"
    new: "when: driver_takes_over and latch.latched"
  - name: chime-in-gear-inverted
    policy: watchdog
    file: supervisor/core/deciding/inputs.py
    old: "\"in_gear\": not self._vehicle.was_last_parked,"
    new: "\"in_gear\": self._vehicle.was_last_parked,"
  - name: frames-follow-fast-client
    file: supervisor/core/sending/schedule.py
    old: "self._planned_at = self._time_to_send(now, self._cadence.complete_at)"
    new: "self._planned_at = self._cadence.complete_at"
  - name: idle-frames-need-fresh-reports
    policy: watchdog
    file: supervisor/core/sending/stream.py
    old: "and self._beliefs.vehicle.has_heard_all"
    new: "and not self._beliefs.vehicle.missing_reports(self._beliefs.now)"
  - name: silence-arms-watchdog
    policy: watchdog
    file: supervisor/core/deciding/inputs.py
    old: "{\"reports_event\": self._states.holds(\"watchdog.fired\"),"
    new: "{\"reports_event\": True,"
  - name: kit-heard-by-oldest-report
    policy: watchdog
    file: supervisor/core/sensing/vehicle.py
    old: "return max(map(_arrival, self._needed.values()))"
    new: "return min(map(_arrival, self._needed.values()))"
  - name: partial-drop-unseen
    file: statecharts/gateway.yaml
    old: "to: dropping, when: axis_dropped}"
    new: "to: dropping, when: low}"
  - name: gateway-repeats-last-command
    file: supervisor/runtime/gateway/translator.py
    old: "each.is_waiting, each.submitted_at = False, now"
    new: "each.submitted_at = now"
  - name: old-clear-run-never-under-way
    file: supervisor/runtime/gateway/clears.py
    old: "enabled_at - self._last_at <= RUN_GAP_S"
    new: "enabled_at - self._began_at <= RUN_GAP_S"
