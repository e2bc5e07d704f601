# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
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
