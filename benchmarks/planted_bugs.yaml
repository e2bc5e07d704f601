# Bugs for planted_bugs.py. Each replaces `old`, which must occur exactly once in `file`, with `new`.
# The search was tuned on this list, which is model-written. Add to it; do not remove what is missed.
format_version: 1
bugs:
  # The core.
  - name: reports-never-go-stale
    file: supervisor/core/sensing/vehicle.py
    old: "self._needed.items() if now - report.at >= report.timeout_s]"
    new: "self._needed.items() if now - report.at >= report.timeout_s * 10]"
  - name: second-driver-shift-missed
    file: supervisor/core/sensing/vehicle.py
    old: "after.driver and (not before.driver or after.gear != before.gear)"
    new: "after.driver and not before.driver"
  - name: extended-frames-read-as-reports
    file: supervisor/core/sensing/beliefs.py
    old: "frame.is_extended_id or frame.is_fd"
    new: "frame.is_fd"
  - name: release-waits-for-the-period
    file: supervisor/core/sending/stream.py
    old: "return not self._sent.enables <= self._states.outputs"
    new: "return False"
  - name: counter-wraps-early
    policy: watchdog
    file: supervisor/core/sending/stream.py
    old: "(module.counter + 1) % 256"
    new: "(module.counter + 1) % 250"
  - name: catch-up-burst
    file: supervisor/core/sending/schedule.py
    old: "self._slot_at = max(self._slot_at, now - LEEWAY_S) + COMMAND_PERIOD_S"
    new: "self._slot_at = self._slot_at + COMMAND_PERIOD_S / 2"
  - name: stop-weakens-the-clients-braking
    file: supervisor/core/gating/efforts.py
    old: "asked if asked.decel_mps2 >= own_mps2 else BrakeEffort(own_mps2)"
    new: "BrakeEffort(own_mps2) if own_mps2 else asked"
  - name: no-brake-during-a-shift
    file: supervisor/core/gating/efforts.py
    old: "frozenset({\"shift.under_way\", \"departure.hold\"})"
    new: "frozenset[str]()"
  - name: reverse-speed-limit-forgotten
    file: supervisor/core/sensing/vehicle.py
    old: "return self.max_reverse_mps if self.current_gear(now) in _MAY_REVERSE else self.max_speed_mps"
    new: "return self.max_speed_mps"
  - name: stale-throttle-stands
    file: supervisor/core/gating/pedals.py
    old: "return self._throttle if now < self._throttle_until else NO_THROTTLE"
    new: "return self._throttle"
  - name: pedals-never-time-out
    file: supervisor/core/gating/targets.py
    old: "if self._has_pedals and now >="
    new: "if self._policy.axes.pedals == \"ulc\" and now >="
  - name: torque-blocks-one-way-only
    file: supervisor/core/deciding/blockers.py
    old: "elif abs(report.torque_nm) >= MAX_ENGAGE_TORQUE_NM:"
    new: "elif report.torque_nm >= MAX_ENGAGE_TORQUE_NM:"
  - name: belt-not-checked
    file: supervisor/core/deciding/findings.py
    old: "not misc.belt_driver"
    new: "misc.belt_driver is None"
  - name: old-steering-target-survives
    file: supervisor/core/gating/targets.py
    old: "            self.steering.restart()\n"
    new: "            pass\n"
  - name: engaging-at-rest-drops-the-brake
    file: supervisor/core/gating/targets.py
    old: "self.pedals.restart(brake.hold_decel_mps2, 0.0)"
    new: "self.pedals.restart(0.0, 0.0)"
  - name: own-echo-is-a-rival
    file: supervisor/core/sending/sent.py
    old: "self._data[frame_id].appendleft(data)"
    new: "pass"
  - name: dead-client-straightens-the-wheel
    file: supervisor/core/sending/steering.py
    old: "= envelope.curvature_per_m(self.angle_deg, speed_mps)"
    new: "= 0.0"
  - name: ulc-stop-keeps-its-speed
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "asked.speed_mps if drives and not waits else 0.0"
    new: "asked.speed_mps if self._states.mode != \"holding\" and not waits else 0.0"

  # The limits.
  - name: understeer-ignored
    file: supervisor/policy/limits.py
    old: "self._understeer = vehicle.understeer_rad_per_mps2"
    new: "self._understeer = 0.0"
  - name: lateral-limit-linear-in-speed
    file: supervisor/policy/limits.py
    old: "speed_mps * speed_mps or"
    new: "abs(speed_mps) or"
  - name: jerk-limit-dropped
    file: supervisor/policy/limits.py
    old: "return min(rate_degps, self._max_rate_degps)"
    new: "return self._max_rate_degps"
  - name: excess-to-the-right-missed
    file: supervisor/policy/limits.py
    old: "return min(abs(angle_deg), self._max_angle_deg) >"
    new: "return min(angle_deg, self._max_angle_deg) >"
  - name: oversized-brake-releases
    file: supervisor/policy/limits.py
    old: "else Brake(**{unit: self._highest[unit]})"
    new: "else Brake(**{unit: 0.0})"
  - name: raw-throttle-escapes-the-limit
    file: supervisor/policy/limits.py
    old: "return throttle_fraction(command.pedal) if command.pedal is not None else"
    new: "return command.pedal / 2 if command.pedal is not None else"

  # The charts.
  - name: cancel-button-ignored
    file: statecharts/system.yaml
    old: "and (driver_shift or cancel_button))"
    new: "and driver_shift)"
  - name: no-override-during-a-stop
    file: statecharts/system.yaml
    old: "from: [engaging, engaged, stopping, holding]\n    to: overridden"
    new: "from: [engaging, engaged, holding]\n    to: overridden"
  - name: reset-while-the-fault-lasts
    file: statecharts/system.yaml
    old: "reset_requested and not (blocked or lasting_fault or must_stop or chime_under_way)"
    new: "reset_requested and not (must_stop or chime_under_way)"
  - name: client-ends-a-forced-stop
    file: statecharts/system.yaml
    old: "disengage_requested and not (latch.latched or (active"
    new: "disengage_requested and not ((active"
  - name: forced-stop-is-silent
    file: statecharts/system.yaml
    old: "when: must_stop\n    emits: [stop_forced, handover]"
    new: "when: must_stop\n    emits: [stop_forced]"
  - name: fault-at-rest-drops-the-brake
    file: statecharts/system.yaml
    old: "can_stop and (at_rest or holding)"
    new: "can_stop and holding"
  - name: engaged-without-the-throttle
    file: statecharts/system.yaml
    old: "brake.confirmed and throttle.confirmed and"
    new: "brake.confirmed and"
  - name: clear-outlasts-engaging
    file: statecharts/actuator.yaml
    old: "clear: clearing and system.engaging"
    new: "clear: clearing"

  # The car's behaviour, the gateway and the later charts.
  - name: wheel-speeds-never-compared
    file: supervisor/core/sensing/motion.py
    old: "if wheels is None or None in wheels or self.tyre_radius_m is None:"
    new: "if wheels is None or None not in wheels or self.tyre_radius_m is None:"
  - name: slope-counts-backward
    file: supervisor/core/sensing/response.py
    old: "return self._load_mps2 * heading"
    new: "return -self._load_mps2 * heading"
  - name: abs-goes-unnoticed
    file: supervisor/core/sensing/vehicle.py
    old: "info is not None and (info.abs_active or info.stability_active)"
    new: "info is not None and (info.abs_active and info.stability_active)"
  - name: rivals-brake-goes-unnoticed
    file: supervisor/core/sensing/other_commanders.py
    old: "isinstance(message, BrakeCommand | ThrottleCommand | SteeringCommand)"
    new: "isinstance(message, ThrottleCommand | SteeringCommand)"
  - name: gateway-shows-no-override
    file: statecharts/gateway.yaml
    old: "show_override: not (waiting or"
    new: "show_override: not (shut_out or waiting or"
  - name: door-check-inverted
    file: supervisor/core/deciding/findings.py
    old: "if misc is not None and rules.require_doors_closed:"
    new: "if misc is not None and not rules.require_doors_closed:"
  - name: roll-back-never-found
    file: supervisor/core/deciding/findings.py
    old: "motion.direction * beliefs.vehicle.gear_sign(now) < 0"
    new: "motion.direction * beliefs.vehicle.gear_sign(now) < -1"
  - name: gear-fault-flag-ignored
    file: supervisor/core/deciding/faults.py
    old: "if gear is not None and gear.fault_bus:"
    new: "if gear is None and misc is not None and misc.fault_bus:"
  - name: foot-on-throttle-blocks-nothing
    file: supervisor/core/deciding/blockers.py
    old: "(\"throttle\", ours)"
    new: "(\"throttle\", False)"
  - name: emergency-stop-is-ordinary
    file: supervisor/core/gating/stopping.py
    old: "wanted_mps2 = max(wanted_mps2, brake.emergency_decel_mps2)"
    new: "wanted_mps2 = min(wanted_mps2, brake.emergency_decel_mps2)"
  - name: acceleration-limit-doubled
    file: supervisor/core/gating/longitudinal.py
    old: "ACCEL_MARGIN = 0.88"
    new: "ACCEL_MARGIN = 1.88"
  - name: no-braking-for-the-speed-limit
    file: supervisor/core/gating/longitudinal.py
    old: "OVERSPEED_MPS = 0.15"
    new: "OVERSPEED_MPS = 15.0"
  - name: accelerate-never-brakes
    file: supervisor/core/gating/pedals.py
    old: "self._accel_mps2 is not None and (self._accel_mps2 < 0 or"
    new: "self._accel_mps2 is not None and self._accel_mps2 > 0 and (self._accel_mps2 < 0 or"
  - name: clients-steering-rate-ignored
    file: supervisor/core/gating/steering.py
    old: "self.rate_degps = rate_degps or self._limits.max_rate_degps"
    new: "self.rate_degps = self._limits.max_rate_degps"
  - name: turn-signal-keeps-its-first-side
    file: supervisor/core/gating/gate.py
    old: "elif not blinking or command.side is not self._targets.side:"
    new: "elif not blinking:"
  - name: ulc-gets-no-speed-limit
    policy: ulc
    file: supervisor/core/gating/gate.py
    old: "clamp(command.speed_mps, -policy.speed.max_reverse_mps, policy.speed.max_mps)"
    new: "clamp(command.speed_mps, -policy.speed.max_mps, policy.speed.max_mps)"
  - name: cancel-at-rest-drops-the-brake
    file: statecharts/system.yaml
    old: "when: would_roll and (at_rest or holding)"
    new: "when: would_roll and holding"
  - name: fault-cuts-braking-short
    file: supervisor/core/deciding/inputs.py
    old: "\"is_braking\": self._efforts.is_braking"
    new: "\"is_braking\": False"
  - name: nagging-client-retakes-the-car
    file: statecharts/takeover.yaml
    old: "when: requests_paused and not engage_requested"
    new: "when: not engage_requested"
  - name: disengage-at-speed-is-silent
    file: statecharts/system.yaml
    old: "(chimes_on_disengage and not at_rest)"
    new: "(chimes_on_disengage and at_rest)"

  # Once the fresh list.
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
    old: "\"runaway\" if is_open else \"module_fault\""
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
  - name: retry-loop-retakes-car
    file: supervisor/core/deciding/requests.py
    old: "        states.engage_requested_at = beliefs.now\n"
    new: ""
  - name: jerk-limit-uses-wrong-speed
    file: supervisor/core/sending/steering.py
    old: "self.rate_degps = envelope.max_rate_degps(speed_mps)"
    new: "self.rate_degps = envelope.max_rate_degps(motion.slowest_mps)"
  - name: reverse-runaway-unseen
    file: supervisor/core/sensing/response.py
    old: "else self._felt_mps2 * heading"
    new: "else self._felt_mps2"
  - name: rear-right-door-forgotten
    file: supervisor/core/deciding/findings.py
    old: "    \"door_rear_right\": \"rear right door\",\n"
    new: ""
  - name: module-fault-stop-inverted
    policy: test-track
    file: statecharts/system.yaml
    old: "(module_fault and not stop_on_module_fault)"
    new: "(module_fault and stop_on_module_fault)"
  - name: ulc-release-unheard
    policy: ulc
    file: statecharts/chime.yaml
    old: "(ulc.active or ulc.lost)"
    new: "ulc.lost"
  - name: leeway-a-whole-period
    file: supervisor/core/sending/schedule.py
    old: "LEEWAY_S = COMMAND_PERIOD_S / 2"
    new: "LEEWAY_S = COMMAND_PERIOD_S"
  - name: ulc-releases-both-axes
    policy: ulc
    file: statecharts/ulc.yaml
    old: "when: not (wants_steering or wants_pedals)"
    new: "when: not (wants_steering and wants_pedals)"
  - name: dropped-pedal-not-rested
    file: supervisor/runtime/gateway/enables.py
    old: "AT_REST.get(self.name), True"
    new: "AT_REST.get(self.name), False"
  - name: any-frame-is-an-echo
    file: supervisor/core/sending/sent.py
    old: "data in self._data[frame_id] and now"
    new: "data in self._data[frame_id] or now"
  - name: engages-on-wheel-turning-right
    file: supervisor/core/deciding/blockers.py
    old: "elif abs(rate_degps) >= MAX_ENGAGE_WHEEL_RATE_DEGPS:"
    new: "elif rate_degps >= MAX_ENGAGE_WHEEL_RATE_DEGPS:"
  - name: pause-timed-from-last-yield
    file: supervisor/core/deciding/inputs.py
    old: "self._beliefs.now - self._states.engage_requested_at"
    new: "self._beliefs.now - self._states.yielded_at"
  - name: slow-rate-holds-right-turn-outside-envelope
    file: supervisor/core/sending/steering.py
    old: "if abs(self.angle_deg) <= limit_deg and"
    new: "if self.angle_deg <= limit_deg and"
  - name: ulc-braking-capped-by-accel-limit
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "_tighter(policy.ulc.max_decel_mps2, "
    new: "_tighter(policy.ulc.max_accel_mps2, "
  - name: speed-limit-brake-floor-sign
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "/ APPROACH_S, -policy.brake.stop_decel_mps2)"
    new: "/ APPROACH_S, policy.brake.stop_decel_mps2)"
  - name: steering-drop-out-is-no-fault
    file: statecharts/system.yaml
    old: "unexplained_disable: steering.fell_out or brake.fell_out"
    new: "unexplained_disable: brake.fell_out"
  - name: fault-drops-braking-by-accelerate
    file: supervisor/core/gating/efforts.py
    old: "self._targets.pedals.is_braking or self.brake.decel_mps2"
    new: "self._targets.pedals.is_braking and self.brake.decel_mps2"
  - name: unconfirmed-module-stays-enabled
    file: statecharts/actuator.yaml
    old: "from: [clearing, enabling]"
    new: "from: [clearing]"
  - name: exits-with-watchdog-armed
    policy: watchdog
    file: supervisor/core/supervisor.py
    old: "kit_needs_frames = states.holds(\"watchdog.counting\")"
    new: "kit_needs_frames = states.holds(\"watchdog.fired\")"
  - name: waiting-request-never-ages
    file: supervisor/runtime/gateway/clears.py
    old: "(is_held_at_rest and now - self._began_at"
    new: "(is_held_at_rest or now - self._began_at"
  - name: unknown-angle-is-no-fault
    file: supervisor/core/deciding/inputs.py
    old: "facts[\"reports_fault\"] |= self._vehicle.lost_steering_value is not None"
    new: "facts[\"reports_fault\"] |= self._vehicle.lost_steering_value == \"torque\""
  - name: ulc-shift-is-a-second-commander
    policy: ulc
    file: supervisor/core/sensing/other_commanders.py
    old: "return message.gear is not None and not message.from_ulc"
    new: "return message.gear is not None"
  - name: refused-engage-ends-the-takeover
    file: statecharts/takeover.yaml
    old: "to: none, when: system.engage_accepted}"
    new: "to: none, when: engage_requested}"
  - name: envelope-limits-left-turns-only
    file: supervisor/core/sending/steering.py
    old: "goal_deg = clamp(self._goal_deg(target, envelope, speed_mps, now), -limit_deg, limit_deg)"
    new: "goal_deg = min(self._goal_deg(target, envelope, speed_mps, now), limit_deg)"
  - name: torque-saturates-at-the-deceleration
    file: supervisor/policy/limits.py
    old: "\"torque_nm\": max_torque_nm,"
    new: "\"torque_nm\": max_mps2,"
  - name: brake-cancels-inverted
    policy: steering-only
    file: supervisor/core/deciding/inputs.py
    old: "policy.axes.pedals == \"none\" and policy.axes.brake_cancels"
    new: "policy.axes.pedals == \"none\" and not policy.axes.brake_cancels"
  - name: accelerate-adds-the-slope
    file: supervisor/core/gating/acceleration.py
    old: "needed_mps2 = accel_mps2 - unpowered_mps2("
    new: "needed_mps2 = accel_mps2 + unpowered_mps2("
  - name: speed-limit-brake-forgets-the-slope
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "needed_mps2(free_mps2 - allowed_mps2)"
    new: "needed_mps2(-allowed_mps2)"
  - name: departure-waits-for-the-moving-finding
    file: supervisor/core/deciding/inputs.py
    old: "\"cabin_open\": bool(self._findings.open_cabin),"
    new: "\"cabin_open\": \"cabin_open\" in self._findings.found,"
  - name: any-standstill-excuses-a-gear-change
    file: supervisor/core/deciding/findings.py
    old: "if vehicle.motion.at_rest and targets.pedals.ulc.shift:"
    new: "if vehicle.motion.at_rest or targets.pedals.ulc.shift:"
  - name: report-timeout-always-releases
    policy: test-track
    file: statecharts/system.yaml
    old: "or (report_timeout and not stop_on_report_timeout)"
    new: "or report_timeout"
  - name: shutdown-after-fault-releases-in-gear
    file: statecharts/system.yaml
    old: "when: shutdown and parked and latch.fault"
    new: "when: shutdown and at_rest and latch.fault"
  - name: runaway-brake-not-kept-for-the-driver
    file: statecharts/system.yaml
    old: "when: would_roll and runaway"
    new: "when: would_roll and weak_brake"
  - name: quiet-inverted
    file: supervisor/core/sending/module_frames.py
    old: "self._is_quiet = policy.steering.quiet"
    new: "self._is_quiet = not policy.steering.quiet"
  - name: modules-released-only-on-let-go
    file: statecharts/actuator.yaml
    old: "to: disabled, when: not wanted}"
    new: "to: disabled, when: system.let_go}"
  - name: watchdog-clears-from-the-wrong-state
    file: statecharts/watchdog.yaml
    old: "{id: cleared, rule: WDC-1, from: [tripped],"
    new: "{id: cleared, rule: WDC-1, from: [braking],"
  - name: steering-counts-only-while-enabled
    policy: watchdog
    file: supervisor/core/sending/module_frames.py
    old: "            count=flags.counter,\n"
    new: "            count=flags.counter if flags.enable else 0,\n"
  - name: held-enable-is-a-request
    file: statecharts/gateway.yaml
    old: "from: [waiting, absent], to: refusing,"
    new: "from: [waiting, absent], to: gathering,"
  - name: count-not-passed-on
    file: supervisor/runtime/gateway/requests.py
    old: "command, message.count, is_short="
    new: "command, is_short="
  - name: steerable-stops-inverted
    file: supervisor/runtime/gateway/core_state.py
    old: "self._stop_cause not in _UNSTEERED_STOPS"
    new: "self._stop_cause in _UNSTEERED_STOPS"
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
  - name: unknown-gear-taken-as-expected
    file: supervisor/core/deciding/findings.py
    old: "gear = None if report is None else report.gear"
    new: "gear = None if report is None else report.gear or self._expected_gear"
  - name: second-commander-no-lasting-fault
    policy: test-track
    file: statecharts/system.yaml
    old: "must_brake or bus_failure or second_commander or module_fault"
    new: "must_brake or bus_failure or module_fault"
  - name: envelope-looks-too-little-ahead
    policy: test-track
    file: supervisor/core/sending/steering.py
    old: "WHEEL_LAG_S = 0.5"
    new: "WHEEL_LAG_S = 0.05"
  - name: confirmed-signal-not-refreshed
    file: statecharts/turn_signal.yaml
    old: "blink: requested or on or unconfirmed"
    new: "blink: requested or unconfirmed"
  - name: ulc-lateral-limit-from-wrong-field
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "asked.max_lateral_accel_mps2)"
    new: "asked.max_accel_mps2)"
  - name: throttle-keeps-old-acceleration
    file: supervisor/core/gating/pedals.py
    old: "= throttle, self.fresh_until\n        self._accel_mps2 = None"
    new: "= throttle, self.fresh_until"
  - name: pedal-checks-only-when-direct
    policy: ulc
    file: supervisor/core/deciding/findings.py
    old: "self._has_pedals = policy.axes.pedals != \"none\""
    new: "self._has_pedals = policy.axes.pedals == \"direct\""
  - name: stuck-push-test-inverted
    file: supervisor/core/gating/efforts.py
    old: "if self._fraction or self._states"
    new: "if not self._fraction or self._states"
  - name: speed-limit-brake-slope-sign
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "free_mps2 = unpowered_mps2(beliefs)"
    new: "free_mps2 = -unpowered_mps2(beliefs)"
  - name: denied-shift-not-awaited-in-gear
    policy: low-speed
    file: supervisor/core/gating/gate.py
    old: "is_slow and vehicle.gear_sign(now) and"
    new: "is_slow and not vehicle.gear_sign(now) and"
  - name: emergency-braking-outlives-resume
    file: statecharts/braking.yaml
    old: "to: ordinary, when: not (system.stopping or system.holding)}"
    new: "to: ordinary, when: not system.active}"
  - name: throttle-fault-left-out
    file: statecharts/system.yaml
    old: "steering.faulted or brake.faulted or throttle.faulted or vehicle_fault"
    new: "steering.faulted or brake.faulted or vehicle_fault"
  - name: released-steering-not-spare
    policy: steering-only
    file: statecharts/chime.yaml
    old: "steering_is_spare: released or system.brake_only"
    new: "steering_is_spare: released and system.brake_only"
  - name: steering-ignore-for-clear
    file: supervisor/core/sending/module_frames.py
    old: "clear=flags.clear,"
    new: "ignore=flags.clear,"
  - name: steering-enabled-for-alert
    file: supervisor/core/sending/module_frames.py
    old: "enable=flags.enable,"
    new: "enable=flags.enable or alert,"
  - name: every-policy-counts
    file: supervisor/core/deciding/states.py
    old: "\"counts\": policy.watchdog.count,"
    new: "\"counts\": bool(policy.watchdog),"
  - name: one-missing-report-loses-kit
    policy: watchdog
    file: supervisor/core/deciding/inputs.py
    old: "is_heard = not vehicle.missing_reports(now) or ("
    new: "is_heard = not vehicle.missing_reports(now) and ("
  - name: stuck-count-obeyed
    file: supervisor/runtime/gateway/enables.py
    old: "elif is_new:"
    new: "elif request.enable:"
  - name: steered-stop-never-shows-override
    file: statecharts/gateway.yaml
    old: "to: taken_over, when: not may_steer}"
    new: "to: taken_over, when: not core_stopping}"
  - name: every-clear-starts-a-run
    file: supervisor/runtime/gateway/clears.py
    old: "> RUN_GAP_S and not is_late"
    new: "> RUN_GAP_S or not is_late"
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
  - name: supported-kit-change-unnoticed
    file: supervisor/core/sensing/kit.py
    old: "self.identity is not None and self._finding != self.identity"
    new: "self.identity is not None and isinstance(self._finding, Reason)"
  - name: short-optional-report-read
    file: supervisor/core/sensing/beliefs.py
    old: "if len(data) >= optional.length:"
    new: "if len(data) <= optional.length:"
  - name: unknown-torque-no-fault
    file: supervisor/core/sensing/vehicle.py
    old: "if self.torque_known_at <= too_old"
    new: "if self.speed_known_at <= too_old"
  - name: one-axis-ulc-commander-unseen
    file: supervisor/core/sensing/other_commanders.py
    old: "(message.pedals or message.steering)"
    new: "(message.pedals and message.steering)"
  - name: unlicensed-kit-not-blocked
    file: supervisor/core/sensing/kit.py
    old: "each.ready and each.enabled"
    new: "each.ready or each.enabled"
  - name: old-brake-survives-engage
    file: supervisor/core/gating/targets.py
    old: "self.pedals.brake, self.wanted_gear = NO_BRAKE, None"
    new: "self.wanted_gear = None"
  - name: retry-loop-retakes-moving-car
    file: statecharts/takeover.yaml
    old: "when: system.driver_took_over"
    new: "when: system.brake_kept"
  - name: no-warning-for-right-lock
    file: supervisor/core/deciding/requests.py
    old: "abs(angle_deg) > self._policy"
    new: "angle_deg > self._policy"
  - name: failed-resume-drops-the-stop
    file: statecharts/system.yaml
    old: "when: engage_overdue and latch.resuming"
    new: "when: engage_overdue and latch.latched"
  - name: angle-limit-uses-excess
    file: supervisor/policy/limits.py
    old: "self._angle_for_accel(self._max_accel_mps2, speed_mps)"
    new: "self._angle_for_accel(self._excess_mps2, speed_mps)"
  - name: svel-not-set
    file: supervisor/core/sending/module_frames.py
    old: "rate_degps=ramp.rate_degps,"
    new: "rate_degps=None if flags.enable else ramp.rate_degps,"
  - name: brake-torque-wrong-divisor
    file: supervisor/policy/limits.py
    old: "return BrakeEffort(value / self._nm_per_mps2)"
    new: "return BrakeEffort(value / MAX_BRAKE_TORQUE_NM)"
  - name: shift-while-moving-off
    file: supervisor/core/sensing/motion.py
    old: "median_mps > 2 * STANDSTILL_MPS"
    new: "median_mps > 2 * CLEARLY_MOVING_MPS"
  - name: turn-signal-at-ulc-period
    file: supervisor/core/sending/stream.py
    old: "Period(TURN_SIGNAL_PERIOD_S)"
    new: "Period(ULC_CONFIG_PERIOD_S)"
  - name: ulc-may-shift-while-moving
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "drives and not waits and vehicle.stands_still(self._beliefs.now)"
    new: "drives and not waits"
  - name: accelerate-keeps-old-brake
    file: supervisor/core/gating/pedals.py
    old: "self.brake, self._accel_mps2 = NO_BRAKE, accel_mps2"
    new: "self._accel_mps2 = accel_mps2"
  - name: fastest-two-wheels-used
    file: supervisor/core/sensing/motion.py
    old: "_, slower, faster, _ = sorted"
    new: "_, _, slower, faster = sorted"
  - name: hold-ignores-uphill
    file: supervisor/core/gating/stopping.py
    old: "abs(self._beliefs.response.load_mps2(1))"
    new: "self._beliefs.response.load_mps2(1)"
  - name: reverse-limit-not-braked
    file: supervisor/core/gating/longitudinal.py
    old: "min(limit_mps, policy.speed.max_reverse_mps)"
    new: "max(limit_mps, policy.speed.max_reverse_mps)"
  - name: roll-back-always-allowed-triple
    file: supervisor/core/deciding/findings.py
    old: "if beliefs.response.throttle_fraction > 0:"
    new: "if beliefs.response.throttle_fraction >= 0:"
  - name: parking-brake-change-missed
    file: supervisor/core/deciding/findings.py
    old: "if cabin != self._cabin_reports:"
    new: "if cabin[0] != self._cabin_reports[0]:"
  - name: resume-cancel-button-ignored
    file: supervisor/core/sensing/vehicle.py
    old: "\"button_cancel\", \"button_resume_cancel\", "
    new: "\"button_cancel\", "
  - name: disengage-with-belt-open
    file: supervisor/core/deciding/requests.py
    old: "if each.code != \"parking_brake\""
    new: "if each.code == \"door_open\""
  - name: held-curve-speed-not-squared
    file: supervisor/policy/limits.py
    old: "self._understeer * speed_mps**2"
    new: "self._understeer * speed_mps"
  - name: continued-braking-becomes-stop
    file: statecharts/braking.yaml
    old: "when: system.braking_continued"
    new: "when: system.braking_continued and system.steering_given_up"
  - name: unsteered-stop-is-silent
    file: statecharts/system.yaml
    old: "emits: [unsteered, handover]"
    new: "emits: [unsteered]"
  - name: leaving-park-window-too-short
    file: supervisor/core/sending/sent.py
    old: "self._policy.shift.confirm_s"
    new: "self._policy.turn_signal.confirm_s"
  - name: cancel-at-rest-keeps-throttle
    file: statecharts/actuator.yaml
    old: "wanted: system.active and not system.brake_only\n    chosen_to_chime: chime.mute_throttle"
    new: "wanted: system.active\n    chosen_to_chime: chime.mute_throttle"
  - name: emergency-in-hold-not-latched
    file: statecharts/system.yaml
    old: "from: [stopping, holding]\n    when: must_stop and not latch.latched"
    new: "from: [stopping]\n    when: must_stop and not latch.latched"
  - name: shortest-gap-not-kept
    file: supervisor/core/sending/schedule.py
    old: "min(max(self._slot_at - LEEWAY_S, now + SHORTEST_GAP_S), latest)"
    new: "min(self._slot_at - LEEWAY_S, latest)"
  - name: brake-count-lands-in-ignore
    policy: watchdog
    file: supervisor/core/sending/module_frames.py
    old: "BrakeCommand(value, unit, flags.enable, flags.clear, count=flags.counter)"
    new: "BrakeCommand(value, unit, flags.enable, flags.clear, flags.counter)"
  - name: no-frames-while-faulted
    file: supervisor/core/sending/stream.py
    old: "self._states.mode != \"offline\""
    new: "self._states.mode not in (\"offline\", \"faulted\")"
  - name: count-starts-before-engaging
    policy: watchdog
    file: statecharts/watchdog.yaml
    old: "when: system.engage_accepted and counts"
    new: "when: system.standby and counts"
  - name: no-watchdog-warning-at-rest
    policy: watchdog
    file: supervisor/core/deciding/explanations.py
    old: "beliefs.vehicle.is_parked(now) or"
    new: "beliefs.vehicle.stands_still(now) or"
  - name: armed-exit-at-rest-in-gear
    policy: watchdog
    file: supervisor/core/supervisor.py
    old: "not kit_needs_frames or is_parked(beliefs, self._sent)"
    new: "not kit_needs_frames or beliefs.vehicle.at_rest"
  - name: silence-counts-under-override
    file: supervisor/runtime/gateway/life_cycle.py
    old: "self._reports.shows_any_override or now - self._settled_at > MAX_PAUSE_S"
    new: "now - self._settled_at > MAX_PAUSE_S"
  - name: partial-drop-is-silent
    file: supervisor/runtime/gateway/life_cycle.py
    old: "self._core.disengage(now, chime=True)"
    new: "self._core.disengage(now)"
  - name: stuck-count-obeyed-a-while
    file: supervisor/runtime/gateway/enables.py
    old: "return has_changed or self._changed_at is None"
    new: "return has_changed or not self.is_stuck(now)"
  - name: client-not-told-of-hold
    file: supervisor/runtime/gateway/core_state.py
    old: "steers = self._states[\"system\"] == Mode.STOPPING and"
    new: "steers = self.is_stopping and"
  - name: request-never-ages-under-braking
    file: supervisor/runtime/gateway/reports.py
    old: "return self._is_at_rest and BrakeReport in self._held_by_driver"
    new: "return BrakeReport in self._held_by_driver"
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
  - name: changed-version-is-no-news
    file: supervisor/core/sensing/kit.py
    old: "if self._versions.get(module) == version and not replaced:"
    new: "if module in self._versions and not replaced:"
  - name: contested-ulc-checks-config-id
    policy: ulc
    file: supervisor/core/sending/stream.py
    old: "Id.ULC_COMMAND in contested"
    new: "Id.ULC_CONFIG in contested"
  - name: unknown-speed-passes-as-last-speed
    file: supervisor/core/sensing/vehicle.py
    old: "return None if report is None or report.speed_mps is None else self.motion.fastest_mps"
    new: "return None if report is None else self.motion.fastest_mps"
  - name: pedal-blocker-reads-override
    file: supervisor/core/deciding/blockers.py
    old: "if matters and report is not None and report.driver:"
    new: "if matters and report is not None and report.override:"
  - name: gear-clear-frame-lacks-clear
    file: supervisor/core/sending/stream.py
    old: "yield GearCommand(clear=True)"
    new: "yield GearCommand()"
  - name: wheel-centres-before-first-command
    file: supervisor/core/sending/steering.py
    old: "return self.angle_deg if target.angle_deg is None else target.angle_deg"
    new: "return target.angle_deg or 0.0"
  - name: disengage-forgets-its-instant
    file: supervisor/core/deciding/requests.py
    old: "        states.yielded_at = beliefs.now\n        was_active = states.active\n"
    new: "        was_active = states.active\n"
  - name: repeat-counted-only-in-standby
    file: statecharts/takeover.yaml
    old: "to: repeating, when: engage_requested}"
    new: "to: repeating, when: engage_requested and system.standby}"
  - name: end-stop-uses-rate-limit
    file: supervisor/policy/limits.py
    old: "min(angle_deg, self._max_angle_deg) * 10"
    new: "min(angle_deg, self._max_rate_degps) * 10"
  - name: ramp-step-takes-longer-time
    file: supervisor/core/sending/steering.py
    old: "min(elapsed_s, LONGEST_STEP_S)"
    new: "max(elapsed_s, LONGEST_STEP_S)"
  - name: urgent-brake-threshold-tenfold
    file: supervisor/core/sending/schedule.py
    old: "URGENT_BRAKE_MPS2 = 0.5"
    new: "URGENT_BRAKE_MPS2 = 5.0"
  - name: shift-needs-no-braking
    file: supervisor/core/gating/interlocks.py
    old: "return by_wire_mps2 >= policy.shift.min_brake_mps2"
    new: "return by_wire_mps2 >= 0"
  - name: turn-signal-refresh-left-untimed
    file: supervisor/core/sending/stream.py
    old: "        if \"turn_signal.blink\" in outputs:\n"
    new: "        if \"turn_signal.cancel\" in outputs:\n"
  - name: yaw-rate-sent-at-a-crawl
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "least_mps = max(MIN_YAW"
    new: "least_mps = min(MIN_YAW"
  - name: pedal-choice-ignores-slope
    file: supervisor/core/gating/acceleration.py
    old: "self._uses_brake = needed_mps2 < 0"
    new: "self._uses_brake = accel_mps2 < 0"
  - name: longest-gap-two-periods
    file: supervisor/core/sending/schedule.py
    old: "LONGEST_GAP_S = COMMAND_PERIOD_S + LEEWAY_S"
    new: "LONGEST_GAP_S = COMMAND_PERIOD_S + 2 * LEEWAY_S"
  - name: alert-bit-sent-to-changed-kit
    file: supervisor/core/sensing/beliefs.py
    old: "return self.vehicle.dialect.has_alert and not self.kit.in_doubt"
    new: "return self.vehicle.dialect.has_alert"
  - name: turned-wheel-warns-only-when-moving
    file: supervisor/core/deciding/requests.py
    old: "vehicle.last_speed_mps < WALKING_PACE_MPS"
    new: "vehicle.last_speed_mps > WALKING_PACE_MPS"
  - name: watchdog-trip-missed-while-unarmed
    file: statecharts/watchdog.yaml
    old: "from: [unarmed, armed], to: tripped"
    new: "from: [armed], to: tripped"
  - name: release-warning-setting-inverted
    policy: watchdog
    file: supervisor/core/deciding/explanations.py
    old: "!= \"armed\" or not watchdog.trips_on_disable"
    new: "!= \"armed\" or watchdog.trips_on_disable"
  - name: slip-patience-divided
    file: supervisor/core/sensing/motion.py
    old: "speed_disagreement_s * SLIPPING_PATIENCE"
    new: "speed_disagreement_s / SLIPPING_PATIENCE"
  - name: past-throttle-never-fades
    file: supervisor/core/sensing/response.py
    old: "push_mps2, self._most_push_mps2 * fading)"
    new: "push_mps2, self._most_push_mps2)"
  - name: hold-ignores-slope
    file: supervisor/core/gating/stopping.py
    old: "hold_mps2 = max(hold_mps2, HOLD_MARGIN * pull_mps2"
    new: "hold_mps2 = min(hold_mps2, HOLD_MARGIN * pull_mps2"
  - name: reverse-eases-to-forward-limit
    file: supervisor/core/gating/longitudinal.py
    old: "headroom_mps = beliefs.vehicle.speed_limit_mps(beliefs.now) -"
    new: "headroom_mps = policy.speed.max_mps -"
  - name: emergency-braking-unseen
    file: supervisor/core/deciding/inputs.py
    old: "external_braking(beliefs, findings) is not None,"
    new: "\"external_braking\" in found,"
  - name: gear-window-inverted
    file: supervisor/core/deciding/findings.py
    old: "or now < self._ulc_may_shift_until"
    new: "or now > self._ulc_may_shift_until"
  - name: takeover-leaves-stop-latched
    file: statecharts/latch.yaml
    old: "from: [stop], to: clear, when: system.let_go}"
    new: "from: [stop], to: clear, when: system.was_reset}"
  - name: rest-counts-as-parked
    file: statecharts/system.yaml
    old: "driver_parked: authority.brake_for_driver and parked"
    new: "driver_parked: authority.brake_for_driver and at_rest"
  - name: lost-log-forces-no-stop
    file: statecharts/system.yaml
    old: "steering_excess or audit_lost or heartbeat_lost"
    new: "steering_excess or heartbeat_lost"
  - name: wheel-kept-on-doubtful-speed
    file: statecharts/system.yaml
    old: "steering.enabled and speed_trusted"
    new: "steering.enabled"
  - name: stop-keeps-light-braking
    file: statecharts/system.yaml
    old: "emergency_requested or stop_requested or heartbeat_lost"
    new: "emergency_requested or heartbeat_lost"
  - name: alert-assumed-on-old-firmware
    policy: steering-only
    file: statecharts/chime.yaml
    old: "alert_works: has_alert and steering_direct"
    new: "alert_works: steering_direct"
  - name: broken-core-keeps-sending
    file: supervisor/core/supervisor.py
    old: "if not self._broken and self._stream.is_due():"
    new: "if self._stream.is_due():"
  - name: exit-allowed-during-stop
    file: supervisor/core/supervisor.py
    old: "if states.active or self._stream.release_is_due"
    new: "if self._stream.release_is_due"
  - name: authority-not-restored-on-engage
    file: statecharts/authority.yaml
    old: "when: system.engage_accepted or not ("
    new: "when: not ("
  - name: partial-enable-never-refused
    file: statecharts/gateway.yaml
    old: "when: blocked or overdue or client_lost}"
    new: "when: blocked or client_lost}"
  - name: old-request-waits-ten-seconds
    file: supervisor/runtime/gateway/clears.py
    old: "MAX_WAIT_S = 1.0"
    new: "MAX_WAIT_S = 10.0"
  - name: count-forgotten-every-frame
    file: supervisor/runtime/gateway/enables.py
    old: "if now - self._heard_at > SILENCE_S:"
    new: "if now - self._heard_at < SILENCE_S:"
  - name: forced-stop-not-steered
    file: supervisor/runtime/gateway/translator.py
    old: "if life_cycle.holds(\"obey\"):"
    new: "if life_cycle.holds(\"drives\"):"
  - name: operator-stop-ends-at-rest
    file: supervisor/runtime/gateway/core_state.py
    old: "transition.target != Mode.OVERRIDDEN"
    new: "transition.target == Mode.STOPPING"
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
  - name: falling-enable-rests-no-pedal
    file: supervisor/runtime/gateway/enables.py
    old: "        if self.is_high:\n            self.rest()\n"
    new: ""
