# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: wheel-moves-on-unknown-speed
    file: supervisor/core/sending/stream.py
    old: "if report is None or measured_deg is None or report.speed_mps is None:"
    new: "if report is None or measured_deg is None:"
  - name: other-commander-seen-only-once
    file: supervisor/core/sensing/other_commanders.py
    old: "self._seen_at[frame_id] = now"
    new: "self._seen_at.setdefault(frame_id, now)"
  - name: engage-beats-stop
    file: supervisor/core/deciding/requests.py
    old: "        states.yielded_at = beliefs.now\n        if not states.active:"
    new: "        if not states.active:"
  - name: failed-engage-is-silent
    file: statecharts/system.yaml
    old: "    when: engage_overdue\n    emits: [handover]"
    new: "    when: engage_overdue\n    emits: [let_go]"
  - name: initial-hold-ends-on-confirmation
    file: supervisor/core/gating/efforts.py
    old: "0.0 if states.mode == \"engaged\" and pedals.is_commanded else"
    new: "0.0 if states.mode == \"engaged\" else"
  - name: raw-brake-pedal-not-mapped
    file: supervisor/policy/limits.py
    old: "BrakeEffort(brake_torque_nm(value) / self._nm_per_mps2,"
    new: "BrakeEffort(value / self._nm_per_mps2,"
  - name: signal-outlives-engagement
    file: statecharts/turn_signal.yaml
    old: "when: cancel_requested or not system.active"
    new: "when: cancel_requested"
  - name: wheel-speeds-do-not-tighten-limits
    file: supervisor/core/sensing/motion.py
    old: "max(best, wheel_mps * WHEEL_DISCOUNT), min(best, other_mps)"
    new: "best, min(best, other_mps)"
  - name: external-brake-input-ignored
    file: supervisor/core/deciding/faults.py
    old: "return findings.found.get(\"external_braking\")"
    new: "return findings.found.get(\"external_brake\")"
  - name: wrong-gear-hold-ends-at-once
    file: supervisor/core/gating/targets.py
    old: "if gear is self.wanted_gear and not is_shifting:"
    new: "if gear is self.wanted_gear or not is_shifting:"
  - name: takeover-clears-a-fault
    file: statecharts/system.yaml
    old: "    from: [stopping, holding]\n    to: faulted\n"
    new: "    from: [stopping]\n    to: faulted\n"
  - name: disengage-with-driver-unbuckled
    file: supervisor/core/deciding/requests.py
    old: "and not is_parked(beliefs, self._sent)"
    new: "and not beliefs.vehicle.at_rest"
  - name: continued-braking-doubles
    file: supervisor/core/gating/efforts.py
    old: "self._continued_mps2 = max(self.brake.decel_mps2, asked.decel_mps2)"
    new: "self._continued_mps2 = self.brake.decel_mps2 + asked.decel_mps2"
  - name: held-curve-outlives-new-commands
    file: supervisor/core/sending/steering.py
    old: "            self._commands_seen = target.commands_taken\n            self.forget_curve()"
    new: "            self._commands_seen = target.commands_taken"
  - name: frames-follow-client-too-closely
    file: supervisor/core/sending/schedule.py
    old: "SHORTEST_GAP_S = COMMAND_PERIOD_S - LEEWAY_S"
    new: "SHORTEST_GAP_S = LEEWAY_S / 2"
  - name: release-hides-watchdog-warning
    policy: watchdog
    file: supervisor/core/deciding/requests.py
    old: "states) if was_active else None)"
    new: "states) if states.active else None)"
  - name: count-stops-after-watchdog-event
    policy: watchdog
    file: statecharts/watchdog.yaml
    old: "from: [tripped], to: armed, when: not reports_event and counts}"
    new: "from: [tripped], to: unarmed, when: not reports_event and counts}"
  - name: ulc-client-limits-swapped
    policy: ulc
    file: supervisor/runtime/gateway/requests.py
    old: "max_lateral_accel_mps2=limits.lateral_accel_mps2,"
    new: "max_lateral_accel_mps2=limits.accel_mps2,"
  - name: client-cannot-steer-forced-stop
    file: statecharts/gateway.yaml
    old: "obey: drives or steering_stop or taken_over"
    new: "obey: drives or taken_over"
  - name: operator-stop-not-remembered
    file: supervisor/runtime/gateway/life_cycle.py
    old: "self.core_state.operator_stopped |= bool(decision)"
    new: "self.core_state.operator_stopped &= bool(decision)"
