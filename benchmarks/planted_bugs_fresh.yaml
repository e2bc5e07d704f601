# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: unknown-speed-is-no-fault
    file: supervisor/core/deciding/faults.py
    old: "vehicle.steering.at - vehicle.speed_known_at >="
    new: "vehicle.speed_known_at - vehicle.steering.at >="
  - name: keeps-sending-on-a-rivals-id
    file: supervisor/core/sending/stream.py
    old: "if module.frame_id in contested and"
    new: "if module.name in contested and"
  - name: engages-above-the-engaging-speed
    policy: low-speed
    file: supervisor/core/deciding/blockers.py
    old: "limit_mps = min(policy.engage.max_speed_mps,"
    new: "limit_mps = min(policy.speed.max_mps,"
  - name: engaging-has-no-deadline
    file: supervisor/core/deciding/inputs.py
    old: "\"engage_overdue\": mode == \"engaging\""
    new: "\"engage_overdue\": mode == \"engaged\""
  - name: brake-fraction-read-as-deceleration
    file: supervisor/policy/limits.py
    old: "BrakeEffort(value * self._full_mps2 if unit == \"fraction\" else value)"
    new: "BrakeEffort(value)"
  - name: throttle-beats-the-clients-brake
    file: supervisor/core/gating/interlocks.py
    old: "if targets.pedals.is_braking or (brake"
    new: "if targets.pedals.is_braking and (brake"
  - name: ulc-takes-the-clients-looser-limit
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "policys if clients is None else min(policys, clients)"
    new: "policys if clients is None else clients"
  - name: drivers-brake-does-not-cancel
    policy: steering-only
    file: supervisor/core/deciding/inputs.py
    old: "\"brake_cancel\": brake is not None and brake.driver"
    new: "\"brake_cancel\": brake is not None and brake.override"
  - name: wheel-limited-by-the-slowest-speed
    file: supervisor/core/sending/steering.py
    old: "envelope.max_angle_deg(motion.coming_mps(WHEEL_LAG_S))"
    new: "envelope.max_angle_deg(motion.slowest_mps)"
  - name: external-braking-forces-no-stop
    file: statecharts/system.yaml
    old: "or cabin_open or external_braking or rolling_back"
    new: "or cabin_open or rolling_back"
  - name: pulls-away-with-a-door-open
    file: statecharts/departure.yaml
    old: "system.active and cabin_open and at_rest"
    new: "system.active and cabin_open and not at_rest"
  - name: stop-forgets-the-stuck-throttle
    file: supervisor/core/gating/stopping.py
    old: "max(load_mps2 - LOAD_DEADBAND_MPS2, 0) + stuck_mps2"
    new: "max(load_mps2 - LOAD_DEADBAND_MPS2, 0)"
  - name: weak-brake-never-falls-short
    file: supervisor/core/sensing/response.py
    old: "excess_mps2 + self._min_brake_share * braking_mps2"
    new: "excess_mps2 - self._min_brake_share * braking_mps2"
  - name: each-command-restarts-the-excess
    file: supervisor/core/gating/steering.py
    old: "self._excess_since is None or now >= self.fresh_until"
    new: "self._excess_since is None or now < self.fresh_until"
  - name: shutdown-lets-go-in-gear
    file: statecharts/system.yaml
    old: "to: standby\n    when: shutdown and parked"
    new: "to: standby\n    when: shutdown and at_rest"
  - name: stuck-wheel-missed-to-the-right
    file: supervisor/core/sending/following.py
    old: "if abs(told_deg - measured_deg) <= tolerance_deg:"
    new: "if told_deg - measured_deg <= tolerance_deg:"
  - name: quiet-sent-without-the-policy
    file: supervisor/core/sending/module_frames.py
    old: "quiet=self._is_quiet and not alert"
    new: "quiet=self._is_quiet or not alert"
  - name: counter-rests-while-disabled
    policy: watchdog
    file: supervisor/core/sending/stream.py
    old: "if \"watchdog.counting\" in outputs:"
    new: "if enable and \"watchdog.counting\" in outputs:"
  - name: throttle-hides-a-lost-brake-stream
    file: supervisor/runtime/gateway/translator.py
    old: "(enables.brake.flaw or enables.brake.is_overdue(now))"
    new: "enables.brake.flaw"
  - name: partial-drop-releases-nothing
    file: supervisor/runtime/gateway/enables.py
    old: "return any(\n            not (any(each.is_high"
    new: "return all(\n            not (any(each.is_high"
